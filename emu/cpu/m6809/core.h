/*
 * What the 6809's instructions are made of: bus cycles, flags and arithmetic. Private to this
 * folder. All of it is inlined into one loop, so that the compiler can keep a `core` in host
 * registers.
 */
#ifndef EMU_CPU_M6809_CORE_H
#define EMU_CPU_M6809_CORE_H

#include "cpu/inline.h"
#include "cpu/m6809.h"
#include "program/m6809_opcodes.h"

enum { SIGN = 0x80, ARITHMETIC_FLAGS = 0x0F };

/* The state that changes with every instruction. N, Z, V and C are worked out only when asked. */
typedef struct core {
    m6809 *cpu;
    uint64_t cycles;
    uintptr_t origin; /* of the page that the PC is in, so that a fetch need not look for it */
    size_t pc;
    uint8_t a, b;
    uint32_t result; /* Z: the low 16 bits are 0. N: any from bit 15 up. A byte is sign-extended. */
    unsigned overflow; /* in bit 7 */
    unsigned carry;    /* 0 or 1 */
} core;

/* The slow ways, which serve any address, at that cycle. */
CPU_COLD uint8_t m6809_read_slowly(m6809 *cpu, uint64_t cycle, uint16_t address);
CPU_COLD uint16_t m6809_read_word_slowly(m6809 *cpu, uint64_t cycle, uint16_t address);
CPU_COLD void m6809_write_slowly(m6809 *cpu, uint64_t cycle, uint16_t address, uint8_t value);

CPU_INLINE bool is_zero(const core *core)
{
    return (uint16_t)core->result == 0;
}

CPU_INLINE bool is_negative(const core *core)
{
    return core->result >> 15 != 0;
}

CPU_INLINE bool has_overflowed(const core *core)
{
    return (core->overflow & SIGN) != 0;
}

CPU_INLINE void set_negative_and_zero(core *core, bool negative, bool zero)
{
    core->result = (uint32_t)negative << 16 | !zero;
}

CPU_INLINE uint8_t get_cc(const core *core)
{
    return (uint8_t)((core->cpu->registers.cc & ~(unsigned)ARITHMETIC_FLAGS) | core->carry |
                     (has_overflowed(core) ? M6809_OVERFLOW : 0U) |
                     (is_zero(core) ? M6809_ZERO : 0U) | (is_negative(core) ? M6809_NEGATIVE : 0U));
}

CPU_INLINE void set_cc(core *core, unsigned cc)
{
    core->cpu->registers.cc = (uint8_t)cc;
    core->carry = cc & M6809_CARRY;
    core->overflow = cc & M6809_OVERFLOW ? SIGN : 0;
    set_negative_and_zero(core, cc & M6809_NEGATIVE, cc & M6809_ZERO);
    if (core->cpu->lines != 0) {
        core->cpu->next_check = 0; /* one of them may just have been unmasked */
    }
}

CPU_INLINE uintptr_t origin_at(const uintptr_t *origins, size_t address)
{
    return origins[address / M6809_PAGE_SIZE];
}

/* Every jump comes this way. One to a page that is not mapped ends the loop. */
CPU_INLINE void set_pc(core *core, uint16_t address)
{
    core->pc = address;
    core->origin = origin_at(core->cpu->memory.read_origins, address);
    if (!LIKELY(core->origin)) {
        core->cpu->next_check = 0;
    }
}

CPU_INLINE core core_load(m6809 *cpu)
{
    const m6809_registers *registers = &cpu->registers;
    core core = {.cpu = cpu, .cycles = cpu->cycles, .a = registers->a, .b = registers->b};
    set_pc(&core, registers->pc);
    set_cc(&core, registers->cc);
    return core;
}

CPU_INLINE void core_save(const core *core)
{
    m6809_registers *registers = &core->cpu->registers;
    core->cpu->cycles = core->cycles;
    registers->pc = (uint16_t)core->pc;
    registers->a = core->a;
    registers->b = core->b;
    registers->cc = get_cc(core);
}

CPU_INLINE uint8_t read_byte(const core *core, uint16_t address)
{
    uintptr_t origin = origin_at(core->cpu->memory.read_origins, address);
    if (LIKELY(origin)) {
        return *host_byte(origin, address);
    }
    return m6809_read_slowly(core->cpu, core->cycles, address);
}

CPU_INLINE void write_byte(const core *core, uint16_t address, uint8_t value)
{
    uintptr_t origin = origin_at(core->cpu->memory.write_origins, address);
    if (LIKELY(origin)) {
        *host_byte(origin, address) = value;
    } else {
        m6809_write_slowly(core->cpu, core->cycles, address, value);
    }
}

CPU_INLINE bool ends_page(uint16_t address)
{
    return address % M6809_PAGE_SIZE == M6809_PAGE_SIZE - 1;
}

