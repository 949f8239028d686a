/* The GDP64HS, checked by pixel against its manual; and the text that is read off it. */
#include "system/ndr/gdp64hs.h"

#include "support/support.h"

enum { CLOCK_RATE = 4000000, PEN = 0x03, ERASER = 0x01, RMW = 0x01, PAGE_1 = 0x50 };

typedef struct bench {
    gdp64hs card;
    nd_buffer text;
} bench;

static void read_text(uint32_t character, void *context)
{
    nd_buffer *text = context;
    if (character != '\n' || (text->size > 0 && text->data[text->size - 1] != '\n')) {
        nd_buffer_append_byte(text, (uint8_t)character);
    }
}

static void put(bench *bench, unsigned address, unsigned value)
{
    ef9366_write(&bench->card.chip, address, (uint8_t)value, 0);
}

static uint8_t get(bench *bench, unsigned address)
{
    return ef9366_read(&bench->card.chip, address, 0);
}

static int set_up(void **state)
{
    bench *bench = test_calloc(1, sizeof *bench);
    gdp64hs_start(&bench->card, CLOCK_RATE, read_text, &bench->text);
    put(bench, EF9366_CONTROL_1, PEN);
    *state = bench;
    return 0;
}

static int tear_down(void **state)
{
    bench *bench = *state;
    nd_buffer_free(&bench->text);
    test_free(bench);
    return 0;
}

static void run_at(bench *bench, unsigned x, unsigned y, const char *commands)
{
    put(bench, EF9366_X_HIGH, x >> 8);
    put(bench, EF9366_X_LOW, x);
    put(bench, EF9366_Y_HIGH, y >> 8);
    put(bench, EF9366_Y_LOW, y);
    for (; *commands != '\0'; commands++) {
        put(bench, EF9366_COMMAND, (uint8_t)*commands);
    }
}

static void set_deltas(bench *bench, unsigned x, unsigned y)
{
    put(bench, EF9366_DELTA_X, x);
    put(bench, EF9366_DELTA_Y, y);
}

static void assert_at(bench *bench, unsigned x, unsigned y)
{
    assert_int_equal(get(bench, EF9366_X_HIGH) << 8 | get(bench, EF9366_X_LOW), x);
    assert_int_equal(get(bench, EF9366_Y_HIGH) << 8 | get(bench, EF9366_Y_LOW), y);
}

/* The screen shows these rows, top first, with their bottom left corner at (x, y), and no more. */
static void assert_shows(bench *bench, unsigned x, unsigned y, const char *rows)
{
    nd_picture picture;
    nd_error error;
    ASSERT_OK(nd_picture_create(&picture, EF9366_WIDTH, EF9366_HEIGHT, &error), error);
    gdp64hs_draw(&bench->card, &picture);
    size_t width = strcspn(rows, " ");
    size_t height = (strlen(rows) + 1) / (width + 1);
    for (size_t i = 0; i < (size_t)picture.width * picture.height; i++) {
        size_t column = i % picture.width - x;
        size_t row = i / picture.width - (picture.height - y - height);
        bool lit = column < width && row < height && rows[row * (width + 1) + column] == '#';
        if (lit != (picture.pixels[i] != 0)) {
            fail_msg("(%zu, %zu) is wrong", i % picture.width, 255 - i / picture.width);
        }
    }
    nd_picture_free(&picture);
}

static void assert_text(bench *bench, const char *expected)
{
    drawn_text_end_line(&bench->card.text);
    assert_string_equal(nd_buffer_text(&bench->text), expected);
}

static void vectors_of_each_kind_go_in_eight_directions(void **state)
{
    bench *bench = *state;
    static const int ends[][2] = {{2, 0},  {2, 2},  {0, 2},  {-2, 2},
                                  {0, -2}, {2, -2}, {-2, 0}, {-2, -2}};
    static const struct {
        uint8_t command, delta_x, delta_y;
    } kinds[] = {{0x10, 2, 2}, {0x18, 1, 2}, {0xD0, 9, 9}};
    for (size_t kind = 0; kind < ND_COUNT(kinds); kind++) {
        put(bench, EF9366_COMMAND, EF9366_CLEAR);
        set_deltas(bench, kinds[kind].delta_x, kinds[kind].delta_y);
        for (unsigned direction = 0; direction < 8; direction++) {
            run_at(bench, 256, 100, (char[]){(char)(kinds[kind].command | direction), '\0'});
            assert_at(bench, (unsigned)(256 + ends[direction][0]),
                      (unsigned)(100 + ends[direction][1]));
        }
        assert_shows(bench, 254, 98, "#.#.# .###. ##### .###. #.#.#");
    }
}

static void a_vector_has_both_ends_and_moves_a_lifted_pen(void **state)
{
    bench *bench = *state;
    set_deltas(bench, 6, 2);
    run_at(bench, 10, 10, "\x11\x03\x10\x02\x80");
    assert_shows(bench, 10, 10, ".....##.....# ..###........ ##...........");
}

