#include "container/unpack.h"

#include "base/limits.h"

static unsigned byte_at(const nd_bits *bits, size_t ahead)
{
    size_t offset = bits->position / 8 + ahead;
    return offset < bits->bytes.size ? bits->bytes.data[offset] : 0U;
}

unsigned nd_bits_high_first(nd_bits *bits, unsigned count)
{
    uint32_t window = byte_at(bits, 0) << 16 | byte_at(bits, 1) << 8 | byte_at(bits, 2);
    window >>= 24 - bits->position % 8 - count;
    bits->position += count;
    return window & ((1U << count) - 1);
}

unsigned nd_bits_low_first(nd_bits *bits, unsigned count)
{
    uint32_t window = byte_at(bits, 2) << 16 | byte_at(bits, 1) << 8 | byte_at(bits, 0);
    window >>= bits->position % 8;
    bits->position += count;
    return window & ((1U << count) - 1);
}

bool nd_unpack_check(const nd_buffer *bytes, size_t most, nd_error *error)
{
    if (bytes->size > most) {
        return ND_FAIL(error, ND_TOO_LARGE, "unpacks to more than the limit of %d MiB",
                       ND_MOST_BYTES >> 20);
    }
    return nd_buffer_check(bytes, error);
}

void nd_unpack_repeat(nd_buffer *bytes, size_t distance, size_t count)
{
    size_t start = bytes->size;
    if (nd_buffer_extend(bytes, count) == NULL) {
        return;
    }
    uint8_t *data = bytes->data;
    for (size_t i = start; i < start + count; i++) {
        data[i] = i < distance ? ' ' : data[i - distance];
    }
}
