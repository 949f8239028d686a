/* The Z80's loads, exchanges, input and output, and its block instructions. */
#ifndef EMU_CPU_Z80_TRANSFER_H
#define EMU_CPU_Z80_TRANSFER_H

#include "cpu/z80/arithmetic.h"

CPU_INLINE void load_operand(z80_core *core, uint8_t opcode)
{
    set_operand(core, middle_field(opcode), get_operand(core, low_field(opcode)));
}

CPU_INLINE void load_immediate(z80_core *core, uint8_t opcode)
{
    set_operand(core, middle_field(opcode), fetch_byte(core));
}

CPU_INLINE void load_accumulator(z80_core *core, uint16_t address)
{
    core->a = read_byte(core, address);
    set_memptr(core, address + 1U);
}

CPU_INLINE void store_accumulator(z80_core *core, uint16_t address)
{
    write_byte(core, address, core->a);
    set_memptr(core, z80_pair(core->a, (uint8_t)(address + 1)));
}

/* LD A,I and LD A,R. */
CPU_INLINE void load_special(z80_core *core, uint8_t value)
{
    core->a = value;
    set_flags(core, value_flags(core, value) | flag_if(core->cpu->registers.iff2, Z80_PARITY) |
                        (core->f & Z80_CARRY));
    idle(core, 1);
    core->cpu->iff2_copied_at = core->cycles;
}

CPU_INLINE void load_pair_immediate(z80_core *core, uint8_t opcode)
{
    set_pair(core, pair_field(opcode), fetch_word(core));
}

/* LD (nn),rr, or LD rr,(nn) if bit 3 is set. */
CPU_INLINE void transfer_pair(z80_core *core, uint8_t opcode)
{
    uint16_t address = fetch_word(core);
    set_memptr(core, address + 1U);
    if (opcode & 8) {
        set_pair(core, pair_field(opcode), read_word(core, address));
    } else {
        uint16_t value = get_pair(core, pair_field(opcode));
        write_byte(core, address, z80_low(value));
        write_byte(core, (uint16_t)(address + 1), z80_high(value));
    }
}

CPU_INLINE void load_stack_pointer(z80_core *core)
{
    core->cpu->registers.sp = core->hl;
    idle(core, 2);
}

CPU_INLINE void set_af(z80_core *core, uint16_t value)
{
    core->a = z80_high(value);
    core->f = z80_low(value);
}

CPU_INLINE void push_pair(z80_core *core, uint8_t opcode)
{
    unsigned pair = pair_field(opcode);
    push(core, pair == PAIR_SP_OR_AF ? z80_pair(core->a, core->f) : get_pair(core, pair));
}

CPU_INLINE void pop_pair(z80_core *core, uint8_t opcode)
{
    uint16_t value = pop(core);
    if (pair_field(opcode) == PAIR_SP_OR_AF) {
        set_af(core, value);
    } else {
        set_pair(core, pair_field(opcode), value);
    }
}

/* Puts `value` in `place`, and returns what was there. */
CPU_INLINE uint16_t exchange(uint16_t *place, uint16_t value)
{
    uint16_t old = *place;
    *place = value;
    return old;
}

CPU_INLINE void exchange_af(z80_core *core)
{
    set_af(core, exchange(&core->cpu->registers.other_af, z80_pair(core->a, core->f)));
}

CPU_INLINE void exchange_pairs(z80_core *core)
{
    z80_registers *registers = &core->cpu->registers;
    core->bc = exchange(&registers->other_bc, core->bc);
    core->de = exchange(&registers->other_de, core->de);
    core->hl = exchange(&registers->other_hl, core->hl);
}

CPU_INLINE void exchange_stack_top(z80_core *core)
{
    uint16_t top = pop(core);
    push(core, core->hl);
    core->hl = top;
    set_memptr(core, top);
    idle(core, 2);
}

CPU_INLINE void input_accumulator(z80_core *core)
{
    uint16_t port = z80_pair(core->a, fetch_byte(core));
    core->a = read_port(core, port);
    set_memptr(core, port + 1U);
}

CPU_INLINE void output_accumulator(z80_core *core)
{
    uint8_t port = fetch_byte(core);
    write_port(core, z80_pair(core->a, port), core->a);
    set_memptr(core, z80_pair(core->a, (uint8_t)(port + 1)));
}

/* Where (HL) would be, IN only sets the flags and OUT sends 0. */
CPU_INLINE void input_operand(z80_core *core, unsigned operand)
{
    uint8_t value = read_port(core, core->bc);
    set_memptr(core, core->bc + 1U);
    set_flags(core, logic_flags(core, value) | (core->f & Z80_CARRY));
    if (operand != AT_HL) {
        set_operand(core, operand, value);
    }
}

