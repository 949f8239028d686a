/* The chain of free sectors. Files take from its head, and deleted ones are hung on its tail. */
#ifndef ND_FS_FLEX_FREE_LIST_H
#define ND_FS_FLEX_FREE_LIST_H

#include "fs/flex/sectors.h"

nd_flex_extent nd_flex_free_list(const nd_flex_disk *disk);

/* An extent with no sectors is written as zeros, whatever its ends. */
void nd_flex_set_free_list(nd_flex_disk *disk, nd_flex_extent extent);

/* The first `count` free sectors, for the caller to free; NULL if there are not so many. */
nd_flex_address *nd_flex_plan_sectors(const nd_flex_disk *disk, size_t count, nd_error *error);

/* Takes planned sectors off the list. Their links must not have been changed yet. */
void nd_flex_take_sectors(nd_flex_disk *disk, const nd_flex_address *sectors, size_t count);

/* Frees a whole chain. Its data stays, so that it can be undeleted. */
bool nd_flex_release(nd_flex_disk *disk, nd_flex_extent chain, nd_error *error);

#endif
