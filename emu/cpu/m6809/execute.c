/* The 6809's instruction loop: look the opcode up, find its operand's address, carry it out. */
#include "cpu/m6809/control.h"
#include "cpu/m6809/transfer.h"
#include "cpu/opcode_rows.h"
#include "program/m6809_map.h"

enum { BLANK_RUN = 8 };

/* An instruction whose operand has been found. An immediate operand is yet to be fetched. */
typedef struct instruction {
    const m6809_opcode *opcode;
    uint16_t address;
} instruction;

/* False for an undefined postbyte. */
static bool find_long_form(core *core, uint8_t postbyte, uint16_t *address)
{
    static const uint8_t cycles[] = {2, 3, 2, 3, 0, 1, 1, 0, 1, 4, 0, 4, 1, 5, 0, 2};
    uint16_t *base = &core->cpu->registers.pointers[postbyte >> 5 & 3];
    unsigned form = postbyte & POSTBYTE_FORM;
    core->cycles += cycles[form];
    switch (form) {
    case INDEXED_INCREMENT:
    case INDEXED_INCREMENT_2:
        *address = *base;
        *base = (uint16_t)(*base + 1 + (form & 1));
        break;
    case INDEXED_DECREMENT:
    case INDEXED_DECREMENT_2:
        *address = *base = (uint16_t)(*base - 1 - (form & 1));
        break;
    case INDEXED_PLAIN:
        *address = *base;
        break;
    case INDEXED_BY_B:
        *address = *base + sign_extend(core->b);
        break;
    case INDEXED_BY_A:
        *address = *base + sign_extend(core->a);
        break;
    case INDEXED_BY_D:
        *address = *base + get_d(core);
        break;
    case INDEXED_BY_BYTE:
    case INDEXED_PC_BY_BYTE:
        *address = sign_extend(fetch_byte(core));
        *address = (uint16_t)(*address + (form == INDEXED_BY_BYTE ? *base : core->pc));
        break;
    case INDEXED_BY_WORD:
    case INDEXED_PC_BY_WORD:
        *address = fetch_word(core);
        *address = (uint16_t)(*address + (form == INDEXED_BY_WORD ? *base : core->pc));
        break;
    default:
        if (form != INDEXED_ABSOLUTE || !(postbyte & POSTBYTE_INDIRECT)) {
            return false;
        }
        *address = fetch_word(core);
        break;
    }
    if (postbyte & POSTBYTE_INDIRECT) {
        core->cycles += 3;
        *address = read_word(core, *address);
    }
    return true;
}

/* The commonest forms are inlined. The rest work on a copy, which keeps `core` in registers. */
CPU_INLINE bool find_indexed(core *core, uint16_t *address)
{
    size_t postbyte = fetch_byte(core);
    uint16_t *pointers = core->cpu->registers.pointers;
    if (LIKELY(postbyte < POSTBYTE_LONG_FORM)) {
        core->cycles++;
        *address = (uint16_t)(pointers[postbyte >> 5] + ((int8_t)(postbyte << 3) >> 3));
        return true;
    }
    uint16_t *base = &pointers[postbyte >> 5 & 3];
    size_t form = postbyte & (POSTBYTE_INDIRECT | POSTBYTE_FORM);
    if (form == INDEXED_PLAIN) {
        *address = *base;
    } else if (form == INDEXED_INCREMENT) {
        core->cycles += 2;
        *address = (*base)++;
    } else if (form == INDEXED_BY_BYTE) {
        core->cycles++;
        *address = *base + sign_extend(fetch_byte(core));
    } else {
        struct core copy = {
            .cpu = core->cpu, .cycles = core->cycles, .origin = core->origin, .pc = core->pc};
        set_d(&copy, get_d(core));
        uint16_t found = 0;
        bool is_defined = find_long_form(&copy, (uint8_t)postbyte, &found);
        core->cycles = copy.cycles;
        core->pc = copy.pc;
        *address = found;
        return is_defined;
    }
    return true;
}

CPU_INLINE bool find_operand(core *core, m6809_mode mode, uint16_t *address)
{
    if (mode <= MODE_IMMEDIATE_WORD) {
        *address = 0;
    } else if (mode >= MODE_RELATIVE) {
        *address = mode == MODE_RELATIVE ? sign_extend(fetch_byte(core)) : fetch_word(core);
        *address += (uint16_t)core->pc;
    } else if (mode == MODE_INDEXED) {
        return find_indexed(core, address);
    } else if (mode == MODE_EXTENDED) {
        *address = fetch_word(core);
    } else {
        *address = (uint16_t)(core->cpu->registers.dp << 8 | fetch_byte(core));
    }
    return true;
}

