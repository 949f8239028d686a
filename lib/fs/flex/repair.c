/* The second half of a repair: making the disk agree with the plan, and saying what changes. */
#include "fs/flex/free_list.h"
#include "fs/flex/hier.h"
#include "fs/flex/operations.h"
#include "fs/flex/random_map.h"
#include "fs/flex/repair_plan.h"

#include <stdio.h>

enum { SERIAL_DIGITS = 5, SERIAL_LIMIT = 100000 };

typedef struct repair {
    nd_flex_directory *directory;
    nd_flex_disk *disk;
    nd_flex_plan plan;
    nd_report *report;
    nd_date today;
    bool has_found_folders;
    unsigned serial; /* of the last name that was made up */
} repair;

static void note_file(const repair *repair, size_t slot, const char *kind, const char *format, ...)
    ND_PRINTF(4);

static void note_file(const repair *repair, size_t slot, const char *kind, const char *format, ...)
{
    char shown[ND_SHOWN_PATH_SIZE];
    char message[ND_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    nd_report_add(repair->report, ND_NOTE, kind, nd_flex_slot_show(repair->directory, slot, shown),
                  "%s", message);
}

static bool reload(nd_flex_directory *directory, nd_error *error)
{
    nd_flex_directory_free(directory);
    if (!nd_flex_directory_load(directory)) {
        return ND_FAIL_MEMORY(error);
    }
    return nd_flex_index_names(directory, error);
}

static bool complete_image(repair *repair, nd_error *error)
{
    nd_flex_disk *disk = repair->disk;
    nd_flex_plan *plan = &repair->plan;
    nd_flex_address cut = plan->needs_what_is_cut ? nd_flex_find_cut(disk) : 0;
    nd_sector_status status;
    nd_flex_read(disk, disk->variant->directory, &status);
    if (cut == 0 && status != ND_SECTOR_MISSING) {
        return true;
    }
    if (!nd_disk_complete(disk->view.disk, &disk->view.geometry, 0, error)) {
        return false;
    }
    for (nd_flex_address address = cut;
         address != 0 && nd_flex_track(address) < disk->stated_tracks;
         address = nd_flex_following(disk, address)) {
        plan->free_sectors[plan->free_count++] = address;
    }
    nd_report_add(repair->report, ND_NOTE, "truncated", NULL,
                  "added the missing sectors to the image, empty");
    return true;
}

static void mend_sir(repair *repair)
{
    nd_flex_disk *disk = repair->disk;
    nd_sector_status status;
    nd_flex_read(disk, ND_FLEX_SIR_SECTOR, &status);
    if (status == ND_SECTOR_GOOD && nd_flex_geometry_is_stated(disk)) {
        return;
    }
    uint8_t *sir = nd_flex_write(disk, ND_FLEX_SIR_SECTOR);
    if (!disk->variant->is_mini) {
        sir[ND_FLEX_SIR_LAST_TRACK] = (uint8_t)(disk->stated_tracks - 1);
        sir[ND_FLEX_SIR_SECTORS] = (uint8_t)disk->track_sectors;
    }
    nd_report_add(repair->report, ND_NOTE, "geometry", NULL,
                  "rewrote sector 0/3, for %u tracks of %u sectors", disk->stated_tracks,
                  disk->track_sectors);
}

/* A sector with a CRC error is written again as it was read: that is all there is of it. */
static void end_chain(repair *repair, nd_flex_extent extent)
{
    nd_flex_address address = extent.first;
    for (size_t i = 1; i <= extent.count; i++) {
        nd_flex_address next = nd_get_be16(nd_flex_read(repair->disk, address, NULL));
        nd_flex_set_link(repair->disk, address, i < extent.count ? next : 0);
        address = next;
    }
}

static void mend_file(repair *repair, size_t slot)
{
    const nd_flex_file_plan *file = &repair->plan.files[slot];
    nd_flex_extent stated = nd_flex_entry_extent(nd_flex_slot(repair->directory, slot));
    if (file->is_repeat) {
        note_file(repair, slot, "duplicate", "removed a second entry for the same sectors");
        nd_flex_slot_delete(repair->directory, slot);
    } else if (file->first_bad != 0) {
        note_file(repair, slot, "bad-sector",
                  "kept sector %u/%u as it was read, with a CRC error; its bytes may be wrong",
                  ND_FLEX_PLACE(file->first_bad));
    }
    if (!file->is_sound && !file->is_repeat) {
        note_file(repair, slot, "wrong-count",
                  "now ends at %u/%u with a count of %zu; its entry said %u/%u and %zu",
                  ND_FLEX_PLACE(file->kept.last), file->kept.count, ND_FLEX_PLACE(stated.last),
                  stated.count);
    }
    end_chain(repair, file->kept);
    if (!file->is_sound &&
        !nd_flex_entry_is_random(repair->disk, nd_flex_slot(repair->directory, slot))) {
        nd_flex_renumber(repair->disk, file->kept.first, false);
    }
    if (!file->is_sound || file->kept.count != stated.count) {
        nd_flex_put_extent(nd_flex_slot_write(repair->directory, slot) + ND_FLEX_ENTRY_EXTENT,
                           file->kept);
    }
}

static void mend_free_list(repair *repair, bool was_sound)
{
    const nd_flex_plan *plan = &repair->plan;
    if (was_sound && nd_flex_free_list(repair->disk).count == plan->free_count) {
        return;
    }
    for (size_t i = 0; i < plan->free_count; i++) {
        nd_flex_set_link(repair->disk, plan->free_sectors[i],
                         i + 1 < plan->free_count ? plan->free_sectors[i + 1] : 0);
    }
    nd_flex_set_free_list(repair->disk,
                          (nd_flex_extent){
                              .first = plan->free_sectors[0],
                              .last = plan->free_sectors[nd_max(plan->free_count, 1) - 1],
                              .count = plan->free_count,
                          });
    nd_report_add(repair->report, ND_NOTE, "free-list", NULL,
                  "linked the free list anew; its count is %zu", plan->free_count);
}

/* Whether the free list on the disk is the planned one already. */
static bool free_list_is_as_planned(const repair *repair)
{
    nd_flex_extent stated = nd_flex_free_list(repair->disk);
    nd_flex_walk walk;
    nd_flex_walk_start(&walk, repair->disk, stated.first);
    while (nd_flex_walk_next(&walk)) {
        if (walk.chain.length > repair->plan.free_count ||
            walk.chain.last != repair->plan.free_sectors[walk.chain.length - 1]) {
            return false;
        }
    }
    return nd_flex_judge(&walk.chain, stated, NULL) == NULL;
}

/* Sound files come first, since the plan has made sure of room only for them. */
static bool unshare_files(repair *repair, bool sound_ones, nd_error *error)
{
    for (size_t slot = 0; slot < repair->plan.slot_count; slot++) {
        const nd_flex_file_plan *file = &repair->plan.files[slot];
        if (file->shared == 0 || file->is_sound != sound_ones) {
            continue;
        }
        size_t count = file->copy.size / repair->disk->variant->payload_size;
        if (count == 0 || count > nd_flex_free_list(repair->disk).count) {
            note_file(repair, slot, "cross-link",
                      "no room for a copy of another file's sectors from %u/%u on; left them out",
                      ND_FLEX_PLACE(file->shared));
        } else if (nd_flex_append(repair->directory, slot, nd_buffer_span(&file->copy), error)) {
            note_file(repair, slot, "cross-link",
                      "gave it a copy of the sectors that it shared from %u/%u on (%zu in all)",
                      ND_FLEX_PLACE(file->shared), count);
        } else {
            return false;
        }
    }
    return true;
}

/* Entries past the end are brought within FLEX's sight by marking the gaps as deleted. */
static void close_gaps(repair *repair)
{
    nd_flex_directory *directory = repair->directory;
    for (size_t slot = 0; nd_flex_next_entry(directory, &slot) != NULL; slot++) {
        const size_t *end = &directory->folders[nd_flex_page_of(directory, slot)->folder].end;
        if (slot > *end) {
            note_file(repair, slot, "unreachable",
                      "marked the unused entries before it as deleted");
        }
        while (slot > *end) {
            nd_flex_slot_delete(directory, *end);
        }
    }
}

/* Entries that are deleted, and not unused, let FLEX look on in the next sector. */
static void replace_first_sector(nd_flex_disk *disk, nd_flex_address next)
{
    uint8_t *data = nd_flex_write(disk, disk->variant->directory);
    memset(data, 0, ND_FLEX_PAYLOAD + disk->variant->payload_size);
    for (size_t i = 0; i < disk->variant->entries_per_sector; i++) {
        data[disk->variant->first_entry + i * ND_FLEX_ENTRY_SIZE] = ND_FLEX_DELETED;
    }
    nd_put_be16(data, next);
}

static nd_flex_address address_of_page(const nd_flex_directory *directory, size_t page)
{
    return page == ND_FLEX_NONE ? 0 : directory->pages[page].address;
}

/* Links the sectors of all folders and loads them again, which may renumber the slots. */
static bool mend_directory(repair *repair, nd_error *error)
{
    nd_flex_directory *directory = repair->directory;
    nd_flex_address first = address_of_page(directory, directory->folders[ND_FLEX_ROOT].first_page);
    if (first != repair->disk->variant->directory) {
        replace_first_sector(repair->disk, first);
    }
    for (size_t i = 0; i < directory->page_count; i++) {
        const nd_flex_page *page = &directory->pages[i];
        if (page->folder != ND_FLEX_NONE) {
            nd_flex_set_link(repair->disk, page->address, address_of_page(directory, page->next));
        }
    }
    return reload(directory, error);
}

/* Puts a number into the stem of a name field, counting up until no file has that name. */
static bool make_up_name(repair *repair, size_t folder, uint8_t *field, nd_error *error)
{
    size_t start = strnlen((const char *)field, ND_STEM_LENGTH - SERIAL_DIGITS);
    char name[ND_NAME_SIZE];
    do {
        if (++repair->serial == SERIAL_LIMIT) {
            return ND_FAIL(error, ND_FULL, "too many files need new names");
        }
        memset(field + start, 0, ND_STEM_LENGTH - start);
        snprintf(name, sizeof name, "%0*u", SERIAL_DIGITS, repair->serial % SERIAL_LIMIT);
        memcpy(field + start, name, SERIAL_DIGITS);
        nd_name_from_field(field, name);
    } while (nd_flex_find_twin(repair->directory, folder, name) != ND_FLEX_NONE);
    return true;
}

static bool rename_duplicates(repair *repair, nd_error *error)
{
    nd_flex_directory *directory = repair->directory;
    const uint8_t *stored = NULL;
    for (size_t slot = 0; (stored = nd_flex_next_entry(directory, &slot)) != NULL; slot++) {
        if (nd_flex_find_namesake(directory, slot) == slot) {
            continue;
        }
        uint8_t renamed[ND_FLEX_ENTRY_SIZE];
        char before[ND_SHOWN_PATH_SIZE];
        memcpy(renamed, stored, sizeof renamed);
        nd_flex_slot_show(directory, slot, before);
        if (!make_up_name(repair, nd_flex_page_of(directory, slot)->folder, renamed, error) ||
            !nd_flex_index_names(directory, error)) {
            return false;
        }
        nd_flex_slot_store(directory, slot, renamed);
        note_file(repair, slot, "duplicate", "is the new name of a second %s", before);
    }
    return true;
}

static bool name_orphan(repair *repair, nd_flex_orphan *orphan, nd_error *error)
{
    if (orphan->has_entry) {
        char name[ND_NAME_SIZE];
        nd_name_from_field(orphan->entry, name);
        return nd_flex_find_twin(repair->directory, orphan->parent, name) == ND_FLEX_NONE ||
               make_up_name(repair, orphan->parent, orphan->entry, error);
    }
    nd_entry model = {.name = "REC.DAT", .date = repair->today, .is_random = orphan->is_random};
    if (!nd_flex_entry_encode(repair->disk, &model, orphan->entry, error)) {
        return false;
    }
    nd_flex_put_extent(orphan->entry + ND_FLEX_ENTRY_EXTENT, orphan->extent);
    return make_up_name(repair, orphan->parent, orphan->entry, error);
}

static bool recover_orphans(repair *repair, nd_error *error)
{
    nd_flex_directory *directory = repair->directory;
    for (size_t i = 0; i < repair->plan.orphan_count; i++) {
        nd_flex_orphan *orphan = &repair->plan.orphans[i];
        if (orphan->is_folder != repair->plan.has_lost_folders) {
            continue;
        }
        if (nd_flex_vacant_slot(directory, orphan->parent) == ND_FLEX_NONE &&
            nd_flex_free_list(repair->disk).count == 0) {
            nd_report_add(repair->report, ND_ODDITY, "orphan", NULL,
                          "the directory has no room for the lost data from sector %u/%u on; "
                          "remove a file and repair again",
                          ND_FLEX_PLACE(orphan->extent.first));
            return true;
        }
        size_t slot = ND_FLEX_NONE;
        if (!name_orphan(repair, orphan, error) ||
            (slot = nd_flex_enter(directory, orphan->parent, orphan->entry, 0, (nd_span){0},
                                  error)) == ND_FLEX_NONE) {
            return false;
        }
        if (orphan->is_folder) {
            nd_flex_hier_write_header(directory, slot);
            repair->has_found_folders = true;
        } else {
            end_chain(repair, orphan->extent);
        }
        if (!orphan->has_entry) {
            nd_flex_renumber(repair->disk, orphan->extent.first, orphan->is_random);
        }
        note_file(repair, slot, "recovered", "recovered from sectors %u/%u to %u/%u (%zu in all)",
                  ND_FLEX_PLACE(orphan->extent.first), ND_FLEX_PLACE(orphan->extent.last),
                  orphan->extent.count);
    }
    return true;
}

static void mend_maps(repair *repair)
{
    const uint8_t *stored = NULL;
    for (size_t slot = 0; (stored = nd_flex_next_file(repair->directory, &slot)) != NULL; slot++) {
        nd_flex_address first = nd_flex_entry_extent(stored).first;
        nd_error fault;
        if (first == 0 || !nd_flex_entry_is_random(repair->disk, stored) ||
            nd_flex_map_verify(repair->disk, first, &fault)) {
            continue;
        }
        if (nd_flex_map_rebuild(repair->disk, first, &fault)) {
            note_file(repair, slot, "random-map", "wrote its map at %u/%u anew",
                      ND_FLEX_PLACE(first));
        } else {
            nd_flex_slot_write(repair->directory, slot)[ND_FLEX_ENTRY_RANDOM] = 0;
            nd_flex_renumber(repair->disk, first, false);
            note_file(repair, slot, "random-map", "marked it as sequential: %s", fault.message);
        }
    }
}

static void shorten_folder(repair *repair, size_t folder)
{
    nd_flex_directory *directory = repair->directory;
    const nd_flex_folder *shortened = &directory->folders[folder];
    size_t count = repair->plan.folder_sectors[folder];
    if (count >= shortened->chain.length &&
        nd_flex_directory_judge(directory, folder, NULL) == NULL) {
        return;
    }
    nd_flex_directory_shorten(directory, folder, count);
    nd_flex_extent kept = {
        .first = address_of_page(directory, shortened->first_page),
        .last = count > 0 ? address_of_page(directory, shortened->last_page)
                          : repair->disk->variant->directory,
        .count = count,
    };
    if (folder == ND_FLEX_ROOT) {
        nd_report_add(repair->report, ND_NOTE, "directory", NULL,
                      "linked the directory anew; it ends at %u/%u", ND_FLEX_PLACE(kept.last));
        return;
    }
    nd_flex_put_extent(nd_flex_slot_write(directory, shortened->slot) + ND_FLEX_ENTRY_EXTENT, kept);
    note_file(repair, shortened->slot, "directory", "linked it anew; it ends at %u/%u",
              ND_FLEX_PLACE(kept.last));
}

static void mend_headers(repair *repair)
{
    nd_flex_directory *directory = repair->directory;
    for (size_t folder = ND_FLEX_ROOT + 1; folder < directory->folder_count; folder++) {
        size_t slot = directory->folders[folder].slot;
        if (!nd_flex_hier_header_agrees(directory, slot)) {
            nd_flex_hier_write_header(directory, slot);
            note_file(repair, slot, "folder-header",
                      "wrote its name and parent in its first sector");
        }
    }
}

static bool carry_out(repair *repair, nd_error *error)
{
    bool keeps_free_list = free_list_is_as_planned(repair);
    if (!complete_image(repair, error)) {
        return false;
    }
    mend_sir(repair);
    for (size_t folder = 0; folder < repair->directory->folder_count; folder++) {
        shorten_folder(repair, folder);
    }
    close_gaps(repair);
    for (size_t slot = 0; nd_flex_next_file(repair->directory, &slot) != NULL; slot++) {
        mend_file(repair, slot);
    }
    mend_free_list(repair, keeps_free_list);
    if (!unshare_files(repair, true, error) || !unshare_files(repair, false, error) ||
        !mend_directory(repair, error) || !rename_duplicates(repair, error) ||
        !recover_orphans(repair, error) || !reload(repair->directory, error)) {
        return false;
    }
    mend_maps(repair);
    mend_headers(repair);
    return true;
}

/* Subdirectories that are found bring their files along, so the plan is then made again. */
bool nd_flex_repair(nd_volume *volume, nd_report *report, nd_error *error)
{
    nd_flex_directory *directory = volume->state;
    repair repair = {
        .directory = directory,
        .disk = &directory->disk,
        .report = report,
        .today = volume->today,
        .has_found_folders = true,
    };
    bool done = nd_flex_check_alignment(repair.disk, error);
    for (unsigned round = 0; done && repair.has_found_folders && round <= ND_FLEX_MOST_DEPTH;
         round++) {
        repair.has_found_folders = false;
        done = nd_flex_plan_repair(directory, &repair.plan, error) && carry_out(&repair, error);
        nd_flex_plan_free(&repair.plan);
    }
    return done;
}
