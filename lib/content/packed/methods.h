/*
 * The ways of packing that CP/M's packers and ARC share. Each appends to an empty buffer, stops
 * soon after `most` bytes, and says whether the codes came to a proper end.
 */
#ifndef ND_CONTENT_PACKED_METHODS_H
#define ND_CONTENT_PACKED_METHODS_H

#include "container/unpack.h"

typedef bool nd_method(nd_bits *bits, size_t most, nd_buffer *bytes);

nd_method nd_method_stored;
nd_method nd_method_huffman;  /* squeeze; the tree comes first */
nd_method nd_method_crunch_1; /* LZW of 12 bits, in which a string's code is its hash */
nd_method nd_method_crunch_2; /* LZW of 9 to 12 bits, which uses idle codes again */
nd_method nd_method_crlzh_1;
nd_method nd_method_crlzh_2;
nd_method nd_method_arc_hashed;   /* as crunch 1, but with no end code */
nd_method nd_method_arc_rehashed; /* the same with another hash */
nd_method nd_method_arc_crunched; /* Unix compress; a byte gives the most bits of a code */
nd_method nd_method_arc_squashed; /* the same with 13 bits and no such byte */

/* Runs a method, and then undoes the run coding that most packers put before it. */
bool nd_method_with_runs(nd_method *method, nd_bits *bits, size_t most, nd_buffer *bytes);

#endif
