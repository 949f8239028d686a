/* The memory cards of modern CP/M machines, which hold many disks in a row. */
#ifndef ND_FS_CPM_SLICES_H
#define ND_FS_CPM_SLICES_H

#include "base/input.h"

enum { ND_CPM_MOST_SLICES = 128 };

typedef struct nd_cpm_slice {
    size_t offset;
    size_t size;
    const char *type;  /* a built-in one */
    bool is_formatted; /* it has a directory, which may be empty */
} nd_cpm_slice;

/* Returns how many there are, up to `most`; 0 if it is no card, or just one disk. */
size_t nd_cpm_find_slices(const nd_input *card, nd_cpm_slice *slices, size_t most);

#endif
