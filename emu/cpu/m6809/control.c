/* The 6809's stacks, register transfers, decimal adjustment and interrupts. */
#include "cpu/m6809/control.h"

/* Registers by their numbers in EXG and TFR. */
enum { CODE_D, CODE_X, CODE_Y, CODE_U, CODE_S, CODE_PC, CODE_A = 8, CODE_B, CODE_CC, CODE_DP };

/* Bits of a PSH or PUL postbyte. */
enum { STACKED_CC = 0x01, STACKED_PC = 0x80, STACKED_ALL = 0xFF };

enum { BOTH_MASKS = M6809_IRQ_MASK | M6809_FIRQ_MASK, INTERRUPT_CYCLES = 7, WAKING_CYCLES = 3 };

/* The data sheet leaves transfers of unlike sizes undefined; the chip drives unused bits high. */
static uint16_t get_register(const m6809_registers *registers, unsigned code)
{
    switch (code) {
    case CODE_D:
        return nd_get_be16(registers->accumulators);
    case CODE_X:
    case CODE_Y:
    case CODE_U:
    case CODE_S:
        return registers->pointers[code - CODE_X];
    case CODE_PC:
        return registers->pc;
    case CODE_A:
    case CODE_B:
        return 0xFF00 | registers->accumulators[code - CODE_A];
    case CODE_CC:
        return 0xFF00 | registers->cc;
    case CODE_DP:
        return 0xFF00 | registers->dp;
    default:
        return 0xFFFF;
    }
}

static void set_register(m6809 *cpu, unsigned code, uint16_t value)
{
    m6809_registers *registers = &cpu->registers;
    switch (code) {
    case CODE_D:
        nd_put_be16(registers->accumulators, value);
        break;
    case CODE_X:
    case CODE_Y:
    case CODE_U:
    case CODE_S:
        registers->pointers[code - CODE_X] = value;
        cpu->nmi_armed |= code == CODE_S;
        break;
    case CODE_PC:
        registers->pc = value;
        break;
    case CODE_A:
    case CODE_B:
        registers->accumulators[code - CODE_A] = (uint8_t)value;
        break;
    case CODE_CC:
        registers->cc = (uint8_t)value;
        break;
    case CODE_DP:
        registers->dp = (uint8_t)value;
        break;
    default:
        break;
    }
}

static unsigned stacked_register(unsigned stack, unsigned bit)
{
    static const uint8_t codes[] = {CODE_CC, CODE_A, CODE_B, CODE_DP,
                                    CODE_X,  CODE_Y, CODE_U, CODE_PC};
    return codes[bit] == CODE_U && stack == REGISTER_U ? CODE_S : codes[bit];
}

static void push_byte(m6809 *cpu, unsigned stack, unsigned value)
{
    cpu->cycles++;
    m6809_write(cpu, --cpu->registers.pointers[stack], (uint8_t)value);
}

static uint8_t pull_byte(m6809 *cpu, unsigned stack)
{
    cpu->cycles++;
    return m6809_read(cpu, cpu->registers.pointers[stack]++);
}

static void push(m6809 *cpu, unsigned stack, unsigned set)
{
    for (unsigned bit = 8; bit-- > 0;) {
        if (set >> bit & 1) {
            unsigned code = stacked_register(stack, bit);
            uint16_t value = get_register(&cpu->registers, code);
            push_byte(cpu, stack, value);
            if (code < CODE_A) {
                push_byte(cpu, stack, value >> 8);
            }
        }
    }
}

static void pull(m6809 *cpu, unsigned stack, unsigned set)
{
    for (unsigned bit = 0; set >> bit != 0; bit++) {
        if (set >> bit & 1) {
            unsigned code = stacked_register(stack, bit);
            uint16_t value = pull_byte(cpu, stack);
            if (code < CODE_A) {
                value = (uint16_t)(value << 8 | pull_byte(cpu, stack));
            }
            set_register(cpu, code, value);
        }
    }
}

static void stack_state(m6809 *cpu, bool entire)
{
    uint8_t *cc = &cpu->registers.cc;
    *cc = (uint8_t)(entire ? *cc | M6809_ENTIRE : *cc & ~M6809_ENTIRE);
    push(cpu, REGISTER_S, entire ? STACKED_ALL : STACKED_PC | STACKED_CC);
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

static void adjust_decimal(m6809_registers *registers)
{
    unsigned sum = registers->a;
    bool carries = (registers->cc & M6809_CARRY) || sum > 0x99;
    if ((registers->cc & M6809_HALF_CARRY) || (sum & 0x0F) > 9) {
        sum += 0x06;
    }
    registers->a = (uint8_t)(carries ? sum + 0x60 : sum);
    registers->cc &= BOTH_MASKS | M6809_HALF_CARRY | M6809_ENTIRE;
    registers->cc |= (carries ? M6809_CARRY : 0) | (registers->a == 0 ? M6809_ZERO : 0) |
                     (registers->a & 0x80 ? M6809_NEGATIVE : 0);
}

static void transfer(m6809 *cpu, uint8_t postbyte, bool both_ways)
{
    uint16_t source = get_register(&cpu->registers, postbyte >> 4);
    uint16_t target = get_register(&cpu->registers, postbyte & 0x0F);
    set_register(cpu, postbyte & 0x0F, source);
    if (both_ways) {
        set_register(cpu, postbyte >> 4, target);
    }
}

void m6809_control(m6809 *cpu, const m6809_opcode *opcode, uint8_t postbyte)
{
    uint16_t vector = 0xFF00 | opcode->target;
    switch (opcode->operation) {
    case OP_PSH:
        push(cpu, opcode->target, postbyte);
        break;
    case OP_PUL:
        pull(cpu, opcode->target, postbyte);
        break;
    case OP_EXG:
    case OP_TFR:
        transfer(cpu, postbyte, opcode->operation == OP_EXG);
        break;
    case OP_DAA:
        adjust_decimal(&cpu->registers);
        break;
    case OP_SWI:
        stack_state(cpu, true);
        enter_handler(cpu, vector, vector == M6809_SWI_VECTOR ? BOTH_MASKS : 0);
        break;
    case OP_RTI:
        pull(cpu, REGISTER_S, STACKED_CC);
        pull(cpu, REGISTER_S,
             cpu->registers.cc & M6809_ENTIRE ? STACKED_ALL & ~STACKED_CC : STACKED_PC);
        break;
    case OP_CWAI:
        cpu->registers.cc &= postbyte;
        stack_state(cpu, true);
        fall_asleep(cpu, M6809_IN_CWAI);
        break;
    default:
        fall_asleep(cpu, M6809_IN_SYNC);
        break;
    }
}
