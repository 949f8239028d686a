/*
 * The bank/boot card of the NDR computer, and the sixteen banks of 64K that it chooses among. After
 * a reset the card's own 32K lie over the start of the bank: EPROMs, and 8K of RAM at the top.
 */
#ifndef EMU_SYSTEM_NDR_BANK_BOOT_H
#define EMU_SYSTEM_NDR_BANK_BOOT_H

#include "cpu/z80.h"

enum {
    BANK_BOOT_BANKS = 16,
    BANK_BOOT_SIZE = 0x8000,
    BANK_BOOT_RAM = 0x6000,
    BANK_BOOT_REMOVED = 0x80, /* in the latch, above the number of the bank */
};

/* Starts as {0}; the machine puts the EPROMs in. */
typedef struct bank_boot {
    uint8_t card[BANK_BOOT_SIZE];
    uint8_t latch;
    bool has_ram; /* else a fourth EPROM sits there */
    uint8_t banks[BANK_BOOT_BANKS][Z80_ADDRESSES];
    size_t rom_sizes[BANK_BOOT_BANKS]; /* how much of each bank's start is EPROM */
} bank_boot;

/* Takes a new value of the latch, and maps the processor's memory by it. */
void bank_boot_select(bank_boot *memory, z80 *cpu, uint8_t latch);

#endif
