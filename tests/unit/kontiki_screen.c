/* The Kontiki-100's screen after TIKO's DIR, against the picture in the corpus. */
#include "support/support.h"

#include "host/image.h"
#include "support/machines.h"

#include <png.h>

enum { WIDTH = 1024, HEIGHT = 256, CELL_WIDTH = 12, CELL_HEIGHT = 10, LEFT_MARGIN = 40 };
enum { CURSOR_LINE = 249 /* it blinks */ };

typedef uint8_t bitmap[HEIGHT][WIDTH];

static void read_reference(bitmap lit)
{
    char path[TEST_PATH_SIZE];
    png_image image = {.version = PNG_IMAGE_VERSION};
    test_corpus_path("kpm/tiko401-400k.dsk.dir.png", path);
    assert_true(png_image_begin_read_from_file(&image, path));
    assert_true(image.width == WIDTH && image.height == HEIGHT);
    image.format = PNG_FORMAT_GRAY;
    assert_true(png_image_finish_read(&image, NULL, lit, WIDTH, NULL));
    memset(lit[CURSOR_LINE], 0, WIDTH);
}

static void photograph_dir(const rom_shelf *roms, bitmap lit)
{
    char path[TEST_PATH_SIZE];
    nd_error error;
    nd_image image;
    test_corpus_path("kpm/tiko401-400k.dsk", path);
    ASSERT_OK(nd_image_open(&image, path, &(nd_image_options){0}, &error), error);
    ASSERT_OK(nd_image_shape(&image, &error), error);
    judge_setup setup = {.machine = {.disks = {{.disk = &image.disk}}, .roms = roms}};
    judge *judge = judge_create(&kontiki_machine, &setup, &error);
    ASSERT_OK(judge, error);
    test_await_key(judge);
    test_type(judge, "A\rdir\r");

    static uint32_t pixels[WIDTH * HEIGHT];
    machine_draw(judge->machine, pixels);
    for (unsigned pixel = 0; pixel < WIDTH * HEIGHT; pixel++) {
        lit[pixel / WIDTH][pixel % WIDTH] = (uint8_t)pixels[pixel];
    }
    memset(lit[CURSOR_LINE], 0, WIDTH);
    judge_free(judge);
    nd_image_close(&image);
}

static void the_rom_draws_the_same_pixels(void **state)
{
    (void)state;
    static bitmap reference;
    static bitmap ours;
    rom_shelf roms = {0};
    read_reference(reference);
    test_add_roms(&roms, "roms/kontiki");
    photograph_dir(&roms, ours);
    rom_shelf_free(&roms);
    assert_true(memcmp(ours, reference, sizeof ours) == 0);
}

static bool is_blank(bitmap lit, size_t x, size_t y)
{
    for (size_t line = y; line < y + CELL_HEIGHT; line++) {
        if (!nd_all_equal(&lit[line][x], CELL_WIDTH, 0)) {
            return false;
        }
    }
    return true;
}

static void the_built_in_monitor_fills_the_same_cells(void **state)
{
    (void)state;
    static bitmap reference;
    static bitmap ours;
    read_reference(reference);
    photograph_dir(&(rom_shelf){0}, ours);
    for (size_t y = 0; y + CELL_HEIGHT <= HEIGHT; y += CELL_HEIGHT) {
        for (size_t x = LEFT_MARGIN; x + CELL_WIDTH <= WIDTH; x += CELL_WIDTH) {
            assert_int_equal(is_blank(ours, x, y), is_blank(reference, x, y));
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_rom_draws_the_same_pixels),
        cmocka_unit_test(the_built_in_monitor_fills_the_same_cells),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
