/* Mending a damaged file where it lies. The prefixes say which sectors are really its own. */
#include "fs/abc/repair.h"

typedef struct mender {
    nd_abc_repairer *repairer;
    nd_volume *volume;
    nd_abc_node *node;
    nd_abc_file file;
} mender;

static bool owns(const mender *mender, unsigned cluster)
{
    return mender->repairer->survey->owners[cluster] == mender->node;
}

static void take(mender *mender, unsigned cluster)
{
    mender->repairer->survey->owners[cluster] = mender->node;
    nd_abc_mark(&mender->repairer->survey->used, cluster, true);
}

/* Where the header leads astray or stops short, the file's real clusters lie among the lost. */
static void gather_lost_clusters(mender *mender)
{
    nd_abc_chain *chain = &mender->file.chain;
    unsigned size = nd_abc_cluster_size(mender->volume);
    for (unsigned i = 1; i <= chain->count && i < ND_ABC_MOST_CLUSTERS; i++) {
        if (mender->node->slot.length > 0 && i * size >= mender->node->slot.length) {
            break;
        }
        unsigned found =
            nd_abc_chain_fits(mender->volume, chain, i * size)
                ? 0
                : nd_abc_find_lost(mender->repairer, chain->id, i * size, chain->clusters[i - 1]);
        if (found != 0) {
            take(mender, found);
            chain->clusters[i] = (uint16_t)found;
            chain->count += i == chain->count;
        }
    }
}

/* A sector with the wrong prefix may still hold the record, unless it is blank or another's. */
static bool may_hold_record(const mender *mender, unsigned position)
{
    uint8_t bytes[ND_ABC_SECTOR_SIZE];
    unsigned sector = nd_abc_chain_sector(mender->volume, &mender->file.chain, position);
    nd_abc_get(mender->volume, sector, bytes);
    return nd_abc_has_prefix(bytes, mender->file.chain.id, position) ||
           (owns(mender, sector / nd_abc_cluster_size(mender->volume)) &&
            !nd_all_equal(bytes, sizeof bytes, bytes[0]));
}

/* A cluster that holds nothing of worth; 0 if there is none. */
static unsigned find_spare_cluster(const mender *mender)
{
    const nd_abc_survey *survey = mender->repairer->survey;
    for (unsigned cluster = 0; cluster < ND_ABC_MOST_CLUSTERS; cluster++) {
        if (!nd_abc_is_taken(&survey->used, cluster) &&
            !nd_abc_is_taken(&survey->bitmap, cluster) &&
            nd_abc_is_usable(mender->volume, cluster)) {
            return cluster;
        }
    }
    return 0;
}

static void copy_cluster(nd_volume *volume, unsigned from, unsigned to)
{
    unsigned size = nd_abc_cluster_size(volume);
    for (unsigned i = 0; i < size; i++) {
        uint8_t bytes[ND_ABC_SECTOR_SIZE];
        nd_abc_get(volume, from * size + i, bytes);
        nd_abc_put(volume, to * size + i, bytes);
    }
}

/* Replaces clusters that are another's, or listed twice, by copies; the chain ends if room does. */
static void unshare_clusters(mender *mender)
{
    nd_abc_chain *chain = &mender->file.chain;
    nd_abc_map seen = {{0}};
    for (unsigned i = 0; i < chain->count; i++) {
        unsigned cluster = chain->clusters[i];
        if (!owns(mender, cluster) || nd_abc_is_taken(&seen, cluster)) {
            unsigned copy = find_spare_cluster(mender);
            if (copy == 0) {
                chain->count = i;
                break;
            }
            take(mender, copy);
            copy_cluster(mender->volume, cluster, copy);
            chain->clusters[i] = (uint16_t)copy;
        }
        nd_abc_mark(&seen, chain->clusters[i], true);
    }
    chain->count = nd_abc_listable_clusters(chain);
}

static void release_clusters(mender *mender)
{
    nd_abc_map bitmap = nd_abc_bitmap(mender->volume);
    for (unsigned cluster = 0; cluster < ND_ABC_MOST_CLUSTERS; cluster++) {
        if (owns(mender, cluster)) {
            nd_abc_mark(&bitmap, cluster, false);
        }
    }
    nd_abc_put_bitmap(mender->volume, &bitmap);
}

static void tell(const mender *mender, unsigned had, unsigned doubtful)
{
    const nd_abc_node *node = mender->node;
    unsigned records = mender->file.records;
    nd_abc_say(mender->repairer, &node->entry, "wrote the header and prefixes anew; %u record%s",
               records, records == 1 ? "" : "s");
    if (doubtful > 0) {
        nd_abc_say(mender->repairer, &node->entry,
                   "kept %u record%s with a wrong prefix, whose data may be wrong too", doubtful,
                   doubtful == 1 ? "" : "s");
    }
    if (records < had) {
        nd_abc_say(mender->repairer, &node->entry, "cut short: %u of its %u records are gone",
                   had - records, had);
    }
}

static bool mend_file(mender *mender, nd_error *error)
{
    nd_volume *volume = mender->volume;
    nd_abc_node *node = mender->node;
    nd_abc_file *file = &mender->file;
    nd_abc_open(volume, &node->slot, file);
    unsigned had = (unsigned)nd_max(file->records + 1, node->slot.length) - 1;
    if (!node->is_whole) {
        gather_lost_clusters(mender);
    }
    unsigned records =
        nd_abc_count_records(volume, &file->chain, node->slot.length == 0 ? 0 : had + 1);
    while (records > 0 && !may_hold_record(mender, records)) {
        records--;
    }
    bool is_gone = records == 0 && file->header != ND_ABC_HEADER_GOOD;
    file->chain.count = is_gone ? 0 : nd_abc_clusters_for(volume, records);
    unshare_clusters(mender);
    file->records = nd_abc_count_records(volume, &file->chain, records + 1);
    if (node->is_whole && (file->records < records || file->chain.count == 0)) {
        char shown[ND_SHOWN_PATH_SIZE];
        return ND_FAIL(error, ND_FULL,
                       "%s: no room to give it sectors of its own; copy the files to a new disk",
                       nd_entry_show(&node->entry, volume->charset, shown));
    }
    release_clusters(mender);
    if (file->chain.count == 0) {
        nd_abc_clear_slot(volume, &node->slot);
        nd_abc_say(mender->repairer, &node->entry,
                   "removed the entry; nothing of the file is left");
        return true;
    }
    unsigned doubtful = 0;
    for (unsigned position = 1; position <= file->records; position++) {
        doubtful += !nd_abc_chain_fits(volume, &file->chain, position);
    }
    nd_abc_adopt(volume, &node->slot, &file->chain, file->records);
    tell(mender, had, doubtful);
    return true;
}

bool nd_abc_mend_files(nd_abc_repairer *repairer, nd_error *error)
{
    for (size_t i = 0; i < repairer->survey->tree.count; i++) {
        nd_abc_node *node = &repairer->survey->tree.nodes[i];
        if (node->kind != ND_ABC_FILE || (node->is_whole && !node->is_crossed)) {
            continue;
        }
        mender mender = {.repairer = repairer, .volume = repairer->volume, .node = node};
        if (!mend_file(&mender, error)) {
            return false;
        }
    }
    return true;
}
