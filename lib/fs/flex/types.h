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

#endif
