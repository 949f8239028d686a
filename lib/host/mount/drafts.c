/*
 * Files of a mounted disk while programs have them open. A program that saves safely writes a file
 * under a name that no such disk could hold, and renames it; until then that file is kept here.
 */
#include "host/mount/tree.h"

#include "base/limits.h"
#include "base/text.h"
#include "host/clock.h"

#include <stdio.h>
#include <stdlib.h>

enum { SED_NAME_LENGTH = 9 };

nd_draft *nd_draft_find(const nd_tree *tree, const char *path)
{
    nd_draft *draft = tree->drafts;
    while (draft != NULL && nd_tree_compare(draft->node.path, path) != 0) {
        draft = draft->next;
    }
    return draft;
}

/* The draft that the disk's file at this path has become under a temporary name, or NULL. */
static nd_draft *find_heir(const nd_tree *tree, const char *path)
{
    nd_draft *draft = tree->drafts;
    while (draft != NULL && nd_tree_compare(draft->origin, path) != 0) {
        draft = draft->next;
    }
    return draft;
}

nd_node *nd_draft_look(const nd_tree *tree, const char *path)
{
    nd_draft *draft = nd_draft_find(tree, path);
    if (draft != NULL) {
        draft->node.entry.size = draft->bytes.size;
        return &draft->node;
    }
    nd_node *node = find_heir(tree, path) == NULL ? nd_tree_find(tree, path) : NULL;
    if (node != NULL && !node->is_measured) {
        nd_error ignored;
        nd_buffer bytes = {0};
        nd_tree_read(tree, node, &bytes, &ignored);
        node->entry.size = bytes.size;
        node->is_measured = true;
        nd_buffer_free(&bytes);
    }
    return node;
}

/* Of a name that does not fit the disk: whether a program made it up, or a person meant it. */
static bool looks_temporary(const nd_tree *tree, const char *path)
{
    const char *name = strrchr(path, '/') + 1;
    size_t length = strlen(name);
    if (name[0] == '.' || name[0] == '#' || name[length - 1] == '~' ||
        strstr(name, "tmp") != NULL ||
        (length == SED_NAME_LENGTH && strncmp(name, "sed", strlen("sed")) == 0) ||
        strcmp(name, "4913") == 0 /* Vim's test of a folder */) {
        return true;
    }
    const char *dot = strrchr(name, '.');
    if (dot == NULL) {
        return false;
    }
    char stem[ND_TREE_PATH_SIZE];
    snprintf(stem, sizeof stem, "%.*s", (int)(dot - path), path);
    return nd_text_has_word("new temp part swp", dot + 1) || nd_tree_find(tree, stem) != NULL;
}

/* Fails for a name that neither fits the disk nor looks temporary. */
static bool judge_name(nd_tree *tree, const char *path, bool *is_temporary, nd_error *error)
{
    *is_temporary = false;
    if (strlen(path) >= ND_TREE_PATH_SIZE) {
        return ND_FAIL(error, ND_INVALID, "the name is too long");
    }
    if (nd_tree_find(tree, path) != NULL || nd_tree_try_name(tree, path, error)) {
        return true;
    }
    *is_temporary = error->status == ND_INVALID && looks_temporary(tree, path);
    return *is_temporary || ND_FAIL_IN(error, "%s", path);
}

static nd_draft *add_draft(nd_tree *tree, const nd_node *node, nd_error *error)
{
    nd_draft *draft = calloc(1, sizeof *draft);
    if (draft == NULL) {
        (void)ND_FAIL_MEMORY(error);
        return NULL;
    }
    draft->node = *node;
    draft->next = tree->drafts;
    tree->drafts = draft;
    return draft;
}

static void drop_draft(nd_tree *tree, nd_draft *draft)
{
    nd_draft **link = &tree->drafts;
    while (*link != draft) {
        link = &(*link)->next;
    }
    *link = draft->next;
    nd_buffer_free(&draft->bytes);
    free(draft);
}

/* Who has it open may go on with it, but it has no path and will not be saved. */
static void disown(nd_tree *tree, nd_draft *draft)
{
    draft->node.path[0] = '\0';
    draft->origin[0] = '\0';
    draft->is_temporary = true;
    if (draft->open_count == 0) {
        drop_draft(tree, draft);
    }
}

static void mark_changed(nd_draft *draft)
{
    nd_error ignored;
    draft->is_changed = true;
    nd_date_now(&draft->node.entry.date, &ignored);
}

