/*
 * The floppy card that FLEX expects: a drive latch and a WD179x, as on SWTPC's DC-4 and the EPCUF's
 * DC2. The controller's side output drives its own density input, so it takes only the side byte 0
 * in FM and 1 in MFM. An image without IDs has whatever side and density the driver asks for, since
 * many are of no real disk's shape. Left out: the controllers for 8-inch drives; on such a disk a
 * sector is looked for on both sides.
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

/* For firmware: reaches a sector of the present cylinder as a driver would, by trying. */
nd_sector *flex_floppy_reach(drive *drive, unsigned number, bool is_write);

#endif
