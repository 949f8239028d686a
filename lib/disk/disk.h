/*
 * A disk is tracks of sectors, each with its ID, density and status.
 *
 * A raw image does not say where its tracks are, so it starts as a *flat* disk: bytes and no
 * tracks. Once a file system has recognised it, nd_disk_shape gives it tracks. Their sectors point
 * into the flat bytes, so that headers, filler and trailers survive a write.
 */
#ifndef ND_DISK_DISK_H
#define ND_DISK_DISK_H

#include "base/buffer.h"
#include "base/date.h"
#include "disk/geometry.h"

typedef enum nd_sector_status {
    ND_SECTOR_GOOD,
    ND_SECTOR_BAD_CRC, /* it has data, which is not to be trusted */
    ND_SECTOR_NO_DATA, /* an ID with no data field */
    ND_SECTOR_MISSING, /* not on the track at all; never the status of an nd_sector */
} nd_sector_status;

/* How a sector's bytes were got from flux or from several reads; the surest first. */
typedef enum nd_sector_origin {
    ND_ORIGIN_CLEAN,    /* one pass under the head gave them, or an image of sectors did */
    ND_ORIGIN_COMBINED, /* several passes together */
    ND_ORIGIN_MENDED,   /* doubtful bits were tried until the CRC passed */
    ND_ORIGIN_CONFLICT, /* other bytes passed the CRC too, so the sector counts as bad */
} nd_sector_origin;

typedef struct nd_sector {
    uint8_t cylinder; /* these four are the ID field, which need not tell the truth */
    uint8_t head;
    uint8_t number;
    uint8_t size_code;
    nd_density density;
    nd_sector_status status;
    nd_sector_origin origin;
    bool deleted; /* has a deleted-data mark */
    size_t size;
    uint8_t *data; /* `size` bytes whatever the status */
} nd_sector;

typedef struct nd_track {
    nd_sector *sectors; /* in the order in which they pass the head */
    size_t count;
    size_t capacity;
    unsigned rate; /* as in nd_geometry; 300 is a 250 disk in a 360 rpm drive */
} nd_track;

typedef struct nd_disk {
    nd_buffer flat; /* a raw image's bytes; empty for other disks */
    unsigned cylinders;
    unsigned heads;
    nd_track *tracks;  /* cylinders x ND_MOST_HEADS; NULL while the disk is flat */
    nd_buffer comment; /* the container's text about the disk, with LF line ends */
    nd_clock *clock;   /* for a container that notes when it was made; may be NULL */
    bool write_protected;
    bool changed;
    struct nd_disk_chunk *chunks; /* owns the data of added sectors */
    size_t stored_bytes;
} nd_disk;

/* A disk starts as {0}. */
void nd_disk_free(nd_disk *disk);

static inline bool nd_disk_is_flat(const nd_disk *disk)
{
    return disk->tracks == NULL;
}

/* NULL outside the disk. */
nd_track *nd_disk_track(const nd_disk *disk, unsigned cylinder, unsigned head);

/* The sector with that number on that track, a good one before a bad twin; or NULL. */
nd_sector *nd_disk_find(const nd_disk *disk, nd_place place);

/*
 * Makes a track empty, growing the disk to reach it. The pointer is good until the next call.
 * Fails for a place that no drive has.
 */
nd_track *nd_disk_start_track(nd_disk *disk, unsigned cylinder, unsigned head, unsigned rate,
                              nd_error *error);

/*
 * Appends a copy of `model` to a track, with `model->size` zeroed bytes of its own for the caller
 * to fill. The pointer is good until the next call. Fails past 64 MiB or 255 sectors a track.
 */
nd_sector *nd_disk_add_sector(nd_disk *disk, nd_track *track, const nd_sector *model,
                              nd_error *error);

/* Likewise, for a sector whose data the disk has already. */
nd_sector *nd_track_add(nd_track *track, const nd_sector *sector, nd_error *error);

/* Gives a flat disk its tracks. Sectors past the end of a short image are left out. */
bool nd_disk_shape(nd_disk *disk, const nd_geometry *geometry, nd_error *error);

/*
 * Adds the sectors of `geometry` that the disk lacks, filled with `fill`: a flat disk grows to its
 * full size. On an empty disk this makes a blank flat one.
 */
bool nd_disk_complete(nd_disk *disk, const nd_geometry *geometry, uint8_t fill, nd_error *error);

/* Makes a track of `copy` the same as one of another disk. */
bool nd_disk_copy_track(nd_disk *copy, unsigned cylinder, unsigned head, const nd_track *from,
                        nd_error *error);

bool nd_disk_copy(const nd_disk *disk, nd_disk *copy, nd_error *error);

/* The geometry that most tracks follow, whatever a few lack or have besides. False if flat. */
bool nd_disk_observe(const nd_disk *disk, nd_geometry *geometry);

/* "good", "CRC error", "no data" or "missing". */
const char *nd_sector_status_name(nd_sector_status status);

/* How a sector was got: "clean", "combined", "mended", "conflict" or "bad". */
const char *nd_sector_origin_name(nd_sector_status status, nd_sector_origin origin);

/* The ID field's code for a size: 0 for 128 bytes, 1 for 256 and so on. */
uint8_t nd_sector_size_code(size_t size);

#endif
