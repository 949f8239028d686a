/*
 * The Z80's working registers and machine cycles. The instruction groups beside this file are
 * headers of inline functions, so that all of them melt into z80_execute and the compiler can keep
 * a `z80_core` in the host's registers. Time is counted by the machine cycle, as in the chip.
 */
#ifndef EMU_CPU_Z80_CORE_H
#define EMU_CPU_Z80_CORE_H

#include "cpu/inline.h"
#include "cpu/z80.h"

/*
 * Cases for opcodes that differ only in a field. Each gets its own copy of the inline `group`, in
 * which the compiler has already decoded the opcode.
 */
#define ONE(opcode, group)   \
    case opcode:             \
        group(core, opcode); \
        break
#define TWO(first, step, group) \
    ONE(first, group);          \
    ONE((first) + (step), group)
#define FOUR(first, step, group) \
    TWO(first, step, group);     \
    TWO((first) + 2 * (step), step, group)
#define EIGHT(first, step, group) \
    FOUR(first, step, group);     \
    FOUR((first) + 4 * (step), step, group)

enum { FETCH_CYCLES = 4, MEMORY_CYCLES = 3, PORT_CYCLES = 4 };
enum { REFRESH_COUNT = 0x7F, HIDDEN_FLAGS = Z80_BIT_5 | Z80_BIT_3 };
enum { MARK_ZONE = 1, MARK_TRAP = 2 };

/* As numbered in opcodes. */
enum operand { REG_B, REG_C, REG_D, REG_E, REG_H, REG_L, AT_HL, REG_A };
enum pair { PAIR_BC, PAIR_DE, PAIR_HL, PAIR_SP_OR_AF };

/* The busiest registers. The others are used where they are, in `cpu->registers`. */
typedef struct z80_core {
    z80 *cpu;
    uint64_t cycles;
    uint16_t pc, bc, de, hl;
    uint8_t a, f;
    uint8_t refresh; /* bits 6-0 of R */
} z80_core;

/* Runs one instruction, and then others until `pause_at` or a trap or the zone's border. */
void z80_execute(z80 *cpu);

/* Accesses to pages that are not mapped, and every write under a debugger. */
__attribute__((cold)) uint8_t z80_read_bus(z80 *cpu, uint16_t address);
__attribute__((cold)) void z80_write_bus(z80 *cpu, uint16_t address, uint8_t value);

CPU_INLINE uint8_t with_refresh_count(uint8_t r, uint64_t count)
{
    return (uint8_t)((r & ~REFRESH_COUNT) | (uint8_t)(count & REFRESH_COUNT));
}

/* An opcode's fields: bits 5-3, bits 2-0 and bits 5-4. */
CPU_INLINE unsigned middle_field(uint8_t opcode)
{
    return opcode >> 3 & 7;
}

CPU_INLINE unsigned low_field(uint8_t opcode)
{
    return opcode & 7;
}

CPU_INLINE unsigned pair_field(uint8_t opcode)
{
    return opcode >> 4 & 3;
}

CPU_INLINE void idle(z80_core *core, unsigned cycles)
{
    core->cycles += cycles;
}

CPU_INLINE void set_memptr(z80_core *core, unsigned address)
{
    core->cpu->registers.memptr = (uint16_t)address;
}

/* For flags that were worked out, as opposed to moved in by POP AF or EX AF,AF'. */
CPU_INLINE void set_flags(z80_core *core, unsigned flags)
{
    core->f = (uint8_t)flags;
    core->cpu->registers.q = core->f;
}

CPU_INLINE uint8_t read_byte(z80_core *core, uint16_t address)
{
    const uint8_t *page = core->cpu->read_pages[address / Z80_PAGE_SIZE];
    idle(core, MEMORY_CYCLES);
    if (page) {
        return page[address % Z80_PAGE_SIZE];
    }
    core->cpu->cycles = core->cycles;
    return z80_read_bus(core->cpu, address);
}

