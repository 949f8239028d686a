/*
 * The ABC 806 against its service manual. The routines of appendices D to H are called as the
 * manual's BASIC programs call them, and the self-test must notice faults in the hardware.
 */
#include "system/abc/abc806.h"
#include "judge/judge.h"
#include "support/support.h"

enum { CODE = 0x9000, RETURN = 0x9800, SOURCE = 0xA000, TARGET = 0xB000, BLOCK = 0x1000 };

static const rom_shelf no_roms;

static abc806 *switch_on(void)
{
    nd_error error;
    machine *machine = machine_create(&abc806_machine, &(machine_setup){.roms = &no_roms}, &error);
    ASSERT_OK(machine, error);
    return (abc806 *)machine;
}

static z80 *cpu_of(abc806 *self)
{
    return &self->board.computer.cpu;
}

static uint8_t *ram_at(abc806 *self, unsigned address)
{
    return self->board.computer.ram + (address - ABC_RAM_START);
}

/* BASIC's CALL, which passes DE and returns HL. */
static uint16_t call(abc806 *self, const uint8_t *code, size_t size, unsigned de)
{
    z80 *cpu = cpu_of(self);
    memcpy(ram_at(self, CODE), code, size);
    cpu->registers.sp = RETURN;
    cpu->registers.de = (uint16_t)de;
    assert_true(abc_computer_call(&self->board.computer, CODE, RETURN));
    return cpu->registers.hl;
}

static unsigned fn_inc(abc806 *self, unsigned c, unsigned b)
{
    static const uint8_t code[] = {197, 66, 75, 237, 104, 193, 201};
    return call(self, code, sizeof code, b * 256 + c) & 255U;
}

static void fn_outc(abc806 *self, unsigned c, unsigned b, unsigned data)
{
    const uint8_t code[] = {197, 66, 75, 62, (uint8_t)data, 237, 121, 193, 201};
    call(self, code, sizeof code, b * 256 + c);
}

/* Fills in the operands of LD HL, LD DE and LD BC, which all three movers have in a row. */
static void poke_move(uint8_t *operands, unsigned from, unsigned to, unsigned count)
{
    nd_put_le16(operands, from);
    nd_put_le16(operands + 3, to);
    nd_put_le16(operands + 6, count);
}

static void fn_xm4(abc806 *self, unsigned from, unsigned to, unsigned block)
{
    uint8_t code[] = {243, 197, 6,   0,   62,  0,   14,  52,  203, 255, 237, 121,
                      197, 33,  0,   0,   17,  0,   0,   1,   0,   0,   237, 176,
                      193, 237, 120, 203, 191, 237, 121, 193, 251, 201};
    code[3] = 1 * 16;
    code[5] = (uint8_t)block;
    poke_move(code + 14, from, to, BLOCK);
    call(self, code, sizeof code, 0);
}

static void fn_xm32(abc806 *self, unsigned from, unsigned to, unsigned bank)
{
    uint8_t code[] = {243, 197, 62, 5,   6,   104, 14,  35,  203, 248, 237, 121, 237,
                      65,  197, 33, 0,   0,   17,  0,   0,   1,   0,   0,   237, 176,
                      193, 62,  5,  203, 184, 237, 121, 237, 65,  193, 251, 201};
    fn_outc(self, 6, 0, bank * 16);
    poke_move(code + 16, from, to, BLOCK);
    call(self, code, sizeof code, 0);
}

static void fn_hrmove(abc806 *self, unsigned from, unsigned to)
{
    uint8_t code[] = {33, 0, 0, 17, 0, 0, 1, 0, 0, 195, 253, 127};
    poke_move(code + 1, from, to, 128);
    call(self, code, sizeof code, 0);
}

static void fill_source(abc806 *self, unsigned seed)
{
    test_random random = {seed + 1};
    test_random_fill(&random, ram_at(self, SOURCE), BLOCK);
}

static void assert_target_is(abc806 *self, unsigned seed, size_t size)
{
    fill_source(self, seed);
    assert_memory_equal(ram_at(self, TARGET), ram_at(self, SOURCE), size);
}

static int set_up(void **state)
{
    *state = switch_on();
    return 0;
}

static int tear_down(void **state)
{
    machine_free(*state);
    return 0;
}

