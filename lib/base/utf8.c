/* UTF-8, a character at a time. */
#include "base/text.h"

enum {
    CONTINUATION = 0x80,
    CONTINUATION_MASK = 0xC0,
    PAYLOAD_MASK = 0x3F,
    PAYLOAD_BITS = 6,
    FIRST_SURROGATE = 0xD800,
    LAST_SURROGATE = 0xDFFF,
    LAST_CHARACTER = 0x10FFFF,
};

/* A row for each length of sequence. */
static const struct {
    uint8_t lead;
    uint8_t lead_mask;
    uint32_t least;
} forms[ND_UTF8_MOST_BYTES] = {
    {.lead = 0x00, .lead_mask = 0x80, .least = 0},
    {.lead = 0xC0, .lead_mask = 0xE0, .least = 0x80},
    {.lead = 0xE0, .lead_mask = 0xF0, .least = 0x800},
    {.lead = 0xF0, .lead_mask = 0xF8, .least = 0x10000},
};

/* The length of the sequence that the bytes start with; 0 if it is malformed. */
static size_t decode(nd_span bytes, uint32_t *character)
{
    size_t last = 0;
    while (last < ND_COUNT(forms) && (bytes.data[0] & forms[last].lead_mask) != forms[last].lead) {
        last++;
    }
    if (last == ND_COUNT(forms) || last >= bytes.size) {
        return 0;
    }
    uint32_t value = bytes.data[0] & (uint8_t)~forms[last].lead_mask;
    for (size_t i = 1; i <= last; i++) {
        if ((bytes.data[i] & CONTINUATION_MASK) != CONTINUATION) {
            return 0;
        }
        value = value << PAYLOAD_BITS | (bytes.data[i] & PAYLOAD_MASK);
    }
    if (value < forms[last].least || value > LAST_CHARACTER ||
        (value >= FIRST_SURROGATE && value <= LAST_SURROGATE)) {
        return 0;
    }
    *character = value;
    return last + 1;
}

uint32_t nd_utf8_next(nd_span *rest)
{
    uint32_t character = ND_REPLACEMENT_CHARACTER;
    *rest = nd_span_from(*rest, nd_max(decode(*rest, &character), 1));
    return character;
}

bool nd_utf8_is_valid(nd_span bytes)
{
    while (bytes.size > 0) {
        uint32_t character = 0;
        size_t length = decode(bytes, &character);
        if (length == 0) {
            return false;
        }
        bytes = nd_span_from(bytes, length);
    }
    return true;
}

size_t nd_utf8_encode(uint32_t character, char bytes[ND_UTF8_MOST_BYTES])
{
    size_t last = ND_COUNT(forms) - 1;
    while (character < forms[last].least) {
        last--;
    }
    for (size_t i = last; i > 0; i--) {
        bytes[i] = (char)(CONTINUATION | (character & PAYLOAD_MASK));
        character >>= PAYLOAD_BITS;
    }
    bytes[0] = (char)(forms[last].lead | character);
    return last + 1;
}

void nd_utf8_append(nd_buffer *utf8, uint32_t character)
{
    char bytes[ND_UTF8_MOST_BYTES];
    nd_buffer_append(utf8, bytes, nd_utf8_encode(character, bytes));
}