static void line_styles_start_anew_with_each_vector(void **state)
{
    bench *bench = *state;
    set_deltas(bench, 18, 0);
    for (unsigned style = 0; style < 4; style++) {
        put(bench, EF9366_CONTROL_2, style);
        run_at(bench, 3, 3 - style, "\x10");
    }
    assert_shows(bench, 3, 0,
                 "################### ##..##..##..##..##. ####....####....### ##########..##..###");
}

static void dots_off_the_screen_are_dropped_or_wrapped(void **state)
{
    bench *bench = *state;
    run_at(bench, 1, 0, "\xE6");
    assert_at(bench, 4094, 0);
    assert_true(get(bench, EF9366_STATUS) & 0x08);
    assert_shows(bench, 0, 0, "##");
    put(bench, EF9366_CONTROL_1, PEN | EF9366_WRAP);
    run_at(bench, 4095, 256, "\x04\xA6");
    assert_shows(bench, 510, 0, "##");
}

static void blocks_are_scaled_and_advance_by_their_own_widths(void **state)
{
    bench *bench = *state;
    run_at(bench, 0, 0, "\x0A\x0B");
    assert_at(bench, 10, 0);
    assert_shows(bench, 0, 0,
                 "#####..... #####..... #####..... #####..... "
                 "#####.#### #####.#### #####.#### #####.####");
    put(bench, EF9366_CHARACTER_SIZE, 0x01);
    run_at(bench, 0, 0, "\x0A\x0B");
    assert_at(bench, 6 * 16 + 4 * 16, 0);
}

static void letters_are_scaled_slanted_and_turned(void **state)
{
    bench *bench = *state;
    put(bench, EF9366_CHARACTER_SIZE, 0x21);
    run_at(bench, 20, 20, "T");
    assert_at(bench, 32, 20);
    assert_shows(bench, 20, 21,
                 "########## ....##.... ....##.... ....##.... ....##.... ....##.... ....##....");
    put(bench, EF9366_CHARACTER_SIZE, 0x12);
    run_at(bench, 20, 20, "\x04=");
    assert_shows(bench, 20, 26, "##### ##### ..... ..... ##### #####");
    put(bench, EF9366_CHARACTER_SIZE, 0x11);
    put(bench, EF9366_CONTROL_2, EF9366_SLANTED);
    run_at(bench, 20, 20, "\x04=");
    assert_shows(bench, 23, 23, "..##### ....... #####..");
    put(bench, EF9366_CONTROL_2, EF9366_UPWARD);
    run_at(bench, 20, 20, "\x04T");
    assert_at(bench, 20, 26);
    assert_shows(bench, 13, 20, "#...... #...... ####### #...... #......");
}

static void one_page_is_drawn_on_while_another_is_shown(void **state)
{
    bench *bench = *state;
    for (unsigned page = 0; page < 4; page++) {
        gdp64hs_write_pages(&bench->card, (uint8_t)(page << 6));
        run_at(bench, page, 0, "\x04\x80");
    }
    for (unsigned page = 0; page < 4; page++) {
        gdp64hs_write_pages(&bench->card, (uint8_t)(page << 4));
        assert_shows(bench, page, 0, "#");
    }
}

static void with_read_modify_write_the_pen_inverts_and_the_eraser_darkens(void **state)
{
    bench *bench = *state;
    run_at(bench, 0, 0, "\xE0");
    gdp64hs_write_pages(&bench->card, RMW);
    run_at(bench, 2, 0, "\xE0");
    assert_shows(bench, 0, 0, "##..##");
    run_at(bench, 1, 0, "\x01\xE0");
    assert_shows(bench, 0, 0, "#....#");
}

static void read_back_gives_eight_dots_with_0_for_lit(void **state)
{
    bench *bench = *state;
    gdp64hs_write_pages(&bench->card, 0x80);
    run_at(bench, 256, 128, "\xA0");
    run_at(bench, 263, 128, "\x0F");
    assert_int_equal(bench->card.read_back, 0x3F);
    run_at(bench, 0, 0, "\x0C\x0F");
    assert_int_equal(bench->card.read_back, 0x00);
}

static void scrolling_moves_the_picture_down_in_steps_of_two(void **state)
{
    bench *bench = *state;
    gdp64hs_write_scroll(&bench->card, 0x41);
    run_at(bench, 5, 100, "\x80");
    assert_shows(bench, 5, 36, "#");
    gdp64hs_write_scroll(&bench->card, 102);
    assert_shows(bench, 5, 254, "#");
}