static void appendix_d_sums_the_hru2_to_4385(void **state)
{
    unsigned sum = 0;
    for (unsigned address = 0; address < 512; address++) {
        fn_outc(*state, 54, 0, address < 256 ? 2 : 128 + 2);
        sum += fn_inc(*state, 55, address % 256) & 15;
    }
    assert_int_equal(sum, 4385);
}

static void appendix_e_reads_the_map_registers_back(void **state)
{
    static const unsigned patterns[] = {170, 85, 0};
    fn_outc(*state, 54, 0, 0);
    for (size_t i = 0; i < ND_COUNT(patterns); i++) {
        for (unsigned page = 0; page < 16; page++) {
            fn_outc(*state, 52, page * 16, patterns[i]);
        }
        for (unsigned page = 0; page < 16; page++) {
            assert_int_equal(fn_inc(*state, 52, page * 16), patterns[i]);
        }
    }
}

static void appendix_f_reaches_32_blocks_once_the_map_is_on(void **state)
{
    abc806 *self = *state;
    fill_source(self, 0);
    fn_xm4(self, SOURCE, BLOCK, 0);
    assert_true(nd_all_equal(self->graphics.memory, sizeof self->graphics.memory, 0));

    fn_outc(self, 54, 0, 128);
    for (unsigned block = 0; block < 32; block++) {
        fill_source(self, block);
        fn_xm4(self, SOURCE, BLOCK, block);
    }
    for (unsigned block = 0; block < 32; block++) {
        fn_xm4(self, BLOCK, TARGET, block);
        assert_target_is(self, block, BLOCK);
    }
    assert_int_equal(z80_peek(cpu_of(self), BLOCK), self->board.computer.rom[BLOCK]);
}

static void appendix_g_reaches_the_same_blocks_from_the_other_end(void **state)
{
    abc806 *self = *state;
    fn_outc(self, 54, 0, 128);
    for (unsigned block = 0; block < 32; block++) {
        fill_source(self, block);
        fn_xm32(self, SOURCE, block % 8 * BLOCK, block / 8);
    }
    for (unsigned block = 0; block < 32; block++) {
        fn_xm32(self, block % 8 * BLOCK, TARGET, block / 8);
        assert_target_is(self, block, BLOCK);
        fn_xm4(self, BLOCK, TARGET, 31 - block);
        assert_target_is(self, block, BLOCK);
    }
    assert_true(nd_all_equal(self->board.computer.screen.codes, ABC_SCREEN_SIZE, 0));
}

static void appendix_h_moves_lines_of_the_picture(void **state)
{
    enum { LINE = 239 };
    abc806 *self = *state;
    memcpy(self->board.computer.rom + 0x7FFD, (uint8_t[]){0xED, 0xB0, 0xC9}, 3);
    for (unsigned bank = 0; bank < 4; bank++) {
        fn_outc(self, 6, 0, bank * 16);
        fill_source(self, bank);
        fn_hrmove(self, SOURCE, LINE * 128);
    }
    for (unsigned pen = 0; pen < 16; pen++) {
        fn_outc(self, 7, pen, pen * 17);
    }
    for (unsigned bank = 0; bank < 4; bank++) {
        fn_outc(self, 6, 0, bank * 16 + bank);
        fn_hrmove(self, LINE * 128, TARGET);
        assert_target_is(self, bank, 128);
        assert_int_equal(abc806_graphics_dot(&self->graphics, 2, LINE), *ram_at(self, SOURCE) & 15);
    }
}

/* Faults are put between the processor and the ports. */
static void (*sound_out)(void *context, uint16_t port, uint8_t value);

static void stick_a_map_bit(void *context, uint16_t port, uint8_t value)
{
    sound_out(context, port, port == 0x5034 ? value & 0xFB : value);
}

static void lose_a_map_address_line(void *context, uint16_t port, uint8_t value)
{
    sound_out(context, z80_low(port) == 0x34 ? port & 0xBFFF : port, value);
}

static void lose_a_bank_line(void *context, uint16_t port, uint8_t value)
{
    sound_out(context, port, z80_low(port) == 0x06 ? value & 0xDF : value);
}

