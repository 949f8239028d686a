/* Editing a screen of cells, and its picture. */
#include "chip/text_screen.h"

#include "support/support.h"

static void start(text_screen *screen, const char *text)
{
    text_screen_reset(screen, 4, 3);
    for (; *text != '\0'; text++) {
        text_screen_put(screen, (uint8_t)*text);
    }
}

static void assert_holds(const text_screen *screen, const char *expected)
{
    char text[4 * 3 + 1] = "";
    for (unsigned i = 0; i < 4 * 3; i++) {
        text[i] = (char)screen->cells[i / 4][i % 4].character;
    }
    assert_string_equal(text, expected);
}

static void text_wraps_and_scrolls(void **state)
{
    (void)state;
    text_screen screen;
    start(&screen, "abcdefghijklm");
    assert_holds(&screen, "efghijklm   ");
    text_screen_move(&screen, 9, -1);
    text_screen_put(&screen, '!');
    assert_holds(&screen, "efg!ijklm   ");
}

static void each_edit_works_from_the_cursor(void **state)
{
    (void)state;
    static const struct {
        void (*edit)(text_screen *screen);
        const char *result;
    } edits[] = {
        {text_screen_erase_rest_of_row, "abcde   ijk "},
        {text_screen_erase_rest_of_screen, "abcde       "},
        {text_screen_insert_cell, "abcde fgijk "},
        {text_screen_delete_cell, "abcdegh ijk "},
    };
    text_screen screen;
    for (size_t i = 0; i < ND_COUNT(edits); i++) {
        start(&screen, "abcdefghijk");
        text_screen_move(&screen, 1, 1);
        edits[i].edit(&screen);
        assert_holds(&screen, edits[i].result);
    }
    text_screen_insert_row(&screen, 1);
    assert_holds(&screen, "abcd    egh ");
    text_screen_delete_row(&screen, 0);
    assert_holds(&screen, "    egh     ");
}

static void the_picture_shows_colours_inversion_and_underlining(void **state)
{
    (void)state;
    text_screen screen;
    text_screen_reset(&screen, 80, 2);
    screen.style = (text_style){.foreground = TEXT_RED, .background = TEXT_BLUE, .inverse = true};
    text_screen_put(&screen, ' ');
    screen.style.inverse = false;
    screen.style.underlined = true;
    text_screen_put(&screen, ' ');
    nd_picture picture;
    nd_error error;
    ASSERT_OK(nd_picture_create(&picture, 80 * TEXT_CELL_WIDTH, 2 * TEXT_CELL_HEIGHT, &error),
              error);
    text_screen_draw(&screen, &picture);
    const uint32_t *last_line = picture.pixels + (picture.height / 2 - 1) * picture.width;
    unsigned cell_width = picture.width / 80;
    assert_int_equal(picture.pixels[0], 0xFF0000);
    assert_int_equal(picture.pixels[cell_width], 0x0000FF);
    assert_int_equal(last_line[cell_width], 0xFF0000);
    assert_int_equal(last_line[2 * cell_width], 0x000000);
    nd_picture_free(&picture);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_wraps_and_scrolls),
        cmocka_unit_test(each_edit_works_from_the_cursor),
        cmocka_unit_test(the_picture_shows_colours_inversion_and_underlining),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
