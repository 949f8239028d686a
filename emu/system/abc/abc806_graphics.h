/*
 * The ABC 806's 128K: the three windows through which the processor reaches it, and the picture
 * that is made from it through the colour registers.
 *
 * Source: the service manual, chapter 17 and appendices A and E to H. Left out: the wait states
 * that the picture costs the processor, and memory beyond 128K, whose addresses wrap round.
 */
#ifndef EMU_SYSTEM_ABC_ABC806_GRAPHICS_H
#define EMU_SYSTEM_ABC_ABC806_GRAPHICS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    ABC806_BLOCK_SIZE = 0x1000,
    ABC806_BLOCKS = 32,
    ABC806_BANK_SIZE = 0x8000,
    ABC806_BANKS = 4,
    ABC806_BANK_SHIFT = 4,
    ABC806_30K_WINDOW_SIZE = 0x7800,
    ABC806_MAP_REGISTERS = 16,
    ABC806_MAP_ON = 0x80,
    ABC806_COLOUR_REGISTERS = 16,
    ABC806_GRAPHICS_WIDTH = 512,
    ABC806_GRAPHICS_HEIGHT = 240,
    ABC806_DOT_COLOUR = 0x07,
    ABC806_DOT_COVERS_TEXT = 0x08,
};

/* Starts as {0}. The machine sets the registers and lines. */
typedef struct abc806_graphics {
    uint8_t map[ABC806_MAP_REGISTERS];
    uint8_t colours[ABC806_COLOUR_REGISTERS];
    uint8_t banks;    /* the processor's in the high nibble, the one on show in the low */
    bool map_enabled; /* EME */
    bool opens_32k;   /* KEYDTR */
    bool opens_30k;   /* the instruction was fetched from 7800-7FFF */
    uint8_t memory[ABC806_BLOCKS * ABC806_BLOCK_SIZE];
} abc806_graphics;

/* What a window shows at one of the processor's addresses; NULL if none is open there. */
uint8_t *abc806_graphics_window(abc806_graphics *graphics, unsigned address);

/* A dot of the picture: its colour, and whether it covers text. */
unsigned abc806_graphics_dot(const abc806_graphics *graphics, unsigned x, unsigned y);

#endif