static void lose_the_clock_pulse(void *context, uint16_t port, uint8_t value)
{
    sound_out(context, port, z80_low(port) == 0x36 && value == 0x86 ? 0x06 : value);
}

static void the_self_test_names_each_fault(void **state)
{
    static const struct {
        void (*out)(void *context, uint16_t port, uint8_t value);
        const char *line;
    } faults[] = {
        {stick_a_map_bit, "with 85: FAILED, register 5 gives 81 for 85; suspect chip 1F"},
        {lose_a_map_address_line, "own value: FAILED, register 0 gives 68 for 0"},
        {lose_a_bank_line, "32K window: FAILED, block 0 differs"},
        {lose_the_clock_pulse, "clock: FAILED"},
    };
    (void)state;
    for (size_t i = 0; i < ND_COUNT(faults); i++) {
        abc806 *self = switch_on();
        machine *machine = &self->board.computer.machine;
        sound_out = cpu_of(self)->bus.out;
        cpu_of(self)->bus.out = faults[i].out;
        assert_false(abc806_machine.self_test(machine));
        if (!strstr(nd_buffer_text(&machine->transcript), faults[i].line)) {
            fail_msg("%s", nd_buffer_text(&machine->transcript));
        }
        machine_free(machine);
    }
}

/* clang-format off */
static const uint8_t echo_rom[] = {
    0xDB, 0x23,       /*       in   a,(23h) */
    0x47,             /*       ld   b,a */
    0xDB, 0x23,       /* frame: in  a,(23h)     as the option PROM waits for a frame */
    0xA8,             /*       xor  b */
    0xE6, 0x10,       /*       and  10h */
    0x28, 0xF9,       /*       jr   z,frame */
    0x21, 0x00, 0x78, /*       ld   hl,7800h */
    0x3E, 0x3E,       /*       ld   a,'>' */
    0x77,             /* show: ld   (hl),a */
    0x23,             /*       inc  hl */
    0xDB, 0x23,       /* key:  in   a,(23h) */
    0x0F,             /*       rrca */
    0x30, 0xFB,       /*       jr   nc,key */
    0xDB, 0x22,       /*       in   a,(22h) */
    0xFE, 0x0D,       /*       cp   0Dh */
    0x20, 0xF3,       /*       jr   nz,show */
    0x76,             /*       halt */
};
/* clang-format on */

static void run_until_it_waits(judge *judge)
{
    const machine *machine = judge->machine;
    uint64_t deadline = machine->cycles + ABC_CLOCK_RATE;
    assert_true(judge_run(judge, deadline));
    assert_true(machine->cycles < deadline);
}

static void a_rom_of_any_make_is_seen_to_print_wait_and_crash(void **state)
{
    rom_shelf shelf = {0};
    (void)state;
    nd_buffer_append(&shelf.unknown, echo_rom, sizeof echo_rom);
    nd_error error;
    judge *judge = judge_create(&abc806_machine, &(judge_setup){.machine.roms = &shelf}, &error);
    ASSERT_OK(judge, error);
    machine *machine = judge->machine;
    run_until_it_waits(judge);
    assert_string_equal(nd_buffer_text(&machine->transcript), ">");

    assert_false(judge_press(judge, KEY_HOME));
    assert_true(judge_press(judge, U'å'));
    run_until_it_waits(judge);
    assert_string_equal(nd_buffer_text(&machine->transcript), ">å");

    assert_true(judge_press(judge, '\r'));
    assert_false(judge_run(judge, machine->cycles + ABC_CLOCK_RATE));
    assert_int_equal(judge->verdict, VERDICT_CRASH);
    judge_free(judge);
    rom_shelf_free(&shelf);
}

#define WITH_MACHINE(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_MACHINE(appendix_d_sums_the_hru2_to_4385),
        WITH_MACHINE(appendix_e_reads_the_map_registers_back),
        WITH_MACHINE(appendix_f_reaches_32_blocks_once_the_map_is_on),
        WITH_MACHINE(appendix_g_reaches_the_same_blocks_from_the_other_end),
        WITH_MACHINE(appendix_h_moves_lines_of_the_picture),
        cmocka_unit_test(the_self_test_names_each_fault),
        cmocka_unit_test(a_rom_of_any_make_is_seen_to_print_wait_and_crash),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
