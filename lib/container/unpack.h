/*
 * What the decoders of old packers share, for packed disks and packed files alike. Each appends to
 * an empty buffer, and stops soon after that has passed `most` bytes.
 */
#ifndef ND_CONTAINER_UNPACK_H
#define ND_CONTAINER_UNPACK_H

#include "base/buffer.h"

/* Start as {.bytes = ...}. Past the end there are zeros. */
typedef struct nd_bits {
    nd_span bytes;
    size_t position; /* in bits */
} nd_bits;

/* The next 1 to 16 bits, taken from the high or from the low end of each byte. */
unsigned nd_bits_high_first(nd_bits *bits, unsigned count);
unsigned nd_bits_low_first(nd_bits *bits, unsigned count);

static inline bool nd_bits_ran_out(const nd_bits *bits)
{
    return bits->position > 8 * bits->bytes.size;
}

static inline bool nd_unpack_has_room(const nd_buffer *bytes, size_t most)
{
    return !bytes->failed && bytes->size <= most;
}

/* Fails if there was no room: with ND_TOO_LARGE, or for lack of memory. */
bool nd_unpack_check(const nd_buffer *bytes, size_t most, nd_error *error);

/* The copy may overlap what it makes. What lies before the start counts as spaces. */
void nd_unpack_repeat(nd_buffer *bytes, size_t distance, size_t count);

typedef struct nd_lzhuf_variant {
    bool has_end_symbol;
    unsigned plain_distance_bits;
} nd_lzhuf_variant;

/* Says whether it came to the end symbol. */
bool nd_unpack_lzhuf(nd_bits *bits, nd_lzhuf_variant variant, size_t most, nd_buffer *bytes);

#endif
