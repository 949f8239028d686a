/*
 * The sectors of a file. Each begins with a prefix: the file's id and the sector's position in
 * the file. Position 0 is the header, which lists the clusters as extents; the others hold a
 * record each.
 */
#ifndef ND_FS_ABC_CHAIN_H
#define ND_FS_ABC_CHAIN_H

#include "fs/abc/layout.h"

enum {
    ND_ABC_PREFIX_SIZE = 3,
    ND_ABC_RECORD_SIZE = ND_ABC_SECTOR_SIZE - ND_ABC_PREFIX_SIZE,
    ND_ABC_MOST_EXTENTS = 125,
    ND_ABC_LONGEST_EXTENT = ND_ABC_LOW_BITS + 1,
};

typedef struct nd_abc_chain {
    uint8_t id;
    unsigned count;
    uint16_t clusters[ND_ABC_MOST_CLUSTERS];
} nd_abc_chain;

static inline bool nd_abc_has_prefix(const uint8_t *sector, uint8_t id, unsigned position)
{
    return sector[0] == id && nd_get_le16(sector + 1) == position;
}

static inline void nd_abc_put_prefix(uint8_t *sector, uint8_t id, unsigned position)
{
    sector[0] = id;
    nd_put_le16(sector + 1, position);
}

/* How many sectors a chain has; which one is at a position; and whether its prefix is right. */
unsigned nd_abc_chain_length(const nd_volume *volume, const nd_abc_chain *chain);
unsigned nd_abc_chain_sector(const nd_volume *volume, const nd_abc_chain *chain, unsigned position);
bool nd_abc_chain_fits(const nd_volume *volume, const nd_abc_chain *chain, unsigned position);

/* How many clusters hold a header and that many records. */
unsigned nd_abc_clusters_for(const nd_volume *volume, unsigned records);

/* Makes a chain of adjacent clusters. */
void nd_abc_chain_run(nd_abc_chain *chain, unsigned first, unsigned count);

/* How many of the chain's clusters a header has room to list. */
unsigned nd_abc_listable_clusters(const nd_abc_chain *chain);

typedef enum nd_abc_header {
    ND_ABC_HEADER_GOOD,
    ND_ABC_HEADER_FOREIGN, /* has another id */
    ND_ABC_HEADER_BROKEN,  /* lists clusters that no file can have; the chain stops before them */
    ND_ABC_HEADER_MISSING, /* the sector is no header */
} nd_abc_header;

/* Reads the id and the clusters from the header at a cluster: good, broken or missing. */
nd_abc_header nd_abc_read_header(const nd_volume *volume, unsigned cluster, nd_abc_chain *chain);

void nd_abc_write_header(nd_volume *volume, const nd_abc_chain *chain);

/* Writes the header, and gives the records that are in place already their prefixes. */
void nd_abc_stamp(nd_volume *volume, const nd_abc_chain *chain, unsigned records);

/* Whether all of a cluster's sectors can be read. */
bool nd_abc_is_usable(const nd_volume *volume, unsigned cluster);

/* The bitmap, with all that no file may have marked as taken too. */
nd_abc_map nd_abc_unavailable(const nd_volume *volume);

/* Picks free clusters for a header and that many records, in as few extents as may be. */
bool nd_abc_allocate(const nd_volume *volume, size_t records, bool adjacent, nd_abc_chain *chain,
                     nd_error *error);

/* Marks the chain's clusters in the bitmap. */
void nd_abc_mark_chain(nd_volume *volume, const nd_abc_chain *chain, bool taken);

#endif
