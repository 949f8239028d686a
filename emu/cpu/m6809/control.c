/* What the 6809 does between instructions, and the instructions that belong to interrupts. */
#include "cpu/m6809/control.h"

#include "cpu/m6809/transfer.h"
#include "program/m6809_map.h"

enum { BOTH_MASKS = M6809_IRQ_MASK | M6809_FIRQ_MASK, INTERRUPT_CYCLES = 7, WAKING_CYCLES = 3 };

static void stack_state(m6809 *cpu, bool entire)
{
    uint8_t *cc = &cpu->registers.cc;
    *cc = (uint8_t)(entire ? *cc | M6809_ENTIRE : *cc & ~M6809_ENTIRE);
    core core = core_load(cpu);
    push(&core, REGISTER_S, entire ? STACKED_ALL : STACKED_PC | STACKED_CC);
    core_save(&core);
}

static void unstack_state(m6809 *cpu)
{
    core core = core_load(cpu);
    pull(&core, REGISTER_S, STACKED_CC);
    pull(&core, REGISTER_S, get_cc(&core) & M6809_ENTIRE ? STACKED_ALL & ~STACKED_CC : STACKED_PC);
    core_save(&core);
}

static void enter_handler(m6809 *cpu, uint16_t vector, uint8_t masks)
{
    cpu->registers.cc |= masks;
    cpu->registers.pc = m6809_read_word(cpu, vector);
}

static void interrupt(m6809 *cpu, uint16_t vector, uint8_t masks)
{
    if (cpu->sleep == M6809_IN_CWAI) {
        cpu->cycles += WAKING_CYCLES;
    } else {
        cpu->cycles += INTERRUPT_CYCLES;
        stack_state(cpu, vector != M6809_FIRQ_VECTOR);
    }
    cpu->sleep = M6809_AWAKE;
    enter_handler(cpu, vector, masks);
}

bool m6809_take_interrupt(m6809 *cpu)
{
    if (cpu->nmi_pending) {
        cpu->nmi_pending = false;
        interrupt(cpu, M6809_NMI_VECTOR, BOTH_MASKS);
    } else if ((cpu->lines & M6809_FIRQ) && !(cpu->registers.cc & M6809_FIRQ_MASK)) {
        interrupt(cpu, M6809_FIRQ_VECTOR, BOTH_MASKS);
    } else if ((cpu->lines & M6809_IRQ) && !(cpu->registers.cc & M6809_IRQ_MASK)) {
        interrupt(cpu, M6809_IRQ_VECTOR, M6809_IRQ_MASK);
    } else {
        /* A masked interrupt ends SYNC all the same. */
        if (cpu->sleep == M6809_IN_SYNC && (cpu->lines & (M6809_IRQ | M6809_FIRQ))) {
            cpu->sleep = M6809_AWAKE;
        }
        return false;
    }
    return true;
}

static void fall_asleep(m6809 *cpu, m6809_sleep sleep)
{
    cpu->sleep = sleep;
    cpu->next_check = 0;
}

void m6809_control(m6809 *cpu, const m6809_opcode *opcode, uint8_t mask)
{
    uint16_t vector = 0xFF00 | opcode->target;
    switch (opcode->operation) {
    case OP_SWI:
        stack_state(cpu, true);
        enter_handler(cpu, vector, vector == M6809_SWI_VECTOR ? BOTH_MASKS : 0);
        break;
    case OP_RTI:
        unstack_state(cpu);
        break;
    case OP_CWAI:
        cpu->registers.cc &= mask;
        stack_state(cpu, true);
        fall_asleep(cpu, M6809_IN_CWAI);
        break;
    default:
        fall_asleep(cpu, M6809_IN_SYNC);
        break;
    }
}

static uint8_t copy_byte(m6809 *cpu, size_t *size)
{
    uint8_t byte = m6809_read(cpu, (uint16_t)(cpu->registers.pc + *size));
    cpu->memory.copy[(*size)++] = byte;
    return byte;
}

/* A device sees the reads of the instruction's own bytes, and no more. */
static void copy_instruction(m6809 *cpu)
{
    static const uint8_t operand_sizes[] = {
        [MODE_IMMEDIATE] = 1, [MODE_IMMEDIATE_WORD] = 2, [MODE_DIRECT] = 1,
        [MODE_EXTENDED] = 2,  [MODE_RELATIVE] = 1,       [MODE_LONG_RELATIVE] = 2,
    };
    static const uint8_t offset_sizes[POSTBYTE_FORM + 1] = {
        [INDEXED_BY_BYTE] = 1,    [INDEXED_BY_WORD] = 2,  [INDEXED_PC_BY_BYTE] = 1,
        [INDEXED_PC_BY_WORD] = 2, [INDEXED_ABSOLUTE] = 2,
    };
    size_t size = 0;
    const m6809_opcode *opcode = &m6809_opcodes[copy_byte(cpu, &size)];
    if (opcode->operation == OP_PREFIX) {
        opcode = &m6809_opcodes[opcode->target * OPCODE_PAGE_2 + copy_byte(cpu, &size)];
    }
    unsigned rest = operand_sizes[opcode->mode];
    if (opcode->mode == MODE_INDEXED) {
        uint8_t postbyte = copy_byte(cpu, &size);
        rest = postbyte & POSTBYTE_LONG_FORM ? offset_sizes[postbyte & POSTBYTE_FORM] : 0;
    }
    while (rest-- > 0) {
        copy_byte(cpu, &size);
    }
}

const uint8_t *m6809_find_code(m6809 *cpu)
{
    uint16_t pc = cpu->registers.pc;
    uintptr_t origin = origin_at(cpu->memory.read_origins, pc);
    if (origin != 0 && !(cpu->memory.marks[pc] & MARK_EDGE)) {
        return host_byte(origin, pc);
    }
    copy_instruction(cpu);
    cpu->next_check = 0;
    return cpu->memory.copy;
}

static m6809_stop run_awake(m6809 *cpu)
{
    uint16_t pc = cpu->registers.pc;
    if (cpu->debugger != NULL && !cpu_debugger_admits(cpu->debugger, pc)) {
        return M6809_STOPPED;
    }
    if (cpu->memory.marks[pc] & MARK_TRAP) {
        cpu->last_instruction = pc;
        return M6809_TRAP;
    }
    return m6809_execute(cpu, cpu->debugger == NULL ? cpu->deadline : 0);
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
    return m6809_execute(cpu, 0);
}
