/* Listing, reading, making and removing files. */
#include "fs/flex/free_list.h"
#include "fs/flex/hier.h"
#include "fs/flex/operations.h"
#include "fs/flex/random_map.h"

#include <stdlib.h>

/* Depth first, without recursion: the slot after a folder's last is the one after its entry. */
static size_t slot_after(const nd_flex_directory *directory, size_t slot)
{
    size_t behind = nd_flex_slot_is_taken(directory, slot) ? nd_flex_folder_behind(directory, slot)
                                                           : ND_FLEX_NONE;
    if (behind != ND_FLEX_NONE) {
        return nd_flex_first_slot(directory, behind);
    }
    while (slot != ND_FLEX_NONE && nd_flex_next_slot(directory, slot) == ND_FLEX_NONE) {
        slot = directory->folders[nd_flex_page_of(directory, slot)->folder].slot;
    }
    return slot == ND_FLEX_NONE ? ND_FLEX_NONE : nd_flex_next_slot(directory, slot);
}

bool nd_flex_list(const nd_volume *volume, nd_entry_list *list, nd_report *report, nd_error *error)
{
    const nd_flex_directory *directory = volume->state;
    nd_error fault;
    nd_flex_check_folders(directory, report);
    if (!nd_flex_check_alignment(&directory->disk, &fault)) {
        nd_report_add(report, ND_DAMAGE, "shifted", NULL, "%s", fault.message);
    }
    for (size_t slot = nd_flex_first_slot(directory, ND_FLEX_ROOT); slot != ND_FLEX_NONE;
         slot = slot_after(directory, slot)) {
        if (!nd_flex_slot_is_taken(directory, slot)) {
            continue;
        }
        nd_entry entry;
        nd_flex_slot_decode(directory, slot, &entry);
        if (!nd_entry_list_add(list, &entry, error)) {
            return false;
        }
    }
    return true;
}

bool nd_flex_look_up(const nd_volume *volume, const char *name, nd_entry *entry)
{
    const nd_flex_directory *directory = volume->state;
    size_t slot = nd_flex_find(directory, ND_FLEX_ROOT, name);
    if (slot != ND_FLEX_NONE) {
        nd_flex_slot_decode(directory, slot, entry);
    }
    return slot != ND_FLEX_NONE;
}

bool nd_flex_read_file(const nd_volume *volume, const nd_entry *entry, nd_buffer *bytes,
                       nd_error *error)
{
    const nd_flex_directory *directory = volume->state;
    const nd_flex_disk *disk = &directory->disk;
    if (!nd_flex_check_alignment(disk, error)) {
        return false;
    }
    nd_flex_extent stated = nd_flex_entry_extent(nd_flex_slot(directory, entry->handle));
    /* A deleted file's chain goes on into the rest of the free list. */
    size_t most = entry->is_deleted ? stated.count : SIZE_MAX;
    nd_flex_walk walk;
    nd_flex_walk_start(&walk, disk, stated.first);
    while (walk.chain.length < most && nd_flex_walk_next(&walk)) {
        nd_buffer_append(bytes, walk.data + ND_FLEX_PAYLOAD, disk->variant->payload_size);
    }
    if (!nd_buffer_check(bytes, error)) {
        return false;
    }
    if (entry->is_deleted && !entry->is_whole) {
        return ND_FAIL(error, ND_DAMAGED, "its sectors have been used again");
    }
    return nd_flex_judge(&walk.chain, stated, error) == NULL;
}

/* Hangs sectors that have been taken on the end of an entry's chain, and fills them. */
static void write_sectors(nd_flex_disk *disk, uint8_t *stored, const nd_flex_address *sectors,
                          size_t count, nd_span bytes)
{
    nd_flex_extent extent = nd_flex_entry_extent(stored);
    bool is_random = nd_flex_entry_is_random(disk, stored);
    for (size_t i = 0; i < count; i++) {
        if (extent.count == 0) {
            extent.first = sectors[i];
        } else {
            nd_flex_set_link(disk, extent.last, sectors[i]);
        }
        uint8_t *data = nd_flex_write(disk, sectors[i]);
        memset(data, 0, ND_FLEX_PAYLOAD + disk->variant->payload_size);
        nd_put_be16(data + ND_FLEX_RECORD_NUMBER, nd_flex_record_at(disk, extent.count, is_random));
        size_t size = nd_min(bytes.size, disk->variant->payload_size);
        if (size > 0) {
            memcpy(data + ND_FLEX_PAYLOAD, bytes.data, size);
            bytes = nd_span_from(bytes, size);
        }
        extent.last = sectors[i];
        extent.count++;
    }
    nd_flex_put_extent(stored + ND_FLEX_ENTRY_EXTENT, extent);
}

