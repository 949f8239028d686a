/*
 * A mounted disk, apart from FUSE. Paths start with a slash, are UTF-8 and match in any letter
 * case. Each change is saved at once, all or nothing, and one that fails leaves no trace.
 */
#ifndef ND_HOST_MOUNT_TREE_H
#define ND_HOST_MOUNT_TREE_H

#include "ops/image.h"

enum { ND_TREE_PATH_SIZE = 1024 };

/* A file or folder, on the disk or on its way there. */
typedef struct nd_node {
    char path[ND_TREE_PATH_SIZE];
    nd_entry entry;
    bool is_user_area;
    bool is_measured; /* `entry.size` is that of the host's side */
} nd_node;

/* A file that is open, or that has a temporary name and so lives only here. */
typedef struct nd_draft {
    struct nd_draft *next;
    nd_node node;
    nd_buffer bytes;
    unsigned open_count;
    bool is_temporary;
    bool is_changed;
    bool is_written; /* it is more than emptied, which is how a program starts to write it */
    char origin[ND_TREE_PATH_SIZE]; /* a file that got this temporary name stays there, unseen */
    nd_error failure;               /* of a write; what is left of it is then not saved */
} nd_draft;

/* Set the first two fields, zero the rest and call nd_tree_list. */
typedef struct nd_tree {
    nd_image *image;
    bool as_text;
    nd_node *nodes; /* of the disk, sorted by path */
    size_t node_count;
    uint32_t user_areas; /* a bit for each that is shown, empty or not */
    nd_draft *drafts;
    bool is_lost; /* a failed change could not be taken back */
} nd_tree;

/* The disk's side, in tree.c. */

bool nd_tree_list(nd_tree *tree, nd_error *error);
int nd_tree_compare(const char *left, const char *right);

/* What follows the folder's path and its slash; NULL unless the path lies within that folder. */
const char *nd_tree_below(const char *folder, const char *path);

/* NULL if the disk has none. It is good until the next change. */
nd_node *nd_tree_find(const nd_tree *tree, const char *path);

/* Gives an entry the folder and the name that a new path stands for. */
bool nd_tree_name(const nd_tree *tree, const char *path, nd_entry *entry, nd_error *error);

/* Fails as storing an empty file there would. */
bool nd_tree_try_name(nd_tree *tree, const char *path, nd_error *error);

bool nd_tree_read(const nd_tree *tree, const nd_node *node, nd_buffer *bytes, nd_error *error);

/* Stores a file, in place of what has its path and of the file at `origin`, which may be "". */
bool nd_tree_store(nd_tree *tree, const nd_node *node, nd_span bytes, const char *origin,
                   nd_error *error);

/* ND_EXISTS for a folder that is not empty. */
bool nd_tree_remove(nd_tree *tree, const nd_node *node, nd_error *error);

bool nd_tree_move(nd_tree *tree, const nd_node *node, const char *path, nd_error *error);
bool nd_tree_protect(nd_tree *tree, const nd_node *node, bool is_protected, nd_error *error);
bool nd_tree_make_folder(nd_tree *tree, const char *path, nd_error *error);

static inline bool nd_node_is_protected(const nd_node *node)
{
    return (node->entry.attributes & ND_WRITE_PROTECTED) != 0 || node->entry.is_housekeeping;
}

/* The programs' side, where drafts go before what is on the disk, in drafts.c. */

nd_draft *nd_draft_find(const nd_tree *tree, const char *path);

/* What a program sees at a path; NULL for nothing. */
nd_node *nd_draft_look(const nd_tree *tree, const char *path);

/* These two give NULL on failure. */
nd_draft *nd_draft_open(nd_tree *tree, const char *path, bool for_writing, nd_error *error);
nd_draft *nd_draft_create(nd_tree *tree, const char *path, nd_error *error);

bool nd_draft_resize(nd_tree *tree, nd_draft *draft, size_t size, nd_error *error);
bool nd_draft_write(nd_tree *tree, nd_draft *draft, size_t offset, nd_span bytes, nd_error *error);
bool nd_draft_save(nd_tree *tree, nd_draft *draft, nd_error *error);

/* Saves it if it is the last to have it open. */
bool nd_draft_close(nd_tree *tree, nd_draft *draft, nd_error *error);

bool nd_draft_remove(nd_tree *tree, const char *path, nd_error *error);
bool nd_draft_rename(nd_tree *tree, const char *from, const char *to, nd_error *error);

/* Drops the drafts, too. */
void nd_tree_free(nd_tree *tree);

#endif