static void registers_read_back_and_are_reset(void **state)
{
    bench *bench = *state;
    put(bench, EF9366_CHARACTER_SIZE, 0x34);
    run_at(bench, 0xF55, 0x1AA, "\x0D");
    assert_at(bench, 0, 0x1AA);
    run_at(bench, 7, 7, "\x80\x07");
    assert_at(bench, 0, 0);
    assert_int_equal(get(bench, EF9366_CONTROL_1), 0);
    assert_int_equal(get(bench, EF9366_CHARACTER_SIZE), 0x11);
    assert_int_equal(get(bench, 0x4), 0xFF);
    assert_shows(bench, 0, 0, ".");
}

static void the_status_tells_of_blanking(void **state)
{
    bench *bench = *state;
    ef9366 *chip = &bench->card.chip;
    assert_int_equal(ef9366_read(chip, EF9366_STATUS, 13999), 0x07);
    assert_int_equal(ef9366_read(chip, EF9366_STATUS, 14000), 0x05);
    ef9366_write(chip, EF9366_CONTROL_1, EF9366_NOTE_BLANKING, 14000);
    assert_int_equal(ef9366_read(chip, EF9366_STATUS, 80000), 0xA7);
    assert_int_equal(ef9366_read(chip, EF9366_STATUS, 80001), 0x07);
}

static void text_is_what_can_be_seen_in_the_order_of_drawing(void **state)
{
    bench *bench = *state;
    run_at(bench, 0, 100, "one two");
    run_at(bench, 60, 100, "three");
    run_at(bench, 0, 100, "\x01one\x03lifted\x02");
    put(bench, EF9366_CONTROL_1, PEN);
    run_at(bench, 0, 50, "\x0A\x0A");
    run_at(bench, 0, 50, "\x01no");
    put(bench, EF9366_CONTROL_1, PEN);
    put(bench, EF9366_CONTROL_2, EF9366_UPWARD);
    run_at(bench, 200, 0, "up");
    assert_text(bench, "one two   three\nno\nup\n");
}

static void a_letter_drawn_on_two_pages_is_read_once(void **state)
{
    bench *bench = *state;
    for (unsigned i = 0; i < 4; i++) {
        gdp64hs_write_pages(&bench->card, i % 2 ? PAGE_1 : 0);
        run_at(bench, i / 2 * 6, 0, "o");
    }
    assert_text(bench, "oo\n");
}

static void draw_lines(bench *bench, uint8_t tool, const char *letters)
{
    put(bench, EF9366_CONTROL_1, tool);
    for (unsigned row = 0; letters[row] != '\0'; row++) {
        run_at(bench, 0, 246 - 10 * row, (char[]){letters[row], '.', '\0'});
    }
}

static void lines_drawn_anew_to_scroll_are_read_once(void **state)
{
    bench *bench = *state;
    draw_lines(bench, PEN, "abbb");
    draw_lines(bench, ERASER, "abbb");
    draw_lines(bench, PEN, "bbbb");
    put(bench, EF9366_COMMAND, EF9366_CLEAR);
    draw_lines(bench, PEN, "bbc");
    put(bench, EF9366_COMMAND, EF9366_CLEAR);
    draw_lines(bench, PEN, "d");
    put(bench, EF9366_COMMAND, EF9366_CLEAR);
    draw_lines(bench, PEN, "d");
    assert_text(bench, "a.\nb.\nb.\nb.\nb.\nc.\nd.\nd.\n");
}

static void a_page_reads_as_cells_with_large_words_whole(void **state)
{
    bench *bench = *state;
    put(bench, EF9366_CHARACTER_SIZE, 0x32);
    run_at(bench, 12, 236, "A BCD");
    run_at(bench, 12 + 4 * 18, 236, "\x01\x0A");
    text_screen screen;
    drawn_text_read_page(&bench->card.text, 0, 20, &screen);
    for (unsigned i = 0; i < 8; i++) {
        assert_int_equal(screen.cells[3][i].character, "  A BC  "[i]);
    }
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(vectors_of_each_kind_go_in_eight_directions),
        TEST(a_vector_has_both_ends_and_moves_a_lifted_pen),
        TEST(line_styles_start_anew_with_each_vector),
        TEST(dots_off_the_screen_are_dropped_or_wrapped),
        TEST(blocks_are_scaled_and_advance_by_their_own_widths),
        TEST(letters_are_scaled_slanted_and_turned),
        TEST(one_page_is_drawn_on_while_another_is_shown),
        TEST(with_read_modify_write_the_pen_inverts_and_the_eraser_darkens),
        TEST(read_back_gives_eight_dots_with_0_for_lit),
        TEST(scrolling_moves_the_picture_down_in_steps_of_two),
        TEST(registers_read_back_and_are_reset),
        TEST(the_status_tells_of_blanking),
        TEST(text_is_what_can_be_seen_in_the_order_of_drawing),
        TEST(a_letter_drawn_on_two_pages_is_read_once),
        TEST(lines_drawn_anew_to_scroll_are_read_once),
        TEST(a_page_reads_as_cells_with_large_words_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
