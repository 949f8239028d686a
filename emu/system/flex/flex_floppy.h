/*
 * The floppy card that FLEX expects: a drive latch and a WD179x, as on SWTPC's DC-4 and the EPCUF's
 * DC2. Drivers disagree about the latch's side and density bits, and raw images record neither, so
 * a sector is found by its number alone. Side and density count only when a track is formatted.
 */
#ifndef EMU_SYSTEM_FLEX_FLEX_FLOPPY_H
#define EMU_SYSTEM_FLEX_FLEX_FLOPPY_H

#include "chip/wd179x.h"

/* The latch answers at four addresses, and the controller at the next four. */
enum { FLEX_FLOPPY_CONTROLLER = 4, FLEX_FLOPPY_PORTS = 8, FLEX_FLOPPY_DRIVES = 4 };

typedef struct flex_floppy {
    wd179x controller;
    drive *drives;
} flex_floppy;

void flex_floppy_reset(flex_floppy *card, drive drives[FLEX_FLOPPY_DRIVES], uint32_t clock_rate);
uint8_t flex_floppy_read(flex_floppy *card, unsigned port, uint64_t now);
void flex_floppy_write(flex_floppy *card, unsigned port, uint8_t value, uint64_t now);

#endif
