/* Decodes what follows the Z80's prefixes ED, DD and FD. */
#ifndef EMU_CPU_Z80_PREFIXED_H
#define EMU_CPU_Z80_PREFIXED_H

#include "cpu/z80/control.h"
#include "cpu/z80/transfer.h"

enum { PREFIX_BITS = 0xCB, PREFIX_IX = 0xDD, PREFIX_EXTENDED = 0xED, PREFIX_IY = 0xFD };

/* The shifts are the busiest of this page, and get a case each. */
/* NOLINTNEXTLINE(readability-function-size): one table */
CPU_INLINE void execute_bit_instruction(z80_core *core)
{
    uint8_t opcode = fetch_opcode(core);
    switch (opcode) {
        EIGHT(0x00, 1, operate_on_operand_bits); /* RLC r */
        EIGHT(0x08, 1, operate_on_operand_bits); /* RRC r */
        EIGHT(0x10, 1, operate_on_operand_bits); /* RL r */
        EIGHT(0x18, 1, operate_on_operand_bits); /* RR r */
        EIGHT(0x20, 1, operate_on_operand_bits); /* SLA r */
        EIGHT(0x28, 1, operate_on_operand_bits); /* SRA r */
        EIGHT(0x38, 1, operate_on_operand_bits); /* SRL r */
    default:
        operate_on_operand_bits(core, opcode);
    }
}

/* ED 47 to ED 7F, in steps of 8. */
CPU_INLINE void execute_special(z80_core *core, uint8_t opcode)
{
    z80_registers *registers = &core->cpu->registers;
    switch (opcode) {
    case 0x47: /* LD I,A */
        registers->i = core->a;
        idle(core, 1);
        break;
    case 0x4F: /* LD R,A */
        registers->r = core->refresh = core->a;
        idle(core, 1);
        break;
    case 0x57: /* LD A,I */
        load_special(core, registers->i);
        break;
    case 0x5F: /* LD A,R */
        load_special(core, with_refresh_count(registers->r, core->refresh));
        break;
    case 0x67: /* RRD */
    case 0x6F: /* RLD */
        rotate_digits(core, opcode == 0x6F);
        break;
    default:
        break;
    }
}

/* The gaps in this page do nothing, and the decoding is so loose that much appears many times. */
CPU_INLINE void execute_extended(z80_core *core)
{
    static const uint8_t interrupt_modes[] = {0, 0, 1, 2};
    uint8_t opcode = fetch_opcode(core);
    if ((opcode & 0xE4) == 0xA0) {
        execute_block_instruction(core, opcode);
        return;
    }
    switch (opcode & 0xC7) {
    case 0x40: /* IN r,(C) */
        input_operand(core, middle_field(opcode));
        break;
    case 0x41: /* OUT (C),r */
        output_operand(core, middle_field(opcode));
        break;
    case 0x42: /* SBC HL,rr and ADC HL,rr */
        add_or_subtract_pair(core, opcode);
        break;
    case 0x43: /* LD (nn),rr and LD rr,(nn) */
        transfer_pair(core, opcode);
        break;
    case 0x44: /* NEG */
        core->a = subtract(core, 0, core->a, 0);
        break;
    case 0x45: /* RETN and RETI */
        return_from_interrupt(core, opcode == 0x4D);
        break;
    case 0x46: /* IM */
        core->cpu->registers.interrupt_mode = interrupt_modes[middle_field(opcode) % 4];
        break;
    case 0x47:
        execute_special(core, opcode);
        break;
    default:
        break;
    }
}

CPU_INLINE uint16_t fetch_indexed_address(z80_core *core, uint16_t index)
{
    uint16_t address = (uint16_t)(index + (int8_t)fetch_byte(core));
    set_memptr(core, address);
    return address;
}

/* All of these work on memory; one that names a register leaves a copy of the result there. */
CPU_INLINE void execute_indexed_bits(z80_core *core, uint16_t address)
{
    uint8_t opcode = fetch_byte(core);
    idle(core, 2);
    uint8_t value = read_byte(core, address);
    idle(core, 1);
    if (operate_on_bits(core, opcode, &value, z80_high(address))) {
        write_byte(core, address, value);
        if (low_field(opcode) != AT_HL) {
            set_operand(core, low_field(opcode), value);
        }
    }
}

