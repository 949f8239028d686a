/*
 * Flux is what a drive's head delivers: the times at which the magnetisation turns. The decoder
 * takes it to sectors in these steps, each with a file of its own:
 *
 *   marks    where fields start, and at what speed
 *   track    which marks are the same field in another revolution, and which fields make a sector
 *   recover  what to try on a field, and what to believe
 *   clock    from times to cells
 *   weigh    from the cells of all revolutions to the likeliest bits
 */
#ifndef ND_FLUX_FLUX_H
#define ND_FLUX_FLUX_H

#include "disk/disk.h"

enum {
    ND_FLUX_MOST_CHANGES = 4 << 20, /* on a track: 40 revolutions at high density, or more */
    ND_FLUX_LONGEST_TIME = INT32_MAX,
};

/* One track's revolutions as one unbroken stream. Starts as {0}. */
typedef struct nd_flux {
    uint32_t *times; /* in ticks; they never fall */
    size_t count;
    double tick_rate;     /* ticks a second */
    uint32_t first_index; /* the time of the first index pulse */
    uint32_t turn;        /* the usual time between two; 0 if it is not known */
} nd_flux;

/*
 * Gives an empty track of `disk` the rate and the sectors that one or more captures of it hold.
 * `mend` also tries doubtful bits the other way. Counts the IDs that come round again and again
 * but cannot be read.
 */
bool nd_flux_decode(const nd_flux *captures, size_t count, bool mend, nd_disk *disk,
                    nd_track *track, unsigned *bad_ids, nd_error *error);

#endif
