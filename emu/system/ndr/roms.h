/* Which firmware an NDR computer gets, and where its EPROMs go. */
#ifndef EMU_SYSTEM_NDR_ROMS_H
#define EMU_SYSTEM_NDR_ROMS_H

#include "system/ndr/cards.h"

typedef enum ndr_firmware {
    NDR_BUILT_IN,
    NDR_GRUNDPROGRAMM, /* in a machine with no bank/boot card */
    NDR_BOOT_CARD,     /* FLOMON, or any other file that is no known dump */
} ndr_firmware;

ndr_firmware ndr_roms_choose(const machine_setup *setup);

/* Whether the user has named FLOMON: the known dump, or an unknown file that calls itself so. */
bool ndr_roms_have_flomon(const rom_shelf *shelf);

/* Puts the EPROMs in, and names the firmware. */
bool ndr_roms_load(ndr_cards *cards, const rom_shelf *shelf, ndr_firmware firmware,
                   nd_error *error);

#endif
