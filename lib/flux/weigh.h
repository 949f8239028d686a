/* From where the flux changes of several revolutions lie to the likeliest bits of a field. */
#ifndef ND_FLUX_WEIGH_H
#define ND_FLUX_WEIGH_H

#include "flux/clock.h"

enum {
    ND_WEIGH_MOST_READS = 32,
    ND_WEIGH_TAIL = 8,   /* cells past the field's end that are looked at */
    ND_WEIGH_DOUBLE = 8, /* a score this much higher is twice as likely */
};

typedef struct nd_weighing {
    nd_density density;
    size_t size;  /* of the field, in bytes */
    size_t cells; /* its own and the tail */

    uint8_t *bytes;   /* the likeliest */
    int32_t *margins; /* for each bit: how much lower the best score with the other value is */
    double noise;     /* the variance of a change in one read, in cells */
    double doubt;     /* how many of the bits are likely to be wrong */

    struct nd_weigh_cell *trellis;
} nd_weighing;

/* False if memory ran out; it must be freed either way. */
bool nd_weighing_start(nd_weighing *weighing, nd_density density, size_t size);
void nd_weighing_free(nd_weighing *weighing);

/* `offsets` holds `cells` offsets for each of the reads, as nd_clock_fit gives them. */
void nd_weigh(nd_weighing *weighing, const int8_t *offsets, size_t reads);

#endif
