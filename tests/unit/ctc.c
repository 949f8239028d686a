/* The Z80 CTC, set up as the Kontiki's and the ABC 802's ROMs do it. */
#include "chip/ctc.h"

#include "support/support.h"

enum { TIMER_256 = 0xA7, TIMER_16 = 0x87, QUIET_COUNTER = 0x47, COUNTER = 0xC7, TRIGGERED = 0x08 };

static void program(ctc *chip, unsigned channel, uint8_t control, uint8_t constant, uint64_t now)
{
    ctc_write(chip, channel, control, now);
    ctc_write(chip, channel, constant, now);
}

static void a_timer_interrupts_at_its_period_through_its_vector(void **state)
{
    (void)state;
    ctc chip = {0};
    assert_true(ctc_next_event(&chip) == CTC_NEVER);
    ctc_write(&chip, 0x64, 0xD0, 0);
    program(&chip, 3, TIMER_256, 125, 100);
    for (uint64_t due = 32100; due < 100000; due += 32000) {
        assert_int_equal(ctc_next_event(&chip), due);
        assert_int_equal(ctc_read(&chip, 3, due - 257), 2);
        assert_false(ctc_interrupt(&chip, due - 1));
        assert_true(ctc_interrupt(&chip, due));
        assert_int_equal(ctc_acknowledge(&chip), 0xD6);
        ctc_return(&chip);
    }
}

static void a_channel_in_service_holds_back_those_after_it(void **state)
{
    (void)state;
    ctc chip = {0};
    program(&chip, 0, TIMER_16, 100, 0);
    program(&chip, 1, TIMER_16, 10, 0);
    program(&chip, 2, TIMER_16, 10, 0);
    assert_true(ctc_interrupt(&chip, 160));
    assert_int_equal(ctc_acknowledge(&chip), 2);
    assert_false(ctc_interrupt(&chip, 1599));
    assert_true(ctc_interrupt(&chip, 1600));
    assert_int_equal(ctc_acknowledge(&chip), 0);
    ctc_return(&chip);
    assert_true(ctc_in_service(&chip));
    ctc_return(&chip);
    assert_false(ctc_in_service(&chip));
    assert_true(ctc_interrupt(&chip, 1600));
}

static void chained_counters_multiply(void **state)
{
    (void)state;
    ctc chip = {.channels = {[0] = {.input_period = 2},
                             [2] = {.chained = true, .source = 0},
                             [3] = {.chained = true, .source = 2}}};
    program(&chip, 0, QUIET_COUNTER, 13, 0);
    program(&chip, 2, QUIET_COUNTER, 0, 0);
    program(&chip, 3, COUNTER, 5, 0);
    uint64_t due = 2 * 13 * 256 * 5;
    assert_int_equal(ctc_next_event(&chip), due);
    assert_false(ctc_interrupt(&chip, due - 1));
    assert_true(ctc_interrupt(&chip, due));
}

static void a_timer_can_await_its_trigger(void **state)
{
    (void)state;
    ctc chip = {.channels = {[0] = {.input_period = 1000}}};
    program(&chip, 0, TIMER_16 | TRIGGERED, 10, 1);
    assert_false(ctc_interrupt(&chip, 1159));
    assert_true(ctc_interrupt(&chip, 1160));
}

static void a_new_constant_waits_for_zero_and_a_reset_stops_the_count(void **state)
{
    (void)state;
    ctc chip = {0};
    program(&chip, 0, TIMER_16, 10, 0);
    program(&chip, 0, 0x85, 200, 16);
    assert_int_equal(ctc_next_event(&chip), 160);
    assert_int_equal(ctc_read(&chip, 0, 160), 200);
    ctc_write(&chip, 0, 0x03, 160);
    assert_false(ctc_interrupt(&chip, 100000));
    assert_int_equal(ctc_read(&chip, 0, 100000), 200);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_timer_interrupts_at_its_period_through_its_vector),
        cmocka_unit_test(a_channel_in_service_holds_back_those_after_it),
        cmocka_unit_test(chained_counters_multiply),
        cmocka_unit_test(a_timer_can_await_its_trigger),
        cmocka_unit_test(a_new_constant_waits_for_zero_and_a_reset_stops_the_count),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
