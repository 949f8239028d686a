/* The Z80's jumps, calls and returns, and the instructions that control interrupts. */
#ifndef EMU_CPU_Z80_CONTROL_H
#define EMU_CPU_Z80_CONTROL_H

#include "cpu/z80/core.h"

/* NZ, Z, NC, C, PO, PE, P, M. */
CPU_INLINE bool holds(const z80_core *core, unsigned condition)
{
    static const uint8_t tested[] = {Z80_ZERO, Z80_CARRY, Z80_PARITY, Z80_SIGN};
    return ((core->f & tested[condition / 2]) != 0) == (condition % 2 != 0);
}

CPU_INLINE void go_to(z80_core *core, uint16_t address)
{
    set_pc(core, address);
    set_memptr(core, address);
}

CPU_INLINE void jump(z80_core *core, bool taken)
{
    uint16_t target = fetch_word(core);
    set_memptr(core, target);
    if (taken) {
        set_pc(core, target);
    }
}

CPU_INLINE void jump_if(z80_core *core, uint8_t opcode)
{
    jump(core, holds(core, middle_field(opcode)));
}

CPU_INLINE void branch(z80_core *core, bool taken)
{
    int8_t distance = (int8_t)fetch_byte(core);
    if (taken) {
        go_to(core, (uint16_t)((uint16_t)core->pc + distance));
        idle(core, 5);
    }
}

CPU_INLINE void branch_if(z80_core *core, uint8_t opcode)
{
    branch(core, holds(core, middle_field(opcode) % 4));
}

CPU_INLINE void count_down_and_branch(z80_core *core)
{
    core->bc -= 0x100;
    idle(core, 1);
    branch(core, z80_high(core->bc) != 0);
}

CPU_INLINE void call(z80_core *core, bool taken)
{
    uint16_t target = fetch_word(core);
    set_memptr(core, target);
    if (taken) {
        push(core, (uint16_t)core->pc);
        set_pc(core, target);
    }
}

CPU_INLINE void call_if(z80_core *core, uint8_t opcode)
{
    call(core, holds(core, middle_field(opcode)));
}

CPU_INLINE void restart(z80_core *core, uint8_t opcode)
{
    push(core, (uint16_t)core->pc);
    go_to(core, (uint16_t)(middle_field(opcode) * 8));
}

CPU_INLINE void return_if(z80_core *core, uint8_t opcode)
{
    idle(core, 1);
    if (holds(core, middle_field(opcode))) {
        go_to(core, pop(core));
    }
}

CPU_INLINE void halt(z80_core *core)
{
    core->cpu->halted = true;
    core->cpu->pause_at = 0;
}

CPU_INLINE void disable_interrupts(z80_core *core)
{
    core->cpu->registers.iff1 = core->cpu->registers.iff2 = false;
}

CPU_INLINE void enable_interrupts(z80_core *core)
{
    z80 *cpu = core->cpu;
    cpu->registers.iff1 = cpu->registers.iff2 = true;
    cpu->enabled_at = core->cycles;
    if (cpu->interrupt_line) {
        cpu->pause_at = 0;
    }
}

/* RETN and RETI differ only in that peripherals watch the bus for the second. */
CPU_INLINE void return_from_interrupt(z80_core *core, bool is_reti)
{
    z80 *cpu = core->cpu;
    go_to(core, pop(core));
    if (cpu->registers.iff2 && !cpu->registers.iff1) {
        enable_interrupts(core);
    }
    cpu->registers.iff1 = cpu->registers.iff2;
    if (is_reti && cpu->bus.return_from_interrupt) {
        cpu->cycles = core->cycles;
        cpu->bus.return_from_interrupt(cpu->context);
    }
}

#endif
