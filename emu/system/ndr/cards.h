/* The cards of an NDR computer, as its wiring and its built-in monitor both see them. */
#ifndef EMU_SYSTEM_NDR_CARDS_H
#define EMU_SYSTEM_NDR_CARDS_H

#include "system/ndr/bank_boot.h"
#include "system/ndr/centronics.h"
#include "system/ndr/flo2.h"
#include "system/ndr/gdp64hs.h"
#include "system/ndr/key_card.h"
#include "system/wiring.h"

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
