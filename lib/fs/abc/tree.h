/* Every entry of every directory that can be reached from the top. */
#ifndef ND_FS_ABC_TREE_H
#define ND_FS_ABC_TREE_H

#include "fs/abc/file.h"

typedef enum nd_abc_kind {
    ND_ABC_FILE,
    ND_ABC_FOLDER,
    ND_ABC_JUNK, /* leads to nothing, or to a directory that cannot be entered */
} nd_abc_kind;

typedef struct nd_abc_node {
    nd_abc_kind kind;
    nd_abc_slot slot;
    nd_entry entry;
    /* What a survey adds. */
    bool is_whole;   /* a file that reads without fault; a subdirectory whose sectors agree */
    bool is_crossed; /* some of its space is another's */
    bool is_twin;    /* an earlier entry of its directory has the name */
} nd_abc_node;

/* A subdirectory comes just before what is in it. */
typedef struct nd_abc_tree {
    nd_abc_node *nodes;
    size_t count;
    size_t capacity;
} nd_abc_tree;

/* Reports the junk and the directory sectors that cannot be read. Free the tree either way. */
bool nd_abc_read_tree(const nd_volume *volume, nd_abc_tree *tree, nd_report *report,
                      nd_error *error);

void nd_abc_tree_free(nd_abc_tree *tree);

/* What the files in a subdirectory have as their folder. False if that is too long. */
bool nd_abc_folder_path(const nd_entry *folder, char path[ND_FOLDER_SIZE]);

#endif
