/* The bank/boot card's latch. */
#include "system/ndr/bank_boot.h"

void bank_boot_select(bank_boot *memory, z80 *cpu, uint8_t latch)
{
    memory->latch = latch;
    uint8_t *bank = memory->banks[latch % BANK_BOOT_BANKS];
    z80_map(cpu, 0, Z80_ADDRESSES, bank, bank);
    if (latch & BANK_BOOT_REMOVED) {
        z80_map(cpu, 0, memory->rom_sizes[latch % BANK_BOOT_BANKS], bank, NULL);
        return;
    }
    uint8_t *top = memory->card + BANK_BOOT_RAM;
    z80_map(cpu, 0, BANK_BOOT_RAM, memory->card, NULL);
    z80_map(cpu, BANK_BOOT_RAM, BANK_BOOT_SIZE - BANK_BOOT_RAM, top, memory->has_ram ? top : NULL);
}
