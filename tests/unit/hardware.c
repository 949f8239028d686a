/* Machines as hardware, with no judge: frames, keys, pictures, sound, disks, reset and marks. */
#include "support/support.h"
#include "system.h"

/* clang-format off */

/* Keeps reading the keyboard to 9000 and to the screen. */
static const uint8_t abc80_rom[] = {
    0x31, 0x00, 0xA0, /*       LD SP,A000 */
    0xDB, 0x38,       /* key:  IN A,(38) */
    0x32, 0x00, 0x90, /*       LD (9000),A */
    0x32, 0x00, 0x7C, /*       LD (7C00),A */
    0x18, 0xF6,       /*       JR key */
    [0x66] = 0xED, 0x45, /*    RETN */
};

/* Counts its starts at 9001, and keeps reading column 1 of the keyboard to 9000. */
static const uint8_t kontiki_rom[] = {
    0x21, 0x01, 0x90, /*       LD HL,9001 */
    0x34,             /*       INC (HL) */
    0xD3, 0x00,       /* scan: OUT (0),A */
    0xDB, 0x00,       /*       IN A,(0) */
    0xDB, 0x00,       /*       IN A,(0) */
    0x32, 0x00, 0x90, /*       LD (9000),A */
    0x18, 0xF5,       /*       JR scan */
};

/* Prints the byte that follows it, and waits for a key. */
static const uint8_t kontiki_booter[] = {
    0x3A, 0x09, 0xFB, /* LD A,(FB09) */
    0xCD, 0x0C, 0xF0, /* CALL F00C */
    0xCD, 0x09, 0xF0, /* CALL F009 */
};

/* clang-format on */

enum { KEPT = 0x9000, STARTS = 0x9001 };

static machine *switch_on(const machine_type *type, rom_shelf *roms, nd_span rom)
{
    nd_error error;
    nd_buffer_append(&roms->unknown, rom.data, rom.size);
    machine *machine = machine_create(type, &(machine_setup){.roms = roms}, &error);
    ASSERT_OK(machine, error);
    return machine;
}

static void run_frames(machine *machine, unsigned count)
{
    while (count-- > 0) {
        machine_run_frame(machine);
    }
}

static void keys_are_down_until_they_are_let_up(void **state)
{
    (void)state;
    rom_shelf roms = {0};
    machine *machine =
        switch_on(&kontiki_machine, &roms, (nd_span){kontiki_rom, sizeof kontiki_rom});
    assert_true(machine_key_down(machine, 'a') && machine_key_down(machine, 'z'));
    assert_false(machine_key_down(machine, KEY_F8));
    run_frames(machine, MACHINE_FRAMES_A_SECOND);
    assert_int_equal(machine_peek(machine, KEPT), 0xD7);
    assert_in_range(machine->cycles, 4000000, 4000020);
    machine_key_up(machine, 'a');
    run_frames(machine, 1);
    assert_int_equal(machine_peek(machine, KEPT), 0xDF);

    static int16_t samples[MACHINE_SAMPLES_A_SECOND];
    assert_int_equal(machine_take_sound(machine, samples, ND_COUNT(samples)), ND_COUNT(samples));
    assert_int_equal(machine_take_sound(machine, samples, ND_COUNT(samples)), 882);
    machine_free(machine);
    rom_shelf_free(&roms);
}

static void a_key_of_the_abc_80_reaches_the_picture(void **state)
{
    (void)state;
    static uint32_t pixels[480 * 240];
    rom_shelf roms = {0};
    machine *machine = switch_on(&abc80_machine, &roms, (nd_span){abc80_rom, sizeof abc80_rom});
    run_frames(machine, 2);
    machine_draw(machine, pixels);
    assert_true(nd_all_equal((const uint8_t *)pixels, 480 * 8 * sizeof *pixels, 0));
    machine_key_down(machine, 'H');
    run_frames(machine, 10);
    assert_int_equal(machine_peek(machine, KEPT), 0x80 | 'H');
    machine_key_up(machine, 'H');
    run_frames(machine, 1);
    assert_int_equal(machine_peek(machine, KEPT), 'H');
    machine_draw(machine, pixels);
    assert_int_equal(pixels[480], 0xFFFFFF);
    machine_free(machine);
    rom_shelf_free(&roms);
}

