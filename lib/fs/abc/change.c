/* Making, removing and renaming files and subdirectories. */
#include "base/way_out.h"
#include "fs/abc/operations.h"
#include "fs/abc/tree.h"

/* Gives a slot the directory and the name of `model`, which only `self` may have already. */
static bool name_slot(const nd_volume *volume, const nd_entry *model, bool is_folder,
                      const nd_abc_slot *self, nd_abc_slot *slot, nd_error *error)
{
    char name[ND_NAME_SIZE];
    nd_abc_slot other;
    if ((!model->keeps_name && !nd_abc_check_characters(model->name, error)) ||
        !nd_abc_set_name(slot, model->name, is_folder, error) ||
        !nd_abc_find_directory(volume, model->folder, &slot->directory, error)) {
        return false;
    }
    nd_abc_slot_name(slot, name);
    return !nd_abc_find_slot(volume, slot->directory, name, &other) ||
           (self != NULL && other.directory == self->directory && other.id == self->id) ||
           ND_FAIL(error, ND_EXISTS, "the name is taken");
}

bool nd_abc_new_slot(const nd_volume *volume, const nd_entry *model, bool is_folder,
                     nd_abc_slot *slot, nd_error *error)
{
    *slot = (nd_abc_slot){.flags = nd_abc_flags(model->attributes, model->native)};
    return name_slot(volume, model, is_folder, NULL, slot, error) &&
           nd_abc_find_free_slot(volume, slot, error);
}

bool nd_abc_create(nd_volume *volume, const nd_entry *model, nd_span bytes, nd_error *error)
{
    nd_abc_slot slot;
    return nd_abc_new_slot(volume, model, false, &slot, error) &&
           nd_abc_write_file(volume, &slot, bytes, error);
}

static size_t path_length(const nd_entry *entry)
{
    return strlen(entry->folder) + (entry->folder[0] != '\0') + strlen(entry->name);
}

static bool check_path_length(size_t length, nd_error *error)
{
    return length < ND_FOLDER_SIZE ||
           ND_FAIL(error, ND_INVALID, "a subdirectory's path has at most %d characters",
                   ND_FOLDER_SIZE - 1);
}

bool nd_abc_make_folder(nd_volume *volume, const nd_entry *model, nd_error *error)
{
    nd_abc_slot slot;
    nd_abc_chain chain;
    if (!nd_abc_layout_of(volume)->is_ufd) {
        return ND_FAIL(error, ND_UNSUPPORTED, "ABC-DOS has no subdirectories; UFD-DOS has");
    }
    if (!check_path_length(path_length(model), error) ||
        !nd_abc_new_slot(volume, model, true, &slot, error) ||
        !nd_abc_allocate(volume, ND_ABC_FOLDER_LENGTH - 1, true, &chain, error)) {
        return false;
    }
    for (unsigned position = 0; position < ND_ABC_FOLDER_LENGTH; position++) {
        uint8_t bytes[ND_ABC_SECTOR_SIZE];
        memset(bytes, position < ND_ABC_FOLDER_PREAMBLE ? 0 : ND_ABC_FREE, sizeof bytes);
        nd_abc_put(volume, nd_abc_chain_sector(volume, &chain, position), bytes);
    }
    slot.cluster = chain.clusters[0];
    nd_abc_adopt_folder(volume, &slot);
    return true;
}

static bool is_empty(const nd_volume *volume, const nd_abc_slot *folder)
{
    nd_abc_directory directory;
    nd_abc_read_directory(volume, nd_abc_folder_directory(volume, folder), &directory);
    return directory.count == 0;
}

bool nd_abc_remove(nd_volume *volume, const nd_entry *entry, nd_error *error)
{
    nd_abc_slot slot;
    nd_abc_file file;
    if (!nd_abc_entry_to_slot(volume, entry, &slot, error)) {
        return false;
    }
    if (nd_abc_names_folder(&slot) && !is_empty(volume, &slot)) {
        return ND_FAIL(error, ND_INVALID, "the subdirectory is not empty; remove its files first");
    }
    nd_abc_open(volume, &slot, &file);
    nd_abc_mark_chain(volume, &file.chain, false);
    nd_abc_clear_slot(volume, &slot);
    return true;
}

/* Whether `path` is that of the subdirectory `folder`, or of one inside it. */
static bool lies_within(const char *path, const nd_entry *folder)
{
    char own[ND_FOLDER_SIZE];
    size_t length = path_length(folder);
    return nd_abc_folder_path(folder, own) && strncmp(path, own, length) == 0 &&
           (path[length] == '\0' || path[length] == '/');
}

static bool check_folder_move(const nd_volume *volume, const nd_entry *folder,
                              const nd_entry *target, nd_error *error)
{
    if (lies_within(target->folder, folder)) {
        return ND_FAIL(error, ND_INVALID, "a subdirectory cannot be moved into itself");
    }
    nd_abc_tree tree;
    bool fits = nd_abc_read_tree(volume, &tree, NULL, error) &&
                check_path_length(path_length(target), error);
    for (size_t i = 0; fits && i < tree.count; i++) {
        const nd_entry *inner = &tree.nodes[i].entry;
        if (inner->is_folder && lies_within(inner->folder, folder)) {
            fits = check_path_length(path_length(inner) - path_length(folder) + path_length(target),
                                     error);
        }
    }
    nd_abc_tree_free(&tree);
    return fits;
}

/* In another directory the entry gets another id, which each of the file's sectors must carry. */
static bool move(nd_volume *volume, const nd_abc_slot *from, nd_abc_slot *to, nd_error *error)
{
    nd_abc_file file;
    nd_abc_open(volume, from, &file);
    if (file.header != ND_ABC_HEADER_GOOD) {
        return ND_FAIL_WITH(ND_WAY_REPAIR, error, ND_DAMAGED, "its header is damaged");
    }
    if (!nd_abc_find_free_slot(volume, to, error)) {
        return false;
    }
    nd_abc_clear_slot(volume, from);
    if (nd_abc_names_folder(from)) {
        nd_abc_adopt_folder(volume, to);
    } else {
        nd_abc_adopt(volume, to, &file.chain, file.records);
    }
    return true;
}

bool nd_abc_rename(nd_volume *volume, const nd_entry *entry, const nd_entry *target,
                   nd_error *error)
{
    nd_abc_slot from;
    if (!nd_abc_entry_to_slot(volume, entry, &from, error)) {
        return false;
    }
    nd_abc_slot to = from;
    bool is_folder = nd_abc_names_folder(&from);
    if (!name_slot(volume, target, is_folder, &from, &to, error) ||
        (is_folder && !check_folder_move(volume, entry, target, error))) {
        return false;
    }
    if (to.directory != from.directory) {
        return move(volume, &from, &to, error);
    }
    nd_abc_put_slot(volume, &to);
    return true;
}

bool nd_abc_set_attributes(nd_volume *volume, const nd_entry *entry, unsigned attributes,
                           nd_error *error)
{
    nd_abc_slot slot;
    if (!nd_abc_entry_to_slot(volume, entry, &slot, error)) {
        return false;
    }
    slot.flags = nd_abc_flags(attributes, slot.flags);
    nd_abc_put_slot(volume, &slot);
    return true;
}
