/* The ways in which any Z80 program goes astray. */
#include "cpu/z80.h"
#include "judge/family.h"

enum { RESTART_38 = 0x0038, OPCODE_RESTART_38 = 0xFF, BLANK_SECTOR_BYTE = 0xE5 };

/* At every so many bytes, we look whether the processor has strayed into blanks. */
enum { FENCE_DISTANCE = 0x200, FENCE_DEPTH = 0x100 };

void z80_guest_start(judge *judge, unsigned ram, unsigned ram_end)
{
    z80_set_trap(judge->machine->z80, RESTART_38, true);
    for (unsigned address = ram; address < ram_end; address += FENCE_DISTANCE) {
        z80_set_trap(judge->machine->z80, (uint16_t)address, true);
    }
}

/* E5 is also PUSH HL, a row of which is a quick way for a program to clear memory. */
static bool is_blank(const judge *judge, uint16_t address)
{
    for (unsigned offset = 0; offset < FENCE_DEPTH; offset++) {
        uint8_t byte = z80_peek(judge->machine->z80, (uint16_t)(address + offset));
        if (byte != 0 && (byte != BLANK_SECTOR_BYTE || judge->is_up)) {
            return false;
        }
    }
    return true;
}

void z80_guest_trap(judge *judge, uint16_t address)
{
    if (address == RESTART_38 && z80_peek(judge->machine->z80, address) == OPCODE_RESTART_38) {
        judge_rule(judge, VERDICT_CRASH, "the program ran into empty memory");
    } else if (address % FENCE_DISTANCE == 0 && is_blank(judge, address)) {
        judge_rule(judge, VERDICT_CRASH, "ran into empty memory at $%04X", address);
    }
}

/* Every jump but JP (HL) leaves its target in the hidden register MEMPTR. */
bool z80_guest_has_jumped(const judge *judge)
{
    const z80_registers *registers = &judge->machine->z80->registers;
    return registers->memptr == registers->pc || registers->hl == registers->pc;
}
