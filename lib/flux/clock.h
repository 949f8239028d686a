/* From the times of a field's flux changes to its cells. */
#ifndef ND_FLUX_CLOCK_H
#define ND_FLUX_CLOCK_H

#include "flux/cells.h"
#include "flux/marks.h"

enum {
    ND_CLOCK_STEPS = 32,    /* to a cell, in an offset */
    ND_CLOCK_FARTHEST = 48, /* the offset of a cell that has no change near it */
};

/* First whichever loop follows the field most closely; then each, from stiff to nimble. */
enum { ND_CLOCK_BEST_FIT, ND_CLOCK_STIFFEST, ND_CLOCK_SETTINGS = ND_CLOCK_STIFFEST + 4 };

/* Whether the capture goes on for that many cells after a mark. */
bool nd_clock_reaches(const nd_mark *mark, size_t count);

/* The plain loop of a floppy controller: fills the cells, each change going to the nearest. */
void nd_clock_plain(const nd_mark *mark, nd_cells *cells);

/*
 * Fits a clock to the field as a whole, and gives each of `count` cells the offset of the change
 * that is nearest to it. `scratch` has room for `count` numbers.
 */
void nd_clock_fit(const nd_mark *mark, unsigned setting, int8_t *offsets, size_t count,
                  int32_t *scratch);

#endif
