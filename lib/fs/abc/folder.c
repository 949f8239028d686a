/* Subdirectories: a header, a sector that links to the parent, and 16 sectors of entries. */
#include "fs/abc/file.h"

enum { LINK_POSITION = 1, PARENT_AT = 3, ID_AT = 5, CHECK_AT = 6, TOP_AS_PARENT = 0 };

bool nd_abc_folder_chain(const nd_volume *volume, const nd_abc_slot *slot, nd_abc_chain *chain)
{
    chain->id = slot->id;
    nd_abc_chain_run(chain, slot->cluster, nd_abc_clusters_for(volume, ND_ABC_FOLDER_LENGTH - 1));
    return slot->cluster >= nd_abc_first_cluster(volume) &&
           slot->cluster + chain->count <= nd_abc_cluster_end(volume);
}

bool nd_abc_read_link(const nd_volume *volume, unsigned cluster, uint8_t *id, unsigned *parent)
{
    uint8_t link[ND_ABC_SECTOR_SIZE];
    nd_abc_get(volume, cluster * nd_abc_cluster_size(volume) + LINK_POSITION, link);
    *id = link[0];
    *parent = nd_get_le16(link + PARENT_AT);
    *parent = *parent == TOP_AS_PARENT ? ND_ABC_TOP : *parent;
    return nd_abc_has_prefix(link, *id, LINK_POSITION) && (link[ID_AT] ^ link[CHECK_AT]) == *id;
}

static bool has_header(const nd_volume *volume, const nd_abc_slot *slot, const nd_abc_chain *needed)
{
    nd_abc_chain listed;
    return nd_abc_read_header(volume, slot->cluster, &listed) == ND_ABC_HEADER_GOOD &&
           listed.id == slot->id && listed.count >= needed->count &&
           memcmp(listed.clusters, needed->clusters, needed->count * sizeof *listed.clusters) == 0;
}

bool nd_abc_is_folder(const nd_volume *volume, const nd_abc_slot *slot)
{
    nd_abc_chain chain;
    uint8_t id = 0;
    unsigned parent = 0;
    return nd_abc_folder_chain(volume, slot, &chain) &&
           ((nd_abc_read_link(volume, slot->cluster, &id, &parent) && id == slot->id) ||
            has_header(volume, slot, &chain));
}

bool nd_abc_is_sound_folder(const nd_volume *volume, const nd_abc_slot *slot)
{
    nd_abc_chain chain;
    uint8_t id = 0;
    unsigned parent = 0;
    return nd_abc_folder_chain(volume, slot, &chain) && has_header(volume, slot, &chain) &&
           nd_abc_read_link(volume, slot->cluster, &id, &parent) && id == slot->id &&
           parent == slot->directory && (slot->length == ND_ABC_FOLDER_LENGTH || slot->length == 0);
}

void nd_abc_adopt_folder(nd_volume *volume, nd_abc_slot *slot)
{
    unsigned directory = nd_abc_folder_directory(volume, slot);
    uint8_t link[ND_ABC_SECTOR_SIZE] = {[ID_AT] = slot->id};
    nd_abc_put_prefix(link, slot->id, LINK_POSITION);
    nd_put_le16(link + PARENT_AT, slot->directory == ND_ABC_TOP ? TOP_AS_PARENT : slot->directory);
    for (unsigned index = 0; index < ND_ABC_DIRECTORY_SECTORS; index++) {
        uint8_t entries[ND_ABC_SECTOR_SIZE];
        nd_abc_get_entries(volume, directory + index, entries);
        link[ND_ABC_COUNTS + index] = nd_abc_count_entries(entries);
    }
    nd_abc_put(volume, nd_abc_counts_sector(volume, directory), link);

    nd_abc_chain chain;
    if (nd_abc_folder_chain(volume, slot, &chain)) {
        nd_abc_write_header(volume, &chain);
        nd_abc_mark_chain(volume, &chain, true);
    }
    slot->length = ND_ABC_FOLDER_LENGTH;
    nd_abc_put_slot(volume, slot);
}
