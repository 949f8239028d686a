/* HRU II, the ABC 806's 512 x 4 PROM: the colours of four pens for each FGCTL number. */
#ifndef ND_ROM_HRU2_H
#define ND_ROM_HRU2_H

#include "base/buffer.h"

enum {
    ND_HRU2_ROWS = 128,
    ND_HRU2_PENS = 4,
    ND_HRU2_SIZE = ND_HRU2_ROWS * ND_HRU2_PENS,
    ND_HRU2_FACTORY_SUM = 4385, /* what the service manual's test expects */
    ND_HRU2_COLOUR = 0x07,      /* red, green and blue from bit 0 up */
    ND_HRU2_OPAQUE = 0x08,
    ND_HRU2_PEN_TEXT_SIZE = 16,
};

/* A PROM is an array of ND_HRU2_SIZE bytes, row by row, with the high nibbles zero. */
void nd_hru2_factory(uint8_t prom[ND_HRU2_SIZE]);

/*
 * Reads a text table, or a dump as binary or hex: a value to a byte, with any high nibble, or two
 * to a byte in either order. Rows that a table leaves out have the factory's colours.
 */
bool nd_hru2_load(nd_span file, uint8_t prom[ND_HRU2_SIZE], nd_error *error);

/* Gives a pen a colour, and makes the pens of its row opaque or not by the rule. */
void nd_hru2_paint(uint8_t prom[ND_HRU2_SIZE], size_t row, size_t pen, unsigned colour);

/* A pen as a table spells it: "red", or "red+" or "red-" against the rule. Returns `text`. */
const char *nd_hru2_pen_text(const uint8_t prom[ND_HRU2_SIZE], size_t row, size_t pen,
                             char text[ND_HRU2_PEN_TEXT_SIZE]);

/* Appends a PNG file that shows every row's four colours. */
bool nd_hru2_draw(const uint8_t prom[ND_HRU2_SIZE], nd_buffer *png, nd_error *error);

#endif
