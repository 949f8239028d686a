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
#include "system/machine.h"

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
    const machine_type *type;
    size_t size;      /* of its state, which starts with a flex_board */
    bool is_epcuf;    /* has the screen, the VIA and the DC4 card's ports */
    uint8_t inverted; /* bits of a DAT register */
    /* Its own ports in the I/O page; these return false where it has none. */
    bool (*read_port)(flex_board *board, uint16_t address, uint8_t *value);
    bool (*write_port)(flex_board *board, uint16_t address, uint8_t value);
    /* Optional: its own share of the IRQ line, and when that will next be raised. */
    bool (*interrupt)(flex_board *board, uint64_t *next_event);
} flex_model;

enum { BOARD_ANSWER_SIZE = 48, BOARD_COMMAND_TABLE_SIZE = 16 };

/* The built-in monitor's variables. */
typedef struct flex_firmware {
    uint8_t map[DAT_REGISTERS]; /* what it loads the DAT with */
    bool has_promdisk;
    bool has_own_prompt; /* there is no FLEX */
    bool is_reading_line;
    unsigned drive;
    uint8_t command_table[BOARD_COMMAND_TABLE_SIZE];
} flex_firmware;

/* How the guest's polling and printing is followed. */
typedef struct flex_watch {
    bool is_waiting;
    bool is_idle; /* nothing will change before a key or an interrupt comes */
    unsigned polls;
    uint64_t last_poll;
    bool awaits_echo; /* a ROM's print routine was called, and may use the ACIA */
    uint64_t next_check;
    unsigned fruitless_checks;
    uint16_t vacant_port;   /* the last that was read since the last check, or 0 */
    bool has_used_hardware; /* since the last check */
} flex_watch;

struct flex_board {
    machine machine;
    const flex_model *model;
    const machine_setup *setup;
    m6809 cpu;
    acia acia;
    ct82 terminal;
    flex_floppy floppy;

    bool is_built_in;
    uint16_t rom_address;
    flex_firmware firmware;
    flex_watch watch;
    bool boots_from_floppy;
    bool has_booted; /* the system has come to wait for a key */
    unsigned answers_given;
    char answer[BOARD_ANSWER_SIZE];

    uint8_t terminal_cells[CT82_COLUMNS * CT82_ROWS];
    uint8_t top[M6809_ADDRESSES - BOARD_IO]; /* the RAM and ROM that the DAT does not reach */
    dat dat;
};

/* Allocates a machine with everything but its own ports set up. */
flex_board *flex_board_create(const flex_model *model, const machine_setup *setup, nd_error *error);

/* Where the byte at an address from BOARD_IO up is kept. */
uint8_t *flex_board_top(flex_board *board, unsigned address);

/* The console, for firmware. A false from flex_board_take_key means that the guest now waits. */
void flex_board_put(flex_board *board, uint8_t byte);
bool flex_board_poll_key(flex_board *board);
bool flex_board_take_key(flex_board *board, uint8_t *key);

/* Brings the IRQ line up to date; returns when it will next be raised. */
uint64_t flex_board_update_interrupts(flex_board *board);

/* Runs a subroutine of the guest with the registers as they are. False if it does not return. */
bool flex_board_call(flex_board *board, uint16_t address);

/* Whether a FLEX is in memory. */
bool flex_board_has_flex(const flex_board *board);

/* Operations of machine_type. */
machine_fit flex_board_fit(const machine_setup *setup, bool has_roms);
void flex_board_destroy(machine *machine);
bool flex_board_run(machine *machine, uint64_t deadline);
bool flex_board_press(machine *machine, uint32_t key);
bool flex_board_draw_screen(machine *machine, nd_picture *picture, nd_error *error);
bool flex_board_read_file(machine *machine, unsigned unit, const nd_entry *entry, nd_buffer *bytes,
                          nd_error *error);

extern const char *const flex_board_disk_types[];

#endif
