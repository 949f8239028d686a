/* The 6809's instructions that move whole registers: PSH, PUL, TFR and EXG. */
#ifndef EMU_CPU_M6809_TRANSFER_H
#define EMU_CPU_M6809_TRANSFER_H

#include "cpu/m6809/core.h"

/* Registers by their numbers in EXG and TFR. */
enum { CODE_D, CODE_X, CODE_Y, CODE_U, CODE_S, CODE_PC, CODE_A = 8, CODE_B, CODE_CC, CODE_DP };

/* Bits of a PSH or PUL postbyte. */
enum {
    STACKED_CC = 0x01,
    STACKED_A = 0x02,
    STACKED_B = 0x04,
    STACKED_DP = 0x08,
    STACKED_X = 0x10,
    STACKED_Y = 0x20,
    STACKED_OTHER_STACK = 0x40,
    STACKED_PC = 0x80,
    STACKED_ALL = 0xFF,
};

/* The data sheet leaves transfers of unlike sizes undefined; the chip drives unused bits high. */
CPU_INLINE uint16_t get_register(const core *core, unsigned code)
{
    switch (code) {
    case CODE_D:
        return get_d(core);
    case CODE_X:
    case CODE_Y:
    case CODE_U:
    case CODE_S:
        return core->cpu->registers.pointers[code - CODE_X];
    case CODE_PC:
        return (uint16_t)core->pc;
    case CODE_A:
        return 0xFF00 | core->a;
    case CODE_B:
        return 0xFF00 | core->b;
    case CODE_CC:
        return 0xFF00 | get_cc(core);
    case CODE_DP:
        return 0xFF00 | core->cpu->registers.dp;
    default:
        return 0xFFFF;
    }
}

CPU_INLINE void set_register(core *core, unsigned code, uint16_t value)
{
    switch (code) {
    case CODE_D:
        set_d(core, value);
        break;
    case CODE_X:
    case CODE_Y:
    case CODE_U:
    case CODE_S:
        set_pointer(core, code - CODE_X, value);
        break;
    case CODE_PC:
        set_pc(core, value);
        break;
    case CODE_A:
        core->a = (uint8_t)value;
        break;
    case CODE_B:
        core->b = (uint8_t)value;
        break;
    case CODE_CC:
        set_cc(core, (uint8_t)value);
        break;
    case CODE_DP:
        core->cpu->registers.dp = (uint8_t)value;
        break;
    default:
        break;
    }
}

CPU_INLINE void transfer(core *core, uint8_t postbyte)
{
    set_register(core, postbyte & 0x0F, get_register(core, postbyte >> 4));
}

CPU_INLINE void exchange(core *core, uint8_t postbyte)
{
    uint16_t target = get_register(core, postbyte & 0x0F);
    transfer(core, postbyte);
    set_register(core, postbyte >> 4, target);
}

CPU_INLINE void push_byte(core *core, unsigned stack, unsigned value)
{
    core->cycles++;
    write_byte(core, --core->cpu->registers.pointers[stack], (uint8_t)value);
}

CPU_INLINE uint8_t pull_byte(core *core, unsigned stack)
{
    core->cycles++;
    return read_byte(core, core->cpu->registers.pointers[stack]++);
}

CPU_INLINE void push_if(core *core, unsigned stack, bool is_wanted, unsigned code)
{
    if (is_wanted) {
        uint16_t value = get_register(core, code);
        push_byte(core, stack, value);
        if (code < CODE_A) {
            push_byte(core, stack, value >> 8);
        }
    }
}

CPU_INLINE void pull_if(core *core, unsigned stack, bool is_wanted, unsigned code)
{
    if (is_wanted) {
        uint16_t value = pull_byte(core, stack);
        if (code < CODE_A) {
            value = (uint16_t)(value << 8 | pull_byte(core, stack));
        }
        set_register(core, code, value);
    }
}

CPU_INLINE void push(core *core, unsigned stack, unsigned set)
{
    push_if(core, stack, set & STACKED_PC, CODE_PC);
    push_if(core, stack, set & STACKED_OTHER_STACK, stack == REGISTER_U ? CODE_S : CODE_U);
    push_if(core, stack, set & STACKED_Y, CODE_Y);
    push_if(core, stack, set & STACKED_X, CODE_X);
    push_if(core, stack, set & STACKED_DP, CODE_DP);
    push_if(core, stack, set & STACKED_B, CODE_B);
    push_if(core, stack, set & STACKED_A, CODE_A);
    push_if(core, stack, set & STACKED_CC, CODE_CC);
}

CPU_INLINE void pull(core *core, unsigned stack, unsigned set)
{
    pull_if(core, stack, set & STACKED_CC, CODE_CC);
    pull_if(core, stack, set & STACKED_A, CODE_A);
    pull_if(core, stack, set & STACKED_B, CODE_B);
    pull_if(core, stack, set & STACKED_DP, CODE_DP);
    pull_if(core, stack, set & STACKED_X, CODE_X);
    pull_if(core, stack, set & STACKED_Y, CODE_Y);
    pull_if(core, stack, set & STACKED_OTHER_STACK, stack == REGISTER_U ? CODE_S : CODE_U);
    pull_if(core, stack, set & STACKED_PC, CODE_PC);
}

#endif
