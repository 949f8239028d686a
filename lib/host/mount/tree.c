/* The files that are on a mounted disk, and the changes that are saved to it. */
#include "host/mount/tree.h"

#include "base/text.h"
#include "host/image.h"
#include "ops/files.h"

#include <stdio.h>
#include <stdlib.h>

enum { LAST_USER = 15, USER_COUNT = 32, LATIN_LEAD = 0xC3, LOWER_CASE = 0x20 };

/* Every national letter of these disks is in Latin-1, where one bit tells the case as in ASCII. */
static int raised(const char *text, size_t position)
{
    uint8_t byte = (uint8_t)text[position];
    bool is_latin = position > 0 && (uint8_t)text[position - 1] == LATIN_LEAD;
    return is_latin || (byte >= 'a' && byte <= 'z') ? byte & ~LOWER_CASE : byte;
}

static size_t common_length(const char *left, const char *right)
{
    size_t length = 0;
    while (left[length] != '\0' && raised(left, length) == raised(right, length)) {
        length++;
    }
    return length;
}

int nd_tree_compare(const char *left, const char *right)
{
    size_t length = common_length(left, right);
    return raised(left, length) - raised(right, length);
}

const char *nd_tree_below(const char *folder, const char *path)
{
    size_t length = strcmp(folder, "/") == 0 ? 0 : strlen(folder);
    bool is_below =
        common_length(folder, path) >= length && path[length] == '/' && path[length + 1] != '\0';
    return is_below ? path + length + 1 : NULL;
}

static int by_path(const void *left, const void *right)
{
    return nd_tree_compare(((const nd_node *)left)->path, ((const nd_node *)right)->path);
}

static int by_path_and_place(const void *left, const void *right)
{
    uint32_t first = ((const nd_node *)left)->entry.handle;
    uint32_t second = ((const nd_node *)right)->entry.handle;
    int order = by_path(left, right);
    return order != 0 ? order : (first > second) - (first < second);
}

static int against_path(const void *path, const void *node)
{
    return nd_tree_compare(path, ((const nd_node *)node)->path);
}

nd_node *nd_tree_find(const nd_tree *tree, const char *path)
{
    return tree->is_lost
               ? NULL
               : bsearch(path, tree->nodes, tree->node_count, sizeof *tree->nodes, against_path);
}

static void add_node(nd_tree *tree, const nd_entry *entry, bool is_user_area)
{
    nd_charset charset = tree->image->volume.charset;
    char folder[ND_SHOWN_PATH_SIZE];
    char name[ND_SHOWN_PATH_SIZE];
    nd_charset_show_name(charset, entry->folder, folder, sizeof folder);
    nd_charset_show_name(charset, entry->name, name, sizeof name);
    nd_node *node = &tree->nodes[tree->node_count++];
    *node = (nd_node){.entry = *entry, .is_user_area = is_user_area, .is_measured = !tree->as_text};
    int length =
        snprintf(node->path, sizeof node->path, "/%s%s", folder, folder[0] == '\0' ? "" : "/");
    for (const char *code = name; *code != '\0'; code++) {
        bool is_special = *code == '/' || (code == name && *code == '.');
        length += snprintf(node->path + length, sizeof node->path - (size_t)length,
                           is_special ? "%%%02X" : "%c", *code);
    }
}

/* The second file of one name becomes NAME#2, and so on. */
static void sort_nodes(nd_tree *tree)
{
    qsort(tree->nodes, tree->node_count, sizeof *tree->nodes, by_path_and_place);
    bool has_twins = false;
    for (size_t i = 1, first = 0; i < tree->node_count; i++) {
        char *path = tree->nodes[i].path;
        if (nd_tree_compare(path, tree->nodes[first].path) != 0) {
            first = i;
            continue;
        }
        snprintf(path + strlen(path), ND_TREE_PATH_SIZE - strlen(path), "#%zu", i - first + 1);
        has_twins = true;
    }
    if (has_twins) {
        qsort(tree->nodes, tree->node_count, sizeof *tree->nodes, by_path);
    }
}

static bool is_user_area(const nd_tree *tree, const char *name, uint32_t *user)
{
    return tree->image->volume.type.filesystem->has_users && name[0] >= '1' &&
           name[strspn(name, "0123456789")] == '\0' &&
           nd_text_number(nd_span_of_text(name), user) && *user < USER_COUNT;
}

