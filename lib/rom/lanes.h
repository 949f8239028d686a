/* Data that two chips share: each holds every other byte, or half of every byte. */
#ifndef ND_ROM_LANES_H
#define ND_ROM_LANES_H

#include "base/buffer.h"

enum { ND_LANES = 2 };

typedef enum nd_lanes {
    ND_EVEN_AND_ODD, /* bytes, for a 16-bit bus */
    ND_LOW_AND_HIGH, /* nibbles, each stored as a low nibble */
} nd_lanes;

bool nd_lanes_split(nd_span whole, nd_lanes lanes, nd_buffer parts[ND_LANES], nd_error *error);

/* Fails unless the parts could have come from a split. */
bool nd_lanes_join(nd_span first, nd_span second, nd_lanes lanes, nd_buffer *whole,
                   nd_error *error);

#endif
