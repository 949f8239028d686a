#include "container/td0_unpack.h"

#include "base/limits.h"
#include "container/cursor.h"

enum { LITERAL_COUNT = 256 };

static bool check_unpacked(const nd_buffer *bytes, nd_error *error)
{
    return nd_buffer_check(bytes, error) &&
           (bytes->size <= ND_MOST_BYTES ||
            ND_FAIL(error, ND_TOO_LARGE, "unpacks to more than the limit of %d MiB",
                    ND_MOST_BYTES >> 20));
}

static bool has_room(const nd_buffer *bytes)
{
    return !bytes->failed && bytes->size <= ND_MOST_BYTES;
}

/* The copy may overlap what it makes. What lies before the start counts as spaces. */
static void repeat(nd_buffer *bytes, size_t distance, size_t count)
{
    size_t start = bytes->size;
    if (nd_buffer_extend(bytes, count) == NULL) {
        return;
    }
    for (size_t i = start; i < start + count; i++) {
        bytes->data[i] = i < distance ? ' ' : bytes->data[i - distance];
    }
}

enum { CODE_COUNT = 4096, NIBBLES_PER_CODE = 3 };

/* Each code makes a new one: its own bytes and the next byte. So a code is a place in the output.
 */
static bool unpack_block(const uint8_t *block, size_t code_count, nd_buffer *bytes)
{
    size_t starts[CODE_COUNT - LITERAL_COUNT + 1];
    for (size_t i = 0; i < code_count && has_room(bytes); i++) {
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
        repeat(bytes, bytes->size - starts[maker], starts[maker + 1] - starts[maker] + 1);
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
    return check_unpacked(bytes, error);
}

enum {
    SHORTEST_COPY = 3,
    SYMBOL_COUNT = 314,
    NODE_COUNT = 2 * SYMBOL_COUNT - 1,
    ROOT = NODE_COUNT - 1,
    LEAF = NODE_COUNT, /* a child of this or more is a symbol */
    HEAVIEST = 0x8000,
    PLAIN_DISTANCE_BITS = 6,
    SHORTEST_DISTANCE_CODE = 3,
};

/* The nodes are in order of weight, and a node's two children lie side by side. */
typedef struct huffman_tree {
    uint16_t weight[NODE_COUNT];
    uint16_t child[NODE_COUNT];
    uint16_t parent[NODE_COUNT + SYMBOL_COUNT];
} huffman_tree;

typedef struct bit_reader {
    nd_span bytes;
    size_t position;
} bit_reader;

static unsigned next_bit(bit_reader *reader)
{
    size_t position = reader->position++;
    unsigned byte = position / 8 < reader->bytes.size ? reader->bytes.data[position / 8] : 0U;
    return byte >> (7 - position % 8) & 1;
}

static void adopt(huffman_tree *tree, size_t node, uint16_t child)
{
    tree->child[node] = child;
    tree->parent[child] = (uint16_t)node;
    if (child < LEAF) {
        tree->parent[child + 1] = (uint16_t)node;
    }
}

/* Builds the rest of the tree on leaves that fill its first nodes. */
static void join_leaves(huffman_tree *tree)
{
    for (size_t end = SYMBOL_COUNT, first = 0; end < NODE_COUNT; end++, first += 2) {
        uint16_t weight = (uint16_t)(tree->weight[first] + tree->weight[first + 1]);
        size_t node = end;
        for (; tree->weight[node - 1] > weight; node--) {
            tree->weight[node] = tree->weight[node - 1];
            tree->child[node] = tree->child[node - 1];
        }
        tree->weight[node] = weight;
        tree->child[node] = (uint16_t)first;
    }
    for (size_t node = 0; node < NODE_COUNT; node++) {
        adopt(tree, node, tree->child[node]);
    }
}

static void halve_weights(huffman_tree *tree)
{
    size_t count = 0;
    for (size_t node = 0; node < NODE_COUNT; node++) {
        if (tree->child[node] >= LEAF) {
            tree->weight[count] = (uint16_t)((tree->weight[node] + 1) / 2);
            tree->child[count++] = tree->child[node];
        }
    }
    join_leaves(tree);
}

static void count_symbol(huffman_tree *tree, size_t symbol)
{
    if (tree->weight[ROOT] == HEAVIEST) {
        halve_weights(tree);
    }
    for (size_t node = tree->parent[LEAF + symbol]; node != ROOT; node = tree->parent[node]) {
        size_t last = node;
        while (last + 1 < ROOT && tree->weight[last + 1] <= tree->weight[node]) {
            last++;
        }
        if (last != node) {
            uint16_t child = tree->child[node];
            adopt(tree, node, tree->child[last]);
            adopt(tree, last, child);
            node = last;
        }
        tree->weight[node]++;
    }
    tree->weight[ROOT]++;
}

static size_t read_symbol(huffman_tree *tree, bit_reader *reader)
{
    size_t child = tree->child[ROOT];
    while (child < LEAF) {
        child = tree->child[child + next_bit(reader)];
    }
    count_symbol(tree, child - LEAF);
    return child - LEAF;
}

static size_t read_bits(bit_reader *reader, size_t value, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        value = value << 1 | next_bit(reader);
    }
    return value;
}

/* The high bits have a fixed prefix code, with this many codes of 3, 4 ... 8 bits. */
static size_t read_distance(bit_reader *reader)
{
    static const uint8_t codes_of_length[] = {1, 3, 8, 12, 24, 16};
    size_t code = read_bits(reader, 0, SHORTEST_DISTANCE_CODE);
    size_t shorter = 0;
    for (size_t i = 0; i + 1 < ND_COUNT(codes_of_length) && code >= codes_of_length[i]; i++) {
        code = read_bits(reader, code - codes_of_length[i], 1);
        shorter += codes_of_length[i];
    }
    return read_bits(reader, shorter + code, PLAIN_DISTANCE_BITS) + 1;
}

bool nd_td0_unpack_lzhuf(nd_span packed, nd_buffer *bytes, nd_error *error)
{
    huffman_tree tree;
    for (size_t symbol = 0; symbol < SYMBOL_COUNT; symbol++) {
        tree.weight[symbol] = 1;
        tree.child[symbol] = (uint16_t)(LEAF + symbol);
    }
    join_leaves(&tree);
    bit_reader reader = {.bytes = packed};
    while (has_room(bytes)) {
        size_t symbol = read_symbol(&tree, &reader);
        size_t distance = symbol < LITERAL_COUNT ? 0 : read_distance(&reader);
        if (reader.position > 8 * packed.size) {
            break;
        }
        if (symbol < LITERAL_COUNT) {
            nd_buffer_append_byte(bytes, (uint8_t)symbol);
        } else {
            repeat(bytes, distance, symbol - LITERAL_COUNT + SHORTEST_COPY);
        }
    }
    return check_unpacked(bytes, error);
}
