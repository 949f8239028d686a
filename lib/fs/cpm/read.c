/* Listing and reading files. */
#include "fs/cpm/cpm.h"

#include <stdio.h>

/* CP/M 2.2 adds to a file without touching its byte count, which then hides data, not filling. */
static bool hides_data(const nd_cpm_layout *layout, const nd_cpm_file *file, size_t count)
{
    const uint8_t *last = NULL;
    for (nd_cpm_walk walk = {0}; nd_cpm_walk_next(layout, file, &walk);) {
        if (walk.records > 0 && walk.first_record + walk.records == file->records &&
            nd_cpm_is_data_block(layout, walk.block)) {
            last = nd_cpm_record(layout, walk.block, walk.records - 1);
        }
    }
    size_t rest = ND_CPM_RECORD_SIZE - count;
    return last != NULL && !nd_all_equal(last + count, rest, ND_CPM_END_OF_TEXT) &&
           !nd_all_equal(last + count, rest, 0);
}

static size_t file_size(const nd_cpm_layout *layout, const nd_cpm_file *file)
{
    const nd_cpm_part *last = &file->parts[file->part_count - 1];
    size_t count = last->slot[ND_CPM_BYTE_COUNT];
    size_t size = file->records * ND_CPM_RECORD_SIZE;
    if (last->slot[ND_CPM_RECORD_COUNT] == 0 || count == 0 || count >= ND_CPM_RECORD_SIZE ||
        (layout->definition->dialect == ND_CPM_2 && hides_data(layout, file, count))) {
        return size;
    }
    return size - (layout->definition->dialect == ND_CPM_ISX ? count : ND_CPM_RECORD_SIZE - count);
}

bool nd_cpm_is_left(const nd_cpm_directory *directory, const nd_cpm_file *file,
                    const nd_cpm_walk *walk)
{
    size_t bad = 0;
    return directory->owners[walk->block] == file &&
           nd_cpm_walk_find_bad(&directory->layout, walk, &bad) == ND_SECTOR_GOOD;
}

/* A gap in an erased file is more likely a slot that was used again than a hole. */
static bool is_whole(const nd_cpm_directory *directory, const nd_cpm_file *file)
{
    const nd_cpm_layout *layout = &directory->layout;
    size_t records = 0;
    nd_cpm_block_set seen = {0};
    for (nd_cpm_walk walk = {0}; nd_cpm_walk_next(layout, file, &walk);) {
        if (!nd_cpm_is_left(directory, file, &walk) || !nd_cpm_block_set_add(&seen, walk.block)) {
            return false;
        }
        records += walk.records;
    }
    return records == file->records;
}

nd_entry nd_cpm_entry_of(const nd_cpm_directory *directory, const nd_cpm_file *file)
{
    const nd_cpm_part *first = file->parts;
    nd_entry entry = {
        .size = file_size(&directory->layout, file),
        .attributes = nd_cpm_slot_attributes(first->slot),
        .date = nd_cpm_date(directory, first->position),
        .is_deleted = file->is_erased,
        .is_whole = file->is_erased && is_whole(directory, file),
        .handle = (uint32_t)file->position,
        .native = ND_CPM_NATIVE_NAME | nd_cpm_slot_stem_flags(first->slot),
    };
    nd_name_from_field(first->name, entry.name);
    if (!file->is_erased && first->user != 0) {
        snprintf(entry.folder, sizeof entry.folder, "%u", first->user);
    }
    return entry;
}

const char *nd_cpm_show(const nd_volume *volume, const nd_cpm_file *file,
                        char shown[ND_SHOWN_PATH_SIZE])
{
    nd_entry entry = nd_cpm_entry_of(nd_cpm_directory_of(volume), file);
    return nd_entry_show(&entry, volume->charset, shown);
}

static bool list_files(const nd_cpm_directory *directory, bool erased, nd_entry_list *list,
                       nd_error *error)
{
    for (size_t i = 0; i < directory->file_count; i++) {
        const nd_cpm_file *file = &directory->files[i];
        if (file->is_erased != erased || nd_cpm_is_empty_twin(file)) {
            continue;
        }
        nd_entry entry = nd_cpm_entry_of(directory, file);
        if (!nd_entry_list_add(list, &entry, error)) {
            return false;
        }
    }
    return true;
}

bool nd_cpm_list(const nd_volume *volume, nd_entry_list *list, nd_report *report, nd_error *error)
{
    nd_cpm_check_slots(nd_cpm_directory_of(volume), report);
    return list_files(nd_cpm_directory_of(volume), false, list, error);
}

bool nd_cpm_list_deleted(const nd_volume *volume, nd_entry_list *list, nd_error *error)
{
    return list_files(nd_cpm_directory_of(volume), true, list, error);
}

