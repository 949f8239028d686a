/*
 * Teledisk's two kinds of "advanced compression". Neither has a checksum or an end mark, so each
 * appends what it can and leaves it to the reader of the tracks to notice damage.
 */
#ifndef ND_CONTAINER_TD0_UNPACK_H
#define ND_CONTAINER_TD0_UNPACK_H

#include "base/buffer.h"

/* Versions before 2.0: LZW. */
bool nd_td0_unpack_lzw(nd_span packed, nd_buffer *bytes, nd_error *error);

/* Later versions: LZSS with adaptive Huffman codes. */
bool nd_td0_unpack_lzhuf(nd_span packed, nd_buffer *bytes, nd_error *error);

#endif
