/* Decodes what follows the Z80's prefixes ED, DD and FD. */
#ifndef EMU_CPU_Z80_PREFIXED_H
#define EMU_CPU_Z80_PREFIXED_H

#include "cpu/z80/control.h"
#include "cpu/z80/transfer.h"

/*
 * Cases for opcodes that differ only in a field. Each gets its own copy of the inline `group`, in
 * which the compiler has already decoded the opcode.
 */
#define CASE(opcode, group)  \
    case opcode:             \
        group(core, opcode); \
        break
#define CASES_2(first, step, group) \
    CASE(first, group);             \
    CASE((first) + (step), group)
#define CASES_4(first, step, group) \
    CASES_2(first, step, group);    \
    CASES_2((first) + 2 * (step), step, group)
#define CASES_8(first, step, group) \
    CASES_4(first, step, group);    \
    CASES_4((first) + 4 * (step), step, group)
#define CASES_32(first, group)       \
    CASES_8(first, 1, group);        \
    CASES_8((first) + 8, 1, group);  \
    CASES_8((first) + 16, 1, group); \
    CASES_8((first) + 24, 1, group)

enum { PREFIX_BITS = 0xCB, PREFIX_IX = 0xDD, PREFIX_EXTENDED = 0xED, PREFIX_IY = 0xFD };

