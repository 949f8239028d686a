/*
 * Mending a volume. The order matters: what can still be claimed is claimed before any free block
 * is written to.
 */
#include "fs/cpm/cpm.h"

#include <stdio.h>

/* Gives a slot the first name of the form LOST0001.REC that its user does not have. */
static void name_as_recovered(const nd_cpm_directory *directory, unsigned user, unsigned *number,
                              uint8_t field[ND_NAME_FIELD_SIZE])
{
    char text[ND_NAME_SIZE + ND_NAME_SIZE];
    do {
        snprintf(text, sizeof text, "LOST%04uREC", ++*number);
        memcpy(field, text, ND_NAME_FIELD_SIZE);
    } while (nd_cpm_find_file(directory, user, field) != NULL);
}

static const nd_cpm_file *file_at(const nd_cpm_directory *directory, size_t position)
{
    uint8_t field[ND_NAME_FIELD_SIZE];
    const uint8_t *slot = nd_cpm_slot_at(directory, position);
    nd_cpm_slot_name(slot, field);
    return nd_cpm_find_file(directory, slot[ND_CPM_STATUS], field);
}

/* The user who has a file of this slot's name, or else user 0. */
static uint8_t likely_user(const nd_cpm_directory *directory, const uint8_t *slot)
{
    uint8_t field[ND_NAME_FIELD_SIZE];
    nd_cpm_slot_name(slot, field);
    for (unsigned user = 0; user < ND_CPM_USER_COUNT; user++) {
        if (nd_cpm_find_file(directory, user, field) != NULL) {
            return (uint8_t)user;
        }
    }
    return 0;
}

static bool has_sequence(const nd_cpm_file *file, size_t sequence)
{
    for (size_t i = 0; file != NULL && i < file->part_count; i++) {
        if (file->parts[i].sequence == sequence) {
            return true;
        }
    }
    return false;
}

static void adopt_strays(nd_volume *volume, nd_report *report)
{
    nd_cpm_directory *directory = nd_cpm_directory_of(volume);
    char name[ND_SHOWN_PATH_SIZE];
    unsigned number = 0;
    for (size_t position = 0; position < directory->slot_count; position++) {
        uint8_t *slot = nd_cpm_slot_at(directory, position);
        if (directory->kinds[position] != ND_CPM_SLOT_STRAY) {
            continue;
        }
        slot[ND_CPM_STATUS] = likely_user(directory, slot);
        size_t sequence = nd_cpm_slot_sequence(&directory->layout, slot);
        if (has_sequence(file_at(directory, position), sequence)) {
            uint8_t field[ND_NAME_FIELD_SIZE];
            name_as_recovered(directory, slot[ND_CPM_STATUS], &number, field);
            nd_cpm_slot_set_name(slot, field);
        }
        nd_cpm_directory_store(directory);
        nd_report_add(report, ND_NOTE, "bad-entry",
                      nd_cpm_show(volume, file_at(directory, position), name),
                      "gave directory entry %zu to user %u", position, slot[ND_CPM_STATUS]);
    }
}

static size_t clear_garbage(nd_cpm_directory *directory, nd_report *report)
{
    size_t count = 0;
    for (size_t position = 0; position < directory->slot_count; position++) {
        if (directory->kinds[position] == ND_CPM_SLOT_GARBAGE) {
            memset(nd_cpm_slot_at(directory, position), ND_CPM_BLANK, ND_CPM_SLOT_SIZE);
            count++;
        }
    }
    if (count > 0) {
        nd_report_add(report, ND_NOTE, "bad-entry", NULL,
                      "cleared the garbage from %zu directory %s", count,
                      count == 1 ? "entry" : "entries");
    }
    return count;
}

static void mend_entries(const nd_cpm_layout *layout, const nd_cpm_file *file, const char *name,
                         nd_report *report)
{
    for (const nd_cpm_part *part = file->parts; part < file->parts + file->part_count; part++) {
        if (!nd_cpm_slot_has_sound_counts(part->slot)) {
            nd_cpm_slot_set_counts(layout, part->slot, part->sequence, part->records);
            nd_report_add(report, ND_NOTE, "wrong-count", name,
                          "brought the counts of directory entry %zu into range", part->position);
        }
    }
    for (nd_cpm_walk walk = {0}; nd_cpm_walk_next(layout, file, &walk);) {
        if (!nd_cpm_is_data_block(layout, walk.block)) {
            nd_cpm_slot_set_block(layout, walk.part->slot, walk.which, 0);
            nd_report_add(report, ND_NOTE, "bad-block", name,
                          "took out block %zu; its data is lost", walk.block);
        }
    }
    size_t readable = nd_cpm_readable_records(layout, file);
    if (readable < file->records) {
        nd_cpm_cut(layout, file, readable);
        nd_report_add(report, ND_NOTE, "truncated", name,
                      "cut to %zu bytes; the other %zu are lost", readable * ND_CPM_RECORD_SIZE,
                      (file->records - readable) * ND_CPM_RECORD_SIZE);
    }
}

