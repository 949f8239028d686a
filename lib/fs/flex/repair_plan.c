#include "fs/flex/repair_plan.h"

#include "fs/flex/free_list.h"
#include "fs/flex/hier.h"
#include "fs/flex/names.h"

#include <stdlib.h>

/* Chains that share sectors are each walked to their ends: sixteen times the largest disk. */
enum { MOST_STEPS = 1 << 20 };

typedef struct planner {
    const nd_flex_directory *directory;
    const nd_flex_disk *disk;
    nd_flex_plan *plan;
    nd_flex_owner *owners;
    const uint8_t **entries; /* by first sector: deleted ones, and those in lost sectors */
    nd_flex_address cut;
    bool free_list_is_sound;
    size_t copied_count;
    bool ran_out_of_memory;
} planner;

static void note_ending(planner *planner, const nd_flex_chain *chain)
{
    planner->plan->needs_what_is_cut |=
        planner->cut != 0 && chain->ending == ND_FLEX_BREAKS && chain->next >= planner->cut;
}

/* The old order is kept, so that deleted files can still be brought back. */
static void follow_free_list(planner *planner)
{
    nd_flex_plan *plan = planner->plan;
    nd_flex_extent stated = nd_flex_free_list(planner->disk);
    nd_flex_walk walk;
    nd_flex_walk_start(&walk, planner->disk, stated.first);
    while (nd_flex_walk_next(&walk)) {
        nd_sector_status status;
        nd_flex_read(planner->disk, walk.chain.last, &status);
        if (status == ND_SECTOR_GOOD) {
            planner->owners[walk.chain.last] = ND_FLEX_FREE;
            plan->free_sectors[plan->free_count++] = walk.chain.last;
        }
    }
    planner->free_list_is_sound = nd_flex_judge(&walk.chain, stated, NULL) == NULL;
    note_ending(planner, &walk.chain);
}

/* A folder that has run into another chain gives back the sectors after its last entry. */
static size_t count_kept_sectors(const planner *planner, size_t folder)
{
    const nd_flex_directory *directory = planner->directory;
    bool ends_well = directory->folders[folder].chain.ending == ND_FLEX_ENDS;
    size_t kept = 0;
    size_t position = 0;
    for (size_t slot = nd_flex_first_slot(directory, folder); slot != ND_FLEX_NONE;
         slot = nd_flex_next_slot(directory, slot), position++) {
        nd_flex_address address = nd_flex_page_of(directory, slot)->address;
        if (position == 0 || nd_flex_slot_is_taken(directory, slot) ||
            nd_flex_track(address) == 0 ||
            (ends_well && planner->owners[address] != ND_FLEX_FREE)) {
            kept = position / planner->disk->variant->entries_per_sector + 1;
        }
    }
    return kept;
}

static void claim_directory(planner *planner)
{
    const nd_flex_directory *directory = planner->directory;
    for (size_t folder = 0; folder < directory->folder_count; folder++) {
        size_t count = planner->plan->folder_sectors[folder] = count_kept_sectors(planner, folder);
        for (size_t page = directory->folders[folder].first_page; count-- > 0;
             page = directory->pages[page].next) {
            planner->owners[directory->pages[page].address] = ND_FLEX_DIRECTORY;
        }
    }
    planner->owners[planner->disk->variant->directory] = ND_FLEX_DIRECTORY;
}

static bool same_extent(nd_flex_extent left, nd_flex_extent right)
{
    return left.first == right.first && left.last == right.last && left.count == right.count;
}

static bool repeats_earlier_entry(const nd_flex_directory *directory, size_t slot,
                                  const uint8_t *stored)
{
    size_t first = nd_flex_find_namesake(directory, slot);
    const uint8_t *earlier = nd_flex_slot(directory, first);
    return first != slot &&
           same_extent(nd_flex_entry_extent(earlier), nd_flex_entry_extent(stored)) &&
           earlier[ND_FLEX_ENTRY_RANDOM] == stored[ND_FLEX_ENTRY_RANDOM];
}

static bool judge_files(planner *planner, nd_error *error)
{
    const nd_flex_directory *directory = planner->directory;
    size_t steps = 0;
    const uint8_t *stored = NULL;
    for (size_t slot = 0; (stored = nd_flex_next_file(directory, &slot)) != NULL; slot++) {
        nd_flex_file_plan *file = &planner->plan->files[slot];
        nd_flex_extent stated = nd_flex_entry_extent(stored);
        nd_flex_chain chain = nd_flex_measure(planner->disk, stated.first);
        note_ending(planner, &chain);
        file->first_bad = chain.first_bad;
        chain.first_bad = 0;
        file->is_sound = nd_flex_judge(&chain, stated, NULL) == NULL;

        file->is_repeat = repeats_earlier_entry(directory, slot, stored);
        steps += chain.length;
        if (steps > MOST_STEPS) {
            return ND_FAIL(error, ND_DAMAGED,
                           "too many files share their sectors for a repair; copy out those that "
                           "can be read");
        }
    }
    return true;
}