static void marks_stop_a_run_and_a_reset_keeps_the_memory(void **state)
{
    (void)state;
    nd_error error;
    rom_shelf roms = {0};
    machine *machine =
        switch_on(&kontiki_machine, &roms, (nd_span){kontiki_rom, sizeof kontiki_rom});
    ASSERT_OK(machine_mark(machine, 0x0003, CPU_BREAK, &error), error);
    ASSERT_OK(machine_mark(machine, STARTS, CPU_WATCH, &error), error);
    run_frames(machine, 2);
    assert_string_equal(machine->why, "breakpoint at $0003");
    assert_int_equal(machine_peek(machine, STARTS), 0);
    machine_resume(machine);
    run_frames(machine, 1);
    assert_string_equal(machine->why, "$01 written to $9001 by the instruction at $0003");
    machine_reset(machine);
    run_frames(machine, 1);
    machine_resume(machine);
    run_frames(machine, 1);
    assert_int_equal(machine_peek(machine, STARTS), 2);
    machine_free(machine);
    rom_shelf_free(&roms);
}

static void a_disk_that_is_put_in_later_starts_at_a_reset(void **state)
{
    static const nd_geometry geometry = {
        .cylinders = 1,
        .heads = 1,
        .track = {.sector_count = 10, .sector_size = 512},
        .first_number = 1,
        .rate = 250,
    };
    (void)state;
    nd_error error;
    nd_disk disk = {0};
    rom_shelf roms = {0};
    nd_buffer_append(&disk.flat, kontiki_booter, sizeof kontiki_booter);
    ASSERT_OK(nd_disk_complete(&disk, &geometry, '!', &error), error);
    ASSERT_OK(nd_disk_shape(&disk, &geometry, &error), error);
    machine *machine = switch_on(&kontiki_machine, &roms, (nd_span){0});
    run_frames(machine, 5);
    assert_int_equal(machine->stop, MACHINE_NO_SYSTEM);
    assert_false(machine_change_disk(machine, 2, (machine_disk){.disk = &disk}, &error));
    ASSERT_OK(machine_change_disk(machine, 0, (machine_disk){.disk = &disk}, &error), error);
    machine_reset(machine);
    run_frames(machine, 5);
    assert_int_equal(machine->stop, MACHINE_RUNS);
    assert_string_equal(nd_buffer_text(&machine->transcript), "!");
    machine_free(machine);
    nd_disk_free(&disk);
    rom_shelf_free(&roms);
}

static void every_machine_runs_and_has_a_screen_of_about_four_to_three(void **state)
{
    (void)state;
    for (size_t i = 0; machine_type_at(i) != NULL; i++) {
        nd_error error;
        nd_picture picture;
        rom_shelf roms = {0};
        machine *machine =
            switch_on(machine_type_at(i), &roms, (nd_span){abc80_rom, sizeof abc80_rom});
        run_frames(machine, 2);
        machine_reset(machine);
        run_frames(machine, 2);
        ASSERT_OK(machine_photograph(machine, &picture, &error), error);
        assert_in_range(picture.width * 100 / picture.height, 128, 137);
        nd_picture_free(&picture);
        machine_free(machine);
        rom_shelf_free(&roms);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keys_are_down_until_they_are_let_up),
        cmocka_unit_test(a_key_of_the_abc_80_reaches_the_picture),
        cmocka_unit_test(marks_stop_a_run_and_a_reset_keeps_the_memory),
        cmocka_unit_test(a_disk_that_is_put_in_later_starts_at_a_reset),
        cmocka_unit_test(every_machine_runs_and_has_a_screen_of_about_four_to_three),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
