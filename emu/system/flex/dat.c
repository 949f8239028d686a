#include "system/flex/dat.h"

void dat_write(dat *dat, m6809 *cpu, unsigned page, uint8_t value)
{
    if (page < DAT_RAM_PAGES) {
        uint8_t *block = dat->ram[value ^ dat->inverted];
        m6809_map(cpu, page * DAT_BLOCK_SIZE, DAT_BLOCK_SIZE, block, block);
    }
}
