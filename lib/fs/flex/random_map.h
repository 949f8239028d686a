/* The map at the head of a random file: where its data sectors are, as runs. */
#ifndef ND_FS_FLEX_RANDOM_MAP_H
#define ND_FS_FLEX_RANDOM_MAP_H

#include "fs/flex/sectors.h"

enum { ND_FLEX_MAP_SIZE = ND_FLEX_MAP_SECTORS * (ND_FLEX_SECTOR_SIZE - ND_FLEX_PAYLOAD) };

/* Starts as {0}. */
typedef struct nd_flex_map {
    uint8_t bytes[ND_FLEX_MAP_SIZE];
    size_t size;
    nd_flex_address last;
} nd_flex_map;

/* Adds the file's next data sector; ND_FULL if the map has no room for another run. */
bool nd_flex_map_add(nd_flex_map *map, const nd_flex_disk *disk, nd_flex_address address,
                     nd_error *error);

/* Fails unless the file's map lists the sectors of its chain. */
bool nd_flex_map_verify(const nd_flex_disk *disk, nd_flex_address first, nd_error *error);

/* Writes the map anew. Fails, and changes nothing, if the file has no map sectors to write it in.
 */
bool nd_flex_map_rebuild(nd_flex_disk *disk, nd_flex_address first, nd_error *error);

#endif
