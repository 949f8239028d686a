/* The 6809's instruction loop: look the opcode up, find its operand's address, carry it out. */
#include "cpu/m6809/control.h"
#include "cpu/m6809/core.h"
#include "program/m6809_map.h"

enum { BLANK_RUN = 8 };

/* An instruction whose operand has been found. An immediate operand has an address too. */
typedef struct instruction {
    const m6809_opcode *opcode;
    uint16_t address;
} instruction;

/* False for an undefined postbyte. */
static bool find_long_form(core *core, uint8_t postbyte, uint16_t *address)
{
    static const uint8_t cycles[] = {2, 3, 2, 3, 0, 1, 1, 0, 1, 4, 0, 4, 1, 5, 0, 2};
    m6809_registers *registers = &core->cpu->registers;
    uint16_t *base = &registers->pointers[postbyte >> 5 & 3];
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
        *address = *base + sign_extend(registers->b);
        break;
    case INDEXED_BY_A:
        *address = *base + sign_extend(registers->a);
        break;
    case INDEXED_BY_D:
        *address = *base + get_d(registers);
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

/* The three commonest forms are inlined. The rest work on a copy, which keeps `core` in registers.
 */
CPU_INLINE bool find_indexed(core *core, uint16_t *address)
{
    uint8_t postbyte = fetch_byte(core);
    uint16_t *base = &core->cpu->registers.pointers[postbyte >> 5 & 3];
    unsigned form = postbyte & (POSTBYTE_INDIRECT | POSTBYTE_FORM);
    if (!(postbyte & POSTBYTE_LONG_FORM)) {
        core->cycles++;
        *address = (uint16_t)(*base + (postbyte & 0x0F) - (postbyte & 0x10));
    } else if (form == INDEXED_PLAIN) {
        *address = *base;
    } else if (form == INDEXED_INCREMENT) {
        core->cycles += 2;
        *address = (*base)++;
    } else {
        struct core copy = {.cpu = core->cpu, .cycles = core->cycles, .pc = core->pc};
        uint16_t found = 0;
        bool is_defined = find_long_form(&copy, postbyte, &found);
        core->cycles = copy.cycles;
        core->pc = copy.pc;
        *address = found;
        return is_defined;
    }
    return true;
}

CPU_INLINE bool find_operand(core *core, m6809_mode mode, uint16_t *address)
{
    if (mode == MODE_INHERENT) {
        *address = 0;
    } else if (mode <= MODE_IMMEDIATE_WORD) {
        *address = core->pc;
        core->pc = (uint16_t)(core->pc + (mode == MODE_IMMEDIATE ? 1 : 2));
    } else if (mode >= MODE_RELATIVE) {
        *address = mode == MODE_RELATIVE ? sign_extend(fetch_byte(core)) : fetch_word(core);
        *address += core->pc;
    } else if (mode == MODE_INDEXED) {
        return find_indexed(core, address);
    } else if (mode == MODE_EXTENDED) {
        *address = fetch_word(core);
    } else {
        *address = (uint16_t)(core->cpu->registers.dp << 8 | fetch_byte(core));
    }
    return true;
}

/* The operand of an instruction such as INC, which is an accumulator or a byte of memory. */
CPU_INLINE uint8_t load(const core *core, instruction at)
{
    return at.opcode->mode == MODE_INHERENT ? core->cpu->registers.accumulators[at.opcode->target]
                                            : read_byte(core, at.address);
}

CPU_INLINE void store(const core *core, instruction at, uint8_t value)
{
    if (at.opcode->mode == MODE_INHERENT) {
        core->cpu->registers.accumulators[at.opcode->target] = value;
    } else {
        write_byte(core, at.address, value);
    }
}

CPU_INLINE void branch_if(core *core, instruction at, bool is_taken)
{
    if (is_taken) {
        core->pc = at.address;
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
    write_word(core, core->cpu->registers.s, core->pc);
    core->pc = address;
}

CPU_INLINE void multiply(core *core, m6809_registers *registers)
{
    set_d(registers, (uint16_t)(registers->a * registers->b));
    set_negative_and_zero(core, is_negative(core), get_d(registers) == 0);
    core->carry = registers->b >> 7;
}

CPU_INLINE void set_pointer(m6809 *cpu, unsigned target, uint16_t value)
{
    cpu->registers.pointers[target] = value;
    cpu->nmi_armed |= target == REGISTER_S;
}

CPU_INLINE void control(core *core, instruction at)
{
    uint8_t postbyte = at.opcode->mode == MODE_IMMEDIATE ? read_byte(core, at.address) : 0;
    core_save(core);
    m6809_control(core->cpu, at.opcode, postbyte);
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
#define ACCUMULATOR registers->accumulators[at.opcode->target]
#define POINTER registers->pointers[at.opcode->target]
#define BYTE read_byte(core, at.address)
#define WORD read_word(core, at.address)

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
        if (is_blank(core->cpu, (uint16_t)(core->pc - 2))) {
            return M6809_BLANK_MEMORY;
        }
        store(core, at, subtract_bytes(core, 0, load(core, at), 0));
        break;

    case OP_ADDD:  set_d(registers, add_words(core, get_d(registers), WORD)); break;
    case OP_SUBD:  set_d(registers, subtract_words(core, get_d(registers), WORD)); break;
    case OP_CMPD:  subtract_words(core, get_d(registers), WORD); break;
    case OP_LDD:   set_d(registers, move_word(core, WORD)); break;
    case OP_STD:   write_word(core, at.address, move_word(core, get_d(registers))); break;
    case OP_CMP16: subtract_words(core, POINTER, WORD); break;
    case OP_LD16:  set_pointer(core->cpu, at.opcode->target, move_word(core, WORD)); break;
    case OP_ST16:  write_word(core, at.address, move_word(core, POINTER)); break;
    case OP_LEA_STACK: set_pointer(core->cpu, at.opcode->target, at.address); break;
    case OP_LEA:
        POINTER = at.address;
        set_negative_and_zero(core, is_negative(core), at.address == 0);
        break;

    case OP_BCC: branch_if(core, at, !core->carry); break;
    case OP_BCS: branch_if(core, at, core->carry); break;
    case OP_BEQ: branch_if(core, at, is_zero(core)); break;
    case OP_BNE: branch_if(core, at, !is_zero(core)); break;
    case OP_BRANCH: branch(core, at); break;
    case OP_JMP: core->pc = at.address; break;
    case OP_JSR: call(core, at.address); break;
    case OP_RTS:
        core->pc = read_word(core, registers->s);
        registers->s += 2;
        break;

    case OP_ABX:   registers->x += registers->b; break;
    case OP_MUL:   multiply(core, registers); break;
    case OP_SEX:   set_d(registers, result_word(core, sign_extend(registers->b))); break;
    case OP_ANDCC: set_cc(core, get_cc(core) & BYTE); break;
    case OP_ORCC:  set_cc(core, get_cc(core) | BYTE); break;
    case OP_NOP:   break;
    case OP_CWAI: case OP_DAA: case OP_EXG: case OP_PSH: case OP_PUL:
    case OP_RTI: case OP_SWI: case OP_SYNC: case OP_TFR:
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

static bool is_trapped(m6809 *cpu, uint16_t address)
{
    return !cpu->passes_trap && (cpu->traps[address / 8] >> address % 8 & 1);
}

CPU_INLINE m6809_stop run_opcode(core *core, const m6809_opcode *opcode)
{
    instruction at = {.opcode = opcode};
    core->cycles += opcode->cycles;
    return find_operand(core, opcode->mode, &at.address) ? execute(core, at) : M6809_ILLEGAL;
}

/* A case for each opcode lets the compiler fold its row of the map into code of its own. */
#define CASE(code) \
    case code:     \
        return run_opcode(core, &m6809_opcodes[code]);
#define CASES_2(code) CASE(code) CASE((code) + 1)
#define CASES_8(code) CASES_2(code) CASES_2((code) + 2) CASES_2((code) + 4) CASES_2((code) + 6)
#define CASES_32(code) CASES_8(code) CASES_8((code) + 8) CASES_8((code) + 16) CASES_8((code) + 24)

/* NOLINTNEXTLINE(readability-function-size): a case for each opcode */
CPU_INLINE m6809_stop run_instruction(core *core)
{
    const uint8_t *page = core->cpu->runnable[core->pc / M6809_PAGE_SIZE];
    uint8_t code;
    if (LIKELY(page)) {
        code = page[core->pc++ % M6809_PAGE_SIZE];
    } else if (is_trapped(core->cpu, core->pc)) {
        return M6809_TRAP;
    } else {
        code = fetch_byte(core);
    }
    /* clang-format off */
    switch (code) {
    CASES_8(0x00) CASES_8(0x08) CASES_2(0x12) CASES_2(0x14) CASES_2(0x16) CASES_8(0x18)
    CASES_32(0x20) CASES_32(0x40) CASES_32(0x60) CASES_32(0x80) CASES_32(0xA0) CASES_32(0xC0)
    CASES_32(0xE0)
    default: /* the two prefixes */
        return run_opcode(core, &m6809_opcodes[m6809_opcodes[code].target * OPCODE_PAGE_2 +
                                               fetch_byte(core)]);
    }
    /* clang-format on */
}

/* Runs at least one instruction, and goes on until something calls for a check. */
static m6809_stop run_until(m6809 *cpu, uint64_t next_check)
{
    core core = core_load(cpu);
    m6809_stop stop;
    cpu->next_check = next_check;
    do {
        cpu->last_instruction = core.pc;
        stop = run_instruction(&core);
    } while (stop == M6809_DEADLINE && core.cycles < cpu->next_check);
    if (stop != M6809_DEADLINE) {
        core.pc = cpu->last_instruction;
    }
    core_save(&core);
    return stop;
}

static m6809_stop run_awake(m6809 *cpu)
{
    if (cpu->debugger == NULL) {
        return run_until(cpu, cpu->deadline);
    }
    return cpu_debugger_admits(cpu->debugger, cpu->registers.pc) ? run_until(cpu, 0)
                                                                 : M6809_STOPPED;
}

m6809_stop m6809_run(m6809 *cpu, uint64_t deadline)
{
    m6809_stop stop = M6809_DEADLINE;
    cpu->deadline = deadline;
    while (stop == M6809_DEADLINE && cpu->cycles < cpu->deadline &&
           !cpu_debugger_has_stopped(cpu->debugger)) {
        if (!m6809_take_interrupt(cpu)) {
            stop = cpu->sleep == M6809_AWAKE ? run_awake(cpu) : M6809_ASLEEP;
        }
    }
    return cpu_debugger_has_stopped(cpu->debugger) ? M6809_STOPPED : stop;
}

m6809_stop m6809_step(m6809 *cpu)
{
    cpu->passes_trap = true;
    m6809_stop stop = run_until(cpu, 0);
    cpu->passes_trap = false;
    return stop;
}
