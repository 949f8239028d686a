/* The NDR computer running Z80 code: the GDP64HS manual's examples, and the monitor's calls. */
#include "judge/judge.h"
#include "support/support.h"
#include "system/ndr/cards.h"

#define GRAPHICS_MODE "\033\033G"

enum { PARKED = 0x0100, STACK = 0x0200, CONSOLE_OUTPUT = 0xF009, MINIFLOPPY = 0xF027 };

typedef struct bench {
    nd_disk disk;
    rom_shelf roms;
    judge *judge;
    machine *machine;
    z80 *cpu;
} bench;

static bool run_for_a_second(bench *bench)
{
    return judge_run(bench->judge, bench->machine->cycles + NDR_CLOCK_RATE);
}

static void switch_on(bench *bench, nd_disk *disk)
{
    judge_setup setup = {.machine = {.disks = {{.disk = disk}}, .roms = &bench->roms}};
    nd_error error;
    ASSERT_OK(bench->judge = judge_create(&ndr_machine, &setup, &error), error);
    bench->machine = bench->judge->machine;
    bench->cpu = &((ndr_cards *)bench->machine)->cpu;
    assert_true(run_for_a_second(bench));
}

static void boot(bench *bench, const uint8_t *code, size_t size)
{
    static const nd_geometry geometry = {
        .cylinders = 2,
        .heads = 2,
        .track = {.sector_count = 5, .sector_size = 1024},
        .first_number = 1,
        .rate = 250,
    };
    nd_error error;
    ASSERT_OK(nd_disk_complete(&bench->disk, &geometry, 0xE5, &error), error);
    ASSERT_OK(nd_disk_shape(&bench->disk, &geometry, &error), error);
    memcpy(bench->disk.flat.data, code, size);
    switch_on(bench, &bench->disk);
}

static int set_up(void **state)
{
    *state = test_calloc(1, sizeof(bench));
    return 0;
}

static int set_up_monitor(void **state)
{
    /* clang-format off */
    static const uint8_t code[] = {
        0xCD, 0x03, 0xF0, /* CALL F003 */
        0x18, 0xFE,       /* JR $ */
    };
    /* clang-format on */
    set_up(state);
    bench *bench = *state;
    boot(bench, code, sizeof code);
    assert_true(judge_press(bench->judge, ' '));
    run_for_a_second(bench);
    z80_poke_word(bench->cpu, PARKED, 0xFE18); /* JR $ */
    return 0;
}

static int tear_down(void **state)
{
    bench *bench = *state;
    judge_free(bench->judge);
    nd_disk_free(&bench->disk);
    rom_shelf_free(&bench->roms);
    test_free(bench);
    return 0;
}

/* Calls the monitor, which must keep DE and HL. Returns A. */
static uint8_t call(bench *bench, uint16_t entry, uint16_t bc, uint16_t de, uint16_t hl)
{
    z80_registers *registers = &bench->cpu->registers;
    *registers = (z80_registers){.bc = bc, .de = de, .hl = hl, .sp = STACK};
    z80_call(bench->cpu, entry, PARKED);
    for (unsigned i = 0; i < 10 && registers->pc != PARKED; i++) {
        judge_run(bench->judge, bench->machine->cycles + 100);
    }
    assert_int_equal(registers->pc, PARKED);
    assert_int_equal(registers->de, de);
    assert_int_equal(registers->hl, hl);
    return registers->a;
}

static void print(bench *bench, const char *text)
{
    for (; *text != '\0'; text++) {
        call(bench, CONSOLE_OUTPUT, (uint8_t)*text, 0, 0);
    }
}

typedef struct box {
    unsigned left, bottom, right, top;
} box;

static const box whole_screen = {0, 0, 511, 255};

/* Asserts the extent of what is lit inside `area`, and returns how many pixels that is. */
static unsigned assert_extent(bench *bench, box area, box expected)
{
    nd_picture picture;
    nd_error error;
    ASSERT_OK(nd_picture_create(&picture, EF9366_WIDTH, EF9366_HEIGHT, &error), error);
    machine_draw(bench->machine, picture.pixels);
    box lit = {UINT16_MAX, UINT16_MAX, 0, 0};
    unsigned count = 0;
    for (unsigned y = area.bottom; y <= area.top; y++) {
        for (unsigned x = area.left; x <= area.right; x++) {
            if (picture.pixels[(picture.height - 1 - y) * picture.width + x] != 0) {
                lit = (box){(unsigned)nd_min(lit.left, x), (unsigned)nd_min(lit.bottom, y),
                            (unsigned)nd_max(lit.right, x), y};
                count++;
            }
        }
    }
    nd_picture_free(&picture);
    assert_int_equal(lit.left, expected.left);
    assert_int_equal(lit.bottom, expected.bottom);
    assert_int_equal(lit.right, expected.right);
    assert_int_equal(lit.top, expected.top);
    return count;
}

static void assert_row(bench *bench, unsigned row, const uint32_t *expected)
{
    text_screen screen;
    ndr_machine.read_screen(bench->machine, &screen);
    for (unsigned column = 0; column < screen.columns; column++) {
        assert_int_equal(screen.cells[row][column].character, *expected ? *expected++ : ' ');
    }
}