/* Whether an unsound file is to end before the sector that its walk has reached. */
static bool ends_before(const planner *planner, const uint8_t *stored, const nd_flex_extent *kept,
                        const nd_flex_walk *walk)
{
    nd_flex_owner owner = planner->owners[walk->chain.last];
    nd_flex_extent stated = nd_flex_entry_extent(stored);
    if (owner == ND_FLEX_NOBODY) {
        return false;
    }
    if (owner == ND_FLEX_DIRECTORY || (kept->count > 0 && same_extent(*kept, stated))) {
        return true;
    }
    if (owner != ND_FLEX_FREE) {
        return false;
    }
    /* Record numbers tell whether the file has run into the free list or the list into the file. */
    size_t record = nd_flex_record_at(planner->disk, kept->count,
                                      nd_flex_entry_is_random(planner->disk, stored));
    bool is_in_step = record > 0 && nd_get_be16(walk->data + ND_FLEX_RECORD_NUMBER) == record;
    return !is_in_step && (planner->free_list_is_sound || kept->count >= stated.count);
}

/* From the sector that the walk has reached to its end. */
static void copy_shared(planner *planner, nd_flex_file_plan *file, nd_flex_walk *walk)
{
    const nd_flex_disk *disk = planner->disk;
    size_t before = planner->copied_count;
    file->shared = walk->chain.last;
    do {
        if (++planner->copied_count > (size_t)disk->tracks * disk->track_sectors) {
            planner->copied_count = before;
            nd_buffer_free(&file->copy);
            return;
        }
        nd_buffer_append(&file->copy, walk->data + ND_FLEX_PAYLOAD, disk->variant->payload_size);
    } while (nd_flex_walk_next(walk));
    planner->ran_out_of_memory |= file->copy.failed;
}

static void claim_file(planner *planner, size_t slot, const uint8_t *stored)
{
    nd_flex_file_plan *file = &planner->plan->files[slot];
    nd_flex_walk walk;
    nd_flex_walk_start(&walk, planner->disk, nd_flex_entry_extent(stored).first);
    while (nd_flex_walk_next(&walk) &&
           (file->is_sound || !ends_before(planner, stored, &file->kept, &walk))) {
        if (planner->owners[walk.chain.last] >= ND_FLEX_DIRECTORY) {
            copy_shared(planner, file, &walk);
            return;
        }
        planner->owners[walk.chain.last] = ND_FLEX_FIRST_FILE + (nd_flex_owner)slot;
        file->kept.first = file->kept.count == 0 ? walk.chain.last : file->kept.first;
        file->kept.last = walk.chain.last;
        file->kept.count++;
    }
}

static void claim_files(planner *planner, bool sound_ones)
{
    const uint8_t *stored = NULL;
    for (size_t slot = 0; (stored = nd_flex_next_file(planner->directory, &slot)) != NULL; slot++) {
        const nd_flex_file_plan *file = &planner->plan->files[slot];
        if (file->is_sound == sound_ones && !file->is_repeat) {
            claim_file(planner, slot, stored);
        }
    }
}

static void drop_claimed_free_sectors(planner *planner)
{
    nd_flex_plan *plan = planner->plan;
    size_t count = 0;
    for (size_t i = 0; i < plan->free_count; i++) {
        if (planner->owners[plan->free_sectors[i]] == ND_FLEX_FREE) {
            plan->free_sectors[count++] = plan->free_sectors[i];
        }
    }
    plan->free_count = count;
}

/* Any lost sector may have been part of the directory, and so know the names of lost files. */
static void gather_entries(planner *planner)
{
    const nd_flex_disk *disk = planner->disk;
    for (nd_flex_address address = disk->variant->directory; nd_flex_is_chainable(disk, address);
         address = nd_flex_following(disk, address)) {
        nd_flex_owner owner = planner->owners[address];
        const uint8_t *data = nd_flex_read(disk, address, NULL);
        if (data == NULL || (owner != ND_FLEX_NOBODY && owner != ND_FLEX_DIRECTORY)) {
            continue;
        }
        for (size_t i = 0; i < disk->variant->entries_per_sector; i++) {
            const uint8_t *stored = data + disk->variant->first_entry + i * ND_FLEX_ENTRY_SIZE;
            nd_flex_address first = nd_flex_entry_extent(stored).first;
            bool is_deleted = (stored[0] & ND_FLEX_DELETED_BIT) != 0;
            if (nd_flex_entry_is_plausible(disk, stored) && nd_flex_is_chainable(disk, first) &&
                (is_deleted ? planner->entries[first] == NULL : owner == ND_FLEX_NOBODY)) {
                planner->entries[first] = stored;
            }
        }
    }
}

static void free_run(planner *planner, nd_flex_extent extent)
{
    nd_flex_plan *plan = planner->plan;
    nd_flex_address address = extent.first;
    for (size_t i = 0; i < extent.count; i++) {
        plan->free_sectors[plan->free_count++] = address;
        address = nd_get_be16(nd_flex_read(planner->disk, address, NULL));
    }
}

