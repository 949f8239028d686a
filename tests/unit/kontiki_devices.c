/* The Kontiki-100's keyboard, display and control codes, against its manual. */
#include "support/support.h"

#include "system/kontiki/console.h"
#include "system/kontiki/kontiki_keyboard.h"
#include "system/kontiki/kontiki_video.h"

/* Returns the pressed keys as a sum of 1 << bit for column 0, and column * 8 + bit in `key`. */
static unsigned scan(kontiki_keyboard *keyboard, int *key)
{
    kontiki_keyboard_start_scan(keyboard);
    unsigned first_column = (uint8_t)~kontiki_keyboard_read(keyboard);
    *key = -1;
    for (int column = 1; column < KONTIKI_KEY_COLUMNS; column++) {
        unsigned pressed = (uint8_t)~kontiki_keyboard_read(keyboard);
        if (pressed) {
            *key = column * 8 + __builtin_ctz(pressed);
        }
    }
    return first_column;
}

static void codes_are_typed_with_the_keys_of_the_manual(void **state)
{
    (void)state;
    static const struct {
        uint8_t code;
        unsigned first_column;
        int key;
    } samples[] = {
        {'a', 0, 11}, {'A', 2, 11},  {'\r', 8, -1}, {'{', 0, 54},
        {'/', 2, 36}, {0x13, 1, 18}, {0x1C, 0, 68}, {0x03, 4, -1},
    };
    for (size_t i = 0; i < ND_COUNT(samples); i++) {
        kontiki_keyboard keyboard = {0};
        int key;
        kontiki_keyboard_move(&keyboard, samples[i].code, true);
        assert_int_equal(scan(&keyboard, &key), samples[i].first_column);
        assert_int_equal(key, samples[i].key);
    }
}

static void every_code_of_seven_bits_but_nul_has_keys(void **state)
{
    (void)state;
    assert_false(machine_has_key(&kontiki_machine, 0));
    for (unsigned code = 1; code < KONTIKI_KEY_CODES; code++) {
        kontiki_keyboard keyboard = {0};
        int key;
        kontiki_keyboard_move(&keyboard, (uint8_t)code, true);
        assert_true(scan(&keyboard, &key) > 2 || key >= 0);
    }
}

static void shift_stays_down_as_long_as_any_key_needs_it(void **state)
{
    (void)state;
    kontiki_keyboard keyboard = {0};
    int key;
    kontiki_keyboard_move(&keyboard, 'A', true);
    kontiki_keyboard_move(&keyboard, '/', true);
    kontiki_keyboard_move(&keyboard, '/', false);
    assert_int_equal(scan(&keyboard, &key), 2);
    assert_int_equal(key, 11);
    kontiki_keyboard_move(&keyboard, 'A', false);
    assert_int_equal(scan(&keyboard, &key), 0);
    assert_int_equal(key, -1);
}

static void set_palette(kontiki_video *video, uint8_t entry, uint8_t colour)
{
    kontiki_video_set_colour(video, (uint8_t)~colour);
    kontiki_video_set_mode(video, KONTIKI_LOAD_PALETTE | entry);
    kontiki_video_set_mode(video, 0);
}

static void each_mode_takes_its_pixels_from_the_low_bits_first(void **state)
{
    (void)state;
    enum { R = 0xFF0000, G = 0x00FF00, B = 0x0000FF };
    static const struct {
        uint8_t mode;
        uint32_t pixels[8];
    } samples[] = {
        {KONTIKI_TWO_COLOURS, {R, 0, 0, R, 0, R, 0, 0}},
        {KONTIKI_FOUR_COLOURS, {R, R, G, G, G, G, 0, 0}},
        {KONTIKI_SIXTEEN_COLOURS, {B, B, B, B, G, G, G, G}},
    };
    static kontiki_video video = {.memory = {0x29}};
    set_palette(&video, 1, 0xE0);
    set_palette(&video, 2, 0x1C);
    set_palette(&video, 9, 0x03);
    for (size_t i = 0; i < ND_COUNT(samples); i++) {
        nd_picture picture;
        nd_error error;
        kontiki_video_set_mode(&video, samples[i].mode);
        ASSERT_OK(nd_picture_create(&picture, KONTIKI_VIDEO_WIDTH, KONTIKI_VIDEO_LINES, &error),
                  error);
        kontiki_video_draw(&video, &picture);
        assert_memory_equal(picture.pixels, samples[i].pixels, sizeof samples[i].pixels);
        nd_picture_free(&picture);
    }
}

static void scrolling_brings_the_top_lines_round_to_the_bottom(void **state)
{
    (void)state;
    static kontiki_video video = {.memory = {[5] = 1}};
    kontiki_video_set_scroll(&video, 10);
    assert_int_equal(video.memory[246 * KONTIKI_VIDEO_LINE_SIZE + 5], 1);
    kontiki_video_set_scroll(&video, 255);
    assert_int_equal(video.memory[KONTIKI_VIDEO_LINE_SIZE + 5], 1);
}

static void check_row(const text_screen *screen, unsigned row, const char *expected)
{
    char text[KONTIKI_COLUMNS + 1] = "";
    size_t length = 0;
    for (unsigned column = 0; column < KONTIKI_COLUMNS; column++) {
        text[column] = (char)screen->cells[row][column].character;
        length = text[column] == ' ' ? length : column + 1;
    }
    text[length] = '\0';
    assert_string_equal(text, expected);
}

static void control_codes_shape_the_screen_and_the_transcript(void **state)
{
    (void)state;
    static const struct {
        const char *codes;
        const char *rows[2];
        const char *transcript;
    } samples[] = {
        {"one\r\ntwo", {"one", "two"}, "one\ntwo"},
        {"a\021!#b", {"a", "   b"}, "a\n   b"},
        {"a\020\001\002b", {"a", "  b"}, "a\n  b"},
        {"abc\b\b\005", {"a", ""}, "abc"},
        {"a\030b\013c\034d", {"a b d", "   c"}, "a b\n   c\n    d"},
        {"a\r\nb\031c", {"c", ""}, "a\nb\nc"},
        {"a\024b", {"b", "a"}, "ab"},
        {"a\r\nb\035\036", {"b", ""}, "a\nb"},
        {"a\r\nb\014", {"b", ""}, "a\nb"},
        {"a\027", {"", "a"}, "a"},
        {"{\025{\026]", {"\xE6{\xC5", ""}, "æ{Å"},
    };
    for (size_t i = 0; i < ND_COUNT(samples); i++) {
        machine machine = {0};
        kontiki_console console;
        kontiki_console_start(&console, &machine);
        for (const char *code = samples[i].codes; *code; code++) {
            kontiki_console_put(&console, (uint8_t)*code);
        }
        check_row(&console.screen, 0, samples[i].rows[0]);
        check_row(&console.screen, 1, samples[i].rows[1]);
        assert_string_equal(nd_buffer_text(&machine.transcript), samples[i].transcript);
        nd_buffer_free(&machine.transcript);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(codes_are_typed_with_the_keys_of_the_manual),
        cmocka_unit_test(every_code_of_seven_bits_but_nul_has_keys),
        cmocka_unit_test(shift_stays_down_as_long_as_any_key_needs_it),
        cmocka_unit_test(each_mode_takes_its_pixels_from_the_low_bits_first),
        cmocka_unit_test(scrolling_brings_the_top_lines_round_to_the_bottom),
        cmocka_unit_test(control_codes_shape_the_screen_and_the_transcript),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