bool nd_tree_list(nd_tree *tree, nd_error *error)
{
    const nd_volume *volume = &tree->image->volume;
    nd_entry_list list = {0};
    bool done = volume->type.filesystem->list(volume, &list, NULL, error);
    free(tree->nodes);
    tree->node_count = 0;
    tree->nodes = done ? malloc((list.count + USER_COUNT + 1) * sizeof *tree->nodes) : NULL;
    tree->is_lost = tree->nodes == NULL;
    if (tree->is_lost) {
        nd_entry_list_free(&list);
        return done && ND_FAIL_MEMORY(error);
    }
    add_node(tree, &(nd_entry){.is_folder = true}, false);
    for (size_t i = 0; i < list.count; i++) {
        uint32_t user = 0;
        tree->user_areas |=
            is_user_area(tree, list.entries[i].folder, &user) ? UINT32_C(1) << user : 0;
        add_node(tree, &list.entries[i], false);
    }
    nd_entry_list_free(&list);
    for (unsigned user = 1; user < USER_COUNT; user++) {
        nd_entry area = {.is_folder = true};
        snprintf(area.name, sizeof area.name, "%u", user);
        if ((tree->user_areas >> user & 1) != 0) {
            add_node(tree, &area, true);
        }
    }
    sort_nodes(tree);
    return true;
}

static void take_back(nd_tree *tree)
{
    nd_error ignored;
    nd_image *image = tree->image;
    nd_volume *volume = &image->volume;
    const nd_volume old = *volume;
    nd_volume_unmount(volume);
    nd_disk_free(&image->disk);
    tree->is_lost = !image->container->read(nd_buffer_span(&image->source.bytes), &image->disk,
                                            NULL, &ignored) ||
                    !nd_volume_mount(volume, &image->disk, &old.type, &ignored);
    volume->charset = old.charset;
    volume->today = old.today;
    image->disk.changed = false;
    tree->is_lost = tree->is_lost || !nd_tree_list(tree, &ignored);
}

/* Saves the change that has been made in memory; or, if it or the saving failed, takes it back. */
static bool conclude(nd_tree *tree, bool done, nd_error *error)
{
    if (done && nd_image_save(tree->image, true, error)) {
        return nd_tree_list(tree, error);
    }
    /* The image's own troubles say nothing of the name that a program used. */
    error->status = done && error->status != ND_FULL ? ND_SYSTEM : error->status;
    take_back(tree);
    return false;
}

bool nd_tree_name(const nd_tree *tree, const char *path, nd_entry *entry, nd_error *error)
{
    const char *name = strrchr(path, '/') + 1;
    char above[ND_TREE_PATH_SIZE];
    snprintf(above, sizeof above, "%.*s", (int)nd_max((size_t)(name - path - 1), 1), path);
    const nd_node *folder = nd_tree_find(tree, above);
    if (folder == NULL) {
        return ND_FAIL(error, ND_NOT_FOUND, "%s: no such folder", above);
    }
    char typed[ND_TREE_PATH_SIZE];
    snprintf(typed, sizeof typed, "/%s", name);
    if (!nd_volume_name(&tree->image->volume, typed, entry, error)) {
        return false;
    }
    const nd_entry *own = &folder->entry;
    int length = snprintf(entry->folder, sizeof entry->folder, "%s%s%s", own->folder,
                          own->folder[0] == '\0' ? "" : "/", own->name);
    return length < (int)sizeof entry->folder || ND_FAIL(error, ND_INVALID, "lies too deep");
}

bool nd_tree_try_name(nd_tree *tree, const char *path, nd_error *error)
{
    nd_volume *volume = &tree->image->volume;
    nd_entry model = {0};
    if (!nd_tree_name(tree, path, &model, error) ||
        !volume->type.filesystem->create(volume, &model, nd_span_of_text(""), error)) {
        return false;
    }
    take_back(tree);
    return true;
}

bool nd_tree_read(const nd_tree *tree, const nd_node *node, nd_buffer *bytes, nd_error *error)
{
    return nd_file_read(&tree->image->volume, &node->entry, tree->as_text ? ND_FILE_TEXT : 0, bytes,
                        NULL, error);
}

