/*
 * An ABC disk as its DOS sees it: a row of 256-byte logical sectors, grouped into clusters, with
 * two maps of the clusters near the start. docs/formats/abc.md describes the format.
 *
 * A mounted volume keeps no state: its type's `definition` is an nd_abc_layout, and all else is
 * read from the disk when it is needed.
 */
#ifndef ND_FS_ABC_LAYOUT_H
#define ND_FS_ABC_LAYOUT_H

#include "fs/filesystem.h"

enum {
    ND_ABC_SECTOR_SIZE = 256,
    ND_ABC_TOP = 16,      /* the first sector of the top directory */
    ND_ABC_COUNTS = 0xEF, /* where a map's bits end and a directory's entry counts begin */
    ND_ABC_MOST_CLUSTERS = 8 * ND_ABC_COUNTS,
    ND_ABC_CLUSTER_SHIFT_AT = 0xFF, /* in the lock-out map: log2 of the cluster size */
    ND_ABC_OLD_DIRECTORY_SECTORS = 8,
    ND_ABC_DIRECTORY_SECTORS = 16,
};

/* What formatting leaves in a sector. */
enum { ND_ABC_FILLER = 0xE5, ND_ABC_SMALL_DISK_FILLER = 0x40 };

/* A cluster word holds a cluster above five bits of something else. */
enum { ND_ABC_CLUSTER_SHIFT = 5, ND_ABC_LOW_BITS = (1 << ND_ABC_CLUSTER_SHIFT) - 1 };

typedef struct nd_abc_layout {
    bool is_ufd; /* UFD-DOS, as against the older ABC-DOS */
    bool is_read_only;
    bool skips_first_track;
    unsigned cluster_size;  /* in sectors */
    unsigned bitmap_sector; /* the lock-out map follows it */
    unsigned backup_sector; /* where the copy of the top directory starts; 0 for none */
} nd_abc_layout;

static inline const nd_abc_layout *nd_abc_layout_of(const nd_volume *volume)
{
    return volume->type.definition;
}

static inline unsigned nd_abc_cluster_size(const nd_volume *volume)
{
    return nd_abc_layout_of(volume)->cluster_size;
}

static inline uint8_t nd_abc_filler(const nd_volume *volume)
{
    return nd_abc_cluster_size(volume) == 1 ? ND_ABC_SMALL_DISK_FILLER : ND_ABC_FILLER;
}

/* How many sectors the top directory has. */
unsigned nd_abc_top_size(const nd_volume *volume);

/* Files lie from the first cluster up to, but not in, the end. */
unsigned nd_abc_first_cluster(const nd_volume *volume);
unsigned nd_abc_cluster_end(const nd_volume *volume);

/* How many of the medium's sectors make a logical one, and the view's index of each. */
unsigned nd_abc_part_count(const nd_volume *volume);
size_t nd_abc_view_index(const nd_volume *volume, unsigned sector, unsigned part);

nd_sector_status nd_abc_status(const nd_volume *volume, unsigned sector);

/* What has no data reads as zeros. */
nd_sector_status nd_abc_get(const nd_volume *volume, unsigned sector,
                            uint8_t bytes[ND_ABC_SECTOR_SIZE]);

/* A missing sector stays missing: check calls that damage wherever a change could meet one. */
void nd_abc_put(nd_volume *volume, unsigned sector, const uint8_t bytes[ND_ABC_SECTOR_SIZE]);

/* "track 2 side 0 sector 4 (logical 37)". */
typedef struct nd_abc_place {
    char text[80];
} nd_abc_place;

nd_abc_place nd_abc_where(const nd_volume *volume, unsigned sector);

/* A bit for each cluster, as in the bitmap and the lock-out map. */
typedef struct nd_abc_map {
    uint8_t bytes[ND_ABC_SECTOR_SIZE];
} nd_abc_map;

static inline bool nd_abc_is_taken(const nd_abc_map *map, unsigned cluster)
{
    return (map->bytes[cluster / 8] & 0x80 >> cluster % 8) != 0;
}

static inline void nd_abc_mark(nd_abc_map *map, unsigned cluster, bool taken)
{
    unsigned bit = 0x80U >> cluster % 8;
    map->bytes[cluster / 8] = (uint8_t)((map->bytes[cluster / 8] & ~bit) | (taken ? bit : 0));
}

/* What cannot be read counts as taken. */
nd_abc_map nd_abc_bitmap(const nd_volume *volume);

/* Stores the bits and leaves the entry counts that follow them alone. */
void nd_abc_put_bitmap(nd_volume *volume, const nd_abc_map *bitmap);

/* The lock-out map that a formatter writes on a flawless medium. */
nd_abc_map nd_abc_fresh_lock_out(const nd_volume *volume);

/* The disk's own lock-out map if it is believable; else false, and the fresh one. */
bool nd_abc_lock_out(const nd_volume *volume, nd_abc_map *lock_out);

/* Whether a map keeps files out of the system's sectors and from beyond the medium's end. */
bool nd_abc_map_fits(const nd_volume *volume, const nd_abc_map *map);

/* The cluster after the last free one; 0 if none is free. */
unsigned nd_abc_map_end(const nd_abc_map *map);

#endif
