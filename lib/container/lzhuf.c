/* LZSS with adaptive Huffman codes, as Teledisk and CrLZH have it. */
#include "container/unpack.h"

enum {
    LITERAL_COUNT = 256,
    SHORTEST_COPY = 3,
    LONGEST_COPY = 60,
    MOST_SYMBOLS = LITERAL_COUNT + 1 + LONGEST_COPY - SHORTEST_COPY + 1,
    MOST_NODES = 2 * MOST_SYMBOLS - 1,
    LEAF = MOST_NODES, /* a child of this or more is a symbol */
    HEAVIEST = 0x8000,
    SHORTEST_DISTANCE_CODE = 3,
};

/* The nodes are in order of weight, and a node's two children lie side by side. */
typedef struct huffman_tree {
    size_t symbol_count;
    size_t root;
    uint16_t weight[MOST_NODES];
    uint16_t child[MOST_NODES];
    uint16_t parent[MOST_NODES + MOST_SYMBOLS];
} huffman_tree;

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
    for (size_t end = tree->symbol_count, first = 0; end <= tree->root; end++, first += 2) {
        uint16_t weight = (uint16_t)(tree->weight[first] + tree->weight[first + 1]);
        size_t node = end;
        for (; tree->weight[node - 1] > weight; node--) {
            tree->weight[node] = tree->weight[node - 1];
            tree->child[node] = tree->child[node - 1];
        }
        tree->weight[node] = weight;
        tree->child[node] = (uint16_t)first;
    }
    for (size_t node = 0; node <= tree->root; node++) {
        adopt(tree, node, tree->child[node]);
    }
}

static void halve_weights(huffman_tree *tree)
{
    size_t count = 0;
    for (size_t node = 0; node <= tree->root; node++) {
        if (tree->child[node] >= LEAF) {
            tree->weight[count] = (uint16_t)((tree->weight[node] + 1) / 2);
            tree->child[count++] = tree->child[node];
        }
    }
    join_leaves(tree);
}

static void count_symbol(huffman_tree *tree, size_t symbol)
{
    if (tree->weight[tree->root] == HEAVIEST) {
        halve_weights(tree);
    }
    for (size_t node = tree->parent[LEAF + symbol]; node != tree->root; node = tree->parent[node]) {
        size_t last = node;
        while (last + 1 < tree->root && tree->weight[last + 1] <= tree->weight[node]) {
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
    tree->weight[tree->root]++;
}

static size_t read_symbol(huffman_tree *tree, nd_bits *bits)
{
    size_t child = tree->child[tree->root];
    while (child < LEAF) {
        child = tree->child[child + nd_bits_high_first(bits, 1)];
    }
    count_symbol(tree, child - LEAF);
    return child - LEAF;
}

/* The high bits have a fixed prefix code, with this many codes of 3, 4 ... 8 bits. */
static size_t read_distance(nd_bits *bits, unsigned plain_bits)
{
    static const uint8_t codes_of_length[] = {1, 3, 8, 12, 24, 16};
    size_t code = nd_bits_high_first(bits, SHORTEST_DISTANCE_CODE);
    size_t shorter = 0;
    for (size_t i = 0; i + 1 < ND_COUNT(codes_of_length) && code >= codes_of_length[i]; i++) {
        code = (code - codes_of_length[i]) << 1 | nd_bits_high_first(bits, 1);
        shorter += codes_of_length[i];
    }
    return ((shorter + code) << plain_bits | nd_bits_high_first(bits, plain_bits)) + 1;
}

bool nd_unpack_lzhuf(nd_bits *bits, nd_lzhuf_variant variant, size_t most, nd_buffer *bytes)
{
    size_t first_copy = LITERAL_COUNT + (variant.has_end_symbol ? 1U : 0U);
    huffman_tree tree = {.symbol_count = first_copy + LONGEST_COPY - SHORTEST_COPY + 1};
    tree.root = 2 * tree.symbol_count - 2;
    for (size_t symbol = 0; symbol < tree.symbol_count; symbol++) {
        tree.weight[symbol] = 1;
        tree.child[symbol] = (uint16_t)(LEAF + symbol);
    }
    join_leaves(&tree);
    while (nd_unpack_has_room(bytes, most)) {
        size_t symbol = read_symbol(&tree, bits);
        size_t distance =
            symbol < first_copy ? 0 : read_distance(bits, variant.plain_distance_bits);
        if (nd_bits_ran_out(bits)) {
            return false;
        }
        if (symbol < LITERAL_COUNT) {
            nd_buffer_append_byte(bytes, (uint8_t)symbol);
        } else if (symbol < first_copy) {
            return true;
        } else {
            nd_unpack_repeat(bytes, distance, symbol - first_copy + SHORTEST_COPY);
        }
    }
    return false;
}
