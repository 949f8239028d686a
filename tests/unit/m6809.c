/* The 6809 against single-step vectors, and against its data sheet for what those leave out. */
#include "cpu/m6809.h"
#include "program/instruction.h"
#include "program/m6809_map.h"
#include "support/support.h"

#include <stdio.h>

enum { NOP = 0x12, CODE = 0x1000, STACK = 0x8000, HANDLERS = 0x2000, FIELDS = 7 };

typedef struct rig {
    m6809 cpu;
    uint8_t memory[M6809_ADDRESSES];
} rig;

/* The handler of the vector at $FFFn is a NOP and an RTI at $200n. */
static uint16_t handler_of(unsigned vector)
{
    return (uint16_t)(HANDLERS + vector % 16);
}

static int set_up(void **state)
{
    rig *rig = calloc(1, sizeof *rig);
    if (!rig) {
        return -1;
    }
    memset(rig->memory, NOP, sizeof rig->memory);
    for (unsigned vector = M6809_SWI3_VECTOR; vector < M6809_RESET_VECTOR; vector += 2) {
        nd_put_be16(rig->memory + vector, handler_of(vector));
        rig->memory[handler_of(vector) + 1] = M6809_RTI;
    }
    nd_put_be16(rig->memory + M6809_RESET_VECTOR, CODE);
    m6809_map(&rig->cpu, 0, sizeof rig->memory, rig->memory, rig->memory);
    m6809_reset(&rig->cpu);
    rig->cpu.registers.s = STACK;
    *state = rig;
    return 0;
}

static int tear_down(void **state)
{
    free(*state);
    return 0;
}

static m6809 *with_code(void **state, const char *code, size_t size)
{
    rig *rig = *state;
    memcpy(rig->memory + CODE, code, size);
    rig->cpu.registers.pc = CODE;
    return &rig->cpu;
}

/* One instruction, or the entry to one interrupt; returns its cycles. */
static uint64_t advance(m6809 *cpu)
{
    uint64_t before = cpu->cycles;
    m6809_run(cpu, before + 1);
    return cpu->cycles - before;
}

static m6809_registers parse_registers(char *text)
{
    uint16_t values[9];
    for (size_t i = 0; i < ND_COUNT(values); i++) {
        values[i] = (uint16_t)strtoul(text, &text, 16);
    }
    m6809_registers registers = {.pc = values[0], .dp = (uint8_t)values[5]};
    registers.s = values[1];
    registers.u = values[2];
    registers.x = values[3];
    registers.y = values[4];
    registers.a = (uint8_t)values[6];
    registers.b = (uint8_t)values[7];
    registers.cc = (uint8_t)values[8];
    return registers;
}

static bool next_cell(char **text, uint16_t *address, uint8_t *value)
{
    *address = (uint16_t)strtoul(*text, text, 16);
    if (**text != '=') {
        return false;
    }
    *value = (uint8_t)strtoul(*text + 1, text, 16);
    return true;
}

/*
 * The only "normal" vectors that are not run: the data sheet's table of indexed modes has no row
 * for these postbytes. It also leaves [,R+], [,-R] and transfers of unlike sizes undefined, but
 * those have an evident meaning and must agree with the vectors.
 */
static bool has_undefined_postbyte(const m6809 *cpu)
{
    uint16_t address = cpu->registers.pc;
    const m6809_opcode *opcode = &m6809_opcodes[m6809_peek(cpu, address++)];
    if (opcode->operation == OP_PREFIX) {
        opcode = &m6809_opcodes[opcode->target * OPCODE_PAGE_2 + m6809_peek(cpu, address++)];
    }
    unsigned form = m6809_peek(cpu, address) & 0x9F;
    return opcode->mode == MODE_INDEXED &&
           (form == 0x8F || form == 0x87 || form == 0x8A || form == 0x8E || form == 0x97 ||
            form == 0x9A || form == 0x9E);
}

