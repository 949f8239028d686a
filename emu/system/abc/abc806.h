/*
 * The Luxor ABC 806: the ABC 800 board with a colour screen, 128K of graphics memory, the HRU II
 * PROM and a clock. Source: its service manual. Left out: the protection device, the picture's
 * vertical offset, and memory on the ABC bus.
 */
#ifndef EMU_SYSTEM_ABC_ABC806_H
#define EMU_SYSTEM_ABC_ABC806_H

#include "chip/e050.h"
#include "rom/hru2.h"
#include "system/abc/abc800.h"

/* The colour, MAP and HRU II ports take an index from the high byte of the address. */
enum abc806_port {
    ABC806_PORT_BANKS = 0x06,
    ABC806_PORT_COLOURS = 0x07,
    ABC806_PORT_MAP = 0x34,
    ABC806_PORT_ATTRIBUTE = 0x35,
    ABC806_PORT_LATCH = 0x36,
    ABC806_PORT_HRU2_AND_CLOCK = 0x37,
};

/* A write to the latch names one of its lines, and has the level in bit 7. */
enum abc806_line {
    ABC806_LINE_MAP_ENABLED = 0,
    ABC806_LINE_40_COLUMNS = 1,
    ABC806_LINE_HRU2_A8 = 2,
    ABC806_LINE_CLOCK_SELECT = 5,
    ABC806_LINE_CLOCK_PULSE = 6,
    ABC806_LINE_CLOCK_DATA = 7,
    ABC806_LINES = 8,
    ABC806_LINE_HIGH = 0x80,
};

typedef struct abc806 {
    abc800 board;
    e050 clock;
    bool latch[ABC806_LINES];
    uint8_t hru2[ND_HRU2_SIZE];
    bool has_surveyed; /* the built-in firmware has read the disks */
    abc806_graphics graphics;
} abc806;

/* In self_test.c. */
bool abc806_self_test(machine *machine);

#endif
