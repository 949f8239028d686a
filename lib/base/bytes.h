/* Numbers in byte arrays, and other small helpers that everything needs. */
#ifndef ND_BASE_BYTES_H
#define ND_BASE_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define ND_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Bytes that belong to somebody else. */
typedef struct nd_span {
    const uint8_t *data;
    size_t size;
} nd_span;

static inline nd_span nd_span_of_text(const char *text)
{
    return (nd_span){(const uint8_t *)text, strlen(text)};
}

/* What is left after `offset` bytes, which the span must have. */
static inline nd_span nd_span_from(nd_span span, size_t offset)
{
    return (nd_span){span.data + offset, span.size - offset};
}

static inline bool nd_span_equal(nd_span left, nd_span right)
{
    return left.size == right.size &&
           (left.size == 0 || memcmp(left.data, right.data, left.size) == 0);
}

/* How many bytes at the start are the same: the offset of the first difference. */
static inline size_t nd_span_common_length(nd_span left, nd_span right)
{
    size_t length = 0;
    while (length < left.size && length < right.size && left.data[length] == right.data[length]) {
        length++;
    }
    return length;
}

static inline bool nd_span_starts_with(nd_span span, const char *text)
{
    return span.size >= strlen(text) && memcmp(span.data, text, strlen(text)) == 0;
}

/* Where `wanted` first occurs in the span, or NULL. */
const uint8_t *nd_span_find(nd_span span, nd_span wanted);

static inline bool nd_all_equal(const uint8_t *bytes, size_t size, uint8_t value)
{
    return size == 0 || (bytes[0] == value && memcmp(bytes, bytes + 1, size - 1) == 0);
}

static inline size_t nd_min(size_t left, size_t right)
{
    return left < right ? left : right;
}

static inline size_t nd_max(size_t left, size_t right)
{
    return left > right ? left : right;
}

static inline size_t nd_divide_up(size_t amount, size_t unit)
{
    return (amount + unit - 1) / unit;
}

static inline uint16_t nd_get_be16(const uint8_t *bytes)
{
    return (uint16_t)(bytes[0] << 8 | bytes[1]);
}

static inline uint16_t nd_get_le16(const uint8_t *bytes)
{
    return (uint16_t)(bytes[1] << 8 | bytes[0]);
}

static inline uint32_t nd_get_le32(const uint8_t *bytes)
{
    return (uint32_t)nd_get_le16(bytes + 2) << 16 | nd_get_le16(bytes);
}

static inline void nd_put_be16(uint8_t *bytes, size_t value)
{
    bytes[0] = (uint8_t)(value >> 8);
    bytes[1] = (uint8_t)value;
}

static inline void nd_put_le16(uint8_t *bytes, size_t value)
{
    bytes[0] = (uint8_t)value;
    bytes[1] = (uint8_t)(value >> 8);
}

static inline void nd_put_le32(uint8_t *bytes, size_t value)
{
    nd_put_le16(bytes, value);
    nd_put_le16(bytes + 2, value >> 16);
}

#endif