static bool check_mappable(const nd_flex_disk *disk, const nd_flex_address *sectors, size_t count,
                           nd_error *error)
{
    nd_flex_map map = {0};
    for (size_t i = ND_FLEX_MAP_SECTORS; i < count; i++) {
        if (!nd_flex_map_add(&map, disk, sectors[i], error)) {
            return false;
        }
    }
    return true;
}

size_t nd_flex_enter(nd_flex_directory *directory, size_t folder,
                     const uint8_t model[ND_FLEX_ENTRY_SIZE], size_t count, nd_span bytes,
                     nd_error *error)
{
    nd_flex_disk *disk = &directory->disk;
    size_t slot = nd_flex_vacant_slot(directory, folder);
    size_t growth = slot == ND_FLEX_NONE;
    bool needs_map = count > 0 && nd_flex_entry_is_random(disk, model);
    nd_flex_address *sectors = nd_flex_plan_sectors(disk, growth + count, error);
    bool done = sectors != NULL && nd_flex_index_names(directory, error) &&
                nd_flex_directory_reserve(directory, error) &&
                (!needs_map || check_mappable(disk, sectors + growth, count, error));
    if (done) {
        uint8_t stored[ND_FLEX_ENTRY_SIZE];
        memcpy(stored, model, sizeof stored);
        nd_flex_take_sectors(disk, sectors, growth + count);
        if (growth > 0) {
            slot = nd_flex_directory_extend(directory, folder, sectors[0]);
        }
        write_sectors(disk, stored, sectors + growth, count, bytes);
        nd_flex_slot_store(directory, slot, stored);
        done = !needs_map || nd_flex_map_rebuild(disk, sectors[growth], error);
    }
    free(sectors);
    return done ? slot : ND_FLEX_NONE;
}

bool nd_flex_append(nd_flex_directory *directory, size_t slot, nd_span bytes, nd_error *error)
{
    nd_flex_disk *disk = &directory->disk;
    size_t count = bytes.size / disk->variant->payload_size;
    nd_flex_address *sectors = nd_flex_plan_sectors(disk, count, error);
    if (sectors == NULL) {
        return false;
    }
    nd_flex_take_sectors(disk, sectors, count);
    write_sectors(disk, nd_flex_slot_write(directory, slot), sectors, count, bytes);
    free(sectors);
    return true;
}

bool nd_flex_create(nd_volume *volume, const nd_entry *model, nd_span bytes, nd_error *error)
{
    nd_flex_directory *directory = volume->state;
    uint8_t stored[ND_FLEX_ENTRY_SIZE];
    size_t folder = ND_FLEX_ROOT;
    if (!nd_flex_entry_encode(&directory->disk, model, stored, error) ||
        !nd_flex_find_place(directory, model, stored, ND_FLEX_NONE, &folder, error)) {
        return false;
    }
    /* FLEX itself keeps no file without sectors, so an empty one gets a sector of padding. */
    size_t count = nd_divide_up(bytes.size, directory->disk.variant->payload_size);
    count = count == 0 && !nd_flex_entry_was_empty(model) ? 1 : count;
    if (model->is_random && count > 0 && bytes.size < ND_FLEX_MAP_SIZE) {
        return ND_FAIL(error, ND_INVALID,
                       "a random file begins with %d bytes for its map, and this has only %zu",
                       ND_FLEX_MAP_SIZE, bytes.size);
    }
    return nd_flex_enter(directory, folder, stored, count, bytes, error) != ND_FLEX_NONE;
}

bool nd_flex_remove(nd_volume *volume, const nd_entry *entry, nd_error *error)
{
    nd_flex_directory *directory = volume->state;
    size_t folder = nd_flex_folder_behind(directory, entry->handle);
    if (folder != ND_FLEX_NONE) {
        return nd_flex_remove_folder(directory, folder, error);
    }
    nd_flex_extent stated = nd_flex_entry_extent(nd_flex_slot(directory, entry->handle));
    nd_flex_chain chain = nd_flex_measure(&directory->disk, stated.first);
    if (nd_flex_judge(&chain, stated, error) != NULL ||
        !nd_flex_release(&directory->disk, stated, error)) {
        return false;
    }
    nd_flex_slot_delete(directory, entry->handle);
    return true;
}

bool nd_flex_set_attributes(nd_volume *volume, const nd_entry *entry, unsigned attributes,
                            nd_error *error)
{
    (void)error;
    attributes |= entry->is_folder ? ND_FLEX_FOLDER_ATTRIBUTE : 0;
    nd_flex_entry_set_attributes(nd_flex_slot_write(volume->state, entry->handle), attributes);
    return true;
}