CPU_INLINE uint8_t *accumulator(core *core, instruction at)
{
    return at.opcode->target == REGISTER_A ? &core->a : &core->b;
}

/* The operand of an instruction such as INC, which is an accumulator or a byte of memory. */
CPU_INLINE uint8_t load(core *core, instruction at)
{
    return at.opcode->mode == MODE_INHERENT ? *accumulator(core, at) : read_byte(core, at.address);
}

CPU_INLINE void store(core *core, instruction at, uint8_t value)
{
    if (at.opcode->mode == MODE_INHERENT) {
        *accumulator(core, at) = value;
    } else {
        write_byte(core, at.address, value);
    }
}

CPU_INLINE void branch_if(core *core, instruction at, bool is_taken)
{
    if (is_taken) {
        set_pc(core, at.address);
    }
}

/* Conditions come in pairs: the odd opcode branches on one of these, the even on its opposite. */
CPU_INLINE void branch(core *core, instruction at)
{
    bool is_less = is_negative(core) != has_overflowed(core);
    const bool holds[] = {
        false,                        /* BRN */
        core->carry || is_zero(core), /* BLS */
        core->carry,                  /* BCS */
        is_zero(core),                /* BEQ */
        has_overflowed(core),         /* BVS */
        is_negative(core),            /* BMI */
        is_less,                      /* BLT */
        is_less || is_zero(core),     /* BLE */
    };
    bool is_taken = holds[at.opcode->target >> 1 & 7] == (at.opcode->target & 1);
    core->cycles += is_taken && at.opcode->mode == MODE_LONG_RELATIVE;
    branch_if(core, at, is_taken);
}

CPU_INLINE void call(core *core, uint16_t address)
{
    core->cpu->registers.s -= 2;
    write_word(core, core->cpu->registers.s, (uint16_t)core->pc);
    set_pc(core, address);
}

CPU_INLINE void multiply(core *core)
{
    set_d(core, (uint16_t)(core->a * core->b));
    set_negative_and_zero(core, is_negative(core), get_d(core) == 0);
    core->carry = core->b >> 7;
}

CPU_INLINE void adjust_decimal(core *core)
{
    unsigned sum = core->a;
    core->carry |= sum > 0x99;
    if ((core->cpu->registers.cc & M6809_HALF_CARRY) || (sum & 0x0F) > 9) {
        sum += 0x06;
    }
    core->a = move_byte(core, core->carry ? sum + 0x60 : sum);
}

CPU_INLINE void control(core *core, instruction at)
{
    uint8_t mask = at.opcode->mode == MODE_IMMEDIATE ? fetch_byte(core) : 0;
    core_save(core);
    m6809_control(core->cpu, at.opcode, mask);
    *core = core_load(core->cpu);
}

static bool is_blank(const m6809 *cpu, uint16_t address)
{
    for (unsigned offset = 0; offset < BLANK_RUN; offset++) {
        if (m6809_peek(cpu, (uint16_t)(address + offset)) != 0) {
            return false;
        }
    }
    return true;
}

/* The operands of the instruction being executed. */
#define ACCUMULATOR (*accumulator(core, at))
#define POINTER registers->pointers[at.opcode->target]
#define BYTE (at.opcode->mode == MODE_IMMEDIATE ? fetch_byte(core) : read_byte(core, at.address))
#define WORD \
    (at.opcode->mode == MODE_IMMEDIATE_WORD ? fetch_word(core) : read_word(core, at.address))

