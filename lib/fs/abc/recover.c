/* Turning lost space back into files. */
#include "fs/abc/repair.h"

#include <stdio.h>

static const char letters[] = "REC"; /* what an invented name begins with */

/* Finds a free entry at the top, or else in a subdirectory, and says what went there. */
static bool place(const nd_abc_repairer *repairer, nd_abc_slot *slot, nd_entry *entry)
{
    const nd_volume *volume = repairer->volume;
    const nd_abc_tree *tree = &repairer->survey->tree;
    nd_error ignored;
    *entry = (nd_entry){0};
    slot->directory = ND_ABC_TOP;
    for (size_t i = 0; !nd_abc_find_free_slot(volume, slot, &ignored); i++) {
        while (i < tree->count && tree->nodes[i].kind != ND_ABC_FOLDER) {
            i++;
        }
        if (i >= tree->count || nd_abc_names_folder(slot)) {
            return false;
        }
        slot->directory = nd_abc_folder_directory(volume, &tree->nodes[i].slot);
        nd_abc_folder_path(&tree->nodes[i].entry, entry->folder);
    }
    nd_abc_make_name_unique(volume, slot);
    nd_abc_slot_to_entry(slot, entry);
    return true;
}

static bool is_lost_folder(const nd_abc_repairer *repairer, unsigned cluster, unsigned *parent)
{
    nd_abc_slot slot = {.cluster = cluster};
    nd_abc_chain chain;
    if (cluster >= ND_ABC_MOST_CLUSTERS || !nd_abc_is_lost(repairer->survey, cluster) ||
        !nd_abc_is_stray_folder(repairer->volume, cluster, parent)) {
        return false;
    }
    nd_abc_folder_chain(repairer->volume, &slot, &chain);
    for (unsigned i = 0; i < chain.count; i++) {
        if (nd_abc_is_taken(&repairer->survey->used, chain.clusters[i])) {
            return false;
        }
    }
    return true;
}

/* The outermost lost subdirectory around one that is lost: it brings the others with it. */
static unsigned find_lost_folder(const nd_abc_repairer *repairer)
{
    unsigned size = nd_abc_cluster_size(repairer->volume);
    unsigned parent = 0;
    unsigned cluster = 0;
    while (!is_lost_folder(repairer, cluster, &parent)) {
        if (++cluster == ND_ABC_MOST_CLUSTERS) {
            return 0;
        }
    }
    for (unsigned depth = 0; depth < ND_FOLDER_SIZE; depth++) {
        unsigned outer = (parent - ND_ABC_FOLDER_PREAMBLE) / size;
        if (!is_lost_folder(repairer, outer, &parent)) {
            break;
        }
        cluster = outer;
    }
    return cluster;
}

bool nd_abc_recover_folder(nd_abc_repairer *repairer, nd_error *error)
{
    nd_volume *volume = repairer->volume;
    nd_abc_slot slot = {.cluster = find_lost_folder(repairer)};
    unsigned sector = slot.cluster * nd_abc_cluster_size(volume);
    char name[ND_NAME_SIZE];
    nd_entry entry;
    snprintf(name, sizeof name, "%s%05u", letters, (uint16_t)sector);
    if (!nd_abc_set_name(&slot, name, true, error)) {
        return false;
    }
    if (slot.cluster != 0 && place(repairer, &slot, &entry)) {
        nd_abc_adopt_folder(volume, &slot);
        nd_abc_say(repairer, &entry, "recovered the subdirectory at %s",
                   nd_abc_where(volume, sector).text);
        repairer->again = true;
    }
    return true;
}

static bool recover_file(nd_abc_repairer *repairer, nd_abc_remains *remains, nd_error *error)
{
    nd_volume *volume = repairer->volume;
    nd_abc_chain *chain = &remains->file.chain;
    nd_abc_place where = nd_abc_where(volume, nd_abc_chain_sector(volume, chain, 0));
    nd_abc_slot slot;
    nd_entry entry;
    if (!nd_abc_name_remains(volume, &repairer->backup, remains, letters, &slot, error)) {
        return false;
    }
    for (unsigned i = 0; i < chain->count; i++) {
        nd_abc_mark(&repairer->survey->used, chain->clusters[i], true);
    }
    if (place(repairer, &slot, &entry)) {
        nd_abc_adopt(volume, &slot, chain, remains->file.records);
        nd_abc_say(repairer, &entry, "recovered %s file at %s",
                   remains->is_whole ? "the" : "the start of a", where.text);
    } else {
        nd_abc_mark_chain(volume, chain, false);
        nd_abc_say(repairer, NULL,
                   "no entry is free for the file at %s; remove another and undelete it",
                   where.text);
    }
    return true;
}

