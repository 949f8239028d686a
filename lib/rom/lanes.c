/* Dealing bytes or nibbles out to two chips, and gathering them again. */
#include "rom/lanes.h"

enum { NIBBLE_BITS = 4, NIBBLE = 0x0F };

bool nd_lanes_split(nd_span whole, nd_lanes lanes, nd_buffer parts[ND_LANES], nd_error *error)
{
    for (size_t i = 0; i < whole.size; i++) {
        if (lanes == ND_EVEN_AND_ODD) {
            nd_buffer_append_byte(&parts[i % ND_LANES], whole.data[i]);
        } else {
            nd_buffer_append_byte(&parts[0], whole.data[i] & NIBBLE);
            nd_buffer_append_byte(&parts[1], whole.data[i] >> NIBBLE_BITS);
        }
    }
    return nd_buffer_check(&parts[0], error) && nd_buffer_check(&parts[1], error);
}

/* A high nibble that never changes is only what the programmer made of the missing lines. */
static bool check_nibbles(nd_span part, const char *which, nd_error *error)
{
    for (size_t i = 1; i < part.size; i++) {
        if (part.data[i] >> NIBBLE_BITS != part.data[0] >> NIBBLE_BITS) {
            return ND_FAIL(error, ND_BAD_FORMAT,
                           "the %s part has data in its high nibbles too, as at %04zX, which would "
                           "be lost",
                           which, i);
        }
    }
    return true;
}

bool nd_lanes_join(nd_span first, nd_span second, nd_lanes lanes, nd_buffer *whole, nd_error *error)
{
    bool ends_even = lanes == ND_EVEN_AND_ODD && first.size == second.size + 1;
    if (first.size != second.size && !ends_even) {
        return ND_FAIL(error, ND_BAD_FORMAT, "the parts differ in size: %zu and %zu bytes",
                       first.size, second.size);
    }
    if (lanes == ND_EVEN_AND_ODD) {
        for (size_t i = 0; i < first.size + second.size; i++) {
            nd_buffer_append_byte(whole, (i % ND_LANES == 0 ? first : second).data[i / ND_LANES]);
        }
    } else if (check_nibbles(first, "first", error) && check_nibbles(second, "second", error)) {
        for (size_t i = 0; i < first.size; i++) {
            nd_buffer_append_byte(
                whole, (uint8_t)(second.data[i] << NIBBLE_BITS | (first.data[i] & NIBBLE)));
        }
    } else {
        return false;
    }
    return nd_buffer_check(whole, error);
}