/* Returns M6809_DEADLINE if the run may go on. */
/* NOLINTNEXTLINE(readability-function-size): a line for each operation */
CPU_INLINE m6809_stop execute(core *core, instruction at)
{
    m6809_registers *registers = &core->cpu->registers;
    uint8_t value;
    /* clang-format off */
    switch ((m6809_operation)at.opcode->operation) {
    case OP_ADC: ACCUMULATOR = add_bytes(core, ACCUMULATOR, BYTE, core->carry); break;
    case OP_ADD: ACCUMULATOR = add_bytes(core, ACCUMULATOR, BYTE, 0); break;
    case OP_SBC: ACCUMULATOR = subtract_bytes(core, ACCUMULATOR, BYTE, core->carry); break;
    case OP_SUB: ACCUMULATOR = subtract_bytes(core, ACCUMULATOR, BYTE, 0); break;
    case OP_CMP: subtract_bytes(core, ACCUMULATOR, BYTE, 0); break;
    case OP_AND: ACCUMULATOR = move_byte(core, ACCUMULATOR & BYTE); break;
    case OP_BIT: move_byte(core, ACCUMULATOR & BYTE); break;
    case OP_EOR: ACCUMULATOR = move_byte(core, ACCUMULATOR ^ BYTE); break;
    case OP_OR:  ACCUMULATOR = move_byte(core, ACCUMULATOR | BYTE); break;
    case OP_LD:  ACCUMULATOR = move_byte(core, BYTE); break;
    case OP_ST:  write_byte(core, at.address, move_byte(core, ACCUMULATOR)); break;

    case OP_ASL: store(core, at, shift_left(core, load(core, at), 0)); break;
    case OP_ROL: store(core, at, shift_left(core, load(core, at), core->carry)); break;
    case OP_LSR: store(core, at, shift_right(core, load(core, at), 0)); break;
    case OP_ROR: store(core, at, shift_right(core, load(core, at), core->carry)); break;
    case OP_DEC: store(core, at, decrement(core, load(core, at))); break;
    case OP_INC: store(core, at, increment(core, load(core, at))); break;
    case OP_TST: move_byte(core, load(core, at)); break;
    case OP_ASR:
        value = load(core, at);
        store(core, at, shift_right(core, value, value >> 7));
        break;
    case OP_CLR:
        load(core, at); /* a port sees this read */
        store(core, at, subtract_bytes(core, 0, 0, 0));
        break;
    case OP_COM:
        store(core, at, move_byte(core, load(core, at) ^ 0xFFU));
        core->carry = 1;
        break;
    case OP_NEG:
        if (at.opcode->mode == MODE_DIRECT && is_blank(core->cpu, (uint16_t)(core->pc - 2))) {
            return M6809_BLANK_MEMORY;
        }
        store(core, at, subtract_bytes(core, 0, load(core, at), 0));
        break;

    case OP_ADDD:  set_d(core, add_words(core, get_d(core), WORD)); break;
    case OP_SUBD:  set_d(core, subtract_words(core, get_d(core), WORD)); break;
    case OP_CMPD:  subtract_words(core, get_d(core), WORD); break;
    case OP_LDD:   set_d(core, move_word(core, WORD)); break;
    case OP_STD:   write_word(core, at.address, move_word(core, get_d(core))); break;
    case OP_CMP16: subtract_words(core, POINTER, WORD); break;
    case OP_LD16:  set_pointer(core, at.opcode->target, move_word(core, WORD)); break;
    case OP_ST16:  write_word(core, at.address, move_word(core, POINTER)); break;
    case OP_LEA_STACK: set_pointer(core, at.opcode->target, at.address); break;
    case OP_LEA:
        POINTER = at.address;
        set_negative_and_zero(core, is_negative(core), at.address == 0);
        break;

    case OP_BCC: branch_if(core, at, !core->carry); break;
    case OP_BCS: branch_if(core, at, core->carry); break;
    case OP_BEQ: branch_if(core, at, is_zero(core)); break;
    case OP_BNE: branch_if(core, at, !is_zero(core)); break;
    case OP_BRANCH: branch(core, at); break;
    case OP_JMP: set_pc(core, at.address); break;
    case OP_JSR: call(core, at.address); break;
    case OP_RTS:
        set_pc(core, read_word(core, registers->s));
        registers->s += 2;
        break;

    case OP_ABX:   registers->x += core->b; break;
    case OP_MUL:   multiply(core); break;
    case OP_SEX:   set_d(core, result_word(core, sign_extend(core->b))); break;
    case OP_ANDCC: set_cc(core, get_cc(core) & BYTE); break;
    case OP_ORCC:  set_cc(core, get_cc(core) | BYTE); break;
    case OP_NOP:   break;
    case OP_DAA:   adjust_decimal(core); break;
    case OP_PSH:   push(core, at.opcode->target, BYTE); break;
    case OP_PUL:   pull(core, at.opcode->target, BYTE); break;
    case OP_TFR:   transfer(core, BYTE); break;
    case OP_EXG:   exchange(core, BYTE); break;
    case OP_CWAI: case OP_RTI: case OP_SWI: case OP_SYNC:
        control(core, at);
        break;
    case OP_ILLEGAL: case OP_PREFIX:
        return M6809_ILLEGAL;
    default:
        __builtin_unreachable();
    }
    /* clang-format on */
    return M6809_DEADLINE;
}

