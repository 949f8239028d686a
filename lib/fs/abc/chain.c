/* Headers and prefixes. */
#include "fs/abc/chain.h"

enum { MARK_AT = 3, MARK = 0xFF, EXTENTS_AT = 4, EXTENT_SIZE = 2, END_OF_EXTENTS = 0xFF };

unsigned nd_abc_chain_length(const nd_volume *volume, const nd_abc_chain *chain)
{
    return chain->count * nd_abc_cluster_size(volume);
}

unsigned nd_abc_chain_sector(const nd_volume *volume, const nd_abc_chain *chain, unsigned position)
{
    unsigned size = nd_abc_cluster_size(volume);
    return chain->clusters[position / size] * size + position % size;
}

bool nd_abc_chain_fits(const nd_volume *volume, const nd_abc_chain *chain, unsigned position)
{
    uint8_t bytes[ND_ABC_SECTOR_SIZE];
    return position < nd_abc_chain_length(volume, chain) &&
           nd_abc_get(volume, nd_abc_chain_sector(volume, chain, position), bytes) <=
               ND_SECTOR_BAD_CRC &&
           nd_abc_has_prefix(bytes, chain->id, position);
}

unsigned nd_abc_clusters_for(const nd_volume *volume, unsigned records)
{
    return records / nd_abc_cluster_size(volume) + 1;
}

static void append_run(nd_abc_chain *chain, unsigned first, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        chain->clusters[chain->count++] = (uint16_t)(first + i);
    }
}

void nd_abc_chain_run(nd_abc_chain *chain, unsigned first, unsigned count)
{
    chain->count = 0;
    append_run(chain, first, count);
}

/* How many clusters from `start` on go into one extent. */
static unsigned extent_length(const nd_abc_chain *chain, unsigned start)
{
    unsigned length = 1;
    while (length < ND_ABC_LONGEST_EXTENT && start + length < chain->count &&
           chain->clusters[start + length] == chain->clusters[start] + length) {
        length++;
    }
    return length;
}

unsigned nd_abc_listable_clusters(const nd_abc_chain *chain)
{
    unsigned listed = 0;
    for (unsigned i = 0; i < ND_ABC_MOST_EXTENTS && listed < chain->count; i++) {
        listed += extent_length(chain, listed);
    }
    return listed;
}

nd_abc_header nd_abc_read_header(const nd_volume *volume, unsigned cluster, nd_abc_chain *chain)
{
    uint8_t bytes[ND_ABC_SECTOR_SIZE];
    nd_abc_get(volume, cluster * nd_abc_cluster_size(volume), bytes);
    chain->id = bytes[0];
    chain->count = 0;
    if (!nd_abc_has_prefix(bytes, chain->id, 0) ||
        (unsigned)nd_get_be16(bytes + EXTENTS_AT) >> ND_ABC_CLUSTER_SHIFT != cluster) {
        return ND_ABC_HEADER_MISSING;
    }
    unsigned lowest = nd_abc_first_cluster(volume);
    unsigned end = nd_abc_cluster_end(volume);
    for (unsigned i = 0; bytes[EXTENTS_AT + i * EXTENT_SIZE] != END_OF_EXTENTS; i++) {
        unsigned word = nd_get_be16(bytes + EXTENTS_AT + i * EXTENT_SIZE);
        unsigned first = word >> ND_ABC_CLUSTER_SHIFT;
        unsigned count = (word & ND_ABC_LOW_BITS) + 1;
        if (i == ND_ABC_MOST_EXTENTS || first < lowest || first + count > end ||
            chain->count + count > end) {
            return i == 0 ? ND_ABC_HEADER_MISSING : ND_ABC_HEADER_BROKEN;
        }
        append_run(chain, first, count);
    }
    return chain->count == 0 ? ND_ABC_HEADER_MISSING : ND_ABC_HEADER_GOOD;
}

void nd_abc_write_header(nd_volume *volume, const nd_abc_chain *chain)
{
    uint8_t bytes[ND_ABC_SECTOR_SIZE];
    unsigned sector = nd_abc_chain_sector(volume, chain, 0);
    nd_abc_get(volume, sector, bytes); /* a network server keeps things after the extents */
    nd_abc_put_prefix(bytes, chain->id, 0);
    bytes[MARK_AT] = MARK;
    uint8_t *extent = bytes + EXTENTS_AT;
    unsigned count = nd_abc_listable_clusters(chain);
    for (unsigned listed = 0; listed < count; extent += EXTENT_SIZE) {
        unsigned length = extent_length(chain, listed);
        nd_put_be16(extent,
                    (unsigned)chain->clusters[listed] << ND_ABC_CLUSTER_SHIFT | (length - 1));
        listed += length;
    }
    memset(extent, END_OF_EXTENTS, EXTENT_SIZE);
    nd_abc_put(volume, sector, bytes);
}

void nd_abc_stamp(nd_volume *volume, const nd_abc_chain *chain, unsigned records)
{
    nd_abc_write_header(volume, chain);
    for (unsigned position = 1; position < nd_abc_chain_length(volume, chain); position++) {
        uint8_t bytes[ND_ABC_SECTOR_SIZE];
        unsigned sector = nd_abc_chain_sector(volume, chain, position);
        nd_abc_get(volume, sector, bytes);
        bool is_record = position <= records;
        /* What an earlier file left behind the last record must not pass for one more. */
        if (nd_abc_has_prefix(bytes, chain->id, position) != is_record) {
            nd_abc_put_prefix(bytes, chain->id, is_record ? position : UINT16_MAX);
            nd_abc_put(volume, sector, bytes);
        }
    }
}
