/* The Z80's arithmetic, logic, shift and bit instructions. */
#ifndef EMU_CPU_Z80_ARITHMETIC_H
#define EMU_CPU_Z80_ARITHMETIC_H

#include "cpu/z80/core.h"

/* As numbered in opcodes. */
enum operation { ADD, ADC, SUB, SBC, AND, XOR, OR, CP };
enum shift { RLC, RRC, RL, RR, SLA, SRA, SLL, SRL };
enum bit_group { GROUP_SHIFT, GROUP_BIT, GROUP_RES, GROUP_SET };

enum { SIGN_ZERO_PARITY = Z80_SIGN | Z80_ZERO | Z80_PARITY };

CPU_INLINE unsigned flag_if(bool condition, unsigned flag)
{
    return condition ? flag : 0;
}

/* Sign, zero, parity and the two hidden bits. */
CPU_INLINE unsigned logic_flags(const z80_core *core, uint8_t value)
{
    return core->cpu->flags.logic[value];
}

CPU_INLINE unsigned value_flags(const z80_core *core, uint8_t value)
{
    return core->cpu->flags.value[value];
}

CPU_INLINE unsigned parity_flag(const z80_core *core, uint8_t value)
{
    return logic_flags(core, value) & Z80_PARITY;
}

/*
 * Half carry, overflow and carry of a sum or difference of bytes. `carries` is both operands and
 * the uncut result XORed, in which each bit is the carry into that place.
 */
CPU_INLINE unsigned carry_flags(const z80_core *core, unsigned carries)
{
    return core->cpu->flags.carries[carries % Z80_CARRIES];
}

CPU_INLINE uint8_t add(z80_core *core, uint8_t left, uint8_t right, unsigned carry)
{
    unsigned sum = carry + left + right;
    set_flags(core, value_flags(core, (uint8_t)sum) | carry_flags(core, sum ^ left ^ right));
    return (uint8_t)sum;
}

CPU_INLINE uint8_t subtract(z80_core *core, uint8_t left, uint8_t right, unsigned borrow)
{
    unsigned rest = left - borrow - right;
    set_flags(core, value_flags(core, (uint8_t)rest) | carry_flags(core, rest ^ left ^ right) |
                        Z80_SUBTRACT);
    return (uint8_t)rest;
}

CPU_INLINE void operate(z80_core *core, unsigned operation, uint8_t value)
{
    unsigned carry = operation == ADC || operation == SBC ? core->f & Z80_CARRY : 0;
    switch (operation) {
    case ADD:
    case ADC:
        core->a = add(core, core->a, value, carry);
        break;
    case SUB:
    case SBC:
        core->a = subtract(core, core->a, value, carry);
        break;
    case AND:
        core->a &= value;
        set_flags(core, logic_flags(core, core->a) | Z80_HALF_CARRY);
        break;
    case XOR:
        core->a ^= value;
        set_flags(core, logic_flags(core, core->a));
        break;
    case OR:
        core->a |= value;
        set_flags(core, logic_flags(core, core->a));
        break;
    default:
        subtract(core, core->a, value, 0);
        set_flags(core, (core->f & ~(unsigned)HIDDEN_FLAGS) | (value & HIDDEN_FLAGS));
    }
}

CPU_INLINE void operate_on_operand(z80_core *core, uint8_t opcode)
{
    operate(core, middle_field(opcode), get_operand(core, low_field(opcode)));
}

CPU_INLINE void operate_on_immediate(z80_core *core, uint8_t opcode)
{
    operate(core, middle_field(opcode), fetch_byte(core));
}

/* INC if the opcode is even, else DEC. */
CPU_INLINE uint8_t count(z80_core *core, uint8_t opcode, uint8_t value)
{
    bool down = opcode & 1;
    uint8_t result = (uint8_t)(down ? value - 1 : value + 1);
    set_flags(core, (core->f & Z80_CARRY) | core->cpu->flags.counted[down][result]);
    return result;
}

CPU_INLINE void count_operand(z80_core *core, uint8_t opcode)
{
    unsigned operand = middle_field(opcode);
    uint8_t result = count(core, opcode, get_operand(core, operand));
    idle(core, operand == AT_HL);
    set_operand(core, operand, result);
}

/* INC, or DEC if bit 3 is set. */
CPU_INLINE void count_pair(z80_core *core, uint8_t opcode)
{
    unsigned value = get_pair(core, pair_field(opcode));
    set_pair(core, pair_field(opcode), opcode & 8 ? value - 1 : value + 1);
    idle(core, 2);
}

CPU_INLINE void finish_pair_sum(z80_core *core, unsigned result)
{
    set_memptr(core, core->hl + 1U);
    core->hl = (uint16_t)result;
    idle(core, 7);
}

CPU_INLINE void add_pair(z80_core *core, uint8_t opcode)
{
    unsigned operand = get_pair(core, pair_field(opcode));
    unsigned sum = core->hl + operand;
    unsigned half_carry = (core->hl ^ operand ^ sum) >> 8 & Z80_HALF_CARRY;
    set_flags(core,
              (core->f & SIGN_ZERO_PARITY) | (sum >> 8 & HIDDEN_FLAGS) | half_carry | sum >> 16);
    finish_pair_sum(core, sum);
}

