/* The ABC screens, and the transcript that is made from writes to them. */
#include "support/support.h"
#include "system/abc/transcript.h"

enum { COLUMNS = 80, ROWS = 24, LAST_ROW = (ROWS - 1) * COLUMNS };

typedef struct rig {
    machine machine;
    abc_screen screen;
    abc_transcript transcript;
} rig;

static void start(rig *test, abc_screen_kind kind)
{
    *test = (rig){.screen.kind = kind};
    test->transcript = (abc_transcript){.machine = &test->machine, .screen = &test->screen};
}

static void put(rig *test, size_t offset, const char *codes)
{
    for (size_t i = 0; codes[i]; i++) {
        abc_transcript_write(&test->transcript, offset + i, (uint8_t)codes[i]);
    }
}

static void copy(rig *test, size_t from, size_t to, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        abc_transcript_write(&test->transcript, to + i,
                             abc_transcript_read(&test->transcript, from + i));
    }
}

static void clear(rig *test, size_t offset, size_t count)
{
    put(test, offset, " ");
    copy(test, offset, offset + 1, count - 1);
}

static void scroll(rig *test)
{
    copy(test, COLUMNS, 0, LAST_ROW);
    clear(test, LAST_ROW, COLUMNS);
}

static void assert_transcript(rig *test, const char *expected)
{
    abc_transcript_flush(&test->transcript);
    assert_string_equal(nd_buffer_text(&test->machine.transcript), expected);
    nd_buffer_free(&test->machine.transcript);
}

static void scrolled_text_is_told_once_with_its_blank_lines(void **state)
{
    rig test;
    (void)state;
    start(&test, ABC802_SCREEN);
    clear(&test, 0, LAST_ROW + COLUMNS);
    put(&test, LAST_ROW, "ETT TV]");
    scroll(&test);
    put(&test, LAST_ROW, "ETT TV]");
    scroll(&test);
    scroll(&test);
    put(&test, LAST_ROW, "  TRE? ");
    assert_transcript(&test, "ETT TVÅ\nETT TVÅ\n\n  TRE? ");
}

static void text_that_is_overwritten_or_cleared_is_kept(void **state)
{
    rig test;
    (void)state;
    start(&test, ABC802_SCREEN);
    put(&test, 0, "SUMMA 10");
    put(&test, 0, "SUMMA 25");
    put(&test, 6, "3");
    clear(&test, 0, LAST_ROW + COLUMNS);
    put(&test, 10, "SLUT");
    assert_transcript(&test, "SUMMA 10\nSUMMA 25\nSUMMA 35\n          SLUT");
}

static void the_abc_80_has_its_rows_and_its_cursor_in_screen_memory(void **state)
{
    rig test;
    text_screen shown;
    (void)state;
    start(&test, ABC80_SCREEN);
    put(&test, 0x380, "RAD 7");
    put(&test, 0x028, "RAD 8");
    abc_transcript_write(&test.transcript, 0x02D,
                         abc_transcript_read(&test.transcript, 0x02D) | 0x80);
    put(&test, 0x078, "UNSEEN");
    abc_screen_show(&test.screen, &shown);
    assert_int_equal(shown.cursor_row, 8);
    assert_int_equal(shown.cursor_column, 5);
    assert_transcript(&test, "RAD 7\nRAD 8");
}

static void control_codes_switch_a_row_to_blocks_and_back(void **state)
{
    rig test;
    (void)state;
    start(&test, ABC80_SCREEN);
    put(&test, 0,
        "5\x17"
        "5j!A\x07"
        "5");
    assert_transcript(&test, "5 ▌▐\U0001FB00A 5");
}

static void put_attributed(rig *test, size_t offset, uint8_t attribute, const char *codes)
{
    test->screen.attribute = attribute;
    put(test, offset, codes);
}

static void attributes_do_what_appendix_b_says(void **state)
{
    rig test;
    text_screen shown;
    (void)state;
    start(&test, ABC806_SCREEN);
    put_attributed(&test, 0, 0x00, "a");
    put_attributed(&test, 1, 0x63, "b"); /* underlined, yellow on blue */
    put_attributed(&test, 2, 0x09, "c"); /* as the last */
    put_attributed(&test, 3, 0x80, "d"); /* blank */
    put_attributed(&test, 4, 0xFF, "e"); /* wide, in the colours of the next cell */
    put_attributed(&test, 5, 0x01, "e");
    abc_screen_show(&test.screen, &shown);
    const text_cell *cells = shown.cells[0];
    assert_int_equal(cells[0].style.foreground, TEXT_WHITE);
    assert_int_equal(cells[2].style.foreground, TEXT_YELLOW);
    assert_int_equal(cells[2].style.background, TEXT_BLUE);
    assert_true(cells[2].style.underlined);
    assert_int_equal(cells[4].style.foreground, TEXT_RED);
    abc_screen_read(&test.screen, 1);
    assert_int_equal(test.screen.attribute, 0x63);
    assert_transcript(&test, "abc e");
}

static void graphics_cover_text_only_with_priority(void **state)
{
    static abc806_graphics graphics = {.banks = 0x01, .colours = {[1] = 0x12, [2] = 0xCC}};
    rig test;
    nd_picture picture;
    nd_error error;
    (void)state;
    start(&test, ABC806_SCREEN);
    abc_screen_write(&test.screen, 0, 0x7F); /* a solid block, from dot 16 */
    graphics.memory[ABC806_BANK_SIZE] = 0x12;
    graphics.memory[ABC806_BANK_SIZE + 4] = 0x12;
    ASSERT_OK(nd_picture_create(&picture, ABC806_GRAPHICS_WIDTH, 1, &error), error);
    abc_screen_draw(&test.screen, &graphics, &picture);
    const uint32_t alone[] = {0xFF0000, 0x00FF00, 0x0000FF, 0x0000FF};
    const uint32_t mixed[] = {0xFFFFFF, 0xFFFFFF, 0x0000FF, 0x0000FF};
    assert_memory_equal(picture.pixels, alone, sizeof alone);
    assert_memory_equal(picture.pixels + 16, mixed, sizeof mixed);
    nd_picture_free(&picture);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(scrolled_text_is_told_once_with_its_blank_lines),
        cmocka_unit_test(text_that_is_overwritten_or_cleared_is_kept),
        cmocka_unit_test(the_abc_80_has_its_rows_and_its_cursor_in_screen_memory),
        cmocka_unit_test(control_codes_switch_a_row_to_blocks_and_back),
        cmocka_unit_test(attributes_do_what_appendix_b_says),
        cmocka_unit_test(graphics_cover_text_only_with_priority),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
