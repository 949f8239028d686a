/*
 * The regular shape of a disk, as data: enough to format one, to number its sectors in a row and
 * to find them in a raw image.
 *
 * A sector's *index* counts from 0 through the cylinders, within a cylinder through the heads, and
 * within a track by rising sector number.
 */
#ifndef ND_DISK_GEOMETRY_H
#define ND_DISK_GEOMETRY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { ND_MOST_HEADS = 2 };

/* Data rates, as kbit/s in MFM; FM carries half. */
enum {
    ND_RATE_5_INCH = 250,
    ND_RATE_5_INCH_IN_FAST_DRIVE = 300,
    ND_RATE_8_INCH = 500,
    ND_RATE_EXTRA_HIGH = 1000,
};

typedef enum nd_density { ND_MFM, ND_FM } nd_density;

/* What the side byte of a sector's ID holds. */
typedef enum nd_side_byte {
    ND_SIDE_BYTE_SIDE,
    ND_SIDE_BYTE_DENSITY, /* 0 in FM and 1 in MFM: the controller's side output sets the density */
    ND_SIDE_BYTE_ZERO,
} nd_side_byte;

typedef struct nd_track_format {
    unsigned sector_count; /* on one side */
    unsigned sector_size;
    nd_density density;
    unsigned interleave;       /* slots from one sector number to the next; 0 counts as 1 */
    const uint8_t *order;      /* if no interleave describes it: the sector, from 0, in each slot */
    const uint8_t *back_order; /* of side 1, if it differs */
} nd_track_format;

typedef enum nd_raw_order {
    ND_ORDER_PHYSICAL, /* by index */
    ND_ORDER_LOGICAL,  /* by index, but each track as `logical_order` says */
    ND_ORDER_SIDES,    /* all of side 0, then all of side 1 */
} nd_raw_order;

/* How a raw image stores the sectors. */
typedef struct nd_raw_layout {
    size_t header_size;
    nd_raw_order order;
    bool pads_first_cylinder; /* a short cylinder 0 is followed by filler up to the usual size */
} nd_raw_layout;

typedef struct nd_geometry {
    unsigned cylinders;
    unsigned heads;
    nd_track_format track;
    bool has_first_tracks; /* cylinder 0 differs, and is as `first_tracks` says for each head */
    nd_track_format first_tracks[ND_MOST_HEADS];
    unsigned first_number; /* the lowest sector number, as a rule 1 */
    bool side_1_continues; /* side 1 numbers on where side 0 stopped */
    nd_side_byte side_byte;
    bool may_boot_from_0; /* a 6800's loader is then in sectors numbered one lower than the rest */
    bool double_stepped;  /* the image has two cylinders for each of these */
    unsigned rate;        /* as a rule ND_RATE_5_INCH or ND_RATE_8_INCH */

    /* If the system has one: the place in the track of logical sector n. */
    const uint8_t *logical_order;
    /* In its place, if the IDs count logical sectors: the one that the real machine needs. */
    const uint8_t *missed_order;
    nd_raw_layout raw;
} nd_geometry;

/* Where a sector is on the medium. */
typedef struct nd_place {
    unsigned cylinder;
    unsigned head;
    unsigned number;
} nd_place;

const nd_track_format *nd_geometry_track(const nd_geometry *geometry, unsigned cylinder,
                                         unsigned head);

/* Whether side 0 of cylinder 0, which the system never uses, has no place in a raw image. */
static inline bool nd_geometry_omits_first_track(const nd_geometry *geometry)
{
    return geometry->has_first_tracks && geometry->first_tracks[0].sector_count == 0;
}

/* The lowest sector number of a track. */
unsigned nd_geometry_first_number(const nd_geometry *geometry, unsigned cylinder, unsigned head);

size_t nd_geometry_sector_count(const nd_geometry *geometry);

/* The same place as a disk's tracks count it, which differs if the image is double-stepped. */
nd_place nd_geometry_on_disk(const nd_geometry *geometry, nd_place place);

/* From index to place and back; false for what lies outside the geometry. */
bool nd_geometry_place(const nd_geometry *geometry, size_t index, nd_place *place);
bool nd_geometry_index(const nd_geometry *geometry, nd_place place, size_t *index);

/* Where a raw image keeps the sector at a place inside the geometry; and that image's size. */
size_t nd_geometry_raw_offset(const nd_geometry *geometry, nd_place place);
size_t nd_geometry_raw_size(const nd_geometry *geometry);

/* "physical", "logical" or "sides". */
const char *nd_raw_order_name(nd_raw_order order);

/* "side", "density" or "0". */
const char *nd_side_byte_name(nd_side_byte rule);
uint8_t nd_side_byte_for(nd_side_byte rule, unsigned head, nd_density density);

/* "FM" or "MFM". */
const char *nd_density_name(nd_density density);

enum { ND_GEOMETRY_TEXT_SIZE = 160 };

/* "40 cylinders, 2 sides, 10 x 512 bytes MFM". Returns `text`. */
const char *nd_geometry_describe(const nd_geometry *geometry, char text[ND_GEOMETRY_TEXT_SIZE]);

#endif
