/* Tracks and sectors, and the memory behind them. */
#include "disk/disk.h"

#include "base/limits.h"

#include <stdlib.h>

enum {
    MOST_CYLINDERS = 2048, /* the largest ABC hard disk has 1912 */
    MOST_SECTORS = 255,
    CHUNK_SIZE = 64 << 10,
    SMALLEST_SECTOR = 128,
};

/* Sector data is handed out from chunks, so that it never moves and is freed all at once. */
struct nd_disk_chunk {
    struct nd_disk_chunk *next;
    size_t used;
    size_t size;
    uint8_t data[];
};

void nd_disk_free(nd_disk *disk)
{
    for (size_t i = 0; i < (size_t)disk->cylinders * ND_MOST_HEADS; i++) {
        free(disk->tracks[i].sectors);
    }
    free(disk->tracks);
    while (disk->chunks != NULL) {
        struct nd_disk_chunk *next = disk->chunks->next;
        free(disk->chunks);
        disk->chunks = next;
    }
    nd_buffer_free(&disk->flat);
    nd_buffer_free(&disk->comment);
    *disk = (nd_disk){0};
}

nd_track *nd_disk_track(const nd_disk *disk, unsigned cylinder, unsigned head)
{
    if (cylinder >= disk->cylinders || head >= disk->heads) {
        return NULL;
    }
    return &disk->tracks[cylinder * ND_MOST_HEADS + head];
}

nd_sector *nd_disk_find(const nd_disk *disk, nd_place place)
{
    const nd_track *track = nd_disk_track(disk, place.cylinder, place.head);
    nd_sector *best = NULL;
    for (size_t i = 0; track != NULL && i < track->count; i++) {
        nd_sector *sector = &track->sectors[i];
        if (sector->number != place.number) {
            continue;
        }
        if (sector->status == ND_SECTOR_GOOD) {
            return sector;
        }
        if (best == NULL || sector->status < best->status) {
            best = sector;
        }
    }
    return best;
}

static bool reach_cylinder(nd_disk *disk, unsigned cylinder)
{
    if (cylinder < disk->cylinders) {
        return true;
    }
    size_t old_count = (size_t)disk->cylinders * ND_MOST_HEADS;
    size_t count = ((size_t)cylinder + 1) * ND_MOST_HEADS;
    nd_track *tracks = realloc(disk->tracks, count * sizeof *tracks);
    if (tracks == NULL) {
        return false;
    }
    memset(tracks + old_count, 0, (count - old_count) * sizeof *tracks);
    disk->tracks = tracks;
    disk->cylinders = cylinder + 1;
    return true;
}

nd_track *nd_disk_start_track(nd_disk *disk, unsigned cylinder, unsigned head, unsigned rate,
                              nd_error *error)
{
    if (cylinder >= MOST_CYLINDERS || head >= ND_MOST_HEADS) {
        nd_error_set(error, ND_BAD_FORMAT, "track %u side %u: no drive has such a track", cylinder,
                     head);
        return NULL;
    }
    if (!reach_cylinder(disk, cylinder)) {
        (void)ND_FAIL_MEMORY(error);
        return NULL;
    }
    disk->heads = (unsigned)nd_max(disk->heads, head + 1);
    nd_track *track = nd_disk_track(disk, cylinder, head);
    track->count = 0;
    track->rate = rate;
    return track;
}

static uint8_t *allocate_data(nd_disk *disk, size_t size, nd_error *error)
{
    if (size > ND_MOST_BYTES - disk->stored_bytes) {
        nd_error_set(error, ND_TOO_LARGE, "the disk is larger than the limit of %d MiB",
                     ND_MOST_BYTES >> 20);
        return NULL;
    }
    struct nd_disk_chunk *chunk = disk->chunks;
    if (chunk == NULL || size > chunk->size - chunk->used) {
        chunk = calloc(1, sizeof *chunk + nd_max(size, CHUNK_SIZE));
        if (chunk == NULL) {
            (void)ND_FAIL_MEMORY(error);
            return NULL;
        }
        chunk->next = disk->chunks;
        chunk->size = nd_max(size, CHUNK_SIZE);
        disk->chunks = chunk;
    }
    chunk->used += size;
    disk->stored_bytes += size;
    return chunk->data + chunk->used - size;
}

nd_sector *nd_track_add(nd_track *track, const nd_sector *sector, nd_error *error)
{
    if (track->count == MOST_SECTORS) {
        nd_error_set(error, ND_TOO_LARGE, "a track has more than %d sectors", MOST_SECTORS);
        return NULL;
    }
    nd_sector *sectors =
        nd_array_grow(track->sectors, &track->capacity, track->count, sizeof *sectors);
    if (sectors == NULL) {
        (void)ND_FAIL_MEMORY(error);
        return NULL;
    }
    track->sectors = sectors;
    sectors[track->count] = *sector;
    return &sectors[track->count++];
}

nd_sector *nd_disk_add_sector(nd_disk *disk, nd_track *track, const nd_sector *model,
                              nd_error *error)
{
    nd_sector sector = *model;
    sector.data = allocate_data(disk, model->size, error);
    return sector.data == NULL ? NULL : nd_track_add(track, &sector, error);
}

bool nd_disk_copy_track(nd_disk *copy, unsigned cylinder, unsigned head, const nd_track *from,
                        nd_error *error)
{
    nd_track *to = nd_disk_start_track(copy, cylinder, head, from->rate, error);
    for (size_t i = 0; to != NULL && i < from->count; i++) {
        nd_sector *sector = nd_disk_add_sector(copy, to, &from->sectors[i], error);
        if (sector == NULL) {
            return false;
        }
        memcpy(sector->data, from->sectors[i].data, sector->size);
    }
    return to != NULL;
}

bool nd_disk_copy(const nd_disk *disk, nd_disk *copy, nd_error *error)
{
    *copy = (nd_disk){.write_protected = disk->write_protected};
    nd_buffer_append(&copy->flat, disk->flat.data, disk->flat.size);
    nd_buffer_append(&copy->comment, disk->comment.data, disk->comment.size);
    bool done = nd_buffer_check(&copy->flat, error) && nd_buffer_check(&copy->comment, error);
    for (unsigned cylinder = 0; done && cylinder < disk->cylinders; cylinder++) {
        for (unsigned head = 0; done && head < disk->heads; head++) {
            done = nd_disk_copy_track(copy, cylinder, head, nd_disk_track(disk, cylinder, head),
                                      error);
        }
    }
    if (!done) {
        nd_disk_free(copy);
    }
    return done;
}

const char *nd_sector_status_name(nd_sector_status status)
{
    static const char *const names[] = {
        [ND_SECTOR_GOOD] = "good",
        [ND_SECTOR_BAD_CRC] = "CRC error",
        [ND_SECTOR_NO_DATA] = "no data",
        [ND_SECTOR_MISSING] = "missing",
    };
    return names[status];
}

const char *nd_sector_origin_name(nd_sector_status status, nd_sector_origin origin)
{
    if (status != ND_SECTOR_GOOD) {
        return origin == ND_ORIGIN_CONFLICT ? "conflict" : "bad";
    }
    return origin == ND_ORIGIN_COMBINED ? "combined"
           : origin == ND_ORIGIN_MENDED ? "mended"
                                        : "clean";
}

uint8_t nd_sector_size_code(size_t size)
{
    uint8_t code = 0;
    for (; size > SMALLEST_SECTOR; size /= 2) {
        code++;
    }
    return code;
}
