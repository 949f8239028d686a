#include "fs/abc/survey.h"

#include "fs/abc/operations.h"

#include <stdlib.h>

typedef struct surveyor {
    const nd_volume *volume;
    nd_abc_survey *survey;
    nd_report *report;
    nd_abc_node *node;
    char shown[ND_SHOWN_PATH_SIZE]; /* the node's name */
} surveyor;

static void claim(surveyor *surveyor, unsigned cluster)
{
    const nd_volume *volume = surveyor->volume;
    const nd_abc_node *owner = surveyor->survey->owners[cluster];
    if (owner == NULL) {
        surveyor->survey->owners[cluster] = surveyor->node;
        nd_abc_mark(&surveyor->survey->used, cluster, true);
    } else if (!surveyor->node->is_crossed) {
        char other[ND_SHOWN_PATH_SIZE];
        surveyor->node->is_crossed = true;
        nd_report_add(surveyor->report, ND_DAMAGE, "cross-link", surveyor->shown,
                      "%s is also part of %s",
                      nd_abc_where(volume, cluster * nd_abc_cluster_size(volume)).text,
                      nd_entry_show(&owner->entry, volume->charset, other));
    }
}

/* Claims either the clusters whose prefixes prove them to be the file's, or all the others. */
static void claim_clusters(surveyor *surveyor, const nd_abc_file *file, bool proven)
{
    unsigned size = nd_abc_cluster_size(surveyor->volume);
    for (unsigned i = 0; i < file->chain.count; i++) {
        bool is_proven = i * size <= file->records && file->header != ND_ABC_HEADER_FOREIGN &&
                         (surveyor->node->is_whole ||
                          nd_abc_chain_fits(surveyor->volume, &file->chain, i * size));
        if (is_proven == proven) {
            claim(surveyor, file->chain.clusters[i]);
        }
    }
}

static void note(const surveyor *surveyor, nd_severity severity, const char *kind, const char *what)
{
    nd_report_add(surveyor->report, severity, kind, surveyor->shown, "%s: %s",
                  nd_abc_where(surveyor->volume, nd_abc_slot_sector(&surveyor->node->slot)).text,
                  what);
}

/* What does not keep a file from being read. */
static void judge_whole_file(const surveyor *surveyor, const nd_abc_file *file)
{
    const nd_volume *volume = surveyor->volume;
    nd_abc_node *node = surveyor->node;
    if (file->may_run_on) {
        note(surveyor, ND_ODDITY, "runs-on",
             "the sector after its length is marked as its own too: either the length is too "
             "short, or a longer file lay there before");
    } else if (node->slot.length == 0 && nd_abc_layout_of(volume)->is_ufd) {
        note(surveyor, ND_ODDITY, "no-length",
             "the entry has no length: the file was not closed, or ABC-DOS wrote it");
    } else if (!nd_abc_is_trimmed(volume, &file->chain, file->records)) {
        note(surveyor, ND_ODDITY, "spare-space", "the file has more sectors than it uses");
    }
}

static void judge_name(surveyor *surveyor)
{
    nd_abc_node *node = surveyor->node;
    for (const nd_abc_node *other = node; other > surveyor->survey->tree.nodes && !node->is_twin;) {
        other--;
        if (other->slot.directory == node->slot.directory) {
            node->is_twin = other->kind == node->kind &&
                            memcmp(other->entry.name, node->entry.name, ND_NAME_SIZE) == 0;
        } else if (other->kind == ND_ABC_FOLDER &&
                   nd_abc_folder_directory(surveyor->volume, &other->slot) ==
                       node->slot.directory) {
            break;
        }
    }
    const char *doubt = nd_abc_doubt_name(node->entry.name);
    if (node->is_twin) {
        note(surveyor, ND_DAMAGE, "duplicate-name", "an earlier entry has the name and hides it");
    } else if (doubt != NULL) {
        note(surveyor, ND_ODDITY, "odd-name", doubt);
    }
}

/* A subdirectory is opened as a file whose records are all that it needs. */
static void open_node(const surveyor *surveyor, nd_abc_file *file)
{
    const nd_abc_node *node = surveyor->node;
    nd_abc_open(surveyor->volume, &node->slot, file);
    if (node->kind == ND_ABC_FOLDER) {
        file->records = ND_ABC_FOLDER_LENGTH - 1;
    }
}

static void survey_folder(surveyor *surveyor)
{
    nd_abc_node *node = surveyor->node;
    nd_abc_chain chain;
    node->is_whole = nd_abc_is_sound_folder(surveyor->volume, &node->slot);
    if (!node->is_whole) {
        note(surveyor, ND_DAMAGE, "bad-directory",
             "the subdirectory's header, link to its parent or length is wrong");
    }
    nd_abc_folder_chain(surveyor->volume, &node->slot, &chain);
    for (unsigned i = 0; i < chain.count; i++) {
        claim(surveyor, chain.clusters[i]);
    }
}

