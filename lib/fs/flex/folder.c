/* Making, removing and renaming subdirectories, and moving entries between folders. */
#include "fs/flex/free_list.h"
#include "fs/flex/hier.h"
#include "fs/flex/operations.h"

#include <stdio.h>

static bool name_folder(const char *stem, uint8_t field[ND_NAME_FIELD_SIZE], nd_error *error)
{
    char name[ND_NAME_SIZE + sizeof "." ND_FLEX_FOLDER_EXTENSION];
    if (strchr(stem, '.') != NULL) {
        return ND_FAIL(error, ND_INVALID, "a subdirectory's name has no extension");
    }
    snprintf(name, sizeof name, "%s." ND_FLEX_FOLDER_EXTENSION, stem);
    return nd_flex_name_to_field(name, field, error);
}

/* A file without an extension and a subdirectory of its name would have one path. */
static size_t find_holder(const nd_flex_directory *directory, size_t folder, const uint8_t *field,
                          bool is_folder)
{
    char name[ND_NAME_SIZE];
    nd_name_from_field(field, name);
    size_t holder = nd_flex_find_twin(directory, folder, name);
    if (holder != ND_FLEX_NONE) {
        return holder;
    }
    if (is_folder) {
        name[strcspn(name, ".")] = '\0';
        return nd_flex_find_twin(directory, folder, name);
    }
    size_t namesake = nd_flex_find_subfolder(directory, folder, nd_span_of_text(name));
    return namesake == ND_FLEX_NONE ? ND_FLEX_NONE : directory->folders[namesake].slot;
}

bool nd_flex_find_place(const nd_flex_directory *directory, const nd_entry *model,
                        const uint8_t *field, size_t own_slot, size_t *folder, nd_error *error)
{
    if (directory->disk.variant->is_mini && (model->folder[0] != '\0' || model->is_folder)) {
        return ND_FAIL(error, ND_UNSUPPORTED, "MiniFLEX has no subdirectories");
    }
    if (!nd_flex_find_folder(directory, model->folder, folder, error)) {
        return false;
    }
    char shown[ND_SHOWN_PATH_SIZE];
    size_t holder = find_holder(directory, *folder, field, model->is_folder);
    if (holder != ND_FLEX_NONE && holder != own_slot) {
        return ND_FAIL(error, ND_EXISTS, "%s exists already",
                       nd_flex_slot_show(directory, holder, shown));
    }
    return true;
}

static bool fail_too_deep(nd_error *error)
{
    return ND_FAIL(error, ND_INVALID, "subdirectories lie at most %d deep", ND_FLEX_MOST_DEPTH);
}

bool nd_flex_make_folder(nd_volume *volume, const nd_entry *model, nd_error *error)
{
    nd_flex_directory *directory = volume->state;
    nd_entry made = *model;
    made.attributes |= ND_FLEX_FOLDER_ATTRIBUTE;
    made.is_folder = true;
    made.is_random = false;
    made.date = nd_date_is_valid(model->date) ? model->date : volume->today;
    uint8_t stored[ND_FLEX_ENTRY_SIZE];
    size_t parent = ND_FLEX_ROOT;
    if (!nd_flex_entry_encode(&directory->disk, &made, stored, error) ||
        !name_folder(model->name, stored, error) ||
        !nd_flex_find_place(directory, &made, stored, ND_FLEX_NONE, &parent, error)) {
        return false;
    }
    if (nd_flex_hier_depth(directory, parent) == ND_FLEX_MOST_DEPTH) {
        return fail_too_deep(error);
    }
    size_t slot =
        nd_flex_enter(directory, parent, stored, ND_FLEX_FOLDER_SECTORS, (nd_span){0}, error);
    if (slot == ND_FLEX_NONE) {
        return false;
    }
    nd_flex_hier_write_header(directory, slot);
    if (nd_flex_hier_current(directory) == ND_FLEX_NONE) {
        nd_flex_hier_go_home(directory);
    }
    return nd_flex_directory_open_folder(directory, slot) || ND_FAIL_MEMORY(error);
}

bool nd_flex_remove_folder(nd_flex_directory *directory, size_t folder, nd_error *error)
{
    const nd_flex_folder *removed = &directory->folders[folder];
    for (size_t slot = nd_flex_first_slot(directory, folder); slot != ND_FLEX_NONE;
         slot = nd_flex_next_slot(directory, slot)) {
        if (nd_flex_slot_is_taken(directory, slot)) {
            return ND_FAIL(error, ND_INVALID,
                           "the subdirectory is not empty; remove its files first");
        }
    }
    if (nd_flex_directory_judge(directory, folder, error) != NULL) {
        return false;
    }
    nd_flex_extent chain = {directory->pages[removed->first_page].address, removed->chain.last,
                            removed->chain.length};
    if (!nd_flex_release(&directory->disk, chain, error)) {
        return false;
    }
    if (nd_flex_hier_current(directory) == folder) {
        nd_flex_hier_go_home(directory);
    }
    nd_flex_directory_shorten(directory, folder, 0);
    nd_flex_slot_forget(directory, removed->slot);
    return true;
}

static bool lies_within(const nd_flex_directory *directory, size_t folder, size_t ancestor)
{
    while (folder != ancestor && folder != ND_FLEX_ROOT) {
        folder = nd_flex_page_of(directory, directory->folders[folder].slot)->folder;
    }
    return folder == ancestor;
}

static bool check_move(const nd_flex_directory *directory, size_t moved, size_t parent,
                       nd_error *error)
{
    if (lies_within(directory, parent, moved)) {
        return ND_FAIL(error, ND_INVALID, "a subdirectory cannot be moved into itself");
    }
    size_t old_depth = nd_flex_hier_depth(directory, moved);
    size_t new_depth = nd_flex_hier_depth(directory, parent) + 1;
    for (size_t folder = 0; folder < directory->folder_count; folder++) {
        if (directory->folders[folder].first_page != ND_FLEX_NONE &&
            lies_within(directory, folder, moved) &&
            nd_flex_hier_depth(directory, folder) - old_depth + new_depth > ND_FLEX_MOST_DEPTH) {
            return fail_too_deep(error);
        }
    }
    return true;
}

bool nd_flex_rename(nd_volume *volume, const nd_entry *entry, const nd_entry *target,
                    nd_error *error)
{
    nd_flex_directory *directory = volume->state;
    size_t slot = entry->handle;
    size_t moved = nd_flex_folder_behind(directory, slot);
    size_t parent = ND_FLEX_ROOT;
    nd_entry wanted = *target;
    wanted.is_folder = moved != ND_FLEX_NONE;
    uint8_t stored[ND_FLEX_ENTRY_SIZE];
    memcpy(stored, nd_flex_slot(directory, slot), sizeof stored);
    if (!(wanted.is_folder ? name_folder : nd_flex_name_to_field)(wanted.name, stored, error) ||
        !nd_flex_find_place(directory, &wanted, stored, slot, &parent, error) ||
        (wanted.is_folder && !check_move(directory, moved, parent, error)) ||
        !nd_flex_index_names(directory, error)) {
        return false;
    }
    if (parent == nd_flex_page_of(directory, slot)->folder) {
        nd_flex_slot_store(directory, slot, stored);
    } else if ((slot = nd_flex_enter(directory, parent, stored, 0, (nd_span){0}, error)) !=
               ND_FLEX_NONE) {
        nd_flex_slot_forget(directory, entry->handle);
    } else {
        return false;
    }
    if (wanted.is_folder) {
        directory->folders[moved].slot = slot;
        nd_flex_hier_write_header(directory, slot);
    }
    return true;
}
