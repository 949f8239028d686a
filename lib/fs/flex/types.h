/* FLEX knows only tracks and sectors. These are the physical formats that go with their numbers. */
#ifndef ND_FS_FLEX_TYPES_H
#define ND_FS_FLEX_TYPES_H

#include "fs/filesystem.h"

/* flex-TxS, as its machines would format it. A raw image pads a short track 0. */
nd_type nd_flex_type(unsigned tracks, unsigned sectors);
nd_type nd_miniflex_type(void);

/* Gives track 0 that many sectors, on both sides together. */
void nd_flex_set_first_track(nd_geometry *geometry, unsigned sectors);

void nd_flex_list_types(const nd_hints *hints, nd_type_visitor *visit, void *context);
bool nd_flex_parse_type(const nd_hints *hints, const char *name, nd_type *type);

typedef struct nd_flex_shape {
    unsigned tracks;
    unsigned sectors;
} nd_flex_shape;

enum { ND_FLEX_STANDARD_SHAPES = 16 };

extern const nd_flex_shape nd_flex_standard_shapes[ND_FLEX_STANDARD_SHAPES];

/* Gives a disk's type the tracks that its chains show, against its SIR; and says if it has. */
void nd_flex_recount_tracks(nd_type *type, unsigned tracks);
bool nd_flex_has_recounted_tracks(const nd_type *type);

#endif
