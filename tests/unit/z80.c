/* What the single-step vectors do not reach: interrupts, HALT, traps, pages and the disassembler.
 */
#include "support/support.h"

#include "cpu/z80.h"
#include "program/instruction.h"

enum { STACK_TOP = 0x8000, PORT_THAT_INTERRUPTS = 1 };
enum { NOP = 0x00, HALT = 0x76, EI = 0xFB, PREFIX_IX = 0xDD, RST_10 = 0xD7 };

typedef struct rig {
    z80 cpu;
    uint8_t memory[Z80_ADDRESSES];
    uint8_t vector;
    unsigned acknowledged, returned, trapped, crossed;
    bool trap_lets_run;
    uint16_t last_port, last_bus_write;
} rig;

static uint8_t acknowledge(void *context)
{
    rig *rig = context;
    rig->acknowledged++;
    z80_set_interrupt(&rig->cpu, false);
    return rig->vector;
}

static void count_return(void *context)
{
    ((rig *)context)->returned++;
}

static bool trap(void *context, uint16_t address)
{
    rig *rig = context;
    assert_int_equal(address, rig->cpu.registers.pc);
    rig->trapped++;
    return rig->trap_lets_run;
}

static void cross_zone(void *context, bool inside)
{
    rig *rig = context;
    assert_int_equal(inside, ++rig->crossed % 2);
}

static void write_port(void *context, uint16_t port, uint8_t value)
{
    rig *rig = context;
    rig->last_port = port;
    z80_set_interrupt(&rig->cpu, z80_low(port) == PORT_THAT_INTERRUPTS && value != 0);
}

static uint8_t read_bus(void *context, uint16_t address)
{
    (void)context;
    return z80_high(address);
}

static void write_bus(void *context, uint16_t address, uint8_t value)
{
    (void)value;
    ((rig *)context)->last_bus_write = address;
}

static rig *start(const uint8_t *code, size_t size)
{
    static const z80_bus bus = {
        .read = read_bus,
        .write = write_bus,
        .out = write_port,
        .acknowledge = acknowledge,
        .return_from_interrupt = count_return,
        .trap = trap,
        .cross_zone = cross_zone,
    };
    static rig rig;
    memset(&rig, 0, sizeof rig);
    memcpy(rig.memory, code, size);
    z80_start(&rig.cpu, &bus, &rig);
    z80_map(&rig.cpu, 0, sizeof rig.memory, rig.memory, rig.memory);
    rig.cpu.registers.sp = STACK_TOP;
    return &rig;
}

#define START(...) start((const uint8_t[]){__VA_ARGS__}, sizeof(const uint8_t[]){__VA_ARGS__})

/* Returns the cycles that the instruction or interrupt took. */
static uint64_t step(rig *rig)
{
    uint64_t before = rig->cpu.cycles;
    z80_run(&rig->cpu, before + 1);
    return rig->cpu.cycles - before;
}

static void enable_interrupts(rig *rig, uint8_t mode)
{
    rig->cpu.registers.interrupt_mode = mode;
    rig->cpu.registers.iff1 = rig->cpu.registers.iff2 = true;
}

static uint16_t stack_top(const rig *rig)
{
    return z80_peek_word(&rig->cpu, rig->cpu.registers.sp);
}

static void each_interrupt_mode_goes_its_way(void **state)
{
    (void)state;
    static const struct {
        uint16_t routine;
        unsigned cycles;
    } modes[] = {{0x0010, 13}, {0x0038, 13}, {0x1234, 19}};
    for (size_t mode = 0; mode < ND_COUNT(modes); mode++) {
        rig *rig = START(NOP);
        enable_interrupts(rig, (uint8_t)mode);
        rig->vector = RST_10; /* odd, which a real chip takes as it is in mode 2 */
        rig->cpu.registers.i = 0x40;
        z80_poke_word(&rig->cpu, z80_pair(0x40, RST_10), 0x1234);
        step(rig);
        z80_set_interrupt(&rig->cpu, true);

        assert_int_equal(step(rig), modes[mode].cycles);
        assert_int_equal(rig->cpu.registers.pc, modes[mode].routine);
        assert_int_equal(rig->cpu.registers.memptr, modes[mode].routine);
        assert_int_equal(stack_top(rig), 1);
        assert_int_equal(rig->cpu.registers.r, 2);
        assert_false(rig->cpu.registers.iff1 || rig->cpu.registers.iff2);
    }
}

static void an_interrupt_waits_for_the_instruction_after_ei(void **state)
{
    (void)state;
    rig *rig = START(NOP, EI, EI, NOP);
    rig->cpu.registers.interrupt_mode = 1;
    z80_set_interrupt(&rig->cpu, true);
    z80_run(&rig->cpu, 100);
    assert_int_equal(rig->acknowledged, 1);
    assert_int_equal(stack_top(rig), 4);
}

