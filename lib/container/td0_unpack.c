#include "container/td0_unpack.h"

#include "base/limits.h"
#include "container/cursor.h"
#include "container/unpack.h"

enum { LITERAL_COUNT = 256 };
enum { CODE_COUNT = 4096, NIBBLES_PER_CODE = 3 };

/* Each code makes a new one: its own bytes and the next byte. So a code is a place in the output.
 */
static bool unpack_block(const uint8_t *block, size_t code_count, nd_buffer *bytes)
{
    size_t starts[CODE_COUNT - LITERAL_COUNT + 1];
    for (size_t i = 0; i < code_count && nd_unpack_has_room(bytes, ND_MOST_BYTES); i++) {
        unsigned pair = nd_get_le16(block + i * NIBBLES_PER_CODE / 2);
        size_t code = (i % 2 == 0 ? pair : pair >> 4) % CODE_COUNT;
        if (i < ND_COUNT(starts)) {
            starts[i] = bytes->size;
        }
        if (code < LITERAL_COUNT) {
            nd_buffer_append_byte(bytes, (uint8_t)code);
            continue;
        }
        size_t maker = code - LITERAL_COUNT;
        if (maker >= i) {
            return false;
        }
        nd_unpack_repeat(bytes, bytes->size - starts[maker], starts[maker + 1] - starts[maker] + 1);
    }
    return true;
}

bool nd_td0_unpack_lzw(nd_span packed, nd_buffer *bytes, nd_error *error)
{
    const uint8_t *length = NULL;
    bool is_sound = true;
    while (is_sound && (length = nd_take(&packed, 2)) != NULL) {
        size_t nibbles = nd_min(nd_get_le16(length), 2 * packed.size);
        const uint8_t *block = nd_take(&packed, nd_divide_up(nibbles, 2));
        is_sound = unpack_block(block, nibbles / NIBBLES_PER_CODE, bytes);
    }
    return nd_unpack_check(bytes, ND_MOST_BYTES, error);
}

bool nd_td0_unpack_lzhuf(nd_span packed, nd_buffer *bytes, nd_error *error)
{
    nd_bits bits = {.bytes = packed};
    nd_unpack_lzhuf(&bits, (nd_lzhuf_variant){.plain_distance_bits = 6}, ND_MOST_BYTES, bytes);
    return nd_unpack_check(bytes, ND_MOST_BYTES, error);
}
