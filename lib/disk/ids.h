/* Where the IDs on a real disk are not simply the places that its geometry counts. */
#ifndef ND_DISK_IDS_H
#define ND_DISK_IDS_H

#include "disk/disk.h"

/* False for an image that holds the data alone: its sectors' IDs are only what its type implies. */
static inline bool nd_disk_has_own_ids(const nd_disk *disk)
{
    return disk->flat.size == 0;
}

/* As nd_disk_find, for a place as a geometry counts it. */
nd_sector *nd_disk_locate(const nd_disk *disk, const nd_geometry *geometry, nd_place place);

/* If track 0 begins with a 6800's loader, numbers that from 0. */
void nd_disk_number_loader(nd_disk *disk);

/* How many sectors have a side byte that is not as the rule has it; and making them all so. */
size_t nd_disk_count_other_side_bytes(const nd_disk *disk, nd_side_byte rule);
void nd_disk_set_side_bytes(nd_disk *disk, nd_side_byte rule);

/* Numbers the sectors by the geometry's missed order, which becomes its logical one. */
void nd_disk_renumber(nd_disk *disk, nd_geometry *geometry);

/* A real disk has the first track that its geometry omits. Formats it, unless it is there. */
bool nd_disk_add_first_track(nd_disk *disk, const nd_geometry *geometry, nd_error *error);

/* Whether all the sectors of that track are filled with one byte, so that omitting it loses
 * nothing. */
bool nd_disk_first_track_is_blank(const nd_disk *disk);

#endif