bool nd_abc_recover_files(nd_abc_repairer *repairer, nd_error *error)
{
    const nd_abc_survey *survey = repairer->survey;
    for (unsigned cluster = 0; cluster < ND_ABC_MOST_CLUSTERS; cluster++) {
        nd_abc_remains remains;
        if (nd_abc_is_lost(survey, cluster) &&
            nd_abc_find_remains(repairer->volume, &survey->used, cluster, &remains) &&
            !recover_file(repairer, &remains, error)) {
            return false;
        }
    }
    return true;
}

/* Whether a lost cluster begins a row of records that no other lost cluster leads up to. */
static bool begins_records(const nd_abc_repairer *repairer, unsigned cluster, uint8_t *id,
                           unsigned *position)
{
    const nd_volume *volume = repairer->volume;
    unsigned size = nd_abc_cluster_size(volume);
    uint8_t bytes[ND_ABC_SECTOR_SIZE];
    if (!nd_abc_is_lost(repairer->survey, cluster)) {
        return false;
    }
    /* The second sector speaks for a cluster whose first, perhaps a header, is destroyed. */
    for (unsigned offset = 0; offset < nd_min(size, 2); offset++) {
        nd_abc_get(volume, cluster * size + offset, bytes);
        *id = bytes[0];
        *position = nd_get_le16(bytes + 1);
        if (*position > 0 && *position % size == offset &&
            *position < nd_abc_cluster_end(volume) * size &&
            !nd_all_equal(bytes, sizeof bytes, bytes[0])) {
            return *position <= size ||
                   nd_abc_find_lost(repairer, *id, *position - offset - size, cluster - 1) == 0;
        }
    }
    return false;
}

/* Appends the records that follow on from a position, and lists the clusters that they are in. */
static void collect_records(nd_abc_repairer *repairer, unsigned cluster, unsigned position,
                            nd_abc_chain *chain, nd_buffer *records)
{
    unsigned size = nd_abc_cluster_size(repairer->volume);
    for (chain->count = 0; cluster != 0;
         cluster = nd_abc_find_lost(repairer, chain->id, position, cluster)) {
        chain->clusters[chain->count++] = (uint16_t)cluster;
        nd_abc_mark(&repairer->survey->used, cluster, true);
        do {
            uint8_t bytes[ND_ABC_SECTOR_SIZE];
            nd_abc_get(repairer->volume, cluster * size + position % size, bytes);
            if (!nd_abc_has_prefix(bytes, chain->id, position)) {
                return;
            }
            nd_buffer_append(records, bytes + ND_ABC_PREFIX_SIZE, ND_ABC_RECORD_SIZE);
        } while (++position % size != 0);
    }
}

static bool recover_records_at(nd_abc_repairer *repairer, unsigned cluster, nd_error *error)
{
    nd_volume *volume = repairer->volume;
    unsigned sector = cluster * nd_abc_cluster_size(volume);
    unsigned position = 0;
    nd_abc_chain chain;
    if (!begins_records(repairer, cluster, &chain.id, &position)) {
        return true;
    }
    nd_buffer records = {0};
    collect_records(repairer, cluster, position, &chain, &records);
    bool is_read = nd_buffer_check(&records, error);
    nd_abc_slot slot = {0};
    nd_entry entry;
    nd_error no_room;
    nd_abc_invent_name(letters, sector, nd_buffer_span(&records), slot.field);
    nd_abc_mark_chain(volume, &chain, false);
    if (is_read && place(repairer, &slot, &entry) &&
        nd_abc_write_file(volume, &slot, nd_buffer_span(&records), &no_room)) {
        nd_abc_say(repairer, &entry, "recovered part of a file, from its record %u on, at %s",
                   position, nd_abc_where(volume, sector).text);
    } else {
        nd_abc_say(repairer, NULL, "no room to recover the records at %s",
                   nd_abc_where(volume, sector).text);
    }
    nd_buffer_free(&records);
    return is_read;
}

bool nd_abc_recover_records(nd_abc_repairer *repairer, nd_error *error)
{
    for (unsigned cluster = 0; cluster < ND_ABC_MOST_CLUSTERS; cluster++) {
        if (!recover_records_at(repairer, cluster, error)) {
            return false;
        }
    }
    return true;
}