/* Says whether the case was a defined one. */
static bool check_vector(rig *rig, char *const fields[FIELDS])
{
    m6809 *cpu = &rig->cpu;
    uint16_t address;
    uint8_t value;
    for (char *cells = fields[2]; next_cell(&cells, &address, &value);) {
        rig->memory[address] = value;
    }
    cpu->registers = parse_registers(fields[1]);
    cpu->cycles = 0;
    if (strcmp(fields[6], "normal") != 0 || has_undefined_postbyte(cpu)) {
        assert_int_equal(m6809_step(cpu), M6809_ILLEGAL);
        return false;
    }
    assert_int_equal(m6809_step(cpu), M6809_DEADLINE);
    m6809_registers expected = parse_registers(fields[3]);
    bool agrees = memcmp(&cpu->registers, &expected, sizeof expected) == 0 &&
                  cpu->cycles == strtoul(fields[5], NULL, 10);
    for (char *cells = fields[4]; next_cell(&cells, &address, &value);) {
        agrees = agrees && rig->memory[address] == value;
    }
    if (!agrees) {
        char text[M6809_TEXT_SIZE];
        fail_msg("%s: %s after %u cycles", fields[0], m6809_trace(cpu, text),
                 (unsigned)cpu->cycles);
    }
    return true;
}

static void every_defined_vector_agrees_and_the_rest_stop(void **state)
{
    nd_buffer text = {0};
    test_corpus_read("cpu/m6809-step.txt.xz", &text);
    nd_buffer_append_byte(&text, 0);
    size_t defined = 0;
    for (char *rest = (char *)text.data; rest && *rest;) {
        char *fields[FIELDS];
        for (size_t i = 0; i < FIELDS; i++) {
            fields[i] = strsep(&rest, "|\n");
        }
        defined += check_vector(*state, fields);
    }
    nd_buffer_free(&text);
    assert_true(defined > 105239);
}

static void irq_waits_for_its_mask_and_stacks_everything(void **state)
{
    m6809 *cpu = with_code(state, "\x12\x1C\xEF", 3); /* NOP; ANDCC #$EF */
    m6809_set_line(cpu, M6809_IRQ, true);
    m6809_run(cpu, 2 + 3 + 1);
    assert_int_equal(cpu->cycles, 2 + 3 + 19);
    assert_int_equal(cpu->registers.pc, handler_of(M6809_IRQ_VECTOR));
    assert_int_equal(cpu->registers.s, STACK - 12);
    assert_int_equal(cpu->registers.cc, M6809_ENTIRE | M6809_FIRQ_MASK | M6809_IRQ_MASK);
    m6809_set_line(cpu, M6809_IRQ, false);
    advance(cpu);
    assert_int_equal(advance(cpu), 15);
    assert_int_equal(cpu->registers.pc, CODE + 3);
}

static void firq_goes_before_irq_and_stacks_three_bytes(void **state)
{
    m6809 *cpu = with_code(state, "\x12", 1);
    cpu->registers.cc = M6809_ENTIRE;
    m6809_set_line(cpu, M6809_IRQ, true);
    m6809_set_line(cpu, M6809_FIRQ, true);
    assert_int_equal(advance(cpu), 10);
    assert_int_equal(cpu->registers.pc, handler_of(M6809_FIRQ_VECTOR));
    assert_int_equal(cpu->registers.s, STACK - 3);
    assert_int_equal(cpu->registers.cc, M6809_FIRQ_MASK | M6809_IRQ_MASK);
}

static void nmi_needs_a_stack_and_an_edge(void **state)
{
    m6809 *cpu = with_code(state, "\x10\xCE\x80\x00", 4); /* LDS #STACK */
    m6809_set_line(cpu, M6809_NMI, true);
    m6809_run(cpu, 4 + 2);
    assert_int_equal(cpu->registers.pc, CODE + 5);
    m6809_set_line(cpu, M6809_NMI, false);
    m6809_set_line(cpu, M6809_NMI, true);
    assert_int_equal(advance(cpu), 19);
    assert_int_equal(cpu->registers.pc, handler_of(M6809_NMI_VECTOR));
    assert_int_equal(advance(cpu), 2);
}

static void a_masked_interrupt_ends_sync_without_its_handler(void **state)
{
    m6809 *cpu = with_code(state, "\x13", 1);
    assert_int_equal(m6809_run(cpu, 1000), M6809_ASLEEP);
    m6809_set_line(cpu, M6809_IRQ, true);
    advance(cpu);
    assert_int_equal(cpu->registers.pc, CODE + 2);
    assert_int_equal(cpu->registers.s, STACK);
}