static nd_draft *load(nd_tree *tree, const nd_node *node, nd_error *error)
{
    nd_draft *draft = add_draft(tree, node, error);
    if (draft != NULL && !nd_tree_read(tree, node, &draft->bytes, error)) {
        drop_draft(tree, draft);
        return NULL;
    }
    return draft;
}

nd_draft *nd_draft_open(nd_tree *tree, const char *path, bool for_writing, nd_error *error)
{
    const nd_node *node = nd_draft_look(tree, path);
    if (node == NULL) {
        nd_error_set(error, ND_NOT_FOUND, "%s: no such file", path);
        return NULL;
    }
    if (for_writing && nd_node_is_protected(node)) {
        nd_error_set(error, ND_READ_ONLY, "%s: is protected", path);
        return NULL;
    }
    nd_draft *draft = nd_draft_find(tree, path);
    draft = draft != NULL ? draft : load(tree, node, error);
    if (draft != NULL) {
        draft->open_count++;
    }
    return draft;
}

nd_draft *nd_draft_create(nd_tree *tree, const char *path, nd_error *error)
{
    bool is_temporary = false;
    nd_draft *draft =
        judge_name(tree, path, &is_temporary, error) ? add_draft(tree, &(nd_node){0}, error) : NULL;
    if (draft != NULL) {
        snprintf(draft->node.path, sizeof draft->node.path, "%s", path);
        draft->is_temporary = is_temporary;
        draft->open_count = 1;
        mark_changed(draft);
    }
    return draft;
}

/* Not every program looks at what closing a file returns, so what cannot fit is refused early. */
static size_t room_for(const nd_tree *tree, const nd_draft *draft)
{
    const nd_volume *volume = &tree->image->volume;
    if (draft->is_temporary || tree->as_text || tree->is_lost) {
        return ND_MOST_BYTES; /* text may shrink a hundredfold */
    }
    nd_volume_info info = {0};
    volume->type.filesystem->describe(volume, &info);
    const nd_node *old = nd_tree_find(tree, draft->node.path);
    return info.free_bytes + (old == NULL ? 0 : old->entry.size + info.unit_bytes);
}

bool nd_draft_resize(nd_tree *tree, nd_draft *draft, size_t size, nd_error *error)
{
    nd_buffer *bytes = &draft->bytes;
    if (size > bytes->size && size > room_for(tree, draft)) {
        nd_error_set(&draft->failure, ND_FULL, "%s: no room on the disk", draft->node.path);
        *error = draft->failure;
        return false;
    }
    nd_buffer_fill(bytes, 0, size - nd_min(size, bytes->size));
    if (!nd_buffer_check(bytes, &draft->failure)) {
        *error = draft->failure;
        return false;
    }
    bytes->size = size;
    mark_changed(draft);
    return true;
}

bool nd_draft_write(nd_tree *tree, nd_draft *draft, size_t offset, nd_span bytes, nd_error *error)
{
    if (!nd_draft_resize(tree, draft, nd_max(draft->bytes.size, offset + bytes.size), error)) {
        return false;
    }
    memcpy(draft->bytes.data + offset, bytes.data, bytes.size);
    draft->is_written = true;
    return true;
}

/* Stores a draft at a node's path. Whatever was once there is then gone from the disk. */
static bool store(nd_tree *tree, nd_draft *draft, const nd_node *node, nd_error *error)
{
    if (draft->failure.status != ND_OK) {
        *error = draft->failure;
        return false;
    }
    if (!nd_tree_store(tree, node, nd_buffer_span(&draft->bytes), draft->origin, error)) {
        return false;
    }
    nd_draft *heir = find_heir(tree, node->path);
    if (heir != NULL) {
        heir->origin[0] = '\0';
    }
    draft->is_changed = false;
    return true;
}

bool nd_draft_save(nd_tree *tree, nd_draft *draft, nd_error *error)
{
    if (!draft->is_changed || draft->is_temporary || store(tree, draft, &draft->node, error)) {
        return true;
    }
    draft->failure = *error;
    return false;
}

bool nd_draft_close(nd_tree *tree, nd_draft *draft, nd_error *error)
{
    if (--draft->open_count > 0) {
        return true;
    }
    bool done = draft->failure.status != ND_OK || nd_draft_save(tree, draft, error);
    if (!draft->is_temporary || draft->node.path[0] == '\0') {
        drop_draft(tree, draft);
    }
    return done;
}

