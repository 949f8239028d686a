#include "fs/flex/free_list.h"

#include "base/way_out.h"

#include <stdlib.h>

nd_flex_extent nd_flex_free_list(const nd_flex_disk *disk)
{
    return nd_flex_get_extent(nd_flex_read(disk, ND_FLEX_SIR_SECTOR, NULL) +
                              disk->variant->free_list);
}

void nd_flex_set_free_list(nd_flex_disk *disk, nd_flex_extent extent)
{
    nd_flex_put_extent(nd_flex_write(disk, ND_FLEX_SIR_SECTOR) + disk->variant->free_list,
                       extent.count > 0 ? extent : (nd_flex_extent){0});
}

static bool fail_damaged(nd_flex_address address, nd_error *error)
{
    return ND_FAIL_WITH(ND_WAY_REPAIR, error, ND_DAMAGED, "the free list is broken at %u/%u",
                        ND_FLEX_PLACE(address));
}

nd_flex_address *nd_flex_plan_sectors(const nd_flex_disk *disk, size_t count, nd_error *error)
{
    nd_flex_extent free_list = nd_flex_free_list(disk);
    if (count > free_list.count) {
        nd_error_set(error, ND_FULL,
                     "the disk is full: sectors needed %zu, free %zu (%zu bytes short)", count,
                     free_list.count, (count - free_list.count) * disk->variant->payload_size);
        return NULL;
    }
    nd_flex_address *sectors = calloc(count + 1, sizeof *sectors);
    if (sectors == NULL) {
        (void)ND_FAIL_MEMORY(error);
        return NULL;
    }
    nd_flex_walk walk;
    nd_flex_walk_start(&walk, disk, free_list.first);
    for (size_t i = 0; i < count; i++) {
        if (!nd_flex_walk_next(&walk)) {
            fail_damaged(walk.chain.next, error);
            free(sectors);
            return NULL;
        }
        sectors[i] = walk.chain.last;
    }
    return sectors;
}

void nd_flex_take_sectors(nd_flex_disk *disk, const nd_flex_address *sectors, size_t count)
{
    if (count > 0) {
        nd_flex_extent free_list = nd_flex_free_list(disk);
        free_list.first = nd_get_be16(nd_flex_read(disk, sectors[count - 1], NULL));
        free_list.count -= count;
        nd_flex_set_free_list(disk, free_list);
    }
}

bool nd_flex_release(nd_flex_disk *disk, nd_flex_extent chain, nd_error *error)
{
    nd_flex_extent free_list = nd_flex_free_list(disk);
    if (chain.count == 0) {
        return true;
    }
    if (free_list.count > 0) {
        if (!nd_flex_is_chainable(disk, free_list.last) ||
            nd_flex_read(disk, free_list.last, NULL) == NULL) {
            return fail_damaged(free_list.last, error);
        }
        nd_flex_set_link(disk, free_list.last, chain.first);
        chain.first = free_list.first;
        chain.count += free_list.count;
    }
    nd_flex_set_free_list(disk, chain);
    return true;
}
