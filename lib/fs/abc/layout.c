/* Logical sectors, and the two cluster maps. */
#include "fs/abc/layout.h"

#include <stdio.h>

enum {
    OLD_SYSTEM_SECTORS = ND_ABC_TOP + ND_ABC_OLD_DIRECTORY_SECTORS,
    CLUSTERS_JUDGED_PAST_END = 256, /* old formatters do as they please further on */
};

unsigned nd_abc_top_size(const nd_volume *volume)
{
    return nd_abc_layout_of(volume)->is_ufd ? ND_ABC_DIRECTORY_SECTORS
                                            : ND_ABC_OLD_DIRECTORY_SECTORS;
}

static size_t skipped_parts(const nd_volume *volume)
{
    return nd_abc_layout_of(volume)->skips_first_track
               ? nd_geometry_track(&volume->view.geometry, 0, 0)->sector_count
               : 0;
}

unsigned nd_abc_first_cluster(const nd_volume *volume)
{
    return (ND_ABC_TOP + nd_abc_top_size(volume)) / nd_abc_cluster_size(volume);
}

unsigned nd_abc_cluster_end(const nd_volume *volume)
{
    size_t parts = nd_geometry_sector_count(&volume->view.geometry) - skipped_parts(volume);
    size_t clusters = parts / nd_abc_part_count(volume) / nd_abc_cluster_size(volume);
    return (unsigned)nd_min(clusters, ND_ABC_MOST_CLUSTERS);
}

unsigned nd_abc_part_count(const nd_volume *volume)
{
    return volume->view.geometry.track.sector_size < ND_ABC_SECTOR_SIZE ? 2 : 1;
}

size_t nd_abc_view_index(const nd_volume *volume, unsigned sector, unsigned part)
{
    const nd_geometry *geometry = &volume->view.geometry;
    unsigned index = sector * nd_abc_part_count(volume) + part;
    if (geometry->logical_order != NULL) {
        unsigned position = index % geometry->track.sector_count;
        index = index - position + geometry->logical_order[position];
    }
    return skipped_parts(volume) + index;
}

nd_sector_status nd_abc_status(const nd_volume *volume, unsigned sector)
{
    nd_sector_status worst = ND_SECTOR_GOOD;
    for (unsigned part = 0; part < nd_abc_part_count(volume); part++) {
        nd_sector_status status;
        nd_view_read(&volume->view, nd_abc_view_index(volume, sector, part), &status);
        worst = status > worst ? status : worst;
    }
    return worst;
}

nd_sector_status nd_abc_get(const nd_volume *volume, unsigned sector,
                            uint8_t bytes[ND_ABC_SECTOR_SIZE])
{
    size_t size = volume->view.geometry.track.sector_size;
    nd_sector_status worst = ND_SECTOR_GOOD;
    unsigned part = 0;
    do {
        nd_sector_status status;
        const uint8_t *data =
            nd_view_read(&volume->view, nd_abc_view_index(volume, sector, part), &status);
        if (data == NULL) {
            memset(bytes + part * size, 0, size);
        } else {
            memcpy(bytes + part * size, data, size);
        }
        worst = status > worst ? status : worst;
    } while (++part < nd_abc_part_count(volume));
    return worst;
}

void nd_abc_put(nd_volume *volume, unsigned sector, const uint8_t bytes[ND_ABC_SECTOR_SIZE])
{
    size_t size = volume->view.geometry.track.sector_size;
    for (unsigned part = 0; part < nd_abc_part_count(volume); part++) {
        uint8_t *data = nd_view_write(&volume->view, nd_abc_view_index(volume, sector, part));
        if (data != NULL) {
            memcpy(data, bytes + part * size, size);
        }
    }
}

nd_abc_place nd_abc_where(const nd_volume *volume, unsigned sector)
{
    nd_abc_place where;
    nd_place place;
    if (nd_geometry_place(&volume->view.geometry, nd_abc_view_index(volume, sector, 0), &place)) {
        snprintf(where.text, sizeof where.text, "track %u side %u sector %u (logical %u)",
                 place.cylinder, place.head, place.number, sector);
    } else {
        snprintf(where.text, sizeof where.text, "logical sector %u (past the disk's end)", sector);
    }
    return where;
}

nd_abc_map nd_abc_bitmap(const nd_volume *volume)
{
    nd_abc_map bitmap;
    if (nd_abc_get(volume, nd_abc_layout_of(volume)->bitmap_sector, bitmap.bytes) >
        ND_SECTOR_BAD_CRC) {
        memset(bitmap.bytes, 0xFF, ND_ABC_COUNTS);
    }
    return bitmap;
}

void nd_abc_put_bitmap(nd_volume *volume, const nd_abc_map *bitmap)
{
    nd_abc_map stored = nd_abc_bitmap(volume);
    memcpy(stored.bytes, bitmap->bytes, ND_ABC_COUNTS);
    nd_abc_put(volume, nd_abc_layout_of(volume)->bitmap_sector, stored.bytes);
}

nd_abc_map nd_abc_fresh_lock_out(const nd_volume *volume)
{
    nd_abc_map map = {{0}};
    memset(map.bytes, 0xFF, ND_ABC_COUNTS);
    unsigned end = nd_abc_cluster_end(volume);
    memset(map.bytes, 0, end / 8);
    for (unsigned cluster = end - end % 8; cluster < end; cluster++) {
        nd_abc_mark(&map, cluster, false);
    }
    for (unsigned cluster = 0; cluster < nd_abc_first_cluster(volume); cluster++) {
        nd_abc_mark(&map, cluster, true);
    }
    map.bytes[ND_ABC_COUNTS] = nd_abc_layout_of(volume)->is_ufd; /* counts the blank entry */
    for (unsigned size = nd_abc_cluster_size(volume); size > 1; size /= 2) {
        map.bytes[ND_ABC_CLUSTER_SHIFT_AT]++;
    }
    return map;
}

bool nd_abc_lock_out(const nd_volume *volume, nd_abc_map *lock_out)
{
    unsigned sector = nd_abc_layout_of(volume)->bitmap_sector + 1;
    if (nd_abc_get(volume, sector, lock_out->bytes) == ND_SECTOR_GOOD &&
        nd_abc_map_fits(volume, lock_out) &&
        nd_abc_map_end(lock_out) > nd_abc_cluster_end(volume) / 2) {
        return true;
    }
    *lock_out = nd_abc_fresh_lock_out(volume);
    return false;
}

static bool all_taken(const nd_abc_map *map, unsigned first, size_t end)
{
    while (first < end && nd_abc_is_taken(map, first)) {
        first++;
    }
    return first >= end;
}

bool nd_abc_map_fits(const nd_volume *volume, const nd_abc_map *map)
{
    /* A formatter may leave a last cluster free of which the medium has only a part. */
    unsigned end = nd_abc_cluster_end(volume) + 1;
    return all_taken(map, 0, nd_divide_up(OLD_SYSTEM_SECTORS, nd_abc_cluster_size(volume))) &&
           all_taken(map, end, nd_min(end + CLUSTERS_JUDGED_PAST_END, ND_ABC_MOST_CLUSTERS));
}

unsigned nd_abc_map_end(const nd_abc_map *map)
{
    unsigned end = ND_ABC_MOST_CLUSTERS;
    while (end > 0 && map->bytes[end / 8 - 1] == 0xFF) {
        end -= 8;
    }
    while (end > 0 && nd_abc_is_taken(map, end - 1)) {
        end--;
    }
    return end;
}
