/*
 * The processor board that the ABC 802 and 806 share with the ABC 800: a CTC, an SIO, a DART with
 * the printer on channel A and the keyboard on B, and the ports of the 6845.
 *
 * Addresses 7800-7FFF are ROM to an instruction that is fetched there and screen memory to any
 * other. Left out: cassette, sound, the keyboard's lamps, and anything on the SIO's lines.
 */
#ifndef EMU_SYSTEM_ABC_ABC800_H
#define EMU_SYSTEM_ABC_ABC800_H

#include "chip/ctc.h"
#include "chip/dart.h"
#include "system/abc/computer.h"

enum {
    ABC800_SCREEN_START = 0x7800,
    ABC800_KEY_FLAG = 0xFFE2,
};

/* The first member of a model's own state. */
typedef struct abc800 {
    abc_computer computer;
    ctc ctc;
    dart sio;
    dart dart;
    bool runs_beside_screen; /* the instruction was fetched from 7800-7FFF */
} abc800;

/* As abc_computer_start. The model maps what lies below 8000. */
void abc800_start(abc800 *board, const abc_model *model);

/* Maps the ROM and the screen at whole pages from `address`. */
void abc800_map_rom(abc800 *board, unsigned address, size_t size);

/* For a z80_bus, an abc_model and a machine_type. */
uint8_t abc800_in(void *context, uint16_t port);
void abc800_out(void *context, uint16_t port, uint8_t value);
uint8_t abc800_acknowledge(void *context);
void abc800_return_from_interrupt(void *context);
uint64_t abc800_serve(abc_computer *computer);
void abc800_reset(machine *machine);
void abc800_move_key(machine *machine, uint8_t code, bool is_down);

extern const uint8_t abc800_keys[MACHINE_SPECIAL_KEYS];

#endif
