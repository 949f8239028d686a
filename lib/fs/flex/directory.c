#include "fs/flex/directory.h"

#include <stdlib.h>
#include <strings.h>

enum { LEAST_CELLS = 64, HASH_FACTOR = 31 };

static bool is_in_use(const uint8_t *stored)
{
    return stored[0] != ND_FLEX_NEVER_USED && (stored[0] & ND_FLEX_DELETED_BIT) == 0;
}

/* A damaged link can lead into a file, whose bytes must not be listed as entries. */
static bool holds_data(const nd_flex_disk *disk, const uint8_t *data)
{
    size_t plausible = 0;
    size_t implausible = 0;
    for (size_t i = 0; i < disk->variant->entries_per_sector; i++) {
        const uint8_t *stored = data + disk->variant->first_entry + i * ND_FLEX_ENTRY_SIZE;
        if (nd_flex_entry_is_plausible(disk, stored)) {
            plausible++;
        } else if (is_in_use(stored)) {
            implausible++;
        }
    }
    return implausible > plausible;
}

bool nd_flex_directory_reserve(nd_flex_directory *directory, nd_error *error)
{
    nd_flex_address *sectors = nd_array_grow(directory->sectors, &directory->sector_capacity,
                                             directory->sector_count, sizeof *sectors);
    if (sectors == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    directory->sectors = sectors;
    return true;
}

static bool follow_chain(nd_flex_directory *directory, nd_flex_walk *walk)
{
    nd_error ignored;
    for (nd_flex_chain before = walk->chain; nd_flex_walk_next(walk); before = walk->chain) {
        if (nd_flex_track(walk->chain.last) > 0 && holds_data(walk->disk, walk->data)) {
            walk->chain = before;
            walk->chain.ending = ND_FLEX_STRAYS;
            return true;
        }
        if (!nd_flex_directory_reserve(directory, &ignored)) {
            return false;
        }
        directory->sectors[directory->sector_count++] = walk->chain.last;
    }
    return true;
}

static void find_end(nd_flex_directory *directory)
{
    while (directory->end < nd_flex_slot_count(directory) &&
           nd_flex_slot(directory, directory->end)[0] != ND_FLEX_NEVER_USED) {
        directory->end++;
    }
}

bool nd_flex_directory_load(nd_flex_directory *directory)
{
    nd_flex_walk walk;
    nd_flex_walk_start(&walk, &directory->disk, directory->disk.variant->directory);
    bool done = follow_chain(directory, &walk);
    directory->chain = walk.chain;
    /* On track 0 the chain runs in order, so a sector that cannot be read can be stepped over. */
    while (done && walk.chain.ending == ND_FLEX_BREAKS &&
           walk.chain.next < directory->disk.first_track_sectors) {
        walk.chain.next++;
        done = follow_chain(directory, &walk);
    }
    find_end(directory);
    return done;
}

void nd_flex_directory_free(nd_flex_directory *directory)
{
    free(directory->sectors);
    free(directory->cells);
    *directory = (nd_flex_directory){.disk = directory->disk};
}

const char *nd_flex_directory_judge(const nd_flex_directory *directory, nd_error *fault)
{
    const nd_flex_chain *chain = &directory->chain;
    return nd_flex_judge(chain, (nd_flex_extent){.last = chain->last, .count = chain->length},
                         fault);
}

void nd_flex_directory_extend(nd_flex_directory *directory, nd_flex_address address)
{
    nd_flex_disk *disk = &directory->disk;
    memset(nd_flex_write(disk, address), 0, ND_FLEX_PAYLOAD + disk->variant->payload_size);
    if (directory->sector_count > 0) {
        nd_flex_set_link(disk, directory->sectors[directory->sector_count - 1], address);
    }
    directory->sectors[directory->sector_count++] = address;
}

size_t nd_flex_slot_count(const nd_flex_directory *directory)
{
    return directory->sector_count * directory->disk.variant->entries_per_sector;
}

static nd_flex_address sector_of(const nd_flex_directory *directory, size_t slot)
{
    return directory->sectors[slot / directory->disk.variant->entries_per_sector];
}

static size_t offset_of(const nd_flex_directory *directory, size_t slot)
{
    const nd_flex_variant *variant = directory->disk.variant;
    return variant->first_entry + slot % variant->entries_per_sector * ND_FLEX_ENTRY_SIZE;
}

const uint8_t *nd_flex_slot(const nd_flex_directory *directory, size_t slot)
{
    return nd_flex_read(&directory->disk, sector_of(directory, slot), NULL) +
           offset_of(directory, slot);
}

uint8_t *nd_flex_slot_write(nd_flex_directory *directory, size_t slot)
{
    return nd_flex_write(&directory->disk, sector_of(directory, slot)) + offset_of(directory, slot);
}

/* Past the end, where FLEX does not look, there may be files but also rubbish. */
static bool holds_file(const nd_flex_directory *directory, size_t slot, const uint8_t *stored)
{
    return is_in_use(stored) &&
           (slot < directory->end || nd_flex_entry_is_plausible(&directory->disk, stored));
}

const uint8_t *nd_flex_next_file(const nd_flex_directory *directory, size_t *slot)
{
    size_t per_sector = directory->disk.variant->entries_per_sector;
    while (*slot < nd_flex_slot_count(directory)) {
        const uint8_t *stored = nd_flex_slot(directory, *slot);
        for (size_t left = per_sector - *slot % per_sector; left > 0; left--) {
            if (holds_file(directory, *slot, stored)) {
                return stored;
            }
            stored += ND_FLEX_ENTRY_SIZE;
            ++*slot;
        }
    }
    return NULL;
}

size_t nd_flex_vacant_slot(nd_flex_directory *directory)
{
    size_t slot = directory->first_vacant;
    while (slot < nd_flex_slot_count(directory) &&
           holds_file(directory, slot, nd_flex_slot(directory, slot))) {
        slot++;
    }
    directory->first_vacant = slot;
    return slot;
}

static size_t first_cell(const nd_flex_directory *directory, const char *name)
{
    uint64_t hash = 0;
    for (; *name != '\0'; name++) {
        hash = hash * HASH_FACTOR + nd_charset_upper(ND_CHARSET_ASCII, (uint8_t)*name);
    }
    /* Names that differ by one would else fill neighbouring cells, and form long runs. */
    return (size_t)(hash * 0x9E3779B97F4A7C15U >> 32) & (directory->cell_count - 1);
}

/* The cell that leads to a name, or the empty one where it would go. */
static uint32_t *find_cell(const nd_flex_directory *directory, const char *name,
                           int (*compare)(const char *, const char *))
{
    size_t cell = first_cell(directory, name);
    for (; directory->cells[cell] != 0; cell = (cell + 1) & (directory->cell_count - 1)) {
        size_t slot = directory->cells[cell] - 1;
        const uint8_t *stored = nd_flex_slot(directory, slot);
        char held[ND_NAME_SIZE];
        nd_name_from_field(stored, held);
        if (holds_file(directory, slot, stored) && compare(held, name) == 0) {
            break;
        }
    }
    return &directory->cells[cell];
}

size_t nd_flex_find(const nd_flex_directory *directory, const char *name)
{
    uint32_t cell = *find_cell(directory, name, strcmp);
    return cell == 0 ? ND_FLEX_NO_SLOT : cell - 1;
}

size_t nd_flex_find_twin(const nd_flex_directory *directory, const char *name)
{
    uint32_t cell = *find_cell(directory, name, strcasecmp);
    return cell == 0 ? ND_FLEX_NO_SLOT : cell - 1;
}

static void index_name(nd_flex_directory *directory, size_t slot, const uint8_t *stored)
{
    char name[ND_NAME_SIZE];
    nd_name_from_field(stored, name);
    uint32_t *cell = find_cell(directory, name, strcmp);
    if (*cell == 0) {
        *cell = (uint32_t)slot + 1;
        directory->cells_used++;
    }
}

bool nd_flex_index_names(nd_flex_directory *directory, nd_error *error)
{
    if (2 * (directory->cells_used + 1) < directory->cell_count) {
        return true;
    }
    size_t count = LEAST_CELLS;
    while (count < 4 * nd_flex_slot_count(directory)) {
        count *= 2;
    }
    uint32_t *cells = calloc(count, sizeof *cells);
    if (cells == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    free(directory->cells);
    directory->cells = cells;
    directory->cell_count = count;
    directory->cells_used = 0;
    const uint8_t *stored = NULL;
    for (size_t slot = 0; (stored = nd_flex_next_file(directory, &slot)) != NULL; slot++) {
        index_name(directory, slot, stored);
    }
    return true;
}

/* Once the end has been filled FLEX looks further, and must not meet rubbish there. */
static void move_end(nd_flex_directory *directory)
{
    size_t slot = directory->end + 1;
    for (; slot < nd_flex_slot_count(directory); slot++) {
        const uint8_t *stored = nd_flex_slot(directory, slot);
        if (is_in_use(stored) && !holds_file(directory, slot, stored)) {
            nd_flex_slot_write(directory, slot)[0] = ND_FLEX_NEVER_USED;
        }
        if (stored[0] == ND_FLEX_NEVER_USED) {
            break;
        }
    }
    directory->end = slot;
}

void nd_flex_slot_store(nd_flex_directory *directory, size_t slot,
                        const uint8_t stored[ND_FLEX_ENTRY_SIZE])
{
    memcpy(nd_flex_slot_write(directory, slot), stored, ND_FLEX_ENTRY_SIZE);
    if (slot == directory->end) {
        move_end(directory);
    }
    index_name(directory, slot, stored);
}

void nd_flex_slot_delete(nd_flex_directory *directory, size_t slot)
{
    nd_flex_slot_write(directory, slot)[0] = ND_FLEX_DELETED;
    if (slot == directory->end) {
        move_end(directory);
    }
    directory->first_vacant = nd_min(directory->first_vacant, slot);
}

const char *nd_flex_slot_show(const nd_flex_directory *directory, size_t slot,
                              char shown[ND_SHOWN_PATH_SIZE])
{
    char name[ND_NAME_SIZE];
    nd_name_from_field(nd_flex_slot(directory, slot), name);
    nd_charset_show_name(ND_CHARSET_ASCII, name, shown, ND_SHOWN_PATH_SIZE);
    return shown;
}
