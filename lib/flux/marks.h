/* Finding where fields start in flux. */
#ifndef ND_FLUX_MARKS_H
#define ND_FLUX_MARKS_H

#include "flux/flux.h"

/* Cells that lie closer than this belong to one mark: an ID and its data are twice as far apart. */
enum { ND_MARK_REACH = 11 * 16 };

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

#endif
