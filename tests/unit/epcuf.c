/* The EPCUF's devices against their data sheets, and its self-test against planted faults. */
#include "chip/m3000.h"
#include "chip/via.h"
#include "support/support.h"
#include "system/flex/board.h"

static const rom_shelf no_roms;

static flex_board *create(const machine_setup *setup)
{
    nd_error error;
    machine *machine = machine_create(&epcuf_machine, setup, &error);
    ASSERT_OK(machine, error);
    return (flex_board *)machine;
}

static void assert_self_test(flex_board *board, bool passes, const char *text)
{
    assert_int_equal(epcuf_machine.self_test(&board->machine), passes);
    const char *printed = nd_buffer_text(&board->machine.transcript);
    if (!strstr(printed, text)) {
        fail_msg("no \"%s\" in:\n%s", text, printed);
    }
    machine_free(&board->machine);
}

static const uint8_t map[DAT_REGISTERS] = {0, 1, 2, 0x53, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
static const machine_setup test_setup = {.roms = &no_roms, .map = {map, sizeof map}};

static void the_self_test_follows_the_users_map(void **state)
{
    (void)state;
    assert_self_test(create(&test_setup), true, "Map page 3 ($3000): ok, block $53");
}

static void write_with_a_stuck_bit(void *context, uint16_t address, uint8_t value)
{
    flex_board *board = context;
    if (address >= DAT_ADDRESS) {
        dat_write(&board->dat, &board->cpu, address - DAT_ADDRESS,
                  address == DAT_ADDRESS + 3 ? value & 0xBF : value);
    }
}

static void a_stuck_bit_in_a_dat_register_fails_the_self_test(void **state)
{
    (void)state;
    flex_board *board = create(&test_setup);
    board->cpu.write = write_with_a_stuck_bit;
    assert_self_test(board, false, "DAT: FAILED, $40 in register 3");
    board = create(&test_setup);
    board->cpu.write = write_with_a_stuck_bit;
    assert_self_test(board, false, "Map page 3 ($3000): FAILED, block $13");
}

/* In block $02, address line 8 is stuck low in the first 512 bytes. */
static void write_with_a_bad_block(void *context, uint16_t address, uint8_t value)
{
    flex_board *board = context;
    if (address >= DAT_ADDRESS) {
        dat_write(&board->dat, &board->cpu, address - DAT_ADDRESS, value);
    }
    if (address == DAT_ADDRESS && value == 2) {
        m6809_map(&board->cpu, 0x100, M6809_PAGE_SIZE, board->dat.ram[2], board->dat.ram[2]);
    }
}

static void a_stuck_address_line_fails_the_self_test(void **state)
{
    (void)state;
    flex_board *board = create(&test_setup);
    board->cpu.write = write_with_a_bad_block;
    assert_self_test(board, false, "Memory: FAILED at $02000");
}

static void put_text(flex_board *board, const char *text)
{
    for (; *text; text++) {
        flex_board_put(board, (uint8_t)*text);
    }
}

static void assert_row(flex_board *board, unsigned row, const char *expected)
{
    assert_memory_equal(flex_board_top(board, BOARD_SCREEN + row * CT82_COLUMNS), expected,
                        strlen(expected));
}

static void control_codes_work_on_the_screens_memory(void **state)
{
    (void)state;
    flex_board *board = create(&test_setup);
    put_text(board, "\fONE\r\nTWO\r\nTHREE\x0B\x01\x01\x06X");
    assert_row(board, 1, "TX ");
    put_text(board, "\x10\x1C\x18>\x1C\x19\x1D\x11  A\x11[\x11[");
    assert_row(board, 1, ">ONE ");
    assert_row(board, 3, "THREE ");

    text_screen screen;
    epcuf_machine.read_screen(&board->machine, &screen);
    assert_int_equal(screen.cells[0][0].character, 'A');
    assert_int_equal(screen.cells[0][1].character, '[');
    assert_int_equal(screen.cells[0][2].character, u'Ä');
    assert_int_equal(screen.cursor_column, 3);

    put_text(board, "\x03LAST\n");
    assert_row(board, 0, ">ONE ");
    assert_row(board, CT82_ROWS - 2, "LAST ");
    machine_free(&board->machine);
}

static void any_bytes_leave_the_cursor_on_the_screen(void **state)
{
    (void)state;
    test_random random = {6809};
    ct82 terminal;
    uint8_t cells[CT82_COLUMNS * CT82_ROWS];
    ct82_reset(&terminal, cells, true);
    for (unsigned count = 0; count < 200000; count++) {
        ct82_put(&terminal, (uint8_t)test_random_below(&random, count % 2 ? 0x20 : 0x100));
        assert_true(terminal.cursor.column < CT82_COLUMNS && terminal.cursor.row < CT82_ROWS);
    }
}

static void timer_1_runs_free_with_a_period_of_its_latch_plus_two(void **state)
{
    (void)state;
    via chip = {0};
    via_write(&chip, VIA_AUXILIARY, 0x40, 0);
    via_write(&chip, VIA_ENABLE, 0xC0, 0);
    via_write(&chip, VIA_TIMER_1_LOW, 100, 0);
    via_write(&chip, VIA_TIMER_1_HIGH, 0, 1000);
    assert_int_equal(via_next_event(&chip), 1101);
    assert_false(via_interrupt(&chip, 1100));
    assert_true(via_interrupt(&chip, 1101));
    via_read(&chip, VIA_TIMER_1_LOW, 1150);
    assert_false(via_interrupt(&chip, 1150));
    assert_int_equal(via_next_event(&chip), 1203);
}

static unsigned read_clock(m3000 *chip, enum m3000_register which, uint64_t seconds)
{
    m3000_write(chip, (uint8_t)which, seconds);
    unsigned tens = m3000_read(chip);
    return tens * 10 + m3000_read(chip);
}

static void the_clock_runs_into_a_leap_day_and_can_be_set(void **state)
{
    (void)state;
    m3000 chip;
    m3000_reset(&chip, (nd_date){1988, 2, 28, true, 23, 59});
    assert_int_equal(read_clock(&chip, M3000_WEEKDAY, 0), 7);
    assert_int_equal(read_clock(&chip, M3000_DAY, 59), 28);
    assert_int_equal(read_clock(&chip, M3000_DAY, 60), 29);
    assert_int_equal(read_clock(&chip, M3000_WEEK, 60), 9);
    m3000_write(&chip, M3000_MINUTE, 60);
    m3000_write(&chip, 4, 60);
    m3000_write(&chip, 2, 60);
    assert_int_equal(m3000_read(&chip), 0);
    assert_int_equal(read_clock(&chip, M3000_MINUTE, 120), 43);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_self_test_follows_the_users_map),
        cmocka_unit_test(a_stuck_bit_in_a_dat_register_fails_the_self_test),
        cmocka_unit_test(a_stuck_address_line_fails_the_self_test),
        cmocka_unit_test(control_codes_work_on_the_screens_memory),
        cmocka_unit_test(any_bytes_leave_the_cursor_on_the_screen),
        cmocka_unit_test(timer_1_runs_free_with_a_period_of_its_latch_plus_two),
        cmocka_unit_test(the_clock_runs_into_a_leap_day_and_can_be_set),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