/* A file that is written anew stays what it was: hidden, say, or random. */
static bool find_model(const nd_tree *tree, const nd_node *node, nd_entry *model, nd_error *error)
{
    const nd_node *old = nd_tree_find(tree, node->path);
    *model = old != NULL ? old->entry : node->entry;
    model->date = node->entry.date;
    if (old != NULL && nd_node_is_protected(old)) {
        return ND_FAIL(error, ND_READ_ONLY, "%s: is protected", old->path);
    }
    return old != NULL || nd_tree_name(tree, node->path, model, error);
}

bool nd_tree_store(nd_tree *tree, const nd_node *node, nd_span bytes, const char *origin,
                   nd_error *error)
{
    nd_volume *volume = &tree->image->volume;
    nd_entry model;
    if (!find_model(tree, node, &model, error)) {
        return false;
    }
    nd_store store = {.volume = volume};
    if (tree->as_text && nd_file_is_text(NULL, bytes)) {
        store.flags = ND_FILE_TEXT | (model.is_random ? ND_FILE_RANDOM : 0U);
    }
    const nd_node *old = nd_tree_find(tree, node->path);
    const nd_node *left = nd_tree_find(tree, origin);
    nd_buffer stored = {0};
    bool done = nd_store_encode(&store, bytes, &stored, NULL, error) &&
                (old == NULL || nd_volume_remove(volume, &old->entry, error)) &&
                (left == NULL || left == old || nd_volume_remove(volume, &left->entry, error)) &&
                nd_store_file(&store, &model, nd_buffer_span(&stored), error) &&
                nd_store_finish(&store, error);
    nd_buffer_free(&stored);
    nd_store_free(&store);
    return conclude(tree, done, error);
}

static bool check_empty(const nd_tree *tree, const nd_node *node, nd_error *error)
{
    for (size_t i = 0; node->entry.is_folder && i < tree->node_count; i++) {
        if (nd_tree_below(node->path, tree->nodes[i].path) != NULL) {
            return ND_FAIL(error, ND_EXISTS, "%s: is not empty", node->path);
        }
    }
    return true;
}

bool nd_tree_remove(nd_tree *tree, const nd_node *node, nd_error *error)
{
    uint32_t user = 0;
    if (!check_empty(tree, node, error)) {
        return false;
    }
    if (node->is_user_area && is_user_area(tree, node->entry.name, &user)) {
        tree->user_areas &= ~(UINT32_C(1) << user);
        return nd_tree_list(tree, error);
    }
    if (node->entry.is_housekeeping) {
        return ND_FAIL(error, ND_READ_ONLY, "%s: belongs to the disk", node->path);
    }
    return conclude(tree, nd_file_remove(&tree->image->volume, &node->entry, 0, error), error);
}

bool nd_tree_move(nd_tree *tree, const nd_node *node, const char *path, nd_error *error)
{
    nd_volume *volume = &tree->image->volume;
    const nd_node *old = nd_tree_find(tree, path);
    nd_entry target = node->entry;
    if (node->is_user_area || (old != NULL && old->is_user_area)) {
        return ND_FAIL(error, ND_UNSUPPORTED, "a user area keeps its number");
    }
    if (!nd_tree_name(tree, path, &target, error) ||
        (old != NULL && !check_empty(tree, old, error))) {
        return false;
    }
    bool done = (old == NULL || nd_file_remove(volume, &old->entry, 0, error)) &&
                nd_file_move(volume, &node->entry, &target, 0, NULL, error);
    return conclude(tree, done, error);
}

bool nd_tree_protect(nd_tree *tree, const nd_node *node, bool is_protected, nd_error *error)
{
    if (node->entry.is_folder || node->entry.is_housekeeping ||
        nd_node_is_protected(node) == is_protected) {
        return true;
    }
    unsigned attributes = node->entry.attributes ^ ND_WRITE_PROTECTED;
    return conclude(
        tree, nd_file_set_attributes(&tree->image->volume, &node->entry, attributes, error), error);
}

bool nd_tree_make_folder(nd_tree *tree, const char *path, nd_error *error)
{
    uint32_t user = 0;
    if (!tree->image->volume.type.filesystem->has_users) {
        return conclude(tree, nd_file_make_folder(&tree->image->volume, path, NULL, error), error);
    }
    if (!is_user_area(tree, path + 1, &user) || user > LAST_USER) {
        return ND_FAIL(error, ND_INVALID, "%s: the only folders are the user areas 1 to %d", path,
                       LAST_USER);
    }
    tree->user_areas |= UINT32_C(1) << user;
    return nd_tree_list(tree, error);
}