static bool is_mere_copy(const nd_cpm_directory *directory, const nd_cpm_file *twin)
{
    const nd_cpm_file *original = nd_cpm_find_file(directory, twin->parts->user, twin->parts->name);
    size_t copies = 0;
    for (size_t i = 0; i < twin->part_count; i++) {
        for (size_t j = 0; j < original->part_count; j++) {
            copies += memcmp(twin->parts[i].slot + ND_CPM_EXTENT_LOW,
                             original->parts[j].slot + ND_CPM_EXTENT_LOW,
                             ND_CPM_SLOT_SIZE - ND_CPM_EXTENT_LOW) == 0;
        }
    }
    return copies == twin->part_count;
}

static void part_twins(const nd_volume *volume, unsigned *number, nd_report *report)
{
    nd_cpm_directory *directory = nd_cpm_directory_of(volume);
    char name[ND_SHOWN_PATH_SIZE];
    for (size_t i = 0; i < directory->file_count; i++) {
        const nd_cpm_file *file = &directory->files[i];
        if (file->is_erased || file->parts->version == 0 || nd_cpm_is_empty_twin(file)) {
            continue;
        }
        uint8_t field[ND_NAME_FIELD_SIZE];
        bool is_copy = is_mere_copy(directory, file);
        nd_cpm_show(volume, file, name);
        if (is_copy) {
            nd_report_add(report, ND_NOTE, "duplicate-entry", name,
                          "cleared directory entry %zu, a copy of another", file->position);
        } else {
            name_as_recovered(directory, file->parts->user, number, field);
            nd_report_add(report, ND_NOTE, "duplicate-entry", name,
                          "the second file of this name is now LOST%04u.REC", *number);
        }
        for (size_t j = 0; j < file->part_count; j++) {
            if (is_copy) {
                memset(file->parts[j].slot, ND_CPM_BLANK, ND_CPM_SLOT_SIZE);
            } else {
                nd_cpm_slot_set_name(file->parts[j].slot, field);
            }
        }
    }
    nd_cpm_directory_store(directory);
}

static void mend_files(const nd_volume *volume, nd_report *report)
{
    nd_cpm_directory *directory = nd_cpm_directory_of(volume);
    char name[ND_SHOWN_PATH_SIZE];
    for (size_t i = 0; i < directory->file_count; i++) {
        const nd_cpm_file *file = &directory->files[i];
        if (!file->is_erased && nd_cpm_is_damaged(directory, file)) {
            mend_entries(&directory->layout, file, nd_cpm_show(volume, file, name), report);
        }
    }
    nd_cpm_directory_store(directory);
}

static bool is_orphan(const nd_cpm_directory *directory, size_t block)
{
    const nd_cpm_layout *layout = &directory->layout;
    uint8_t data[ND_CPM_LARGEST_BLOCK];
    if (block >= layout->usable_end || directory->owners[block] != NULL) {
        return false;
    }
    nd_cpm_read_blocks(layout, block, data, layout->definition->block_size, ND_CPM_BLANK);
    return !nd_all_equal(data, layout->definition->block_size, data[0]);
}

/* Makes a file of the orphans that start at `block`, as far as slots last. Returns how many. */
static size_t recover_run(nd_cpm_directory *directory, size_t block,
                          const uint8_t field[ND_NAME_FIELD_SIZE])
{
    const nd_cpm_layout *layout = &directory->layout;
    size_t count = 0;
    for (size_t sequence = 0; is_orphan(directory, block + count); sequence++) {
        size_t position = nd_cpm_next_free_slot(directory, 0);
        if (position == directory->slot_count) {
            break;
        }
        uint8_t *slot = memset(nd_cpm_slot_at(directory, position), 0, ND_CPM_SLOT_SIZE);
        size_t used = 0;
        while (used < layout->blocks_per_slot && is_orphan(directory, block + count)) {
            nd_cpm_slot_set_block(layout, slot, used++, block + count++);
        }
        nd_cpm_slot_set_name(slot, field);
        nd_cpm_slot_set_counts(layout, slot, sequence, used * layout->records_per_block);
        nd_cpm_set_date(directory, position, (nd_date){0});
    }
    return count;
}

/* With entries lost, data that no other entry accounts for may be theirs. */
static void recover_orphans(nd_cpm_directory *directory, unsigned *number, nd_report *report)
{
    for (size_t block = directory->layout.first_usable; block < directory->layout.usable_end;
         block++) {
        uint8_t field[ND_NAME_FIELD_SIZE];
        char name[ND_NAME_SIZE];
        if (!is_orphan(directory, block)) {
            continue;
        }
        name_as_recovered(directory, 0, number, field);
        nd_name_from_field(field, name);
        size_t count = recover_run(directory, block, field);
        if (count == 0) {
            nd_report_add(report, ND_NOTE, "recovered", NULL,
                          "the directory has no room for the lost data from block %zu on", block);
            break;
        }
        nd_report_add(report, ND_NOTE, "recovered", name, "made of blocks %zu to %zu", block,
                      block + count - 1);
        block += count - 1;
    }
    nd_cpm_directory_store(directory);
}

