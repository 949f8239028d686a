/* The 24 bytes of a directory entry, and the names and dates in them. */
#ifndef ND_FS_FLEX_ENTRY_H
#define ND_FS_FLEX_ENTRY_H

#include "fs/entry.h"
#include "fs/flex/sectors.h"

enum {
    ND_FLEX_ENTRY_SIZE = 24,
    ND_FLEX_ENTRY_EXTENT = 13,
    ND_FLEX_ENTRY_RANDOM = 19,

    /* In place of a name's first letter. */
    ND_FLEX_NEVER_USED = 0x00,
    ND_FLEX_DELETED = 0xFF,
    ND_FLEX_DELETED_BIT = 0x80,
};

/* Three bytes: month, day and year. A date that they cannot hold is written as zeros. */
nd_date nd_flex_get_date(const uint8_t *bytes);
void nd_flex_put_date(uint8_t *bytes, nd_date date);

nd_flex_extent nd_flex_entry_extent(const uint8_t *stored);
bool nd_flex_entry_is_random(const nd_flex_disk *disk, const uint8_t *stored);

bool nd_flex_entry_is_in_use(const uint8_t *stored);

/* Whether the bytes could be an entry, deleted or not, rather than data. */
bool nd_flex_entry_is_plausible(const nd_flex_disk *disk, const uint8_t *stored);

/* Of the places for entries in a sector: how many could hold one, and how many hold other bytes. */
typedef struct nd_flex_census {
    size_t plausible;
    size_t implausible;
} nd_flex_census;

nd_flex_census nd_flex_take_census(const nd_flex_disk *disk, const uint8_t *data);

/* A deleted entry's name begins with '?'. */
void nd_flex_entry_decode(const nd_flex_disk *disk, const uint8_t *stored, size_t slot,
                          nd_entry *entry);

/* All but the extent. The name must be one that FLEX takes, unless it is from a FLEX disk. */
bool nd_flex_entry_encode(const nd_flex_disk *disk, const nd_entry *model,
                          uint8_t stored[ND_FLEX_ENTRY_SIZE], nd_error *error);

/* Whether the model is a copy of an entry of a FLEX disk; and of one that had no sectors. */
bool nd_flex_entry_is_native(const nd_entry *model);
bool nd_flex_entry_was_empty(const nd_entry *model);

void nd_flex_entry_set_attributes(uint8_t *stored, unsigned attributes);

/* Refuses a name that FLEX's commands would not take. */
bool nd_flex_name_to_field(const char *name, uint8_t field[ND_NAME_FIELD_SIZE], nd_error *error);

#endif
