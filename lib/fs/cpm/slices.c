#include "fs/cpm/slices.h"

#include "fs/cpm/evidence.h"

/* The partition table of a PC, which RomWBW's cards may begin with. */
enum {
    TABLE_SECTOR_SIZE = 512,
    PARTITIONS = 0x1BE,
    PARTITION_SIZE = 16,
    PARTITION_KIND = 4,
    PARTITION_START = 8,
    PARTITION_LENGTH = 12,
    TABLE_SIGNATURE = 0x1FE,
    SIGNATURE = 0xAA55,
    ROMWBW_KIND = 0x2E,
};

/* Points for a slice. One directory that begins as it should will do, or any two. */
enum { FOR_ENTRIES = 2, FOR_FIRST_BLOCK = 1, ENOUGH = 3 };

enum { MOST_ENDINGS = 3 };

typedef struct scheme {
    const char *first;               /* the type of slice 0 */
    const char *later[MOST_ENDINGS]; /* of the others, and then smaller ones for the last */
    size_t most;
} scheme;

static const scheme partitioned = {"wbw-hd1k", {"wbw-hd1k"}, ND_CPM_MOST_SLICES};

static const scheme schemes[] = {
    {"wbw-hd512", {"wbw-hd512"}, ND_CPM_MOST_SLICES},
    {"rc2014-a", {"rc2014", "rc2014-5m", "rc2014-2m"}, 16},
    {"wbw-hd1k", {"wbw-hd1k"}, ND_CPM_MOST_SLICES},
};

typedef struct area {
    size_t start;
    size_t end;
    bool is_partition;
} area;

static const nd_cpm_definition *find_builtin(const char *name)
{
    size_t i = 0;
    while (strcmp(nd_cpm_builtin_at(i)->name, name) != 0) {
        i++;
    }
    return nd_cpm_builtin_at(i);
}

/* RomWBW's own partition; or else what comes before the partitions of other systems. */
static area find_area(const nd_input *card)
{
    nd_error ignored;
    uint8_t table[TABLE_SECTOR_SIZE];
    area found = {0, card->size, false};
    if (!nd_input_read(card, 0, table, sizeof table, &ignored) ||
        nd_get_le16(table + TABLE_SIGNATURE) != SIGNATURE) {
        return found;
    }
    size_t sectors = card->size / TABLE_SECTOR_SIZE;
    for (const uint8_t *entry = table + PARTITIONS; entry < table + TABLE_SIGNATURE;
         entry += PARTITION_SIZE) {
        size_t start = nd_min(nd_get_le32(entry + PARTITION_START), sectors);
        size_t length = nd_min(nd_get_le32(entry + PARTITION_LENGTH), sectors - start);
        if (entry[PARTITION_KIND] == ROMWBW_KIND) {
            return (area){start * TABLE_SECTOR_SIZE, (start + length) * TABLE_SECTOR_SIZE, true};
        }
        if (entry[PARTITION_KIND] != 0 && start > 0) {
            found.end = nd_min(found.end, start * TABLE_SECTOR_SIZE);
        }
    }
    return found;
}

static size_t weigh_slice(const nd_input *card, const nd_cpm_definition *definition,
                          nd_cpm_slice *slice)
{
    nd_error ignored;
    uint8_t record[ND_CPM_RECORD_SIZE];
    size_t directory = slice->offset + (size_t)definition->system_sectors * definition->sector_size;
    if (!nd_input_read(card, directory, record, sizeof record, &ignored)) {
        return 0;
    }
    slice->is_formatted = record[ND_CPM_STATUS] == ND_CPM_BLANK || nd_cpm_count_entries(record) > 0;
    nd_cpm_layout layout = nd_cpm_layout_of(definition, (nd_view){0});
    size_t points = 0;
    for (const uint8_t *slot = record; slice->is_formatted && slot < record + sizeof record;
         slot += ND_CPM_SLOT_SIZE) {
        size_t block = nd_cpm_slot_block(&layout, slot, 0);
        if (nd_cpm_is_entry(slot) && nd_cpm_slot_is_exact(&layout, slot) &&
            nd_cpm_is_data_block(&layout, block)) {
            points =
                nd_max(points, FOR_ENTRIES + (block == layout.first_usable ? FOR_FIRST_BLOCK : 0));
        }
    }
    return points;
}

/* The type of the next slice: the first that there is room for, or NULL. */
static const nd_cpm_definition *next_type(const scheme *scheme, size_t number, size_t room)
{
    for (size_t i = 0; i < MOST_ENDINGS && scheme->later[i] != NULL; i++) {
        const nd_cpm_definition *type =
            find_builtin(number == 0 ? scheme->first : scheme->later[i]);
        if (nd_geometry_raw_size(&type->geometry) <= room) {
            return type;
        }
    }
    return NULL;
}

static size_t cut(const nd_input *card, area area, const scheme *scheme, nd_cpm_slice *slices,
                  size_t most, size_t *points)
{
    size_t count = 0;
    *points = 0;
    for (size_t offset = area.start; count < nd_min(most, scheme->most);) {
        const nd_cpm_definition *type = next_type(scheme, count, area.end - offset);
        if (type == NULL) {
            break;
        }
        nd_cpm_slice *slice = &slices[count++];
        *slice = (nd_cpm_slice){offset, nd_geometry_raw_size(&type->geometry), type->name, false};
        *points += weigh_slice(card, type, slice);
        offset = slice->size < slices->size ? area.end : offset + slice->size;
    }
    return count;
}

static bool is_blank_card(const nd_cpm_slice *slices, size_t count, area area)
{
    for (size_t i = 0; i < count; i++) {
        if (!slices[i].is_formatted) {
            return false;
        }
    }
    return count > 0 && count * slices->size == area.end;
}

size_t nd_cpm_find_slices(const nd_input *card, nd_cpm_slice *slices, size_t most)
{
    area area = find_area(card);
    size_t points = 0;
    if (area.is_partition) {
        return cut(card, area, &partitioned, slices, most, &points);
    }
    const scheme *best = NULL;
    size_t most_points = 0;
    for (const scheme *scheme = schemes; scheme < schemes + ND_COUNT(schemes); scheme++) {
        size_t count = cut(card, area, scheme, slices, most, &points);
        /* No other disk has the odd size of hd512's slices, so a whole number of them speaks too.
         */
        points += scheme == schemes && is_blank_card(slices, count, area) ? ENOUGH : 0;
        bool is_card = count > 1 || area.end < card->size;
        if (is_card && points >= ENOUGH && points > most_points) {
            best = scheme;
            most_points = points;
        }
    }
    return best == NULL ? 0 : cut(card, area, best, slices, most, &points);
}
