/*
 * A megabyte of RAM behind the DAT (dynamic address translator): sixteen write-only registers that
 * each put a 4K block at a page of the processor's addresses. The top two pages hold the I/O and
 * the ROM whatever their registers say.
 */
#ifndef EMU_SYSTEM_FLEX_DAT_H
#define EMU_SYSTEM_FLEX_DAT_H

#include "cpu/m6809.h"

enum {
    DAT_ADDRESS = 0xFFF0,
    DAT_REGISTERS = 16,
    DAT_RAM_PAGES = 14,
    DAT_BLOCKS = 256,
    DAT_BLOCK_SIZE = 0x1000,
};

typedef struct dat {
    uint8_t inverted; /* the bits that a register holds inverted */
    uint8_t ram[DAT_BLOCKS][DAT_BLOCK_SIZE];
} dat;

void dat_write(dat *dat, m6809 *cpu, unsigned page, uint8_t value);

#endif
