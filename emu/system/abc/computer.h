/*
 * What the ABC 80, 802 and 806 have in common: a Z80 with ROM below 8000 and RAM above, a screen
 * at the top of the ROM area, and disk controllers on the ABC bus.
 */
#ifndef EMU_SYSTEM_ABC_COMPUTER_H
#define EMU_SYSTEM_ABC_COMPUTER_H

#include "cpu/z80.h"
#include "system/abc/abc_bus.h"
#include "system/abc/transcript.h"
#include "system/wiring.h"

enum {
    ABC_CLOCK_RATE = 3000000,
    ABC_FRAME_CYCLES = ABC_CLOCK_RATE / 50,
    ABC_ROM_SIZE = 0x8000,
    ABC_RAM_START = 0x8000,
    ABC_RAM_SIZE = 0x8000,
    ABC_VARIABLES = 0xFC00, /* the page of system variables, whose reads are watched */
};

/* BASIC rubs out with the left arrow. */
enum { ABC_KEY_LEFT = 0x08, ABC_KEY_RIGHT = 0x09 };

/* In dots: the text of the ABC 80 and 802. */
enum { ABC_TEXT_WIDTH = 80 * TEXT_CELL_WIDTH, ABC_TEXT_HEIGHT = 24 * TEXT_CELL_HEIGHT };

typedef struct abc_computer abc_computer;

typedef struct abc_model {
    abc_screen_kind screen;
    uint16_t screen_start;
    uint16_t key_flag; /* the variable in which the ROM's interrupt routine reports a key */
    z80_bus bus;

    /* Brings the interrupt lines up to date. Returns when that must next be done. */
    uint64_t (*serve)(abc_computer *computer);
} abc_model;

/* The first member of each model's own state, and the context of its bus. */
struct abc_computer {
    machine machine;
    const abc_model *model;
    abc_bus bus;
    abc_screen screen;
    abc_transcript transcript;
    bool is_calling;
    uint16_t way_back; /* from that call */
    uint8_t rom[ABC_ROM_SIZE];
    uint8_t ram[ABC_RAM_SIZE];
    z80 cpu;
};

/* Wires it up, with RAM mapped and the ROM blank; and fills the ROM. */
void abc_computer_start(abc_computer *computer, const abc_model *model);
bool abc_computer_load_roms(abc_computer *computer, nd_error *error);

/* Maps the ordinary RAM at whole pages from `address`. */
void abc_computer_map_ram(abc_computer *computer, unsigned address, size_t size);

/* For a model's z80_bus: the screen and the system variables, which no page maps. */
uint8_t abc_computer_read(void *context, uint16_t address);
uint8_t abc_computer_peek(void *context, uint16_t address);
void abc_computer_write(void *context, uint16_t address, uint8_t value);
bool abc_computer_trap(void *context, uint16_t address);

/*
 * Calls guest code, and serves no device's interrupts. False unless it returns within a second. It
 * is also over if the code jumps to the address after `return_address`, as to an error handler.
 */
bool abc_computer_call(abc_computer *computer, uint16_t routine, uint16_t return_address);

/* A write to the ABC bus. */
void abc_computer_out(abc_computer *computer, unsigned port, uint8_t value);

/* For a machine_type. */
void abc_computer_reset(machine *machine);
void abc_computer_run(machine *machine, uint64_t deadline);
void abc_computer_read_screen(machine *machine, text_screen *screen);
void abc_computer_draw(machine *machine, nd_picture *picture);
void abc_computer_note_disk(machine *machine, unsigned unit);
void abc_computer_settle(machine *machine);

#endif
