#include "disk/ids.h"

#include <stdlib.h>

/* How a 6800's loader begins: LDS with an address below a 6809's FLEX, and a branch. */
enum { LOAD_STACK = 0x8E, FLEX_PAGE_OF_6809 = 0xC0, BRANCH = 0x20, BRANCH_AT = 3 };
enum { LINK_TO_SECTOR_3 = 0x0003, MOST_LOADER_SECTORS = 2 };

/*
 * A 6800's monitor loads from sector 0 until a number is missing. The second sector is part of the
 * loader unless it still has the link that the formatter gave it.
 */
void nd_disk_number_loader(nd_disk *disk)
{
    nd_sector *first = nd_disk_find(disk, (nd_place){.number = 1});
    nd_sector *second = nd_disk_find(disk, (nd_place){.number = 2});
    if (first == NULL || second == NULL || first->data[0] != LOAD_STACK ||
        first->data[1] >= FLEX_PAGE_OF_6809 || first->data[BRANCH_AT] != BRANCH) {
        return;
    }
    first->number = 0;
    uint16_t link = nd_get_be16(second->data);
    if (link != LINK_TO_SECTOR_3 && !nd_all_equal(second->data, second->size, second->data[0])) {
        second->number = 1;
    }
}

/* How many sectors of the loader are numbered from 0, as the gap after them tells. */
static unsigned loader_sectors_from_0(const nd_disk *disk)
{
    for (unsigned number = 0; number <= MOST_LOADER_SECTORS; number++) {
        if (nd_disk_find(disk, (nd_place){.number = number}) == NULL) {
            return number;
        }
    }
    return 0;
}

nd_sector *nd_disk_locate(const nd_disk *disk, const nd_geometry *geometry, nd_place place)
{
    if (geometry->may_boot_from_0 && place.cylinder == 0 && place.head == 0 && place.number > 0 &&
        place.number <= MOST_LOADER_SECTORS && place.number <= loader_sectors_from_0(disk)) {
        place.number--;
    }
    return nd_disk_find(disk, nd_geometry_on_disk(geometry, place));
}

size_t nd_disk_count_other_side_bytes(const nd_disk *disk, nd_side_byte rule)
{
    size_t count = 0;
    for (unsigned position = 0; position < disk->cylinders * ND_MOST_HEADS; position++) {
        const nd_track *track = &disk->tracks[position];
        for (size_t i = 0; i < track->count; i++) {
            const nd_sector *sector = &track->sectors[i];
            count +=
                sector->head != nd_side_byte_for(rule, position % ND_MOST_HEADS, sector->density);
        }
    }
    return count;
}

void nd_disk_set_side_bytes(nd_disk *disk, nd_side_byte rule)
{
    for (unsigned position = 0; position < disk->cylinders * ND_MOST_HEADS; position++) {
        const nd_track *track = &disk->tracks[position];
        for (size_t i = 0; i < track->count; i++) {
            nd_sector *sector = &track->sectors[i];
            sector->head = nd_side_byte_for(rule, position % ND_MOST_HEADS, sector->density);
        }
    }
}

static int by_number(const void *left, const void *right)
{
    return ((const nd_sector *)left)->number - ((const nd_sector *)right)->number;
}

void nd_disk_renumber(nd_disk *disk, nd_geometry *geometry)
{
    for (unsigned position = 0; position < disk->cylinders * ND_MOST_HEADS; position++) {
        const nd_track *track = &disk->tracks[position];
        for (size_t i = 0; i < track->count; i++) {
            unsigned logical = track->sectors[i].number - geometry->first_number;
            if (logical < geometry->track.sector_count) {
                track->sectors[i].number =
                    (uint8_t)(geometry->first_number + geometry->missed_order[logical]);
            }
        }
        if (track->count > 0) {
            qsort(track->sectors, track->count, sizeof *track->sectors, by_number);
        }
    }
    geometry->logical_order = geometry->missed_order;
    geometry->missed_order = NULL;
}

bool nd_disk_first_track_is_blank(const nd_disk *disk)
{
    const nd_track *track = nd_disk_track(disk, 0, 0);
    for (size_t i = 0; track != NULL && i < track->count; i++) {
        const nd_sector *sector = &track->sectors[i];
        if (sector->size == 0 ||
            !nd_all_equal(sector->data, sector->size, track->sectors[0].data[0])) {
            return false;
        }
    }
    return true;
}
