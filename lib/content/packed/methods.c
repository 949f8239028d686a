/* The methods that need no dictionary of their own. */
#include "content/packed/methods.h"

enum { RUN_MARK = 0x90, END_SYMBOL = 256, MOST_NODES = 256, NODE_SIZE = 4, WORD_BITS = 16 };

bool nd_method_stored(nd_bits *bits, size_t most, nd_buffer *bytes)
{
    nd_buffer_append(bytes, bits->bytes.data, nd_min(bits->bytes.size, most + 1));
    return true;
}

/* A node is two words: the next node for each bit, or the complement of a symbol. */
bool nd_method_huffman(nd_bits *bits, size_t most, nd_buffer *bytes)
{
    size_t node_count = nd_bits_low_first(bits, WORD_BITS);
    size_t tree = bits->position / 8;
    bits->position += 8 * node_count * NODE_SIZE;
    if (node_count > MOST_NODES || nd_bits_ran_out(bits)) {
        return false;
    }
    for (size_t node = 0; node < node_count && nd_unpack_has_room(bytes, most);) {
        size_t branch = nd_bits_low_first(bits, 1);
        node = nd_get_le16(bits->bytes.data + tree + node * NODE_SIZE + 2 * branch);
        size_t symbol = UINT16_MAX - node;
        if (nd_bits_ran_out(bits) || symbol == END_SYMBOL) {
            return !nd_bits_ran_out(bits);
        }
        if (symbol < END_SYMBOL) {
            nd_buffer_append_byte(bytes, (uint8_t)symbol);
            node = 0;
        }
    }
    return node_count == 0;
}

bool nd_method_crlzh_1(nd_bits *bits, size_t most, nd_buffer *bytes)
{
    nd_lzhuf_variant variant = {.has_end_symbol = true, .plain_distance_bits = 6};
    return nd_unpack_lzhuf(bits, variant, most, bytes);
}

bool nd_method_crlzh_2(nd_bits *bits, size_t most, nd_buffer *bytes)
{
    nd_lzhuf_variant variant = {.has_end_symbol = true, .plain_distance_bits = 5};
    return nd_unpack_lzhuf(bits, variant, most, bytes);
}

/* The mark and a count make the byte before occur so many times in all; 0 is the mark itself. */
static void expand_runs(nd_span rest, size_t most, nd_buffer *bytes)
{
    while (rest.size > 0 && nd_unpack_has_room(bytes, most)) {
        const uint8_t *mark = memchr(rest.data, RUN_MARK, rest.size);
        size_t plain = mark == NULL ? rest.size : (size_t)(mark - rest.data);
        nd_buffer_append(bytes, rest.data, plain);
        if (plain + 2 > rest.size) {
            return;
        }
        size_t count = rest.data[plain + 1];
        if (count == 0) {
            nd_buffer_append_byte(bytes, RUN_MARK);
        } else if (bytes->size > 0) {
            nd_buffer_fill(bytes, bytes->data[bytes->size - 1], count - 1);
        }
        rest = nd_span_from(rest, plain + 2);
    }
}

bool nd_method_with_runs(nd_method *method, nd_bits *bits, size_t most, nd_buffer *bytes)
{
    /* Run coding at worst doubles what it is given. */
    nd_buffer runs = {0};
    bool has_ended = method(bits, 2 * most, &runs);
    expand_runs(nd_buffer_span(&runs), most, bytes);
    bytes->failed |= runs.failed;
    nd_buffer_free(&runs);
    return has_ended;
}