static bool check_no_draft_within(const nd_tree *tree, const char *folder, nd_error *error)
{
    for (const nd_draft *draft = tree->drafts; draft != NULL; draft = draft->next) {
        if (nd_tree_below(folder, draft->node.path) != NULL) {
            return ND_FAIL(error, ND_EXISTS, "%s: holds an open or a temporary file", folder);
        }
    }
    return true;
}

bool nd_draft_remove(nd_tree *tree, const char *path, nd_error *error)
{
    nd_draft *draft = nd_draft_find(tree, path);
    const nd_node *node =
        nd_tree_find(tree, draft != NULL && draft->is_temporary ? draft->origin : path);
    if (!check_no_draft_within(tree, path, error) ||
        (node != NULL && !nd_tree_remove(tree, node, error))) {
        return false;
    }
    if (draft != NULL) {
        disown(tree, draft);
    }
    return true;
}

/* An editor that makes a backup so has yet to write the new file; the old one must not go first. */
static bool set_aside(nd_tree *tree, const char *path, nd_draft **draft, nd_error *error)
{
    const nd_node *node = nd_tree_find(tree, path);
    if (node != NULL && node->entry.is_folder) {
        return ND_FAIL(error, ND_INVALID, "%s: a folder needs a name that fits the disk", path);
    }
    if (node != NULL && nd_node_is_protected(node)) {
        return ND_FAIL(error, ND_READ_ONLY, "%s: is protected", path);
    }
    if (*draft == NULL && node != NULL) {
        *draft = load(tree, node, error);
    }
    if (*draft == NULL) {
        return false;
    }
    snprintf((*draft)->origin, sizeof(*draft)->origin, "%s", node != NULL ? path : "");
    (*draft)->is_temporary = true;
    return true;
}

static bool settle(nd_tree *tree, nd_draft *draft, const char *path, nd_error *error)
{
    nd_node node = draft->node;
    snprintf(node.path, sizeof node.path, "%s", path);
    bool is_back = !draft->is_changed && nd_tree_compare(draft->origin, path) == 0;
    if (!is_back && !store(tree, draft, &node, error)) {
        return false;
    }
    draft->origin[0] = '\0';
    draft->is_temporary = false;
    return true;
}

static bool move_on_disk(nd_tree *tree, nd_draft *draft, const char *from, const char *to,
                         nd_error *error)
{
    if (draft != NULL && !nd_draft_save(tree, draft, error)) {
        return false;
    }
    const nd_node *node = nd_tree_find(tree, from);
    if (node == NULL) {
        return ND_FAIL(error, ND_NOT_FOUND, "%s: no such file", from);
    }
    if (!check_no_draft_within(tree, from, error) || !nd_tree_move(tree, node, to, error)) {
        return false;
    }
    nd_draft *heir = find_heir(tree, to);
    if (heir != NULL) {
        heir->origin[0] = '\0';
    }
    return true;
}

bool nd_draft_rename(nd_tree *tree, const char *from, const char *to, nd_error *error)
{
    if (nd_tree_compare(from, to) == 0) {
        return true;
    }
    nd_draft *draft = nd_draft_find(tree, from);
    nd_draft *replaced = nd_draft_find(tree, to);
    bool is_temporary = draft != NULL && draft->is_temporary;
    bool will_be_temporary = false;
    /* A file that is on the disk already needs no room for its new name. */
    if (!judge_name(tree, to, &will_be_temporary, error) && error->status != ND_FULL) {
        return false;
    }
    bool done = true;
    if (will_be_temporary) {
        done = (replaced == NULL || nd_draft_remove(tree, to, error)) &&
               (is_temporary || set_aside(tree, from, &draft, error));
        replaced = NULL;
    } else {
        done = is_temporary ? settle(tree, draft, to, error)
                            : move_on_disk(tree, draft, from, to, error);
    }
    if (!done) {
        return false;
    }
    if (replaced != NULL) {
        disown(tree, replaced);
    }
    if (draft != NULL) {
        snprintf(draft->node.path, sizeof draft->node.path, "%s", to);
    }
    if (draft != NULL && !draft->is_temporary && draft->open_count == 0) {
        drop_draft(tree, draft);
    }
    return true;
}

void nd_tree_free(nd_tree *tree)
{
    while (tree->drafts != NULL) {
        drop_draft(tree, tree->drafts);
    }
    free(tree->nodes);
}
