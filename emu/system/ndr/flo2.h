/*
 * The FLO2 floppy card of the NDR computer: an FD1797, a latch for drive, side and density, and
 * INTRQ wired to the processor's interrupt. Left out: the motor, and the data rate, so a disk is
 * read whichever drive size the latch names.
 */
#ifndef EMU_SYSTEM_NDR_FLO2_H
#define EMU_SYSTEM_NDR_FLO2_H

#include "chip/wd179x.h"

enum { FLO2_DRIVES = 4 };

/* Addresses 0 to 3 are the controller's. */
enum { FLO2_LATCH = 4, FLO2_LINES = FLO2_LATCH, FLO2_ADDRESSES = 8 };

enum flo2_latch { FLO2_SINGLE_DENSITY = 0x10, FLO2_MINIFLOPPY = 0x20, FLO2_SIDE = 0x80 };
enum flo2_lines { FLO2_HEAD_LOADED = 0x20, FLO2_INTERRUPT = 0x40, FLO2_DATA_REQUEST = 0x80 };

typedef struct flo2 {
    wd179x controller;
    drive *drives;         /* FLO2_DRIVES of them */
    uint64_t interrupt_at; /* UINT64_MAX while INTRQ is low */
} flo2;

/* `clock_rate` is the processor's cycles in a second, and `now` its cycle count. */
void flo2_start(flo2 *card, drive *drives, uint32_t clock_rate);

uint8_t flo2_read(flo2 *card, unsigned address, uint64_t now);
void flo2_write(flo2 *card, unsigned address, uint8_t value, uint64_t now);

/* The INT line; and when it will next have to be looked at, or UINT64_MAX. */
bool flo2_interrupt(flo2 *card, uint64_t now);
uint64_t flo2_next_event(const flo2 *card, uint64_t now);

#endif