static void no_interrupt_comes_between_prefixes(void **state)
{
    (void)state;
    rig *rig = START(PREFIX_IX, PREFIX_IX, PREFIX_IX, 0x23); /* INC IX */
    enable_interrupts(rig, 1);
    step(rig);
    z80_set_interrupt(&rig->cpu, true);
    z80_nmi(&rig->cpu);
    z80_run(&rig->cpu, 100);
    assert_int_equal(stack_top(rig), 4);
    assert_int_equal(rig->cpu.registers.ix, 1);
}

static void a_memory_full_of_prefixes_does_not_hang(void **state)
{
    (void)state;
    rig *rig = START(NOP);
    memset(rig->memory, PREFIX_IX, sizeof rig->memory);
    z80_run(&rig->cpu, 1000000);
    assert_int_equal(rig->cpu.cycles, 1000000);
}

static void a_device_interrupts_in_the_middle_of_a_run(void **state)
{
    (void)state;
    rig *rig = START(0x3E, 0x55, 0xD3, PORT_THAT_INTERRUPTS); /* LD A,55h; OUT (1),A */
    enable_interrupts(rig, 1);
    z80_run(&rig->cpu, 100);
    assert_int_equal(rig->last_port, 0x5501);
    assert_int_equal(stack_top(rig), 4);
}

static void a_block_move_is_interrupted_and_resumed(void **state)
{
    (void)state;
    rig *rig = START(0xED, 0xB0, HALT);                                    /* LDIR */
    z80_poke_bytes(&rig->cpu, 0x38, (const uint8_t[]){EI, 0xED, 0x4D}, 3); /* RETI */
    z80_poke_bytes(&rig->cpu, 0x1000, (const uint8_t *)"Kontiki", 8);
    enable_interrupts(rig, 1);
    rig->cpu.registers.hl = 0x1000;
    rig->cpu.registers.de = 0x2000;
    rig->cpu.registers.bc = 8;
    assert_int_equal(step(rig), 21);
    z80_set_interrupt(&rig->cpu, true);
    step(rig);
    assert_int_equal(rig->cpu.registers.bc, 7);
    z80_run(&rig->cpu, 1000);
    assert_int_equal(rig->returned, 1);
    assert_string_equal((const char *)rig->memory + 0x2000, "Kontiki");
}

static void an_nmi_keeps_iff2_for_retn(void **state)
{
    (void)state;
    rig *rig = START(NOP);
    z80_poke_bytes(&rig->cpu, 0x66, (const uint8_t[]){0xED, 0x45}, 2); /* RETN */
    enable_interrupts(rig, 1);
    z80_set_interrupt(&rig->cpu, true);
    z80_nmi(&rig->cpu);
    assert_int_equal(step(rig), 11);
    assert_int_equal(rig->cpu.registers.pc, 0x66);
    assert_true(!rig->cpu.registers.iff1 && rig->cpu.registers.iff2);
    step(rig);
    assert_true(rig->cpu.registers.iff1);
    assert_int_equal(rig->cpu.registers.pc, 0);
    assert_int_equal(rig->returned + rig->acknowledged, 0);
}

static void an_interrupt_spoils_the_parity_of_ld_a_i(void **state)
{
    (void)state;
    rig *rig = START(0xED, 0x57);
    enable_interrupts(rig, 1);
    step(rig);
    assert_true(rig->cpu.registers.f & Z80_PARITY);
    z80_set_interrupt(&rig->cpu, true);
    step(rig);
    assert_false(rig->cpu.registers.f & Z80_PARITY);
}

static void halt_counts_refresh_until_an_interrupt(void **state)
{
    (void)state;
    rig *rig = START(HALT);
    enable_interrupts(rig, 1);
    rig->cpu.registers.r = 0x80;
    z80_run(&rig->cpu, 4 * 130 - 1);
    assert_true(rig->cpu.halted);
    assert_int_equal(rig->cpu.cycles, 4 * 130);
    assert_int_equal(rig->cpu.registers.r, 0x82);
    z80_set_interrupt(&rig->cpu, true);
    step(rig);
    assert_false(rig->cpu.halted);
    assert_int_equal(stack_top(rig), 1);
}

static void a_trap_holds_the_processor_or_lets_it_go(void **state)
{
    (void)state;
    rig *rig = START(NOP, NOP, HALT);
    z80_set_trap(&rig->cpu, 1, true);
    z80_run(&rig->cpu, 16);
    assert_int_equal(rig->trapped, 3);
    assert_int_equal(rig->cpu.registers.pc, 1);
    rig->trap_lets_run = true;
    z80_run(&rig->cpu, 100);
    assert_int_equal(rig->trapped, 4);
    assert_true(rig->cpu.halted);
}

