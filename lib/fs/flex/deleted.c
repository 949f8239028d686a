/* Deleted files. Each keeps its entry, but for a letter, and lies in the free list until reused. */
#include "fs/flex/free_list.h"
#include "fs/flex/operations.h"
#include "fs/flex/random_map.h"

#include <stdlib.h>

/* A mark for each sector of the free list; NULL if memory ran out. */
static bool *mark_free_sectors(const nd_flex_disk *disk)
{
    bool *is_free = calloc(nd_flex_address_count(disk), sizeof *is_free);
    nd_flex_walk walk;
    nd_flex_walk_start(&walk, disk, nd_flex_free_list(disk).first);
    while (is_free != NULL && nd_flex_walk_next(&walk)) {
        is_free[walk.chain.last] = true;
    }
    return is_free;
}

/*
 * Whether the entry's sectors are all free and still numbered as its own. It takes their marks
 * away: a new file takes the first vacant slot, so of two entries that lay claim to the same
 * sectors, the earlier is the one that wrote them last.
 */
static bool claim_if_whole(const nd_flex_disk *disk, const uint8_t *stored, bool *unclaimed)
{
    nd_flex_extent stated = nd_flex_entry_extent(stored);
    bool is_random = nd_flex_entry_is_random(disk, stored);
    nd_flex_walk walk;
    nd_flex_walk_start(&walk, disk, stated.first);
    for (size_t position = 0; position < stated.count; position++) {
        if (!nd_flex_walk_next(&walk) || !unclaimed[walk.chain.last] ||
            nd_get_be16(walk.data + ND_FLEX_RECORD_NUMBER) !=
                nd_flex_record_at(disk, position, is_random)) {
            return false;
        }
        unclaimed[walk.chain.last] = false;
    }
    if (nd_flex_judge(&walk.chain, stated, NULL) != NULL) {
        return false;
    }
    /* If the numbering goes on, a longer file has been written over this one. */
    size_t record = nd_flex_record_at(disk, stated.count, is_random);
    return stated.count == 0 || record <= 1 || !nd_flex_walk_next(&walk) ||
           nd_get_be16(walk.data + ND_FLEX_RECORD_NUMBER) != record;
}

bool nd_flex_list_deleted(const nd_volume *volume, nd_entry_list *list, nd_error *error)
{
    const nd_flex_directory *directory = volume->state;
    const nd_flex_disk *disk = &directory->disk;
    bool *unclaimed = mark_free_sectors(disk);
    bool done = unclaimed != NULL || ND_FAIL_MEMORY(error);
    for (size_t slot = 0; done && slot < nd_flex_slot_count(directory); slot++) {
        const uint8_t *stored = nd_flex_slot(directory, slot);
        if (nd_flex_page_of(directory, slot)->folder != ND_FLEX_NONE &&
            (stored[0] & ND_FLEX_DELETED_BIT) != 0 && nd_flex_entry_is_plausible(disk, stored) &&
            nd_flex_entry_extent(stored).count > 0) {
            nd_entry entry;
            nd_flex_slot_decode(directory, slot, &entry);
            entry.is_whole = claim_if_whole(disk, stored, unclaimed);
            done = nd_entry_list_add(list, &entry, error);
        }
    }
    free(unclaimed);
    return done;
}

/*
 * The part of a deleted file that is still in the free list. Sectors are used again from its start,
 * so this is the run of numbered records that leads up to its last sector.
 */
static bool find_remains(const nd_flex_disk *disk, const uint8_t *stored, nd_flex_extent *remains)
{
    nd_flex_extent stated = nd_flex_entry_extent(stored);
    size_t since_first = 0;
    size_t record = 0;
    *remains = (nd_flex_extent){.last = stated.last};
    nd_flex_walk walk;
    nd_flex_walk_start(&walk, disk, nd_flex_free_list(disk).first);
    while (walk.chain.last != stated.last && nd_flex_walk_next(&walk)) {
        size_t previous = record;
        record = nd_get_be16(walk.data + ND_FLEX_RECORD_NUMBER);
        bool continues = previous > 0 && record == previous + 1;
        remains->first = continues ? remains->first : walk.chain.last;
        remains->count = continues ? remains->count + 1 : 1;
        since_first += since_first > 0 || walk.chain.last == stated.first;
    }
    if (walk.chain.length == 0 || walk.chain.last != stated.last) {
        return false;
    }
    if (since_first == stated.count) {
        *remains = stated;
        return true;
    }
    bool is_random = nd_flex_entry_is_random(disk, stored);
    return record > 0 && record == nd_flex_record_at(disk, stated.count - 1, is_random);
}

/* What is left of a file, or has irregular numbers, can only be read in sequence. */
static void make_sequential(nd_flex_disk *disk, uint8_t *stored, nd_flex_extent remains)
{
    nd_flex_put_extent(stored + ND_FLEX_ENTRY_EXTENT, remains);
    stored[ND_FLEX_ENTRY_RANDOM] = 0;
    nd_flex_renumber(disk, remains.first, false);
}

static void cut_from_free_list(nd_flex_disk *disk, nd_flex_extent chain)
{
    nd_flex_extent free_list = nd_flex_free_list(disk);
    nd_flex_walk walk;
    nd_flex_walk_start(&walk, disk, free_list.first);
    while (walk.chain.next != chain.first && nd_flex_walk_next(&walk)) {
    }
    nd_flex_address before = walk.chain.last;
    nd_flex_address after = nd_get_be16(nd_flex_read(disk, chain.last, NULL));
    if (before == 0) {
        free_list.first = after;
    } else {
        nd_flex_set_link(disk, before, after);
    }
    free_list.last = after == 0 ? before : free_list.last;
    free_list.count -= nd_min(chain.count, free_list.count);
    nd_flex_set_link(disk, chain.last, 0);
    nd_flex_set_free_list(disk, free_list);
}

bool nd_flex_undelete(nd_volume *volume, const nd_entry *entry, const nd_entry *target,
                      nd_error *error)
{
    nd_flex_directory *directory = volume->state;
    nd_flex_disk *disk = &directory->disk;
    const uint8_t *stored = nd_flex_slot(directory, entry->handle);
    nd_flex_extent remains;
    if ((stored[0] & ND_FLEX_DELETED_BIT) == 0 || !find_remains(disk, stored, &remains)) {
        return ND_FAIL(error, ND_DAMAGED,
                       "nothing is left of it: its sectors have been used again");
    }
    nd_entry revived = *target;
    memcpy(revived.folder, entry->folder, sizeof revived.folder);
    if (!nd_flex_rename(volume, entry, &revived, error)) {
        return false;
    }
    cut_from_free_list(disk, remains);
    nd_error fault;
    if (!entry->is_whole || remains.count != nd_flex_entry_extent(stored).count ||
        (entry->is_random && !nd_flex_map_verify(disk, remains.first, &fault))) {
        make_sequential(disk, nd_flex_slot_write(directory, entry->handle), remains);
    }
    return nd_flex_directory_open_folder(directory, entry->handle) || ND_FAIL_MEMORY(error);
}
