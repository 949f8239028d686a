#include "fs/flex/random_map.h"

enum {
    RUN_LENGTH = 2, /* after the address */
    RUN_SIZE = 3,
    HALF_SIZE = ND_FLEX_MAP_SIZE / ND_FLEX_MAP_SECTORS,
};

bool nd_flex_map_add(nd_flex_map *map, const nd_flex_disk *disk, nd_flex_address address,
                     nd_error *error)
{
    bool extends_run = map->size > 0 && address == nd_flex_following(disk, map->last) &&
                       map->bytes[map->size - RUN_SIZE + RUN_LENGTH] < UINT8_MAX;
    if (!extends_run) {
        if (map->size == sizeof map->bytes) {
            return ND_FAIL(
                error, ND_FULL,
                "a random file lies in at most %d runs of %d sectors, and this one would "
                "need more",
                ND_FLEX_MAP_SIZE / RUN_SIZE, UINT8_MAX);
        }
        nd_put_be16(map->bytes + map->size, address);
        map->size += RUN_SIZE;
    }
    map->bytes[map->size - RUN_SIZE + RUN_LENGTH]++;
    map->last = address;
    return true;
}

/* Leaves the walk at the second map sector. */
static bool read_map(nd_flex_walk *walk, uint8_t bytes[ND_FLEX_MAP_SIZE], nd_error *error)
{
    for (size_t i = 0; i < ND_FLEX_MAP_SECTORS; i++) {
        if (!nd_flex_walk_next(walk)) {
            return ND_FAIL(error, ND_DAMAGED, "is marked random, but ends at %u/%u, within its map",
                           ND_FLEX_PLACE(walk->chain.last));
        }
        memcpy(bytes + i * HALF_SIZE, walk->data + ND_FLEX_PAYLOAD, HALF_SIZE);
    }
    return true;
}

bool nd_flex_map_verify(const nd_flex_disk *disk, nd_flex_address first, nd_error *error)
{
    uint8_t bytes[ND_FLEX_MAP_SIZE];
    nd_flex_walk walk;
    nd_flex_walk_start(&walk, disk, first);
    if (!read_map(&walk, bytes, error)) {
        return false;
    }
    for (size_t run = 0; run < sizeof bytes && bytes[run + RUN_LENGTH] > 0; run += RUN_SIZE) {
        nd_flex_address mapped = nd_get_be16(bytes + run);
        for (unsigned i = 0; i < bytes[run + RUN_LENGTH]; i++) {
            if (!nd_flex_walk_next(&walk) || walk.chain.last != mapped) {
                return ND_FAIL(error, ND_DAMAGED,
                               "its random-file map at %u/%u lists %u/%u, which is not next in its "
                               "chain",
                               ND_FLEX_PLACE(first), ND_FLEX_PLACE(mapped));
            }
            mapped = nd_flex_following(disk, mapped);
        }
    }
    return !nd_flex_walk_next(&walk) ||
           ND_FAIL(error, ND_DAMAGED, "its random-file map at %u/%u leaves out sector %u/%u",
                   ND_FLEX_PLACE(first), ND_FLEX_PLACE(walk.chain.last));
}

bool nd_flex_map_rebuild(nd_flex_disk *disk, nd_flex_address first, nd_error *error)
{
    nd_flex_address halves[ND_FLEX_MAP_SECTORS];
    nd_flex_walk walk;
    nd_flex_walk_start(&walk, disk, first);
    for (size_t i = 0; i < ND_FLEX_MAP_SECTORS; i++) {
        /* A numbered sector holds data, whatever the entry says. */
        if (!nd_flex_walk_next(&walk) || nd_get_be16(walk.data + ND_FLEX_RECORD_NUMBER) != 0) {
            return ND_FAIL(error, ND_DAMAGED, "it has no map sectors");
        }
        halves[i] = walk.chain.last;
    }
    nd_flex_map map = {0};
    while (nd_flex_walk_next(&walk)) {
        if (!nd_flex_map_add(&map, disk, walk.chain.last, error)) {
            return false;
        }
    }
    for (size_t i = 0; i < ND_FLEX_MAP_SECTORS; i++) {
        memcpy(nd_flex_write(disk, halves[i]) + ND_FLEX_PAYLOAD, map.bytes + i * HALF_SIZE,
               HALF_SIZE);
    }
    return true;
}
