/*
 * The Kontiki-100's main board: a Z80 at 4 MHz, 64K of RAM with the ROM and the video memory
 * switched over its lower part, the CTC, the keyboard, the sound chip, an FD1797 with two drives,
 * and a printer on both the parallel port and serial port A.
 *
 * Left out: the cassette, the hard disk and other cards, serial input, the PIO's modes and
 * interrupts, the drive motor, and the wait states of the video memory.
 */
#ifndef EMU_SYSTEM_KONTIKI_BOARD_H
#define EMU_SYSTEM_KONTIKI_BOARD_H

#include "chip/ay8912.h"
#include "chip/ctc.h"
#include "chip/wd179x.h"
#include "cpu/z80.h"
#include "system/kontiki/kontiki_keyboard.h"
#include "system/kontiki/kontiki_video.h"
#include "system/wiring.h"

enum { KONTIKI_CLOCK_RATE = 4000000, KONTIKI_ROM_SIZE = 0x4000 };

typedef struct kontiki_board {
    machine machine;
    z80 cpu;
    ctc ctc;
    ay8912 sound;
    wd179x controller;
    kontiki_keyboard keyboard;
    kontiki_video video;
    uint8_t system;
    uint8_t printer_data;
    uint8_t printer_control;
    uint8_t rom[KONTIKI_ROM_SIZE];
    uint8_t ram[Z80_ADDRESSES];
} kontiki_board;

/* Wires up a zeroed board. The processor's traps go to `trap`, with the board as context. */
void kontiki_board_start(kontiki_board *board, bool (*trap)(void *context, uint16_t address));

/* Operations of machine_type. */
void kontiki_board_reset(machine *machine);
void kontiki_board_run(machine *machine, uint64_t deadline);
void kontiki_board_sound(machine *machine, int16_t *samples, size_t count);

#endif