CPU_INLINE bool is_load(uint8_t opcode)
{
    return opcode >> 6 == 1 && opcode != 0x76; /* HALT sits where LD (HL),(HL) would */
}

CPU_INLINE bool is_operation(uint8_t opcode)
{
    return opcode >> 6 == 2;
}

CPU_INLINE bool addresses_memory_by_hl(uint8_t opcode)
{
    if (is_load(opcode)) {
        return low_field(opcode) == AT_HL || middle_field(opcode) == AT_HL;
    }
    if (is_operation(opcode)) {
        return low_field(opcode) == AT_HL;
    }
    return (opcode >= 0x34 && opcode <= 0x36) || opcode == PREFIX_BITS;
}

/* (IX+d) or (IY+d) stands in for (HL), while H and L remain themselves. */
CPU_INLINE void execute_on_indexed_memory(z80_core *core, uint8_t opcode, uint16_t address)
{
    if (opcode == PREFIX_BITS) {
        execute_indexed_bits(core, address);
        return;
    }
    if (opcode == 0x36) { /* LD (IX+d),n: the sum is made while n is fetched */
        uint8_t value = fetch_byte(core);
        idle(core, 2);
        write_byte(core, address, value);
        return;
    }
    idle(core, 5);
    if (is_load(opcode) && middle_field(opcode) == AT_HL) {
        write_byte(core, address, get_operand(core, low_field(opcode)));
        return;
    }
    uint8_t value = read_byte(core, address);
    if (is_load(opcode)) {
        set_operand(core, middle_field(opcode), value);
    } else if (is_operation(opcode)) {
        operate(core, middle_field(opcode), value);
    } else {
        idle(core, 1);
        write_byte(core, address, count(core, opcode, value));
    }
}

/* Runs the opcode if it is of a kind in which an index register can stand in for HL, H or L. */
CPU_INLINE bool execute_on_hl(z80_core *core, uint8_t opcode)
{
    /* clang-format off */
    switch (opcode) {
    case 0x09: case 0x19: case 0x29: case 0x39: add_pair(core, opcode);            return true;
    case 0x21:                                  load_pair_immediate(core, opcode); return true;
    case 0x22: case 0x2A:                       transfer_pair(core, opcode);       return true;
    case 0x23: case 0x2B:                       count_pair(core, opcode);          return true;
    case 0x24: case 0x25: case 0x2C: case 0x2D: count_operand(core, opcode);       return true;
    case 0x26: case 0x2E:                       load_immediate(core, opcode);      return true;
    case 0xE1:                                  pop_pair(core, opcode);            return true;
    case 0xE3:                                  exchange_stack_top(core);          return true;
    case 0xE5:                                  push_pair(core, opcode);           return true;
    case 0xE9:                                  core->pc = core->hl;               return true;
    case 0xF9:                                  load_stack_pointer(core);          return true;
    default:                                    break;
    }
    /* clang-format on */
    if (is_load(opcode)) {
        load_operand(core, opcode);
    } else if (is_operation(opcode)) {
        operate_on_operand(core, opcode);
    }
    return is_load(opcode) || is_operation(opcode);
}

/* Runs the opcode that followed DD or FD. False if the prefix means nothing to it. */
CPU_INLINE bool execute_indexed(z80_core *core, uint8_t opcode, uint16_t *index)
{
    if (addresses_memory_by_hl(opcode)) {
        execute_on_indexed_memory(core, opcode, fetch_indexed_address(core, *index));
        return true;
    }
    if (opcode == PREFIX_IX || opcode == PREFIX_IY) {
        /* Leave it for the next turn of the loop, or a memory full of prefixes would never end. */
        core->pc--;
        core->refresh--;
        core->cycles -= FETCH_CYCLES;
        core->cpu->prefixed_at = core->cycles;
        return true;
    }
    core->hl = exchange(index, core->hl);
    bool done = execute_on_hl(core, opcode);
    core->hl = exchange(index, core->hl);
    return done;
}

#endif