CPU_INLINE void write_byte(z80_core *core, uint16_t address, uint8_t value)
{
    uint8_t *page = core->cpu->write_pages[address / Z80_PAGE_SIZE];
    idle(core, MEMORY_CYCLES);
    if (page) {
        page[address % Z80_PAGE_SIZE] = value;
        return;
    }
    core->cpu->cycles = core->cycles;
    z80_write_bus(core->cpu, address, value);
}

CPU_INLINE uint16_t read_word(z80_core *core, uint16_t address)
{
    uint8_t low = read_byte(core, address);
    return z80_pair(read_byte(core, (uint16_t)(address + 1)), low);
}

CPU_INLINE uint8_t fetch_byte(z80_core *core)
{
    return read_byte(core, core->pc++);
}

CPU_INLINE uint16_t fetch_word(z80_core *core)
{
    uint8_t low = fetch_byte(core);
    return z80_pair(fetch_byte(core), low);
}

CPU_INLINE uint8_t fetch_opcode(z80_core *core)
{
    core->refresh++;
    idle(core, FETCH_CYCLES - MEMORY_CYCLES);
    return fetch_byte(core);
}

CPU_INLINE void push(z80_core *core, uint16_t value)
{
    uint16_t top = (uint16_t)(core->cpu->registers.sp - 2);
    core->cpu->registers.sp = top;
    idle(core, 1);
    write_byte(core, (uint16_t)(top + 1), z80_high(value));
    write_byte(core, top, z80_low(value));
}

CPU_INLINE uint16_t pop(z80_core *core)
{
    uint16_t top = core->cpu->registers.sp;
    core->cpu->registers.sp = (uint16_t)(top + 2);
    return read_word(core, top);
}

CPU_INLINE uint8_t read_port(z80_core *core, uint16_t port)
{
    idle(core, PORT_CYCLES);
    core->cpu->cycles = core->cycles;
    return z80_in(core->cpu, port);
}

CPU_INLINE void write_port(z80_core *core, uint16_t port, uint8_t value)
{
    idle(core, PORT_CYCLES);
    core->cpu->cycles = core->cycles;
    z80_out(core->cpu, port, value);
}

CPU_INLINE uint8_t get_operand(z80_core *core, unsigned operand)
{
    switch (operand) {
    case REG_B:
        return z80_high(core->bc);
    case REG_C:
        return z80_low(core->bc);
    case REG_D:
        return z80_high(core->de);
    case REG_E:
        return z80_low(core->de);
    case REG_H:
        return z80_high(core->hl);
    case REG_L:
        return z80_low(core->hl);
    case AT_HL:
        return read_byte(core, core->hl);
    default:
        return core->a;
    }
}

CPU_INLINE void set_operand(z80_core *core, unsigned operand, uint8_t value)
{
    switch (operand) {
    case REG_B:
        core->bc = z80_pair(value, z80_low(core->bc));
        break;
    case REG_C:
        core->bc = z80_pair(z80_high(core->bc), value);
        break;
    case REG_D:
        core->de = z80_pair(value, z80_low(core->de));
        break;
    case REG_E:
        core->de = z80_pair(z80_high(core->de), value);
        break;
    case REG_H:
        core->hl = z80_pair(value, z80_low(core->hl));
        break;
    case REG_L:
        core->hl = z80_pair(z80_high(core->hl), value);
        break;
    case AT_HL:
        write_byte(core, core->hl, value);
        break;
    default:
        core->a = value;
    }
}

CPU_INLINE uint16_t get_pair(const z80_core *core, unsigned pair)
{
    switch (pair) {
    case PAIR_BC:
        return core->bc;
    case PAIR_DE:
        return core->de;
    case PAIR_HL:
        return core->hl;
    default:
        return core->cpu->registers.sp;
    }
}

CPU_INLINE void set_pair(z80_core *core, unsigned pair, unsigned value)
{
    switch (pair) {
    case PAIR_BC:
        core->bc = (uint16_t)value;
        break;
    case PAIR_DE:
        core->de = (uint16_t)value;
        break;
    case PAIR_HL:
        core->hl = (uint16_t)value;
        break;
    default:
        core->cpu->registers.sp = (uint16_t)value;
    }
}

#endif