static void cwai_stacks_everything_once_even_for_firq(void **state)
{
    m6809 *cpu = with_code(state, "\x3C\xBF", 2);
    m6809_set_line(cpu, M6809_IRQ, true); /* stays masked */
    assert_int_equal(m6809_run(cpu, 1000), M6809_ASLEEP);
    m6809_set_line(cpu, M6809_FIRQ, true);
    advance(cpu);
    assert_int_equal(cpu->cycles, 20);
    assert_int_equal(cpu->registers.pc, handler_of(M6809_FIRQ_VECTOR));
    assert_int_equal(cpu->registers.s, STACK - 12);
    advance(cpu);
    advance(cpu);
    assert_int_equal(cpu->registers.pc, CODE + 2);
    assert_int_equal(cpu->registers.s, STACK);
}

static void a_trap_stops_before_its_instruction_until_stepped_over(void **state)
{
    m6809 *cpu = with_code(state, "\x12\x4C\x20\xFC", 4); /* NOP; INCA; BRA back */
    m6809_set_trap(cpu, CODE + 1, true);
    for (unsigned round = 0; round < 3; round++) {
        assert_int_equal(m6809_run(cpu, 1000), M6809_TRAP);
        assert_int_equal(cpu->registers.a, round);
        m6809_step(cpu);
    }
    m6809_set_trap(cpu, CODE + 1, false);
    assert_int_equal(m6809_run(cpu, 1000), M6809_DEADLINE);
}

static void stray_code_stops_at_its_address(void **state)
{
    m6809 *cpu = with_code(state, "\x12\x10\x01", 3);
    assert_int_equal(m6809_run(cpu, 1000), M6809_ILLEGAL);
    assert_int_equal(cpu->registers.pc, CODE + 1);
    with_code(state, "\0\0\x12\0\0\0\0\0\0\0\0", 11);
    assert_int_equal(m6809_run(cpu, 1000), M6809_BLANK_MEMORY);
    assert_int_equal(cpu->registers.pc, CODE + 3);
}

static void instructions_read_as_motorola_writes_them(void **state)
{
    static const struct {
        const char *code;
        const char *text;
    } cases[] = {
        {"\x39", "RTS"},
        {"\x86\x41", "LDA   #$41"},
        {"\x0C\x80", "INC   <$80"},
        {"\xA6\x1F", "LDA   -1,X"},
        {"\xED\xE3", "STD   ,--S"},
        {"\xAE\xB1", "LDX   [,Y++]"},
        {"\xAD\x9F\xF8\x0A", "JSR   [$F80A]"},
        {"\x30\x8C\xFD", "LEAX  $1000,PCR"},
        {"\x11\xA3\xC9\x12\x34", "CMPU  $1234,U"},
        {"\x10\x26\xFF\xFC", "LBNE  $1000"},
        {"\x35\xC6", "PULS  A,B,U,PC"},
        {"\x1F\x8B", "TFR   A,DP"},
        {"\x01", "???"},
    };
    (void)state;
    for (size_t i = 0; i < ND_COUNT(cases); i++) {
        nd_span code = nd_span_of_text(cases[i].code);
        nd_instruction instruction = nd_disassemble(&nd_processor_6809, code, CODE);
        assert_int_equal(instruction.length, code.size);
        assert_string_equal(instruction.text, cases[i].text);
    }
}

#define TEST(function) cmocka_unit_test_setup_teardown(function, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(every_defined_vector_agrees_and_the_rest_stop),
        TEST(irq_waits_for_its_mask_and_stacks_everything),
        TEST(firq_goes_before_irq_and_stacks_three_bytes),
        TEST(nmi_needs_a_stack_and_an_edge),
        TEST(a_masked_interrupt_ends_sync_without_its_handler),
        TEST(cwai_stacks_everything_once_even_for_firq),
        TEST(a_trap_stops_before_its_instruction_until_stepped_over),
        TEST(stray_code_stops_at_its_address),
        TEST(instructions_read_as_motorola_writes_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