/* Adds the sectors that the disk lacks; fails if some of these are still not to be had. */
static bool restore_sectors(nd_cpm_layout *layout, size_t block, nd_span bytes, nd_error *error)
{
    size_t bad = 0;
    char place[ND_CPM_PLACE_SIZE];
    if (!nd_disk_complete(layout->view.disk, &layout->view.geometry, ND_CPM_BLANK, error)) {
        return false;
    }
    nd_cpm_write_blocks(layout, block, bytes);
    size_t sectors = nd_divide_up(bytes.size, layout->sector_size);
    return nd_cpm_find_bad(layout, block * layout->sectors_per_block, sectors, &bad) ==
               ND_SECTOR_GOOD ||
           ND_FAIL(error, ND_DAMAGED, "%s cannot be written; convert the image to a raw one first",
                   nd_cpm_place(layout, bad, place));
}

typedef struct relocation {
    nd_cpm_block_set seen;
    size_t last_taken;
} relocation;

/* Moves what can be read of a shared or bad block to a free one. */
static bool relocate(nd_cpm_directory *directory, const nd_cpm_walk *walk, relocation *state,
                     const char *name, nd_report *report, nd_error *error)
{
    nd_cpm_layout *layout = &directory->layout;
    size_t bad = 0;
    bool is_shared = !nd_cpm_block_set_add(&state->seen, walk->block);
    if (!is_shared && nd_cpm_walk_find_bad(layout, walk, &bad) == ND_SECTOR_GOOD) {
        return true;
    }
    uint8_t data[ND_CPM_LARGEST_BLOCK];
    nd_span bytes = {data, layout->definition->block_size};
    nd_cpm_read_blocks(layout, walk->block, data, bytes.size, 0);
    size_t block = nd_cpm_next_free_block(directory, state->last_taken + 1);
    if (block == 0 && is_shared) {
        return ND_FAIL(error, ND_FULL,
                       "%s shares block %zu, and none is free for a copy; copy the files to a "
                       "new disk",
                       name, walk->block);
    }
    if (is_shared) {
        nd_report_add(report, ND_NOTE, "cross-link", name,
                      "got its own copy of block %zu, whose data may be the other file's",
                      walk->block);
    } else {
        nd_report_add(report, ND_NOTE, "bad-sector", name,
                      "kept what could be read of block %zu; the file's data is in doubt there",
                      walk->block);
    }
    if (block == 0) {
        return restore_sectors(layout, walk->block, bytes, error);
    }
    state->last_taken = block;
    nd_cpm_slot_set_block(layout, walk->part->slot, walk->which, block);
    nd_cpm_write_blocks(layout, block, bytes);
    return true;
}

static bool relocate_blocks(const nd_volume *volume, nd_report *report, nd_error *error)
{
    nd_cpm_directory *directory = nd_cpm_directory_of(volume);
    relocation state = {0};
    char name[ND_SHOWN_PATH_SIZE];
    bool done = true;
    for (size_t i = 0; done && i < directory->file_count; i++) {
        const nd_cpm_file *file = &directory->files[i];
        nd_cpm_walk walk = {0};
        nd_cpm_show(volume, file, name);
        while (done && !file->is_erased && nd_cpm_walk_next(&directory->layout, file, &walk)) {
            done = relocate(directory, &walk, &state, name, report, error);
        }
    }
    nd_cpm_directory_store(directory);
    return done;
}

static bool fill_short_image(nd_cpm_layout *layout, nd_report *report, nd_error *error)
{
    if (nd_cpm_is_cut_short(layout)) {
        nd_report_add(report, ND_NOTE, "short-image", NULL,
                      "filled the image to its full size with E5, also where files had data");
    }
    return nd_cpm_grow_image(layout, error);
}

bool nd_cpm_repair(nd_volume *volume, nd_report *report, nd_error *error)
{
    nd_cpm_directory *directory = nd_cpm_directory_of(volume);
    nd_cpm_layout *layout = &directory->layout;
    nd_span slots = {directory->slots, directory->slot_count * ND_CPM_SLOT_SIZE};
    size_t bad = 0;
    unsigned number = 0;
    bool has_bad_directory =
        nd_cpm_find_bad(layout, 0, nd_divide_up(slots.size, layout->sector_size), &bad) !=
        ND_SECTOR_GOOD;
    nd_cpm_undo_flips(volume, report);
    bool has_lost_entries = clear_garbage(directory, report) > 0 || has_bad_directory;
    adopt_strays(volume, report);
    part_twins(volume, &number, report);
    mend_files(volume, report);
    if (has_lost_entries) {
        recover_orphans(directory, &number, report);
    }
    if (!fill_short_image(layout, report, error) || !relocate_blocks(volume, report, error)) {
        return false;
    }
    if (has_bad_directory) {
        nd_report_add(report, ND_NOTE, "bad-sector", NULL,
                      "wrote the directory's bad sectors anew");
    }
    return !has_bad_directory || restore_sectors(layout, 0, slots, error);
}
