/* Finding room for a file. */
#include "fs/abc/chain.h"

typedef struct run {
    unsigned first;
    unsigned count;
} run;

bool nd_abc_is_usable(const nd_volume *volume, unsigned cluster)
{
    unsigned size = nd_abc_cluster_size(volume);
    for (unsigned i = 0; i < size; i++) {
        if (nd_abc_status(volume, cluster * size + i) != ND_SECTOR_GOOD) {
            return false;
        }
    }
    return true;
}

nd_abc_map nd_abc_unavailable(const nd_volume *volume)
{
    nd_abc_map map = nd_abc_fresh_lock_out(volume);
    nd_abc_map bitmap = nd_abc_bitmap(volume);
    for (size_t i = 0; i < ND_ABC_COUNTS; i++) {
        map.bytes[i] |= bitmap.bytes[i];
    }
    return map;
}

/* The first `wanted` free clusters in a row; failing that, the longest row that there is. */
static run find_run(const nd_abc_map *map, unsigned wanted)
{
    run longest = {0};
    unsigned count = 0;
    for (unsigned cluster = 0; cluster < ND_ABC_MOST_CLUSTERS && count < wanted; cluster++) {
        count = nd_abc_is_taken(map, cluster) ? 0 : count + 1;
        if (count > longest.count) {
            longest = (run){cluster + 1 - count, count};
        }
    }
    return longest;
}

/* As find_run, but looks at the sectors too, and marks those that it takes or finds bad. */
static run take_run(const nd_volume *volume, nd_abc_map *map, unsigned wanted)
{
    for (;;) {
        run found = find_run(map, wanted);
        unsigned good = 0;
        while (good < found.count && nd_abc_is_usable(volume, found.first + good)) {
            good++;
        }
        if (good < found.count) {
            nd_abc_mark(map, found.first + good, true);
            continue;
        }
        for (unsigned i = 0; i < found.count; i++) {
            nd_abc_mark(map, found.first + i, true);
        }
        return found;
    }
}

bool nd_abc_allocate(const nd_volume *volume, size_t records, bool adjacent, nd_abc_chain *chain,
                     nd_error *error)
{
    size_t size = nd_abc_cluster_size(volume);
    size_t wanted = records / size + 1;
    nd_abc_map map = nd_abc_unavailable(volume);
    size_t runs = 0;
    for (chain->count = 0; chain->count < wanted; runs++) {
        size_t lacking = nd_min(wanted - chain->count, ND_ABC_MOST_CLUSTERS);
        run found = take_run(volume, &map, (unsigned)lacking);
        if (found.count == 0) {
            return ND_FAIL(error, ND_FULL, "no room: it needs %zu sectors and %zu are free",
                           wanted * size, chain->count * size);
        }
        for (unsigned i = 0; i < found.count; i++) {
            chain->clusters[chain->count++] = (uint16_t)(found.first + i);
        }
    }
    if ((adjacent && runs > 1) || nd_abc_listable_clusters(chain) < chain->count) {
        return ND_FAIL(error, ND_FULL,
                       "the free space is in too many pieces for it; copy the files to a new disk");
    }
    return true;
}

void nd_abc_mark_chain(nd_volume *volume, const nd_abc_chain *chain, bool taken)
{
    nd_abc_map bitmap = nd_abc_bitmap(volume);
    for (unsigned i = 0; i < chain->count; i++) {
        nd_abc_mark(&bitmap, chain->clusters[i], taken);
    }
    nd_abc_put_bitmap(volume, &bitmap);
}