/* The port accesses of the manual's first example. */
static void letters_come_in_two_sizes_on_page_3(void **state)
{
    /* clang-format off */
    static const uint8_t rom[] = {
        0x31, 0x00, 0x90,       /*        LD SP,9000 */
        0x3E, 0xF0, 0xD3, 0x60, /*        LD A,F0; OUT (60),A */
        0x21, 0x1D, 0x00,       /*        LD HL,pairs */
        0x06, 0x0E,             /*        LD B,14 */
        0xDB, 0x70,             /* next:  IN A,(70) */
        0xE6, 0x04,             /*        AND 4 */
        0x28, 0xFA,             /*        JR Z,next */
        0x4E, 0x23,             /*        LD C,(HL); INC HL */
        0xED, 0xA3,             /*        OUTI */
        0x10, 0xF4,             /*        DJNZ next */
        0xDB, 0x68,             /* wait:  IN A,(68) */
        0xC3, 0x18, 0x00,       /*        JP wait */
        0x70, 0x06, 0x71, 0x03, 0x70, 'A', 0x73, 0x0F, 0x70, 'B', 0x73, 0x11, 0x70, 'C',
    };
    /* clang-format on */
    bench *bench = *state;
    nd_buffer_append(&bench->roms.unknown, rom, sizeof rom);
    switch_on(bench, NULL);
    assert_string_equal(nd_buffer_text(&bench->machine->transcript), "ABC");
    assert_int_equal(((ndr_cards *)bench->machine)->graphics.page_shown, 3);
    assert_extent(bench, (box){0, 0, 5, 255}, (box){0, 1, 4, 7});
    assert_extent(bench, (box){5, 0, 101, 255}, (box){6, 15, 85, 119});
    assert_extent(bench, (box){86, 0, 511, 255}, (box){102, 1, 106, 7});
}

static void the_second_example_draws_a_square_a_circle_and_a_word(void **state)
{
    bench *bench = *state;
    print(bench, GRAPHICS_MODE "\rZ\rM 100 100\rR 50 50\r");
    assert_int_equal(assert_extent(bench, whole_screen, (box){100, 100, 150, 150}), 200);
    print(bench, "O 30 30 0 360\rB Hallo\rX 0\rA");
    assert_extent(bench, (box){0, 0, 99, 255}, (box){40, 70, 99, 130});
    assert_extent(bench, (box){101, 101, 149, 149}, (box){106, 101, 134, 107});
    print(bench, "text");
    assert_string_equal(nd_buffer_text(&bench->machine->transcript), " Hallo\ntext");
}

/* The port accesses of the third example, but on the page that is shown. */
static void the_third_example_draws_a_star_of_641_pixels(void **state)
{
    /* clang-format off */
    static const uint8_t code[] = {
        0xCD, 0x40, 0xF0,       /*      CALL F040 */
        0x06, 0x17,             /*      LD B,17 */
        0xCD, 0x55, 0xF0,       /* ray: CALL F055 */
        0x3E, 0x05, 0xD3, 0x70, /*      LD A,5; OUT (70),A */
        0x3E, 0x7E, 0xD3, 0x7B, /*      LD A,126; OUT (7B),A */
        0x3E, 0xFF, 0xD3, 0x79, /*      LD A,255; OUT (79),A */
        0x78, 0xD3, 0x70,       /*      LD A,B; OUT (70),A */
        0x3E, 0x45, 0xD3, 0x75, /*      LD A,69; OUT (75),A */
        0x3E, 0x50, 0xD3, 0x77, /*      LD A,80; OUT (77),A */
        0x04,                   /*      INC B */
        0xCB, 0x68,             /*      BIT 5,B */
        0x28, 0xE1,             /*      JR Z,ray */
        0xCD, 0x12, 0xF0,       /* key: CALL F012 */
        0x28, 0xFB,             /*      JR Z,key */
    };
    /* clang-format on */
    bench *bench = *state;
    boot(bench, code, sizeof code);
    assert_int_equal(assert_extent(bench, whole_screen, (box){175, 46, 335, 206}), 641);
}

static void graphics_mode_shows_four_squares_in_turn(void **state)
{
    bench *bench = *state;
    print(bench, GRAPHICS_MODE "\r\nZ;P0\r\nM100 100\r\nR20 20\r\nP 5\r\nR30 30\r\n"
                               "P 10\r\nR40 40\r\nP 15\r\nR50 50\r\nX20\r\n");
    for (unsigned side = 20; side <= 50; side += 10) {
        judge_run(bench->judge, bench->machine->cycles + 20 * NDR_FRAME);
        box square = {100, 100, 100 + side, 100 + side};
        assert_int_equal(assert_extent(bench, whole_screen, square), 4 * side);
    }
}

