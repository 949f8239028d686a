/*
 * What the ABC 80, 802 and 806 have in common: a Z80 with ROM below 8000 and RAM above, a screen
 * at the top of the ROM area, and disk controllers on the ABC bus.
 */
#ifndef EMU_SYSTEM_ABC_COMPUTER_H
#define EMU_SYSTEM_ABC_COMPUTER_H

#include "system/abc/abc_bus.h"
#include "system/abc/key_watch.h"
#include "system/abc/transcript.h"
#include "system/z80_machine.h"

enum {
    ABC_CLOCK_RATE = 3000000,
    ABC_FRAME_CYCLES = ABC_CLOCK_RATE / 50,
    ABC_ROM_SIZE = 0x8000,
    ABC_RAM_START = 0x8000,
    ABC_RAM_SIZE = 0x8000,
    ABC_VARIABLES = 0xFC00, /* the page of system variables, whose reads are watched */
};

typedef struct abc_computer abc_computer;

typedef struct abc_model {
    const machine_type *type;
    abc_screen_kind screen;
    uint16_t screen_start;
    uint16_t key_flag;  /* the variable in which the ROM's interrupt routine reports a key */
    bool has_frame_nmi; /* which ends any HALT */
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
    key_watch watch;
    bool has_waited;
    bool is_trapped;
    uint8_t rom[ABC_ROM_SIZE];
    uint8_t ram[ABC_RAM_SIZE];
    z80 cpu;
};

extern const char *const abc_disk_types[];

/* Allocates `size` bytes of state, with RAM mapped and the ROM blank. */
abc_computer *abc_computer_create(const abc_model *model, size_t size, const machine_setup *setup,
                                  nd_error *error);

/* The last step of switching on. Returns the machine, or frees it and returns NULL. */
machine *abc_computer_load_roms(abc_computer *computer, const machine_setup *setup,
                                nd_error *error);

/* Maps the ordinary RAM at whole pages from `address`. */
void abc_computer_map_ram(abc_computer *computer, unsigned address, size_t size);

/* For a model's z80_bus: the screen and the system variables, which no page maps. */
uint8_t abc_computer_read(void *context, uint16_t address);
uint8_t abc_computer_peek(void *context, uint16_t address);
void abc_computer_write(void *context, uint16_t address, uint8_t value);

/* For a model's z80_bus: traps mark where guest code that the host has called comes back. */
bool abc_computer_trap(void *context, uint16_t address);

/* Calls guest code. False if it ends at some other trap, or not within a second. */
bool abc_computer_call(abc_computer *computer, uint16_t routine, uint16_t return_address);

/* A write to the ABC bus. */
void abc_computer_out(abc_computer *computer, unsigned port, uint8_t value);

/* The guest has looked for a key and found none; or has been given one, or something to do. */
void abc_computer_note_look(abc_computer *computer);
void abc_computer_note_work(abc_computer *computer);

/* The code that the keyboard sends for a key; false if it has no such key. */
bool abc_key_code(uint32_t key, uint8_t *code);

/* For a machine_type. */
void abc_computer_destroy(machine *machine);
bool abc_computer_run(machine *machine, uint64_t deadline);
void abc_computer_read_screen(machine *machine, text_screen *screen);
bool abc_computer_draw_screen(machine *machine, nd_picture *picture, nd_error *error);

/* In choice.c: of the three machines, only the one that suits the ROMs and disks best fits. */
machine_fit abc_computer_fit(const machine_type *type, const machine_setup *setup);

/* In diagnosis.c. */
const char *abc_computer_answer(machine *machine);
void abc_computer_diagnose(machine *machine);

/* In dos.c. */
bool abc_computer_dos_reaches(const abc_computer *computer, abc_drive_kind kind);
bool abc_computer_read_file(machine *machine, unsigned unit, const nd_entry *entry,
                            nd_buffer *bytes, nd_error *error);

#endif
