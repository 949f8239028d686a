/*
 * The 32 bytes of one place in the directory. A file takes a slot for each run of blocks that it
 * has. The word "extent" is kept for CP/M's unit of 16K, of which a slot covers one or more.
 */
#ifndef ND_FS_CPM_SLOT_H
#define ND_FS_CPM_SLOT_H

#include "fs/cpm/layout.h"

enum {
    ND_CPM_STATUS = 0, /* the user number, or what else the slot is */
    ND_CPM_NAME = 1,
    ND_CPM_EXTENT_LOW = 12,
    ND_CPM_BYTE_COUNT = 13,
    ND_CPM_EXTENT_HIGH = 14,
    ND_CPM_RECORD_COUNT = 15,
    ND_CPM_BLOCKS = 16,
};

enum {
    ND_CPM_USER_COUNT = 16,
    ND_CPM_PASSWORD_STATUS = 0x10, /* plus the user number */
    ND_CPM_LABEL_STATUS = 0x20,
    ND_CPM_STAMPS_STATUS = 0x21,
    ND_CPM_CDOS_LABEL_STATUS = 0x81,
    ND_CPM_NAME_FLAG = 0x80, /* in each byte of the name */
    ND_CPM_SLOTS_PER_RECORD = ND_CPM_RECORD_SIZE / ND_CPM_SLOT_SIZE,
};

typedef enum nd_cpm_slot_kind {
    ND_CPM_SLOT_FREE,
    ND_CPM_SLOT_ERASED, /* free, and still telling of a file */
    ND_CPM_SLOT_FILE,
    ND_CPM_SLOT_LABEL,
    ND_CPM_SLOT_CDOS_LABEL, /* Cromemco's, which also claims the directory's blocks */
    ND_CPM_SLOT_STAMPS,
    ND_CPM_SLOT_PASSWORD,
    ND_CPM_SLOT_FILLER, /* one byte throughout, which a formatter left in place of E5 */
    ND_CPM_SLOT_STRAY,  /* a file's in all but its user number */
    ND_CPM_SLOT_GARBAGE,
    ND_CPM_SLOT_KIND_COUNT,
} nd_cpm_slot_kind;

nd_cpm_slot_kind nd_cpm_slot_classify(const nd_cpm_layout *layout, const uint8_t *slot,
                                      size_t position);

/* The name without its flags. */
void nd_cpm_slot_name(const uint8_t *slot, uint8_t field[ND_NAME_FIELD_SIZE]);

/* Leaves the flags as they are. */
void nd_cpm_slot_set_name(uint8_t *slot, const uint8_t field[ND_NAME_FIELD_SIZE]);

bool nd_cpm_slot_has_printable_name(const uint8_t *slot);

/* Whether the extent number and the record count are in range. */
bool nd_cpm_slot_has_sound_counts(const uint8_t *slot);

/* Whether it has just the blocks that its records need. */
bool nd_cpm_slot_is_exact(const nd_cpm_layout *layout, const uint8_t *slot);

/* Of either kind. */
bool nd_cpm_slot_is_label(const uint8_t *slot);

/* Which of its file's slots this is, from 0; and how many of the file's records it covers. */
size_t nd_cpm_slot_sequence(const nd_cpm_layout *layout, const uint8_t *slot);
size_t nd_cpm_slot_records(const nd_cpm_layout *layout, const uint8_t *slot);
void nd_cpm_slot_set_counts(const nd_cpm_layout *layout, uint8_t *slot, size_t sequence,
                            size_t records);

/* A block number; 0 is a hole. */
static inline size_t nd_cpm_slot_block(const nd_cpm_layout *layout, const uint8_t *slot,
                                       size_t which)
{
    const uint8_t *numbers = slot + ND_CPM_BLOCKS;
    return layout->has_wide_numbers ? nd_get_le16(numbers + 2 * which) : numbers[which];
}

/* Whether a block follows the number before it, or leads to the one after. */
bool nd_cpm_slot_is_in_run(const nd_cpm_layout *layout, const uint8_t *slot, size_t which);

void nd_cpm_slot_set_block(const nd_cpm_layout *layout, uint8_t *slot, size_t which, size_t block);

/* Flags in the name: the attributes that all systems share, and the eight of the stem. */
unsigned nd_cpm_slot_attributes(const uint8_t *slot);
void nd_cpm_slot_set_attributes(uint8_t *slot, unsigned attributes);
uint8_t nd_cpm_slot_stem_flags(const uint8_t *slot);
void nd_cpm_slot_set_stem_flags(uint8_t *slot, uint8_t flags);

#endif
