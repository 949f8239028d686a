#include "fs/abc/tree.h"

#include "fs/abc/operations.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct walk {
    const nd_volume *volume;
    nd_abc_tree *tree;
    nd_abc_map entered; /* the clusters of the subdirectories so far */
    nd_report *report;
} walk;

bool nd_abc_folder_path(const nd_entry *folder, char path[ND_FOLDER_SIZE])
{
    return snprintf(path, ND_FOLDER_SIZE, "%s%s%s", folder->folder,
                    folder->folder[0] == '\0' ? "" : "/", folder->name) < ND_FOLDER_SIZE;
}

static nd_abc_kind junk(const walk *walk, const nd_abc_node *node, const char *kind,
                        const char *what)
{
    char shown[ND_SHOWN_PATH_SIZE];
    nd_report_add(walk->report, ND_DAMAGE, kind,
                  nd_entry_show(&node->entry, walk->volume->charset, shown), "%s: %s",
                  nd_abc_where(walk->volume, nd_abc_slot_sector(&node->slot)).text, what);
    return ND_ABC_JUNK;
}

static nd_abc_kind classify_folder(walk *walk, const nd_abc_node *node, char path[ND_FOLDER_SIZE])
{
    nd_abc_chain chain;
    bool exists = nd_abc_folder_chain(walk->volume, &node->slot, &chain);
    for (unsigned i = 0; exists && i < chain.count; i++) {
        if (nd_abc_is_taken(&walk->entered, chain.clusters[i])) {
            return junk(walk, node, "directory-loop", "the entry leads to a directory met before");
        }
    }
    if (!nd_abc_is_folder(walk->volume, &node->slot)) {
        return junk(walk, node, "bad-directory", "the entry leads to no subdirectory");
    }
    if (!nd_abc_folder_path(&node->entry, path)) {
        return junk(walk, node, "too-deep", "the subdirectory's path is too long to follow");
    }
    for (unsigned i = 0; i < chain.count; i++) {
        nd_abc_mark(&walk->entered, chain.clusters[i], true);
    }
    return ND_ABC_FOLDER;
}

/* Stray bytes, as against the entry of a file that is damaged or oddly named. */
static bool is_stray(const nd_volume *volume, nd_abc_node *node)
{
    nd_abc_file file;
    nd_abc_open(volume, &node->slot, &file);
    node->entry.size = (size_t)file.records * ND_ABC_RECORD_SIZE;
    return (file.chain.count == 0 || file.header == ND_ABC_HEADER_FOREIGN) &&
           !nd_abc_has_readable_name(&node->slot);
}

/* One finding for a sector, which may well be stray from end to end. */
static void report_stray(const walk *walk, const nd_abc_slot *slot, const char *shown,
                         unsigned *last_reported)
{
    unsigned sector = nd_abc_slot_sector(slot);
    if (sector != *last_reported) {
        nd_report_add(walk->report, ND_DAMAGE, "bad-entry", shown,
                      "%s: the directory holds bytes that are no entry",
                      nd_abc_where(walk->volume, sector).text);
    }
    *last_reported = sector;
}

static void report_bad_sectors(const walk *walk, unsigned directory, const char *shown)
{
    const nd_volume *volume = walk->volume;
    unsigned first = directory == ND_ABC_TOP ? directory : directory - ND_ABC_FOLDER_PREAMBLE;
    unsigned end = directory + nd_abc_directory_size(volume, directory);
    for (unsigned sector = first; sector < end; sector++) {
        nd_sector_status status = nd_abc_status(volume, sector);
        if (status != ND_SECTOR_GOOD) {
            nd_report_add(walk->report, ND_DAMAGE, "bad-sector", shown, "%s, in the directory: %s",
                          nd_abc_where(volume, sector).text, nd_sector_status_name(status));
        }
    }
}

static bool add_node(nd_abc_tree *tree, const nd_abc_node *node, nd_error *error)
{
    nd_abc_node *nodes = nd_array_grow(tree->nodes, &tree->capacity, tree->count, sizeof *nodes);
    if (nodes == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    tree->nodes = nodes;
    nodes[tree->count++] = *node;
    return true;
}

/* The length of a path bounds the recursion. */
static bool walk_directory(walk *walk, unsigned first, const char path[ND_FOLDER_SIZE],
                           nd_error *error)
{
    char shown[ND_SHOWN_PATH_SIZE];
    nd_charset_show_name(walk->volume->charset, path, shown, sizeof shown);
    report_bad_sectors(walk, first, shown);

    nd_abc_directory directory;
    nd_abc_read_directory(walk->volume, first, &directory);
    unsigned last_reported = 0;
    for (size_t i = 0; i < directory.count; i++) {
        nd_abc_node node = {.kind = ND_ABC_FILE, .slot = directory.slots[i]};
        char inner[ND_FOLDER_SIZE] = "";
        memcpy(node.entry.folder, path, ND_FOLDER_SIZE);
        nd_abc_slot_to_entry(&node.slot, &node.entry);
        if (node.entry.is_folder) {
            node.kind = classify_folder(walk, &node, inner);
        } else if (is_stray(walk->volume, &node)) {
            node.kind = ND_ABC_JUNK;
            report_stray(walk, &node.slot, shown, &last_reported);
        }
        if (!add_node(walk->tree, &node, error) ||
            (node.kind == ND_ABC_FOLDER &&
             !walk_directory(walk, nd_abc_folder_directory(walk->volume, &node.slot), inner,
                             error))) {
            return false;
        }
    }
    return true;
}

bool nd_abc_read_tree(const nd_volume *volume, nd_abc_tree *tree, nd_report *report,
                      nd_error *error)
{
    const char top[ND_FOLDER_SIZE] = "";
    walk walk = {.volume = volume, .tree = tree, .report = report};
    *tree = (nd_abc_tree){0};
    return walk_directory(&walk, ND_ABC_TOP, top, error);
}

void nd_abc_tree_free(nd_abc_tree *tree)
{
    free(tree->nodes);
    *tree = (nd_abc_tree){0};
}

bool nd_abc_list(const nd_volume *volume, nd_entry_list *list, nd_report *report, nd_error *error)
{
    nd_abc_tree tree;
    bool done = nd_abc_read_tree(volume, &tree, report, error);
    for (size_t i = 0; done && i < tree.count; i++) {
        done = tree.nodes[i].kind == ND_ABC_JUNK ||
               nd_entry_list_add(list, &tree.nodes[i].entry, error);
    }
    nd_abc_tree_free(&tree);
    return done;
}
