/*
 * What the EPCUF and the SWTPC have in common: a 6809, RAM behind a DAT, a console, a floppy card
 * and a monitor in ROM. The console's ACIA answers at both $E004 and $E008, since FLEX was
 * configured for either.
 */
#ifndef EMU_SYSTEM_FLEX_BOARD_H
#define EMU_SYSTEM_FLEX_BOARD_H

#include "chip/acia.h"
#include "system/flex/ct82.h"
#include "system/flex/dat.h"
#include "system/flex/flex_floppy.h"
#include "system/wiring.h"

enum {
    BOARD_IO = 0xE000,
    BOARD_SERIAL_1 = 0xE004,
    BOARD_SERIAL_2 = 0xE008,
    BOARD_FLOPPY = 0xE014,
    BOARD_DC4 = 0xE020,
    BOARD_VIA = 0xE070,
    BOARD_STATIC_RAM = 0xE100,
    BOARD_SCREEN = 0xE800,
    BOARD_LARGE_ROM = 0xF000,
    BOARD_SMALL_ROM = 0xF800,
};

/* The line of the VIA's port B that is low to boot from socket 13. */
enum { BOARD_BOOTS_FROM_FLOPPY = 0x04 };

typedef struct flex_board flex_board;

/* What sets one machine apart. */
typedef struct flex_model {
    bool is_epcuf;    /* has the screen, the VIA and the DC4 card's ports */
    uint8_t inverted; /* bits of a DAT register */
    /* Its own ports in the I/O page; these return false where it has none. */
    bool (*read_port)(flex_board *board, uint16_t address, uint8_t *value);
    bool (*write_port)(flex_board *board, uint16_t address, uint8_t value);
    /* Optional: its own share of the IRQ line, and when that will next be raised. */
    bool (*interrupt)(flex_board *board, uint64_t *next_event);
} flex_model;

enum { BOARD_COMMAND_TABLE_SIZE = 16 };

/* The built-in monitor's variables. */
typedef struct flex_firmware {
    uint8_t map[DAT_REGISTERS]; /* what it loads the DAT with */
    bool has_promdisk;
    bool has_own_prompt; /* there is no FLEX */
    bool lends_drivers;
    bool lends_search; /* FLEX has run a command that the monitor found in the card for it */
    bool lends_epcat;  /* EPCAT has run, and the set has none */
    bool is_reading_line;
    unsigned drive;
    uint8_t command_table[BOARD_COMMAND_TABLE_SIZE];
} flex_firmware;

struct flex_board {
    machine machine;
    const flex_model *model;
    m6809 cpu;
    acia acia;
    ct82 terminal;
    flex_floppy floppy;

    uint16_t rom_address;
    flex_firmware firmware;
    bool boots_from_floppy;
    bool is_idle;         /* nothing will change before a key or an interrupt comes */
    bool awaits_echo;     /* a ROM's print routine was called, and may use the ACIA */
    uint16_t vacant_port; /* the last that was read; 0 until one is */

    uint8_t terminal_cells[CT82_COLUMNS * CT82_ROWS];
    uint8_t top[M6809_ADDRESSES - BOARD_IO]; /* the RAM and ROM that the DAT does not reach */
    dat dat;
};

/* Sets up everything but a machine's own ports. */
bool flex_board_start(flex_board *board, const flex_model *model, nd_error *error);

/* Where the byte at an address from BOARD_IO up is kept. */
uint8_t *flex_board_top(flex_board *board, unsigned address);

/* The console, for firmware. A false from flex_board_take_key means that the guest now waits. */
void flex_board_put(flex_board *board, uint8_t byte);
bool flex_board_poll_key(flex_board *board);
bool flex_board_take_key(flex_board *board, uint8_t *key);

/* Brings the IRQ line up to date; returns when it will next be raised, or UINT64_MAX. */
uint64_t flex_board_update_interrupts(flex_board *board);

/* Runs a subroutine of the guest with the registers as they are. False if it does not return. */
bool flex_board_call(flex_board *board, uint16_t address);

/* Whether a FLEX is in memory. */
bool flex_board_has_flex(const flex_board *board);

/* Operations of machine_type. */
void flex_board_reset(machine *machine);
void flex_board_run(machine *machine, uint64_t deadline);
void flex_board_move_key(machine *machine, uint8_t code, bool is_down);
void flex_board_draw(machine *machine, nd_picture *picture);
bool flex_self_test(machine *machine);

extern const uint8_t flex_board_keys[MACHINE_SPECIAL_KEYS];

#endif