static void survey_file(surveyor *surveyor)
{
    nd_abc_node *node = surveyor->node;
    nd_abc_file file;
    open_node(surveyor, &file);
    node->is_whole = nd_abc_read_file(surveyor->volume, &node->slot, &file, NULL, surveyor->shown,
                                      surveyor->report);
    if (node->is_whole) {
        judge_whole_file(surveyor, &file);
    }
    claim_clusters(surveyor, &file, true);
}

static void survey_the_rest(surveyor *surveyor)
{
    nd_abc_file file;
    judge_name(surveyor);
    if (surveyor->node->kind == ND_ABC_FILE || surveyor->node->is_whole) {
        open_node(surveyor, &file);
        claim_clusters(surveyor, &file, false);
    }
}

static void visit_nodes(surveyor *surveyor, nd_abc_kind kind, void (*visit)(struct surveyor *))
{
    const nd_abc_tree *tree = &surveyor->survey->tree;
    for (size_t i = 0; i < tree->count; i++) {
        surveyor->node = &tree->nodes[i];
        if (surveyor->node->kind == kind) {
            nd_entry_show(&surveyor->node->entry, surveyor->volume->charset, surveyor->shown);
            visit(surveyor);
        }
    }
}

nd_abc_survey *nd_abc_take_survey(const nd_volume *volume, nd_report *report, nd_error *error)
{
    nd_abc_survey *survey = calloc(1, sizeof *survey);
    if (survey == NULL) {
        (void)ND_FAIL_MEMORY(error);
        return NULL;
    }
    if (!nd_abc_read_tree(volume, &survey->tree, report, error)) {
        nd_abc_survey_free(survey);
        return NULL;
    }
    survey->bitmap = nd_abc_bitmap(volume);
    survey->has_lock_out = nd_abc_lock_out(volume, &survey->lock_out);
    survey->used = nd_abc_fresh_lock_out(volume);

    /* A cluster that two claim goes to the first, so the surest claims come first. */
    surveyor surveyor = {.volume = volume, .survey = survey, .report = report};
    visit_nodes(&surveyor, ND_ABC_FOLDER, survey_folder);
    visit_nodes(&surveyor, ND_ABC_FILE, survey_file);
    visit_nodes(&surveyor, ND_ABC_FILE, survey_the_rest);
    visit_nodes(&surveyor, ND_ABC_FOLDER, survey_the_rest);
    return survey;
}

void nd_abc_survey_free(nd_abc_survey *survey)
{
    if (survey != NULL) {
        nd_abc_tree_free(&survey->tree);
    }
    free(survey);
}

bool nd_abc_is_lost(const nd_abc_survey *survey, unsigned cluster)
{
    return nd_abc_is_taken(&survey->bitmap, cluster) && !nd_abc_is_taken(&survey->used, cluster) &&
           !nd_abc_is_taken(&survey->lock_out, cluster);
}

bool nd_abc_is_truncated(const nd_volume *volume, const nd_abc_survey *survey, unsigned *sector)
{
    size_t size = volume->view.disk->flat.size;
    if (size == 0 || size >= nd_geometry_raw_size(&volume->view.geometry)) {
        return false;
    }
    size_t clusters = nd_min(nd_abc_map_end(&survey->lock_out), nd_abc_cluster_end(volume));
    for (*sector = 0; *sector < clusters * nd_abc_cluster_size(volume); ++*sector) {
        if (nd_abc_status(volume, *sector) == ND_SECTOR_MISSING) {
            return true;
        }
    }
    return false;
}

static nd_sector_use use_of(const nd_volume *volume, const nd_abc_survey *survey, unsigned sector)
{
    unsigned cluster = sector / nd_abc_cluster_size(volume);
    unsigned backup = nd_abc_layout_of(volume)->backup_sector;
    if (cluster < nd_abc_first_cluster(volume)) {
        return sector >= (backup != 0 ? backup : ND_ABC_TOP) ? ND_USE_DIRECTORY : ND_USE_SYSTEM;
    }
    if (survey->owners[cluster] != NULL) {
        return survey->owners[cluster]->kind == ND_ABC_FOLDER ? ND_USE_DIRECTORY : ND_USE_FILE;
    }
    return nd_abc_is_taken(&survey->bitmap, cluster) ? ND_USE_NONE : ND_USE_FREE;
}

void nd_abc_map_sectors(const nd_volume *volume, nd_use_visitor *visit, void *context)
{
    nd_error ignored;
    nd_abc_survey *survey = nd_abc_take_survey(volume, NULL, &ignored);
    unsigned size = nd_abc_cluster_size(volume);
    unsigned end = survey == NULL ? 0 : nd_abc_cluster_end(volume) * size;
    for (unsigned sector = 0; sector < end; sector++) {
        const nd_abc_node *owner = survey->owners[sector / size];
        for (unsigned part = 0; part < nd_abc_part_count(volume); part++) {
            visit(nd_abc_view_index(volume, sector, part), use_of(volume, survey, sector),
                  owner == NULL ? NULL : &owner->entry, context);
        }
    }
    nd_abc_survey_free(survey);
}
