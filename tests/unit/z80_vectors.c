/* The Z80 against the SingleStepTests vectors: every one must agree, with no exceptions. */
#include "support/support.h"

#include "base/text.h"
#include "cpu/z80.h"

#include <stdio.h>

enum field { NAME, REGISTERS, MEMORY, REGISTERS_AFTER, MEMORY_AFTER, CYCLES, PORT, FIELDS };
enum { VECTORS = 160400, ACCESS_SIZE = 16 };

typedef struct rig {
    z80 cpu;
    uint8_t memory[Z80_ADDRESSES];
    uint8_t input;
    char access[ACCESS_SIZE]; /* to a port, in the vectors' notation */
} rig;

static uint8_t read_port(void *context, uint16_t port)
{
    rig *rig = context;
    snprintf(rig->access, sizeof rig->access, "r%x=%x", port, rig->input);
    return rig->input;
}

static void write_port(void *context, uint16_t port, uint8_t value)
{
    rig *rig = context;
    snprintf(rig->access, sizeof rig->access, "w%x=%x", port, value);
}

/* Takes a hexadecimal number and the separator after it. */
static uint16_t take_word(char **text)
{
    uint16_t value = (uint16_t)strtoul(*text, text, 16);
    *text += **text != '\0';
    return value;
}

static uint8_t take_byte(char **text)
{
    return (uint8_t)take_word(text);
}

static uint16_t take_halves(char **text)
{
    uint8_t high = take_byte(text);
    return z80_pair(high, take_byte(text));
}

static void load_registers(z80_registers *registers, char *text)
{
    registers->pc = take_word(&text);
    registers->sp = take_word(&text);
    registers->a = take_byte(&text);
    registers->f = take_byte(&text);
    registers->bc = take_halves(&text);
    registers->de = take_halves(&text);
    registers->hl = take_halves(&text);
    registers->i = take_byte(&text);
    registers->r = take_byte(&text);
    registers->ix = take_word(&text);
    registers->iy = take_word(&text);
    registers->other_af = take_word(&text);
    registers->other_bc = take_word(&text);
    registers->other_de = take_word(&text);
    registers->other_hl = take_word(&text);
    registers->memptr = take_word(&text);
    registers->interrupt_mode = take_byte(&text);
    registers->iff1 = take_byte(&text);
    registers->iff2 = take_byte(&text);
    take_halves(&text); /* what the last instruction was matters only to interrupts */
    registers->q = take_byte(&text);
}

static void check_registers(const z80 *cpu, char **fields)
{
    const z80_registers *is = &cpu->registers;
    /* The vectors mark only EI, though RETN holds interrupts off as well when it enables them. */
    bool after_ei = cpu->enabled_at == cpu->cycles && strncmp(fields[NAME], "ED", 2) != 0;
    char text[160];
    snprintf(text, sizeof text,
             "%x %x %x %x %x %x %x %x %x %x %x %x %x %x %x %x %x %x %x %x %d %d %d %d %x", is->pc,
             is->sp, is->a, is->f, z80_high(is->bc), z80_low(is->bc), z80_high(is->de),
             z80_low(is->de), z80_high(is->hl), z80_low(is->hl), is->i, is->r, is->ix, is->iy,
             is->other_af, is->other_bc, is->other_de, is->other_hl, is->memptr, is->interrupt_mode,
             is->iff1, is->iff2, after_ei, cpu->iff2_copied_at == cpu->cycles, is->q);
    if (strcmp(text, fields[REGISTERS_AFTER]) != 0) {
        fail_msg("%s:\n  got  %s\n  want %s", fields[NAME], text, fields[REGISTERS_AFTER]);
    }
}

/* Clears what it has checked, so that a write to any other address is left for all to see. */
static void check_memory(rig *rig, char **fields)
{
    for (char *text = fields[MEMORY_AFTER]; *text;) {
        uint16_t address = take_word(&text);
        if (rig->memory[address] != take_byte(&text)) {
            fail_msg("%s: wrong byte at %04x", fields[NAME], address);
        }
        rig->memory[address] = 0;
    }
}

static void run_vector(rig *rig, char **fields)
{
    z80 *cpu = &rig->cpu;
    z80_reset(cpu);
    cpu->cycles = 0;
    load_registers(&cpu->registers, fields[REGISTERS]);
    for (char *text = fields[MEMORY]; *text;) {
        uint16_t address = take_word(&text);
        rig->memory[address] = take_byte(&text);
    }
    char *input = strchr(fields[PORT], '=');
    rig->input = input ? (uint8_t)strtoul(input + 1, NULL, 16) : 0;
    rig->access[0] = '\0';

    z80_run(cpu, 1);

    check_registers(cpu, fields);
    check_memory(rig, fields);
    if (cpu->cycles != strtoul(fields[CYCLES], NULL, 10) ||
        strcmp(rig->access, fields[PORT]) != 0) {
        fail_msg("%s: %u cycles, port access '%s'", fields[NAME], (unsigned)cpu->cycles,
                 rig->access);
    }
}

static void every_vector_agrees(void **state)
{
    (void)state;
    static rig rig;
    nd_buffer text = {0};
    test_corpus_read("cpu/z80-step.txt.xz", &text);
    z80_start(&rig.cpu, &(z80_bus){.in = read_port, .out = write_port}, &rig);
    z80_map(&rig.cpu, 0, sizeof rig.memory, rig.memory, rig.memory);

    size_t count = 0;
    nd_span rest = nd_buffer_span(&text);
    for (nd_span span; nd_text_next_line(&rest, &span); count++) {
        char line[512];
        assert_in_range(span.size, 1, sizeof line - 1);
        memcpy(line, span.data, span.size);
        line[span.size] = '\0';
        char *fields[FIELDS];
        char *cursor = line;
        for (size_t i = 0; i < FIELDS; i++) {
            fields[i] = strsep(&cursor, "|");
        }
        run_vector(&rig, fields);
    }
    assert_int_equal(count, VECTORS);
    assert_true(nd_all_equal(rig.memory, sizeof rig.memory, 0));
    nd_buffer_free(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_vector_agrees)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