static void lines_may_be_long_and_start_off_the_screen(void **state)
{
    bench *bench = *state;
    print(bench, GRAPHICS_MODE "L0 0 511 0 511 12 0 12\r");
    assert_int_equal(assert_extent(bench, whole_screen, (box){0, 0, 511, 12}), 2 * 512 + 2 * 11);
    call(bench, 0xF04C, 2, 0, 0);
    call(bench, 0xF04F, 2, 0, 0);
    call(bench, 0xF052, 1, 0, 0);
    call(bench, 0xF046, 0, 7, (uint16_t)-100);
    call(bench, 0xF049, 0, 7, 500);
    assert_int_equal(assert_extent(bench, whole_screen, (box){0, 7, 500, 7}), 501);
    call(bench, 0xF043, 0, 0, 0);
    call(bench, 0xF058, 0x80, 0, 0);
    assert_extent(bench, whole_screen, (box){500, 7, 500, 7});
}

static void the_console_obeys_its_control_codes(void **state)
{
    bench *bench = *state;
    print(bench, "old\032\033=\"#H");
    assert_extent(bench, whole_screen, (box){18, 227, 22, 233});
    print(bench, "\036abcdef\b\b\033T\r\f\033W\033Q\033Q\026\033z1[\033z0[\r\033E");
    assert_row(bench, 0, U"a  cd");
    assert_row(bench, 1, U"");
    assert_row(bench, 2, U" Ä[");
    print(bench, "\033R\t\t\033Y");
    assert_row(bench, 1, U" Ä");
    assert_row(bench, 2, U"");
}

static void the_console_scrolls_by_eight_rows(void **state)
{
    bench *bench = *state;
    for (unsigned row = 0; row < 25; row++) {
        print(bench, (char[]){(char)('a' + row), '\r', '\n', '\0'});
    }
    assert_row(bench, 0, U"i");
    assert_row(bench, 16, U"y");
    assert_int_equal(bench->machine->transcript.size, 2 * 25);
}

static void a_disk_call_answers_in_both_flags(void **state)
{
    bench *bench = *state;
    const uint8_t *flags = &bench->cpu->registers.f;
    z80_poke(bench->cpu, 0x43FF, 0x42);
    assert_int_equal(call(bench, MINIFLOPPY, 0x02D1, 0x0105, 0x4000), 0);
    assert_int_equal(*flags & (Z80_ZERO | Z80_CARRY), Z80_ZERO);
    assert_int_equal(bench->disk.flat.data[bench->disk.flat.size - 1], 0x42);
    assert_int_equal(call(bench, 0xF021, 0x01A1, 0x0105, 0x5000), 0);
    assert_int_equal(z80_peek(bench->cpu, 0x53FF), 0x42);

    assert_int_equal(call(bench, MINIFLOPPY, 0x01D0, 0x0106, 0x4000), 0xFF); /* no sector 6 */
    assert_int_equal(*flags & (Z80_ZERO | Z80_CARRY), Z80_CARRY);
    assert_int_equal(call(bench, MINIFLOPPY, 0x01D2, 0x0101, 0x4000), 0xFF); /* no disk in B */
    assert_int_equal(call(bench, 0xF024, 0x0100, 0x0101, 0x4000), 0xFF);     /* not FM */
    bench->disk.write_protected = true;
    assert_int_equal(call(bench, MINIFLOPPY, 0x02D0, 0x0101, 0x4000), 0xFF);
}

static void records_are_copied_between_banks(void **state)
{
    bench *bench = *state;
    z80_poke(bench->cpu, 0x407F, 0x42);
    call(bench, 0xF05B, 0x0300, 0x1000, 0x4000);
    assert_int_equal(z80_peek(bench->cpu, 0x107F), 0);
    call(bench, 0xF05B, 0x0003, 0x1000, 0x1000);
    assert_int_equal(z80_peek(bench->cpu, 0x107F), 0x42);
    call(bench, 0xF05B, 0x1000, 0x1000, 0x1000);
    assert_true(bench->cpu->registers.f & Z80_CARRY);
}

static void keys_are_seven_bit_and_taken_once(void **state)
{
    bench *bench = *state;
    assert_false(judge_press(bench->judge, U'å'));
    assert_true(judge_press(bench->judge, U'ä'));
    assert_int_equal(call(bench, 0xF012, 0, 0, 0), 0xFF);
    assert_int_equal(call(bench, 0xF003, 0, 0, 0), '{');
    assert_int_equal(call(bench, 0xF012, 0, 0, 0), 0);
}

#define TEST(name, set_up) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(letters_come_in_two_sizes_on_page_3, set_up),
        TEST(the_second_example_draws_a_square_a_circle_and_a_word, set_up_monitor),
        TEST(the_third_example_draws_a_star_of_641_pixels, set_up),
        TEST(graphics_mode_shows_four_squares_in_turn, set_up_monitor),
        TEST(lines_may_be_long_and_start_off_the_screen, set_up_monitor),
        TEST(the_console_obeys_its_control_codes, set_up_monitor),
        TEST(the_console_scrolls_by_eight_rows, set_up_monitor),
        TEST(a_disk_call_answers_in_both_flags, set_up_monitor),
        TEST(records_are_copied_between_banks, set_up_monitor),
        TEST(keys_are_seven_bit_and_taken_once, set_up_monitor),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