CPU_INLINE void output_operand(z80_core *core, unsigned operand)
{
    write_port(core, core->bc, operand == AT_HL ? 0 : get_operand(core, operand));
    set_memptr(core, core->bc + 1U);
}

/* Each of the block steps below moves HL by `step`, 1 or -1, and says if there is more to do. */

CPU_INLINE unsigned block_flags(const z80_core *core, int hidden_sum)
{
    return (unsigned)(hidden_sum & Z80_BIT_3) | flag_if(hidden_sum & 2, Z80_BIT_5) |
           flag_if(core->bc != 0, Z80_PARITY);
}

CPU_INLINE bool block_load(z80_core *core, int step)
{
    uint8_t value = read_byte(core, core->hl);
    write_byte(core, core->de, value);
    idle(core, 2);
    core->hl = (uint16_t)(core->hl + step);
    core->de = (uint16_t)(core->de + step);
    core->bc--;
    set_flags(core,
              (core->f & (Z80_SIGN | Z80_ZERO | Z80_CARRY)) | block_flags(core, core->a + value));
    return core->bc != 0;
}

CPU_INLINE bool block_compare(z80_core *core, int step)
{
    unsigned carry = core->f & Z80_CARRY;
    uint8_t rest = subtract(core, core->a, read_byte(core, core->hl), 0);
    idle(core, 5);
    core->hl = (uint16_t)(core->hl + step);
    core->bc--;
    set_memptr(core, (uint16_t)(core->cpu->registers.memptr + step));
    set_flags(core, (core->f & (Z80_SIGN | Z80_ZERO | Z80_HALF_CARRY | Z80_SUBTRACT)) | carry |
                        block_flags(core, core->f & Z80_HALF_CARRY ? rest - 1 : rest));
    return core->bc != 0 && rest != 0;
}

CPU_INLINE bool finish_port_block(z80_core *core, uint8_t value, uint8_t addend)
{
    uint8_t remaining = z80_high(core->bc);
    int sum = value + addend;
    set_flags(core, value_flags(core, remaining) | flag_if(value & 0x80, Z80_SUBTRACT) |
                        flag_if(sum > 0xFF, Z80_HALF_CARRY | Z80_CARRY) |
                        parity_flag(core, (uint8_t)((sum & 7) ^ remaining)));
    return remaining != 0;
}

CPU_INLINE bool block_input(z80_core *core, int step)
{
    idle(core, 1);
    uint8_t value = read_port(core, core->bc);
    write_byte(core, core->hl, value);
    set_memptr(core, (uint16_t)(core->bc + step));
    core->bc -= 0x100;
    core->hl = (uint16_t)(core->hl + step);
    return finish_port_block(core, value, (uint8_t)(core->bc + step));
}

CPU_INLINE bool block_output(z80_core *core, int step)
{
    idle(core, 1);
    uint8_t value = read_byte(core, core->hl);
    core->bc -= 0x100;
    write_port(core, core->bc, value);
    set_memptr(core, (uint16_t)(core->bc + step));
    core->hl = (uint16_t)(core->hl + step);
    return finish_port_block(core, value, z80_low(core->hl));
}

/* While a port block winds the PC back, the ALU counts B once more, which shows in two flags. */
CPU_INLINE void disturb_port_block_flags(z80_core *core)
{
    uint8_t remaining = z80_high(core->bc);
    uint8_t counted = remaining;
    if (core->f & Z80_CARRY) {
        counted = (uint8_t)(core->f & Z80_SUBTRACT ? remaining - 1 : remaining + 1);
    }
    unsigned flags = core->f ^ parity_flag(core, counted & 7) ^ Z80_PARITY;
    set_flags(core, (flags & ~(unsigned)Z80_HALF_CARRY) | ((remaining ^ counted) & Z80_HALF_CARRY));
}

CPU_INLINE void execute_block_instruction(z80_core *core, uint8_t opcode)
{
    enum { OUTPUTS_OR_COMPARES = 0x01, USES_PORT = 0x02, DOWNWARDS = 0x08, REPEATS = 0x10 };
    int step = opcode & DOWNWARDS ? -1 : 1;
    bool more;
    if (opcode & USES_PORT) {
        more = opcode & OUTPUTS_OR_COMPARES ? block_output(core, step) : block_input(core, step);
    } else {
        more = opcode & OUTPUTS_OR_COMPARES ? block_compare(core, step) : block_load(core, step);
    }
    if (!more || !(opcode & REPEATS)) {
        return;
    }
    set_pc(core, (uint16_t)(core->pc - 2));
    idle(core, 5);
    set_memptr(core, (unsigned)core->pc + 1);
    set_flags(core,
              (core->f & ~(unsigned)HIDDEN_FLAGS) | (z80_high((uint16_t)core->pc) & HIDDEN_FLAGS));
    if (opcode & USES_PORT) {
        disturb_port_block_flags(core);
    }
}

#endif
