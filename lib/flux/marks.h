/* Finding where fields start in flux. */
#ifndef ND_FLUX_MARKS_H
#define ND_FLUX_MARKS_H

#include "flux/cells.h"
#include "flux/flux.h"

/* In cells. Marks within reach of each other are one; an ID's data starts twice as far off. */
enum {
    ND_MARK_REACH = 11 * ND_CELLS_PER_BYTE,
    ND_MARK_NEAREST_DATA = 2 * ND_MARK_REACH,
    ND_MARK_FARTHEST_DATA = (ND_FIELD_ID_SIZE + ND_FIELD_WIDEST_GAP) * ND_CELLS_PER_BYTE,
};

/* One pass of a field's start under the head. Cell 0 is the first of its mark byte. */
typedef struct nd_mark {
    const nd_flux *flux;
    nd_density density;
    size_t change; /* the last flux change that was matched, */
    int cell;      /* and its cell */
    double time;   /* of cell 0, in ticks */
    double period; /* ticks to a cell */
    double misfit; /* mean square, in cells */
} nd_mark;

typedef struct nd_marks {
    nd_mark *items;
    size_t count;
    size_t capacity;
} nd_marks;

/* Appends the marks of either density and any rate, in order of time. False if memory ran out. */
bool nd_marks_find(const nd_flux *flux, nd_marks *marks);

/* Whether the second follows the first as closely as data follows its ID. */
bool nd_marks_are_partners(const nd_mark *first, const nd_mark *second);

#endif
