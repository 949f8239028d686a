/*
 * A track as the cells that pass the head, 1 for a flux change, and the FM and MFM codings that
 * make sectors of them. Each bit takes a clock cell and a data cell. Cells come at the pace of
 * MFM, so one of FM is as a rule stored as two, the first of them 0.
 */
#ifndef ND_FLUX_CELLS_H
#define ND_FLUX_CELLS_H

#include "flux/field.h"

enum {
    ND_CELLS_PER_BYTE = 16,
    ND_CELLS_MFM_SYNC = 0x4489,     /* A1 with a clock left out */
    ND_CELLS_FM_MARK_CLOCKS = 0xC7, /* where other bytes have FF */
};

/* A ring, which starts at the index. */
typedef struct nd_cells {
    uint8_t *bits; /* the earliest in bit 0 */
    size_t count;
} nd_cells;

static inline bool nd_cell(const nd_cells *cells, size_t position)
{
    return (cells->bits[position / 8] >> position % 8 & 1) != 0;
}

static inline void nd_cell_set(nd_cells *cells, size_t position, bool changes)
{
    uint8_t *byte = &cells->bits[position / 8];
    *byte = (uint8_t)((*byte & ~(1U << position % 8)) | (unsigned)changes << position % 8);
}

/* Where a field's mark starts, and how many stored cells each of its own cells takes. */
typedef struct nd_cells_spot {
    size_t position;
    unsigned width;
} nd_cells_spot;

typedef struct nd_cells_survey {
    nd_cells_spot data[UINT8_MAX]; /* for each of the track's sectors that has data */
    unsigned bad_ids;
    bool has_narrow_fm; /* FM at one stored cell to each, which is twice the usual rate */
} nd_cells_survey;

/* Reads a field from its mark on. Returns how many clocks after the mark break the coding's rule.
 */
unsigned nd_cells_read(const nd_cells *cells, nd_cells_spot spot, nd_density density,
                       uint8_t *bytes, size_t count);

/* The standard data rate that is nearest to one that was measured. */
unsigned nd_cells_nominal_rate(unsigned measured);

/* Adds the sectors of either coding to an empty track. */
bool nd_cells_decode(const nd_cells *cells, nd_disk *disk, nd_track *track, nd_cells_survey *survey,
                     nd_error *error);

/* How many cells the first `count` sectors of a track need, with the narrowest gaps. */
size_t nd_cells_needed(const nd_track *track, size_t count);

/* Whether `count` cells leave gaps too narrow for a WD179x to write a sector and spare the next. */
bool nd_cells_are_cramped(const nd_track *track, size_t count);

/* Formats the whole ring with the track's sectors, as far as they fit. Returns how many did. */
size_t nd_cells_encode(nd_cells *cells, const nd_track *track);

/* Writes a sector's data field over the old one, as a controller would. */
void nd_cells_rewrite(nd_cells *cells, nd_cells_spot spot, const nd_sector *sector);

#endif
