/*
 * A definition laid over a disk: where its blocks are. After the system tracks the disk is one run
 * of logical sectors, which is cut into blocks; the first blocks hold the directory.
 */
#ifndef ND_FS_CPM_LAYOUT_H
#define ND_FS_CPM_LAYOUT_H

#include "fs/cpm/definition.h"

typedef struct nd_cpm_layout {
    const nd_cpm_definition *definition;
    nd_view view;
    size_t origin; /* view index of track 0; wraps below 0 if a short first track comes before */
    size_t sector_size;
    size_t sectors_per_block;
    size_t records_per_block;
    size_t block_count;
    size_t directory_blocks;
    size_t first_usable; /* files are given the blocks from this one ... */
    size_t usable_end;   /* ... to just before this */
    bool has_wide_numbers;
    size_t blocks_per_slot;
    size_t records_per_slot;
} nd_cpm_layout;

nd_cpm_layout nd_cpm_layout_of(const nd_cpm_definition *definition, nd_view view);

/* The view's index of a logical sector, counted from the start of block 0. */
size_t nd_cpm_sector_index(const nd_cpm_layout *layout, size_t sector);

/* The view's index of a sector of the system tracks. */
size_t nd_cpm_system_index(const nd_cpm_layout *layout, size_t sector);

/* As nd_view_read, but only for sectors of the layout's size. */
const uint8_t *nd_cpm_read_index(const nd_cpm_layout *layout, size_t index,
                                 nd_sector_status *status);

/* NULL if the record is not there. */
const uint8_t *nd_cpm_record(const nd_cpm_layout *layout, size_t block, size_t record);

/* Whether a block number can stand in a file's entry. */
bool nd_cpm_is_data_block(const nd_cpm_layout *layout, size_t block);

enum { ND_CPM_PLACE_SIZE = 48 };

/* "track 3 side 1 sector 7" for a logical sector. Returns `text`. */
const char *nd_cpm_place(const nd_cpm_layout *layout, size_t sector, char text[ND_CPM_PLACE_SIZE]);

/* The first of `count` logical sectors that is not good, and its status; or ND_SECTOR_GOOD. */
nd_sector_status nd_cpm_find_bad(const nd_cpm_layout *layout, size_t first, size_t count,
                                 size_t *bad);

/* Copies `size` bytes from the start of a block on; `fill` stands for what is not there. */
void nd_cpm_read_blocks(const nd_cpm_layout *layout, size_t block, uint8_t *bytes, size_t size,
                        uint8_t fill);

/* Writes from the start of a block on, but not to good sectors that would stay as they are. */
void nd_cpm_write_blocks(nd_cpm_layout *layout, size_t block, nd_span bytes);

/* Whether this is a raw image that ends before its disk does. */
bool nd_cpm_is_cut_short(const nd_cpm_layout *layout);

/* Starts as {0}. */
typedef struct nd_cpm_block_set {
    uint8_t bits[ND_CPM_MOST_BLOCKS / 8];
} nd_cpm_block_set;

static inline bool nd_cpm_block_set_has(const nd_cpm_block_set *set, size_t block)
{
    return (set->bits[block / 8] >> block % 8 & 1) != 0;
}

/* False if the set has the block already. */
static inline bool nd_cpm_block_set_add(nd_cpm_block_set *set, size_t block)
{
    uint8_t old = set->bits[block / 8];
    set->bits[block / 8] |= (uint8_t)(1U << block % 8);
    return set->bits[block / 8] != old;
}

#endif