/* NOLINTNEXTLINE(readability-function-size): one table */
CPU_INLINE void execute_bit_instruction(z80_core *core)
{
    switch (fetch_opcode(core)) {
        CASES_32(0x00, operate_on_operand_bits); /* RLC, RRC, RL and RR r */
        CASES_32(0x20, operate_on_operand_bits); /* SLA, SRA, SLL and SRL r */
        CASES_32(0x40, operate_on_operand_bits); /* BIT 0 to 3,r */
        CASES_32(0x60, operate_on_operand_bits); /* BIT 4 to 7,r */
        CASES_32(0x80, operate_on_operand_bits); /* RES 0 to 3,r */
        CASES_32(0xA0, operate_on_operand_bits); /* RES 4 to 7,r */
        CASES_32(0xC0, operate_on_operand_bits); /* SET 0 to 3,r */
        CASES_32(0xE0, operate_on_operand_bits); /* SET 4 to 7,r */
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
        registers->r = with_refresh_count(core->a, core->a - core->fetches);
        idle(core, 1);
        break;
    case 0x57: /* LD A,I */
        load_special(core, registers->i);
        break;
    case 0x5F: /* LD A,R */
        load_special(core, with_refresh_count(registers->r, registers->r + core->fetches));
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
CPU_INLINE void execute_rare_extended(z80_core *core, uint8_t opcode)
{
    static const uint8_t interrupt_modes[] = {0, 0, 1, 2};
    switch (opcode & 0xC7) {
    case 0x40: /* IN r,(C) */
        input_operand(core, middle_field(opcode));
        break;
    case 0x41: /* OUT (C),r */
        output_operand(core, middle_field(opcode));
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

/* NOLINTNEXTLINE(readability-function-size): one table */
CPU_INLINE void execute_extended(z80_core *core)
{
    uint8_t opcode = fetch_opcode(core);
    switch (opcode) {
        CASES_8(0x42, 8, add_or_subtract_pair);      /* SBC HL,rr and ADC HL,rr */
        CASES_8(0x43, 8, transfer_pair);             /* LD (nn),rr and LD rr,(nn) */
        CASES_4(0xA0, 8, execute_block_instruction); /* LDI, LDD, LDIR, LDDR */
        CASES_4(0xA1, 8, execute_block_instruction); /* CPI and so on */
        CASES_4(0xA2, 8, execute_block_instruction); /* INI */
        CASES_4(0xA3, 8, execute_block_instruction); /* OUTI */
    default:
        execute_rare_extended(core, opcode);
    }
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

/* (IX+d) or (IY+d) stands in for (HL), while H and L remain themselves. */
CPU_INLINE void use_indexed_memory(z80_core *core, uint8_t opcode)
{
    uint16_t address = (uint16_t)(*core->index + (int8_t)fetch_byte(core));
    set_memptr(core, address);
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

/* The index register stands in for HL, and its halves for H and L. */
CPU_INLINE void use_index(z80_core *core, uint8_t opcode)
{
    core->hl = exchange(core->index, core->hl);
    /* clang-format off */
    switch (opcode) {
    case 0x09: case 0x19: case 0x29: case 0x39: add_pair(core, opcode);            break;
    case 0x21:                                  load_pair_immediate(core, opcode); break;
    case 0x22: case 0x2A:                       transfer_pair(core, opcode);       break;
    case 0x23: case 0x2B:                       count_pair(core, opcode);          break;
    case 0x24: case 0x25: case 0x2C: case 0x2D: count_operand(core, opcode);       break;
    case 0x26: case 0x2E:                       load_immediate(core, opcode);      break;
    case 0xE1:                                  pop_pair(core, opcode);            break;
    case 0xE3:                                  exchange_stack_top(core);          break;
    case 0xE5:                                  push_pair(core, opcode);           break;
    case 0xE9:                                  set_pc(core, core->hl);            break;
    case 0xF9:                                  load_stack_pointer(core);          break;
    /* clang-format on */
    default:
        if (is_load(opcode)) {
            load_operand(core, opcode);
        } else {
            operate_on_operand(core, opcode);
        }
    }
    core->hl = exchange(core->index, core->hl);
}

/* Leaves it for the next turn of the loop, or a memory full of prefixes would never end. */
CPU_INLINE void put_prefix_back(z80_core *core)
{
    core->pc--;
    core->fetches--;
    core->cycles -= FETCH_CYCLES;
    core->cpu->prefixed_at = core->cycles;
}

/* Runs the opcode that followed DD or FD. False if the prefix means nothing to it. */
/* NOLINTNEXTLINE(readability-function-size): one table */
CPU_INLINE bool execute_indexed(z80_core *core, uint8_t opcode)
{
    switch (opcode) {
        CASES_4(0x46, 8, use_indexed_memory);  /* LD B to E,(IX+d) */
        CASES_2(0x66, 8, use_indexed_memory);  /* LD H and L,(IX+d) */
        CASE(0x7E, use_indexed_memory);        /* LD A,(IX+d) */
        CASES_4(0x70, 1, use_indexed_memory);  /* LD (IX+d),B to E */
        CASES_2(0x74, 1, use_indexed_memory);  /* LD (IX+d),H and L */
        CASE(0x77, use_indexed_memory);        /* LD (IX+d),A */
        CASE(0x36, use_indexed_memory);        /* LD (IX+d),n */
        CASES_8(0x86, 8, use_indexed_memory);  /* ADD A,(IX+d) to CP (IX+d) */
        CASES_2(0x34, 1, use_indexed_memory);  /* INC and DEC (IX+d) */
        CASE(PREFIX_BITS, use_indexed_memory); /* RLC (IX+d) to SET 7,(IX+d) */
        CASES_4(0x09, 16, use_index);          /* ADD IX,rr */
        CASE(0x21, use_index);                 /* LD IX,nn */
        CASES_2(0x22, 8, use_index);           /* LD (nn),IX and back */
        CASES_2(0x23, 8, use_index);           /* INC and DEC IX */
        CASES_2(0xE1, 4, use_index);           /* POP and PUSH IX */
        CASE(0xE3, use_index);                 /* EX (SP),IX */
        CASES_2(0xE9, 16, use_index);          /* JP (IX) and LD SP,IX */
        CASES_2(0x24, 8, use_index);           /* INC IXH and IXL */
        CASES_2(0x25, 8, use_index);           /* DEC IXH and IXL */
        CASES_2(0x26, 8, use_index);           /* LD IXH and IXL,n */
    case PREFIX_IX:
    case PREFIX_IY:
        put_prefix_back(core);
        break;
    default:
        if (!is_load(opcode) && !is_operation(opcode)) {
            return false;
        }
        use_index(core, opcode);
    }
    return true;
}

#endif
