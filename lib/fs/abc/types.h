/* The media that ABC disks come on, and their type names. */
#ifndef ND_FS_ABC_TYPES_H
#define ND_FS_ABC_TYPES_H

#include "fs/abc/layout.h"

/* A medium as one DOS formats it. */
typedef struct nd_abc_format {
    const char *name;
    const char *aliases;
    const char *description;
    const nd_abc_layout *layout; /* NULL if that DOS never had the medium */
} nd_abc_format;

typedef struct nd_abc_medium {
    nd_geometry geometry;
    bool has_any_size;
    const uint8_t *other_order; /* the sector order that its geometry lacks, but may be met */
    nd_abc_format ufd;
    nd_abc_format old;
} nd_abc_medium;

/* The table; NULL past its end. */
const nd_abc_medium *nd_abc_medium_at(size_t position);

nd_type nd_abc_type(const nd_abc_format *format, const nd_geometry *geometry);

#endif
