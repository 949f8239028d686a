/* Listing, reading, making and removing files. */
#include "fs/flex/free_list.h"
#include "fs/flex/operations.h"
#include "fs/flex/random_map.h"

#include <stdlib.h>

bool nd_flex_list(const nd_volume *volume, nd_entry_list *list, nd_report *report, nd_error *error)
{
    const nd_flex_directory *directory = volume->state;
    nd_error fault;
    const char *kind = nd_flex_directory_judge(directory, &fault);
    if (kind != NULL) {
        nd_report_add(report, ND_DAMAGE, kind, NULL, "the directory: %s", fault.message);
    }
    if (!nd_flex_check_alignment(&directory->disk, &fault)) {
        nd_report_add(report, ND_DAMAGE, "shifted", NULL, "%s", fault.message);
    }
    const uint8_t *stored = NULL;
    for (size_t slot = 0; (stored = nd_flex_next_file(directory, &slot)) != NULL; slot++) {
        nd_entry entry;
        nd_flex_entry_decode(&directory->disk, stored, slot, &entry);
        if (!nd_entry_list_add(list, &entry, error)) {
            return false;
        }
    }
    return true;
}

bool nd_flex_look_up(const nd_volume *volume, const char *name, nd_entry *entry)
{
    const nd_flex_directory *directory = volume->state;
    size_t slot = nd_flex_find(directory, name);
    if (slot != ND_FLEX_NO_SLOT) {
        nd_flex_entry_decode(&directory->disk, nd_flex_slot(directory, slot), slot, entry);
    }
    return slot != ND_FLEX_NO_SLOT;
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

/* Stores an entry, after adding `count` sectors to it. Nothing changes until all is sure to fit. */
static bool add_file(nd_flex_directory *directory, const uint8_t *model, size_t count,
                     nd_span bytes, nd_error *error)
{
    nd_flex_disk *disk = &directory->disk;
    size_t slot = nd_flex_vacant_slot(directory);
    size_t growth = slot == nd_flex_slot_count(directory);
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
            nd_flex_directory_extend(directory, sectors[0]);
        }
        write_sectors(disk, stored, sectors + growth, count, bytes);
        nd_flex_slot_store(directory, slot, stored);
        done = !needs_map || nd_flex_map_rebuild(disk, sectors[growth], error);
    }
    free(sectors);
    return done;
}

bool nd_flex_enter(nd_flex_directory *directory, const uint8_t stored[ND_FLEX_ENTRY_SIZE],
                   nd_error *error)
{
    return add_file(directory, stored, 0, (nd_span){0}, error);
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

/* `slot` may have the name already. */
static bool check_name_is_free(const nd_flex_directory *directory, const uint8_t *field,
                               size_t slot, nd_error *error)
{
    char name[ND_NAME_SIZE];
    char shown[ND_SHOWN_PATH_SIZE];
    nd_name_from_field(field, name);
    size_t holder = nd_flex_find(directory, name);
    holder = holder != ND_FLEX_NO_SLOT ? holder : nd_flex_find_twin(directory, name);
    return holder == ND_FLEX_NO_SLOT || holder == slot ||
           ND_FAIL(error, ND_EXISTS, "%s exists already",
                   nd_flex_slot_show(directory, holder, shown));
}

bool nd_flex_create(nd_volume *volume, const nd_entry *model, nd_span bytes, nd_error *error)
{
    nd_flex_directory *directory = volume->state;
    uint8_t stored[ND_FLEX_ENTRY_SIZE];
    if (!nd_flex_entry_encode(&directory->disk, model, stored, error) ||
        !check_name_is_free(directory, stored, ND_FLEX_NO_SLOT, error)) {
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
    return add_file(directory, stored, count, bytes, error);
}

bool nd_flex_remove(nd_volume *volume, const nd_entry *entry, nd_error *error)
{
    nd_flex_directory *directory = volume->state;
    nd_flex_extent stated = nd_flex_entry_extent(nd_flex_slot(directory, entry->handle));
    nd_flex_chain chain = nd_flex_measure(&directory->disk, stated.first);
    if (nd_flex_judge(&chain, stated, error) != NULL ||
        !nd_flex_release(&directory->disk, stated, error)) {
        return false;
    }
    nd_flex_slot_delete(directory, entry->handle);
    return true;
}

bool nd_flex_rename(nd_volume *volume, const nd_entry *entry, const nd_entry *target,
                    nd_error *error)
{
    nd_flex_directory *directory = volume->state;
    uint8_t stored[ND_FLEX_ENTRY_SIZE];
    memcpy(stored, nd_flex_slot(directory, entry->handle), sizeof stored);
    if (target->folder[0] != '\0') {
        return ND_FAIL(error, ND_UNSUPPORTED, "FLEX has no folders");
    }
    if (!nd_flex_name_to_field(target->name, stored, error) ||
        !check_name_is_free(directory, stored, entry->handle, error) ||
        !nd_flex_index_names(directory, error)) {
        return false;
    }
    nd_flex_slot_store(directory, entry->handle, stored);
    return true;
}

bool nd_flex_set_attributes(nd_volume *volume, const nd_entry *entry, unsigned attributes,
                            nd_error *error)
{
    (void)error;
    nd_flex_entry_set_attributes(nd_flex_slot_write(volume->state, entry->handle), attributes);
    return true;
}
