/*
 * The Z80's instruction loop. Each opcode has code of its own, in which the compiler has already
 * decoded it, and which ends by jumping straight to the next. That takes the labels as values of
 * gcc and clang, and is a sixth faster than a switch.
 */
#include "cpu/z80/prefixed.h"

CPU_INLINE z80_core load_core(z80 *cpu)
{
    const z80_registers *registers = &cpu->registers;
    uintptr_t origin = (uintptr_t)z80_find_code(cpu) - registers->pc;
    cpu->q_fetch = 0;
    return (z80_core){
        .cpu = cpu,
        .cycles = cpu->cycles,
        .origin = origin,
        .pc = registers->pc,
        .bc = registers->bc,
        .de = registers->de,
        .hl = registers->hl,
        .a = registers->a,
        .f = registers->f,
    };
}

CPU_INLINE void save_core(const z80_core *core)
{
    z80_registers *registers = &core->cpu->registers;
    core->cpu->cycles = core->cycles;
    registers->pc = (uint16_t)core->pc;
    registers->bc = core->bc;
    registers->de = core->de;
    registers->hl = core->hl;
    registers->a = core->a;
    registers->f = core->f;
    registers->r = with_refresh_count(registers->r, registers->r + core->fetches);
    registers->q = get_q(core, core->fetches);
}

/* One comparison finds a trap, a change of zone and a page's edge. */
CPU_INLINE bool goes_on(const z80_core *core)
{
    const z80 *cpu = core->cpu;
    return LIKELY(core->cycles < cpu->pause_at) &&
           LIKELY(cpu->memory.marks[core->pc] == cpu->zone_mark);
}

/* False if the prefix in `opcode` means nothing; the opcode after it is then left there to run. */
CPU_INLINE bool execute_with_index(z80_core *core, uint8_t *opcode)
{
    z80_registers *registers = &core->cpu->registers;
    core->index = *opcode == PREFIX_IX ? &registers->ix : &registers->iy;
    *opcode = fetch_opcode(core);
    if (execute_indexed(core, *opcode)) {
        return true;
    }
    core->cpu->q_fetch++; /* it leaves Q alone, too */
    return false;
}

#pragma GCC diagnostic ignored "-Wpedantic"

/* NOLINTNEXTLINE(readability-function-size): one table, of 256 opcodes */
void z80_execute(z80 *cpu)
{
/* NOLINTNEXTLINE(bugprone-macro-parentheses): a label takes none */
#define OPCODE(code, label, work) [code] = &&label,
    static const void *const labels[UINT8_MAX + 1] = {
#include "cpu/z80/opcodes.h"
    };
#undef OPCODE
    z80_core state = load_core(cpu);
    z80_core *core = &state;
    uint8_t opcode;
    goto *labels[fetch_opcode(core)];

#define OPCODE(code, label, work)         \
    label:                                \
    opcode = (code);                      \
    work;                                 \
    if (goes_on(core)) {                  \
        goto *labels[fetch_opcode(core)]; \
    }                                     \
    goto done;
#include "cpu/z80/opcodes.h"

done:
    save_core(core);
}