CPU_INLINE m6809_stop run_opcode(core *core, const m6809_opcode *opcode)
{
    instruction at = {.opcode = opcode};
    core->cycles += opcode->cycles;
    return find_operand(core, opcode->mode, &at.address) ? execute(core, at) : M6809_ILLEGAL;
}

/*
 * Each opcode has a label, at which the compiler folds its row of the map into code of its own.
 * That ends by jumping straight to the next, which takes the labels as values of gcc and clang.
 */
/* clang-format off */
#define OPCODES \
    EIGHT(0x00, 1, RUN) EIGHT(0x08, 1, RUN) EIGHT(0x18, 1, RUN) \
    TWO(0x10, 1, goto prefixed) TWO(0x12, 1, RUN) FOUR(0x14, 1, RUN) \
    EIGHT(0x20, 1, RUN) EIGHT(0x28, 1, RUN) EIGHT(0x30, 1, RUN) EIGHT(0x38, 1, RUN) \
    EIGHT(0x40, 1, RUN) EIGHT(0x48, 1, RUN) EIGHT(0x50, 1, RUN) EIGHT(0x58, 1, RUN) \
    EIGHT(0x60, 1, RUN) EIGHT(0x68, 1, RUN) EIGHT(0x70, 1, RUN) EIGHT(0x78, 1, RUN) \
    EIGHT(0x80, 1, RUN) EIGHT(0x88, 1, RUN) EIGHT(0x90, 1, RUN) EIGHT(0x98, 1, RUN) \
    EIGHT(0xA0, 1, RUN) EIGHT(0xA8, 1, RUN) EIGHT(0xB0, 1, RUN) EIGHT(0xB8, 1, RUN) \
    EIGHT(0xC0, 1, RUN) EIGHT(0xC8, 1, RUN) EIGHT(0xD0, 1, RUN) EIGHT(0xD8, 1, RUN) \
    EIGHT(0xE0, 1, RUN) EIGHT(0xE8, 1, RUN) EIGHT(0xF0, 1, RUN) EIGHT(0xF8, 1, RUN) \
    EIGHT(0x120, 1, RUN) EIGHT(0x128, 1, RUN)  /* the long branches */ \
    FOUR(0x183, 16, RUN) FOUR(0x18C, 16, RUN)  /* CMPD, CMPY */ \
    FOUR(0x283, 16, RUN) FOUR(0x28C, 16, RUN)  /* CMPU, CMPS */ \
    EIGHT(0x18E, 16, RUN) EIGHT(0x18F, 16, RUN) /* LDY, LDS; STY, STS */ \
    TWO(0x13F, 0x100, RUN)                     /* SWI2, SWI3 */
/* clang-format on */

#define RUN stop = run_opcode(core, &m6809_opcodes[opcode])

CPU_INLINE bool goes_on(const core *core)
{
    const m6809 *cpu = core->cpu;
    return LIKELY(core->cycles < cpu->next_check) && LIKELY(cpu->memory.marks[core->pc] == 0);
}

CPU_INLINE uint8_t fetch_opcode(core *core)
{
    core->cpu->last_instruction = (uint16_t)core->pc;
    return fetch_byte(core);
}

#pragma GCC diagnostic ignored "-Wpedantic"

/* NOLINTNEXTLINE(readability-function-size): a label for each opcode */
m6809_stop m6809_execute(m6809 *cpu, uint64_t next_check)
{
/* NOLINTNEXTLINE(bugprone-macro-parentheses): a label takes none */
#define OPCODE(code, label, work) [code] = &&label,
    static const void *const labels[OPCODE_COUNT] = {OPCODES};
#undef OPCODE
    core state = core_load(cpu);
    core *core = &state;
    m6809_stop stop;
    unsigned opcode;
    cpu->next_check = next_check;
    core->origin = (uintptr_t)m6809_find_code(cpu) - core->pc;
    goto *labels[fetch_opcode(core)];

#define OPCODE(code, label, work)                  \
    label:                                         \
    opcode = (code);                               \
    work;                                          \
    if (stop == M6809_DEADLINE && goes_on(core)) { \
        goto *labels[fetch_opcode(core)];          \
    }                                              \
    goto done;
    OPCODES

prefixed:
    opcode = m6809_opcodes[opcode].target * (unsigned)OPCODE_PAGE_2 + fetch_byte(core);
    if (labels[opcode] != NULL) {
        goto *labels[opcode];
    }
    stop = M6809_ILLEGAL;

done:
    if (stop != M6809_DEADLINE) {
        core->pc = cpu->last_instruction;
    }
    core_save(core);
    return stop;
}
