/* The font, and pictures as libpng reads them back. */
#include "base/picture.h"

#include "base/font.h"
#include "support/support.h"

#include <png.h>

static uint64_t shape_of(uint32_t character)
{
    uint64_t shape = 0;
    for (unsigned dot = 0; dot < ND_FONT_WIDTH * ND_FONT_HEIGHT; dot++) {
        shape = shape << 1 | nd_font_dot(character, dot % ND_FONT_WIDTH, dot / ND_FONT_WIDTH);
    }
    return shape;
}

static void no_two_characters_look_alike(void **state)
{
    (void)state;
    uint32_t characters[128] = U"ÄÖÅÜÉäöåüéÆØæøß§¤█☃";
    size_t count = 19;
    for (uint32_t character = ' '; character <= '~'; character++) {
        characters[count++] = character;
    }
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < i; j++) {
            assert_int_not_equal(shape_of(characters[i]), shape_of(characters[j]));
        }
    }
    assert_int_equal(shape_of(' '), 0);
}

static void drawing_is_clipped_and_survives_encoding(void **state)
{
    (void)state;
    enum { WIDTH = 9, HEIGHT = 8 };
    nd_picture picture;
    nd_buffer png = {0};
    nd_error error;
    ASSERT_OK(nd_picture_create(&picture, WIDTH, HEIGHT, &error), error);
    nd_picture_text(&picture, 0, 0, "███", 0x102030);
    nd_picture_fill(&picture, 7, 7, UINT32_MAX, UINT32_MAX, 0xFF0080);
    ASSERT_OK(nd_picture_encode(&picture, &png, &error), error);

    png_image image = {.version = PNG_IMAGE_VERSION};
    uint8_t read[HEIGHT][WIDTH][3];
    assert_true(png_image_begin_read_from_memory(&image, png.data, png.size));
    assert_int_equal(image.width, WIDTH);
    assert_int_equal(image.height, HEIGHT);
    image.format = PNG_FORMAT_RGB;
    assert_true(png_image_finish_read(&image, NULL, read, 0, NULL));
    assert_memory_equal(read[0][4], "\x10\x20\x30\0\0\0\x10\x20\x30", 9);
    assert_memory_equal(read[7][6], "\x10\x20\x30\xFF\0\x80\xFF\0\x80", 9);
    nd_buffer_free(&png);
    nd_picture_free(&picture);
}

static void an_empty_picture_is_refused(void **state)
{
    (void)state;
    nd_picture picture;
    nd_error error;
    assert_false(nd_picture_create(&picture, 0, 8, &error));
    assert_int_equal(error.status, ND_INVALID);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_two_characters_look_alike),
        cmocka_unit_test(drawing_is_clipped_and_survives_encoding),
        cmocka_unit_test(an_empty_picture_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
