/* The AY-3-8912 against its data sheet, and how a machine's sound is timed. */
#include "support/support.h"

#include "chip/ay8912.h"
#include "cpu/z80.h"
#include "system.h"
#include "system/kontiki/map.h"

#include <stdlib.h>

enum { CLOCK_RATE = 2000000, SECOND = MACHINE_SAMPLES_A_SECOND, ALL_OFF = 0xFF, EDGE = 1000 };

static int16_t samples[SECOND];

static void set(ay8912 *chip, unsigned address, unsigned value)
{
    ay8912_select(chip, (uint8_t)address);
    ay8912_write(chip, (uint8_t)value);
}

static unsigned count_rises(size_t from, size_t to)
{
    unsigned rises = 0;
    for (size_t i = from + 1; i < to; i++) {
        rises += samples[i - 1] < 0 && samples[i] >= 0;
    }
    return rises;
}

static void a_tone_is_the_clock_over_sixteen_periods(void **state)
{
    (void)state;
    static const struct {
        unsigned period, hertz;
    } notes[AY_CHANNELS] = {{284, 440}, {25, 5000}, {0xF9C4 /* 12 bits count */, 50}};
    for (unsigned channel = 0; channel < AY_CHANNELS; channel++) {
        ay8912 chip;
        ay8912_reset(&chip, CLOCK_RATE, SECOND);
        set(&chip, AY_TONE_A + 2 * channel, notes[channel].period);
        set(&chip, AY_TONE_A + 2 * channel + 1, notes[channel].period >> 8);
        set(&chip, AY_VOLUME_A + channel, AY_LOUDEST);
        set(&chip, AY_MIXER, ALL_OFF ^ 1U << channel);
        ay8912_play(&chip, samples, SECOND);
        ay8912_play(&chip, samples, SECOND);
        assert_in_range(count_rises(0, SECOND), notes[channel].hertz - 1, notes[channel].hertz + 1);
    }
}

/* A random bit rises at every fourth shift. */
static void noise_shifts_at_the_clock_over_sixteen_periods(void **state)
{
    (void)state;
    ay8912 chip;
    ay8912_reset(&chip, CLOCK_RATE, SECOND);
    set(&chip, AY_NOISE, 25);
    set(&chip, AY_VOLUME_B, AY_LOUDEST);
    set(&chip, AY_MIXER, ALL_OFF ^ 0x10);
    ay8912_play(&chip, samples, SECOND);
    assert_in_range(count_rises(0, SECOND), 1150, 1350);
}

/* One of "_-^" for the swing of a tone near that sample. */
static char loudness(size_t place)
{
    int swing = 0;
    for (size_t i = place; i < place + 50; i++) {
        swing = abs(samples[i + 3] - samples[i]) > swing ? abs(samples[i + 3] - samples[i]) : swing;
    }
    return "_-^"[(swing > 300) + (swing > 5000)];
}

static void envelopes_have_the_shapes_of_the_data_sheet(void **state)
{
    (void)state;
    enum { PERIOD = 1000, RAMP = SECOND * 128 / 1000 /* 256 periods */, RAMPS = 5, LOOKS = 3 };
    static const char falls_once[] = "^-_____________";
    static const char rises_once[] = "_-^____________";
    static const char *const shapes[] = {
        falls_once,        falls_once,        falls_once,        falls_once,
        rises_once,        rises_once,        rises_once,        rises_once,
        "^-_^-_^-_^-_^-_", falls_once,        "^-__-^^-__-^^-_", "^-_^^^^^^^^^^^^",
        "_-^_-^_-^_-^_-^", "_-^^^^^^^^^^^^^", "_-^^-__-^^-__-^", rises_once,
    };
    ay8912 chip;
    ay8912_reset(&chip, CLOCK_RATE, SECOND);
    set(&chip, AY_TONE_A, 50);
    set(&chip, AY_MIXER, ALL_OFF ^ 1);
    set(&chip, AY_VOLUME_A, AY_FOLLOWS_ENVELOPE);
    set(&chip, AY_ENVELOPE, PERIOD);
    set(&chip, AY_ENVELOPE + 1, PERIOD >> 8);
    for (unsigned shape = 0; shape < ND_COUNT(shapes); shape++) {
        char heard[RAMPS * LOOKS + 1] = "";
        set(&chip, AY_SHAPE, shape);
        ay8912_play(&chip, samples, (size_t)RAMPS * RAMP);
        for (size_t i = 0; i + 1 < sizeof heard; i++) {
            heard[i] = loudness(i / LOOKS * RAMP + RAMP / 32 + i % LOOKS * RAMP * 15 / 32);
        }
        assert_string_equal(heard, shapes[shape]);
    }
}

static machine *start_halted_kontiki(void)
{
    static const rom_shelf no_roms;
    nd_error error;
    machine *machine = machine_create(&kontiki_machine, &(machine_setup){.roms = &no_roms}, &error);
    assert_non_null(machine);
    machine->z80->halted = true;
    return machine;
}

static void set_at(machine *machine, unsigned milliseconds, uint8_t address, uint8_t value)
{
    machine_run(machine, (uint64_t)machine->type->clock_rate / 1000 * milliseconds);
    z80_out(machine->z80, KONTIKI_PORT_SOUND_ADDRESS, address);
    z80_out(machine->z80, KONTIKI_PORT_SOUND_DATA, value);
}

static void click_twice(machine *machine)
{
    set_at(machine, 0, AY_MIXER, ALL_OFF);
    set_at(machine, 100, AY_VOLUME_A, AY_LOUDEST);
    set_at(machine, 300, AY_VOLUME_A, 0);
    machine_run(machine, machine->type->clock_rate);
}

static void a_change_is_heard_at_its_own_time_however_it_is_taken(void **state)
{
    (void)state;
    static const size_t rooms[] = {1, 1000, SECOND};
    for (size_t i = 0; i < ND_COUNT(rooms); i++) {
        machine *machine = start_halted_kontiki();
        machine->is_heard = true;
        click_twice(machine);
        size_t taken = 0;
        for (size_t count = 1; count > 0; taken += count) {
            count = machine_take_sound(machine, samples + taken, rooms[i]);
        }
        assert_int_equal(taken, SECOND);
        for (size_t place = 1; place < SECOND; place++) {
            assert_int_equal(abs(samples[place] - samples[place - 1]) > EDGE,
                             place == SECOND / 10 || place == 3 * SECOND / 10);
        }
        machine_free(machine);
    }
}

static void nothing_is_made_while_nobody_listens(void **state)
{
    (void)state;
    machine *machine = start_halted_kontiki();
    click_twice(machine);
    assert_int_equal(machine->samples_made, 0);
    machine_free(machine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tone_is_the_clock_over_sixteen_periods),
        cmocka_unit_test(noise_shifts_at_the_clock_over_sixteen_periods),
        cmocka_unit_test(envelopes_have_the_shapes_of_the_data_sheet),
        cmocka_unit_test(a_change_is_heard_at_its_own_time_however_it_is_taken),
        cmocka_unit_test(nothing_is_made_while_nobody_listens),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