CPU_INLINE uint16_t read_word(const core *core, uint16_t address)
{
    uintptr_t origin = origin_at(core->cpu->memory.read_origins, address);
    if (LIKELY(origin) && LIKELY(!ends_page(address))) {
        return nd_get_be16(host_byte(origin, address));
    }
    return m6809_read_word_slowly(core->cpu, core->cycles, address);
}

CPU_INLINE void write_word(const core *core, uint16_t address, uint16_t value)
{
    uintptr_t origin = origin_at(core->cpu->memory.write_origins, address);
    if (LIKELY(origin) && LIKELY(!ends_page(address))) {
        nd_put_be16(host_byte(origin, address), value);
    } else {
        m6809_write_slowly(core->cpu, core->cycles, address, (uint8_t)(value >> 8));
        m6809_write_slowly(core->cpu, core->cycles, (uint16_t)(address + 1), (uint8_t)value);
    }
}

CPU_INLINE uint8_t fetch_byte(core *core)
{
    return *host_byte(core->origin, core->pc++);
}

CPU_INLINE uint16_t fetch_word(core *core)
{
    core->pc += 2;
    return nd_get_be16(host_byte(core->origin, core->pc - 2));
}

CPU_INLINE uint16_t sign_extend(uint8_t byte)
{
    return (uint16_t)(int8_t)byte;
}

CPU_INLINE uint16_t get_d(const core *core)
{
    return (uint16_t)(core->a << 8 | core->b);
}

CPU_INLINE void set_d(core *core, uint16_t value)
{
    core->a = (uint8_t)(value >> 8);
    core->b = (uint8_t)value;
}

CPU_INLINE void set_pointer(core *core, unsigned target, uint16_t value)
{
    core->cpu->registers.pointers[target] = value;
    core->cpu->nmi_armed |= target == REGISTER_S;
}

/* These return their result cut to size, with N and Z set by it. */
CPU_INLINE uint8_t result_byte(core *core, unsigned value)
{
    core->result = (uint32_t)(int8_t)value;
    return (uint8_t)value;
}

CPU_INLINE uint16_t result_word(core *core, unsigned value)
{
    core->result = (uint16_t)value;
    return (uint16_t)value;
}

/* Loads, stores and logic also clear V. */
CPU_INLINE uint8_t move_byte(core *core, unsigned value)
{
    core->overflow = 0;
    return result_byte(core, value);
}

CPU_INLINE uint16_t move_word(core *core, unsigned value)
{
    core->overflow = 0;
    return result_word(core, value);
}

CPU_INLINE uint8_t add_bytes(core *core, unsigned left, unsigned right, unsigned carry)
{
    unsigned sum = left + right + carry;
    uint8_t *cc = &core->cpu->registers.cc;
    *cc = (uint8_t)((*cc & ~(unsigned)M6809_HALF_CARRY) | ((left ^ right ^ sum) & 0x10) << 1);
    core->overflow = (left ^ sum) & (right ^ sum);
    core->carry = sum >> 8;
    return result_byte(core, sum);
}

CPU_INLINE uint8_t subtract_bytes(core *core, unsigned left, unsigned right, unsigned borrow)
{
    unsigned difference = left - right - borrow;
    core->overflow = (left ^ right) & (left ^ difference);
    core->carry = difference >> 8 & 1;
    return result_byte(core, difference);
}

CPU_INLINE uint16_t add_words(core *core, unsigned left, unsigned right)
{
    unsigned sum = left + right;
    core->overflow = ((left ^ sum) & (right ^ sum)) >> 8;
    core->carry = sum >> 16;
    return result_word(core, sum);
}

CPU_INLINE uint16_t subtract_words(core *core, unsigned left, unsigned right)
{
    unsigned difference = left - right;
    core->overflow = ((left ^ right) & (left ^ difference)) >> 8;
    core->carry = difference >> 16 & 1;
    return result_word(core, difference);
}

CPU_INLINE uint8_t shift_left(core *core, unsigned value, unsigned low_bit)
{
    core->overflow = value ^ value << 1;
    core->carry = value >> 7;
    return result_byte(core, value << 1 | low_bit);
}

CPU_INLINE uint8_t shift_right(core *core, unsigned value, unsigned high_bit)
{
    core->carry = value & 1;
    return result_byte(core, value >> 1 | high_bit << 7);
}

CPU_INLINE uint8_t increment(core *core, unsigned value)
{
    core->overflow = ~value & (value + 1);
    return result_byte(core, value + 1);
}

CPU_INLINE uint8_t decrement(core *core, unsigned value)
{
    core->overflow = value & ~(value - 1);
    return result_byte(core, value - 1);
}

#endif