static void both_borders_of_a_zone_are_reported(void **state)
{
    (void)state;
    rig *rig = START(NOP);
    z80_set_zone(&rig->cpu, 2, 3);
    z80_run(&rig->cpu, 20);
    assert_int_equal(rig->crossed, 1);
    z80_run(&rig->cpu, 100);
    assert_int_equal(rig->crossed, 2);
}

static void a_word_may_lie_half_in_a_page_of_the_bus(void **state)
{
    (void)state;
    rig *rig = START(0x2A, 0xFF, 0x3F, 0x22, 0xFF, 0x43); /* LD HL,(3FFFh); LD (43FFh),HL */
    rig->memory[0x3FFF] = 0x12;
    z80_map(&rig->cpu, 0x4000, Z80_PAGE_SIZE, NULL, NULL);
    z80_run(&rig->cpu, 32);
    assert_int_equal(rig->cpu.registers.hl, 0x4012);
    assert_int_equal(rig->last_bus_write, 0x43FF);
    assert_memory_equal(rig->memory + 0x43FF, "\x00\x40", 2);
}

static void code_may_be_mapped_away_under_the_processor(void **state)
{
    (void)state;
    static const uint8_t other[Z80_PAGE_SIZE] = {NOP, HALT};
    rig *rig = START(NOP, NOP);
    step(rig);
    z80_map(&rig->cpu, 0, sizeof other, other, NULL);
    step(rig);
    assert_true(rig->cpu.halted);
}

static void decimal_sums_come_out_right(void **state)
{
    (void)state;
    for (unsigned left = 0; left < 100; left++) {
        for (unsigned right = 0; right < 100; right += 7) {
            rig *rig = START(0x80, 0x27); /* ADD A,B; DAA */
            rig->cpu.registers.a = (uint8_t)(left / 10 * 16 + left % 10);
            rig->cpu.registers.bc = z80_pair((uint8_t)(right / 10 * 16 + right % 10), 0);
            z80_run(&rig->cpu, 8);
            unsigned sum = left + right;
            assert_int_equal(rig->cpu.registers.a, sum / 10 % 10 * 16 + sum % 10);
            assert_int_equal(rig->cpu.registers.f & Z80_CARRY, sum / 100);
        }
    }
}

static void instructions_are_written_in_zilog_syntax(void **state)
{
    (void)state;
    static const struct {
        uint8_t bytes[ND_LONGEST_INSTRUCTION];
        unsigned length;
        const char *text;
    } samples[] = {
        {{0x21, 0x34, 0x12}, 3, "LD HL,$1234"},
        {{0x18, 0xFE}, 2, "JR $0100"},
        {{0xDD, 0x66, 0xFE}, 3, "LD H,(IX-$02)"},
        {{0xFD, 0x36, 0x05, 0xAA}, 4, "LD (IY+$05),$AA"},
        {{0xDD, 0x65}, 2, "LD IXH,IXL"},
        {{0xFD, 0xCB, 0x01, 0x7E}, 4, "BIT 7,(IY+$01)"},
        {{0xED, 0xB0}, 2, "LDIR"},
        {{0xDD, 0x00}, 1, "NOP*"},
    };
    for (size_t i = 0; i < ND_COUNT(samples); i++) {
        nd_span bytes = {samples[i].bytes, sizeof samples[i].bytes};
        nd_instruction instruction = nd_disassemble(&nd_processor_z80, bytes, 0x100);
        assert_string_equal(instruction.text, samples[i].text);
        assert_int_equal(instruction.length, samples[i].length);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_interrupt_mode_goes_its_way),
        cmocka_unit_test(an_interrupt_waits_for_the_instruction_after_ei),
        cmocka_unit_test(no_interrupt_comes_between_prefixes),
        cmocka_unit_test(a_memory_full_of_prefixes_does_not_hang),
        cmocka_unit_test(a_device_interrupts_in_the_middle_of_a_run),
        cmocka_unit_test(a_block_move_is_interrupted_and_resumed),
        cmocka_unit_test(an_nmi_keeps_iff2_for_retn),
        cmocka_unit_test(an_interrupt_spoils_the_parity_of_ld_a_i),
        cmocka_unit_test(halt_counts_refresh_until_an_interrupt),
        cmocka_unit_test(a_trap_holds_the_processor_or_lets_it_go),
        cmocka_unit_test(both_borders_of_a_zone_are_reported),
        cmocka_unit_test(a_word_may_lie_half_in_a_page_of_the_bus),
        cmocka_unit_test(code_may_be_mapped_away_under_the_processor),
        cmocka_unit_test(decimal_sums_come_out_right),
        cmocka_unit_test(instructions_are_written_in_zilog_syntax),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
