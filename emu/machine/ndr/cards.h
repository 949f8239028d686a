/* The cards of an NDR computer, as its wiring and its built-in monitor both see them. */
#ifndef EMU_MACHINE_NDR_CARDS_H
#define EMU_MACHINE_NDR_CARDS_H

#include "device/bank_boot.h"
#include "device/centronics.h"
#include "device/flo2.h"
#include "device/gdp64hs.h"
#include "device/key_card.h"
#include "machine/machine.h"

enum { NDR_CLOCK_RATE = 4000000, NDR_FRAME = NDR_CLOCK_RATE / EF9366_FRAMES_IN_SECOND };

typedef struct ndr_cards {
    machine machine;
    z80 cpu;
    bank_boot memory;
    gdp64hs graphics;
    key_card keyboard;
    flo2 floppy;
    centronics printer;
} ndr_cards;

#endif