size_t nd_cpm_readable_records(const nd_cpm_layout *layout, const nd_cpm_file *file)
{
    size_t readable = 0;
    for (nd_cpm_walk walk = {0}; nd_cpm_walk_next(layout, file, &walk);) {
        size_t records = nd_cpm_is_data_block(layout, walk.block) ? walk.records : 0;
        while (records > 0 && nd_cpm_record(layout, walk.block, records - 1) == NULL) {
            records--;
        }
        readable = records > 0 ? walk.first_record + records : readable;
    }
    return readable;
}

/* Holes read as zeros, and so does what is lost, so that the rest stays in its place. */
static bool append_records(const nd_cpm_layout *layout, const nd_cpm_file *file, size_t size,
                           nd_buffer *bytes, nd_error *error)
{
    uint8_t *data = nd_buffer_extend(bytes, size);
    if (size == 0 || data == NULL) {
        return nd_buffer_check(bytes, error);
    }
    size_t done = 0;
    for (nd_cpm_walk walk = {0}; nd_cpm_walk_next(layout, file, &walk);) {
        size_t offset = walk.first_record * ND_CPM_RECORD_SIZE;
        if (offset < size && nd_cpm_is_data_block(layout, walk.block)) {
            size_t count = nd_min(layout->definition->block_size, size - offset);
            memset(data + done, 0, offset - done);
            nd_cpm_read_blocks(layout, walk.block, data + offset, count, 0);
            done = offset + count;
        }
    }
    memset(data + done, 0, size - done);
    return true;
}

bool nd_cpm_read(const nd_volume *volume, const nd_entry *entry, nd_buffer *bytes, nd_error *error)
{
    const nd_cpm_directory *directory = nd_cpm_directory_of(volume);
    const nd_cpm_layout *layout = &directory->layout;
    const nd_cpm_file *file = nd_cpm_file_of(volume, entry, error);
    if (file == NULL) {
        return false;
    }
    nd_report report = {0};
    nd_cpm_check_data(directory, file, NULL, &report);
    size_t size = file_size(layout, file);
    if (report.damage_count > 0) {
        size = nd_min(size, nd_cpm_readable_records(layout, file) * ND_CPM_RECORD_SIZE);
    }
    bool is_read =
        append_records(layout, file, size, bytes, error) && nd_report_check(&report, error);
    nd_report_free(&report);
    for (nd_cpm_walk walk = {0};
         is_read && !file->is_erased && nd_cpm_walk_next(layout, file, &walk);) {
        if (walk.records > 0 && nd_cpm_is_stray_block(directory, walk.part->slot, walk.which)) {
            return ND_FAIL(error, ND_DAMAGED, "block %zu belongs to another file", walk.block);
        }
    }
    if (is_read && file->is_erased && !is_whole(directory, file)) {
        return ND_FAIL(error, ND_DAMAGED, "some of its space has been used again");
    }
    return is_read;
}

static void map_block(const nd_cpm_layout *layout, size_t block, nd_sector_use use,
                      const nd_entry *entry, nd_use_visitor *visit, void *context)
{
    size_t sector_count = nd_geometry_sector_count(&layout->view.geometry);
    for (size_t i = 0; i < layout->sectors_per_block; i++) {
        size_t index = nd_cpm_sector_index(layout, block * layout->sectors_per_block + i);
        if (index < sector_count) {
            visit(index, use, entry, context);
        }
    }
}

static void map_system(const nd_cpm_layout *layout, nd_use_visitor *visit, void *context)
{
    const nd_geometry *geometry = &layout->view.geometry;
    size_t sector_count = nd_geometry_sector_count(geometry);
    for (size_t sector = 0; sector < layout->definition->system_sectors; sector++) {
        size_t index = nd_cpm_system_index(layout, sector);
        if (index < sector_count) {
            visit(index, ND_USE_SYSTEM, NULL, context);
        }
    }
}

void nd_cpm_map(const nd_volume *volume, nd_use_visitor *visit, void *context)
{
    const nd_cpm_directory *directory = nd_cpm_directory_of(volume);
    const nd_cpm_layout *layout = &directory->layout;
    map_system(layout, visit, context);
    for (size_t block = 0; block < layout->block_count; block++) {
        if (!nd_cpm_is_free(directory, block)) {
            nd_entry entry = nd_cpm_entry_of(directory, directory->owners[block]);
            map_block(layout, block, ND_USE_FILE, &entry, visit, context);
        } else if (block < layout->usable_end) {
            nd_sector_use use = block < layout->directory_blocks ? ND_USE_DIRECTORY
                                : block < layout->first_usable   ? ND_USE_SYSTEM
                                                                 : ND_USE_FREE;
            map_block(layout, block, use, NULL, visit, context);
        }
    }
}