/* SBC HL, or ADC HL if bit 3 is set. */
CPU_INLINE void add_or_subtract_pair(z80_core *core, uint8_t opcode)
{
    unsigned operand = get_pair(core, pair_field(opcode));
    unsigned amount = operand + (core->f & Z80_CARRY);
    bool adds = opcode & 8;
    unsigned result = adds ? core->hl + amount : core->hl - amount;
    set_flags(core, (result >> 8 & (Z80_SIGN | HIDDEN_FLAGS)) |
                        flag_if((uint16_t)result == 0, Z80_ZERO) |
                        carry_flags(core, (core->hl ^ operand ^ result) >> 8) |
                        flag_if(!adds, Z80_SUBTRACT));
    finish_pair_sum(core, result);
}

/* With no branch, since a host cannot foretell decimal digits. */
CPU_INLINE void adjust_decimal(z80_core *core)
{
    unsigned before = core->a;
    unsigned low_carry = (core->f | ((before & 0x0F) + 0x06)) >> 4 & 1;
    unsigned high_carry = (core->f | (before + 0x66) >> 8) & Z80_CARRY;
    unsigned correction = low_carry * 0x06 + high_carry * 0x60;
    core->a = (uint8_t)(core->f & Z80_SUBTRACT ? before - correction : before + correction);
    set_flags(core, logic_flags(core, core->a) | ((before ^ core->a) & Z80_HALF_CARRY) |
                        (core->f & Z80_SUBTRACT) | high_carry);
}

CPU_INLINE void complement(z80_core *core)
{
    core->a = (uint8_t)~core->a;
    set_flags(core, (core->f & (SIGN_ZERO_PARITY | Z80_CARRY)) | (core->a & HIDDEN_FLAGS) |
                        Z80_HALF_CARRY | Z80_SUBTRACT);
}

/* SCF and CCF, the only instructions that betray Q. */
CPU_INLINE void set_carry(z80_core *core, bool carry)
{
    uint8_t last_q = get_q(core, core->fetches - 1);
    set_flags(core, (core->f & SIGN_ZERO_PARITY) | (((last_q ^ core->f) | core->a) & HIDDEN_FLAGS) |
                        (carry ? Z80_CARRY : Z80_HALF_CARRY));
}

/* Even kinds go left and odd ones right; they differ further only in the bit that comes in. */
CPU_INLINE uint8_t shifted(unsigned kind, uint8_t value, unsigned carry)
{
    switch (kind) {
    case RLC:
        return (uint8_t)(value << 1 | value >> 7);
    case RRC:
        return (uint8_t)(value >> 1 | value << 7);
    case RL:
        return (uint8_t)((unsigned)value << 1 | carry);
    case RR:
        return (uint8_t)(value >> 1 | carry << 7);
    case SLA:
        return (uint8_t)(value << 1);
    case SRA:
        return (uint8_t)(value >> 1 | (value & 0x80));
    case SLL:
        return (uint8_t)(value << 1 | 1);
    default:
        return value >> 1;
    }
}

CPU_INLINE unsigned shifted_out(unsigned kind, uint8_t value)
{
    return kind & 1 ? value & 1 : value >> 7;
}

CPU_INLINE void rotate_accumulator(z80_core *core, uint8_t opcode)
{
    unsigned carry = shifted_out(middle_field(opcode), core->a);
    core->a = shifted(middle_field(opcode), core->a, core->f & Z80_CARRY);
    set_flags(core, (core->f & SIGN_ZERO_PARITY) | (core->a & HIDDEN_FLAGS) | carry);
}

CPU_INLINE void rotate_digits(z80_core *core, bool left)
{
    uint8_t value = read_byte(core, core->hl);
    int digit = core->a & 0x0F;
    idle(core, 4);
    write_byte(core, core->hl, (uint8_t)(left ? value << 4 | digit : digit << 4 | value >> 4));
    core->a = (uint8_t)((core->a & 0xF0) | (left ? value >> 4 : value & 0x0F));
    set_flags(core, logic_flags(core, core->a) | (core->f & Z80_CARRY));
    set_memptr(core, core->hl + 1U);
}

/*
 * Does what a CB opcode says to `value`, and returns whether it is to be stored, which it is not
 * for BIT. That takes its hidden flags from `hidden`.
 */
CPU_INLINE bool operate_on_bits(z80_core *core, uint8_t opcode, uint8_t *value, uint8_t hidden)
{
    unsigned field = middle_field(opcode);
    uint8_t before = *value;
    uint8_t mask = (uint8_t)(1 << field);
    switch (opcode >> 6) {
    case GROUP_SHIFT:
        *value = shifted(field, before, core->f & Z80_CARRY);
        set_flags(core, logic_flags(core, *value) | shifted_out(field, before));
        return true;
    case GROUP_BIT:
        set_flags(core, (before & mask & Z80_SIGN) | (hidden & HIDDEN_FLAGS) | Z80_HALF_CARRY |
                            flag_if(!(before & mask), Z80_ZERO | Z80_PARITY) |
                            (core->f & Z80_CARRY));
        return false;
    case GROUP_RES:
        *value &= (uint8_t)~mask;
        return true;
    default:
        *value |= mask;
        return true;
    }
}

CPU_INLINE void operate_on_operand_bits(z80_core *core, uint8_t opcode)
{
    unsigned operand = low_field(opcode);
    uint8_t value = get_operand(core, operand);
    uint8_t hidden = value;
    if (operand == AT_HL) {
        hidden = z80_high(core->cpu->registers.memptr);
        idle(core, 1);
    }
    if (operate_on_bits(core, opcode, &value, hidden)) {
        set_operand(core, operand, value);
    }
}

#endif