static void plan_lost(const nd_flex_run *run, void *context)
{
    planner *planner = context;
    nd_flex_plan *plan = planner->plan;
    const uint8_t *stored = planner->entries[run->extent.first];
    bool is_known = stored != NULL && same_extent(nd_flex_entry_extent(stored), run->extent);
    bool is_deleted = is_known && (stored[0] & ND_FLEX_DELETED_BIT) != 0;
    bool has_entry = is_known && !is_deleted;
    /* A deleted file that fell off a broken free list goes back on it. */
    if (!has_entry && (!run->has_data || (is_deleted && !planner->free_list_is_sound))) {
        free_run(planner, run->extent);
        return;
    }
    nd_flex_orphan *orphans =
        nd_array_grow(plan->orphans, &plan->orphan_capacity, plan->orphan_count, sizeof *orphans);
    if (orphans == NULL) {
        planner->ran_out_of_memory = true;
        return;
    }
    plan->orphans = orphans;
    nd_flex_orphan *orphan = &orphans[plan->orphan_count++];
    *orphan = (nd_flex_orphan){
        .extent = run->extent, .is_random = run->is_random, .has_entry = has_entry};
    const uint8_t *data = nd_flex_read(planner->disk, run->extent.first, NULL);
    size_t parent = nd_flex_hier_read_header(planner->directory, data, orphan->entry);
    if (parent != ND_FLEX_NONE) {
        nd_flex_put_extent(orphan->entry + ND_FLEX_ENTRY_EXTENT, run->extent);
        orphan->has_entry = orphan->is_folder = plan->has_lost_folders = true;
        orphan->parent = parent;
    } else if (has_entry) {
        memcpy(orphan->entry, stored, sizeof orphan->entry);
        /* The files of a subdirectory that has no parent left go to the root, and it is no more. */
        orphan->has_entry = !nd_flex_hier_names(data, stored);
    }
}

static bool check_room(const planner *planner, nd_error *error)
{
    const nd_flex_plan *plan = planner->plan;
    size_t needed = 0;
    for (size_t slot = 0; slot < plan->slot_count; slot++) {
        const nd_flex_file_plan *file = &plan->files[slot];
        if (!file->is_sound || file->shared == 0) {
            continue;
        }
        needed +=
            nd_flex_entry_extent(nd_flex_slot(planner->directory, slot)).count - file->kept.count;
        if (needed > plan->free_count) {
            char shown[ND_SHOWN_PATH_SIZE];
            return ND_FAIL(error, ND_FULL,
                           "%s shares sector %u/%u with another file, and the disk has no room for "
                           "a copy; copy the files to a larger disk instead",
                           nd_flex_slot_show(planner->directory, slot, shown),
                           ND_FLEX_PLACE(file->shared));
        }
    }
    return true;
}

static bool make_plan(planner *planner, nd_error *error)
{
    follow_free_list(planner);
    claim_directory(planner);
    if (!judge_files(planner, error)) {
        return false;
    }
    claim_files(planner, true);
    claim_files(planner, false);
    drop_claimed_free_sectors(planner);
    gather_entries(planner);
    return nd_flex_visit_lost(planner->disk, planner->owners, plan_lost, planner, error) &&
           (!planner->ran_out_of_memory || ND_FAIL_MEMORY(error)) && check_room(planner, error);
}

bool nd_flex_plan_repair(const nd_flex_directory *directory, nd_flex_plan *plan, nd_error *error)
{
    size_t address_count = nd_flex_address_count(&directory->disk);
    *plan = (nd_flex_plan){
        .files = calloc(nd_flex_slot_count(directory) + 1, sizeof *plan->files),
        .folder_sectors = calloc(directory->folder_count, sizeof *plan->folder_sectors),
        .free_sectors = calloc(address_count, sizeof *plan->free_sectors),
    };
    planner planner = {
        .directory = directory,
        .disk = &directory->disk,
        .plan = plan,
        .owners = calloc(address_count, sizeof *planner.owners),
        .entries = calloc(address_count, sizeof *planner.entries),
        .cut = nd_flex_find_cut(&directory->disk),
    };
    bool done = (plan->files != NULL && plan->folder_sectors != NULL &&
                 plan->free_sectors != NULL && planner.owners != NULL && planner.entries != NULL) ||
                ND_FAIL_MEMORY(error);
    if (done) {
        plan->slot_count = nd_flex_slot_count(directory);
        done = make_plan(&planner, error);
    }
    free(planner.owners);
    free(planner.entries);
    return done;
}

void nd_flex_plan_free(nd_flex_plan *plan)
{
    for (size_t slot = 0; slot < plan->slot_count; slot++) {
        nd_buffer_free(&plan->files[slot].copy);
    }
    free(plan->files);
    free(plan->folder_sectors);
    free(plan->free_sectors);
    free(plan->orphans);
    *plan = (nd_flex_plan){0};
}
