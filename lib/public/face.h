/* What the files behind nordisk.h share. Only that header's functions are seen by the linker. */
#ifndef ND_PUBLIC_FACE_H
#define ND_PUBLIC_FACE_H

#pragma GCC visibility push(default)
#include "nordisk.h"
#pragma GCC visibility pop

#include "host/image.h"

typedef struct nd_public_item {
    const nd_entry *entry;
    char path[ND_SHOWN_PATH_SIZE];
} nd_public_item;

/* What the disk holds. It is taken when it is asked for, so that many changes cost one listing. */
typedef struct nd_public_stock {
    nd_index index;
    nd_public_item *items; /* the files, then the folders; NULL after a change */
    size_t file_count;
    size_t folder_count;
    const nd_entry *last_read; /* for reading a file in ranges */
    nd_buffer last_bytes;
} nd_public_stock;

struct nordisk_image {
    nd_image image;
    struct nd_diskdefs *diskdefs;
    bool is_writable;
    bool is_in_memory; /* it has no path to be saved to */
    char label[ND_SHOWN_PATH_SIZE];
    nd_public_stock *stock;
    nd_report findings;
};

/* Passes `done` on, and with it the cause of a failure. */
bool nd_public_tell(bool done, const nd_error *cause, nordisk_error *error);

/* Hands a buffer over with a NUL after its `size` bytes; or frees it and tells why not. */
void *nd_public_give(bool done, nd_buffer *bytes, size_t *size, nd_error *cause,
                     nordisk_error *error);

bool nd_public_finding_at(const nd_report *report, size_t position, nordisk_finding *finding);

bool nd_public_check_writable(const nordisk_image *image, nd_error *error);

bool nd_public_take_stock(const nordisk_image *image, nd_error *error);
void nd_public_drop_stock(nd_public_stock *stock);

#endif
