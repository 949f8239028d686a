/* Linked with all of the core, lib/ops and the emulator, and with nothing of lib/host. */
#include "ops/image.h"
#include "support/support.h"

static const char contents[256] = "kept in memory";

static bool fixed_clock(nd_date *now, nd_error *error)
{
    (void)error;
    *now = (nd_date){.year = 1985, .month = 1, .day = 2, .has_time = true, .hour = 13};
    return true;
}

static void make_image(const char *name, const char *type_name, nd_buffer *bytes)
{
    nd_error error;
    nd_type type;
    nd_image image;
    nd_entry entry = {0};
    ASSERT_OK(nd_type_find(type_name, &(nd_hints){0}, &type, &error), error);
    ASSERT_OK(nd_image_format(&image, name, &type, fixed_clock, &error), error);
    ASSERT_OK(nd_volume_name(&image.volume, "NOTE.DAT", &entry, &error), error);
    nd_span span = {(const uint8_t *)contents, sizeof contents};
    ASSERT_OK(type.filesystem->create(&image.volume, &entry, span, &error), error);
    ASSERT_OK(nd_image_store(&image, bytes, &error), error);
    nd_image_close(&image);
}

static void an_image_is_made_stored_and_opened_in_memory(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"a.dsk", "flex-40x10"},
        {"a.imd", "kpm-400k"},
        {"a.hfe", "abc-160k"},
    };
    for (size_t i = 0; i < ND_COUNT(cases); i++) {
        nd_error error;
        nd_image image;
        nd_entry entry;
        nd_buffer bytes = {0};
        nd_buffer file = {0};
        make_image(cases[i][0], cases[i][1], &bytes);
        ASSERT_OK(nd_image_open_memory(&image, "dropped", nd_buffer_span(&bytes),
                                       &(nd_image_options){0}, &error),
                  error);
        assert_string_equal(image.volume.type.name, cases[i][1]);
        ASSERT_OK(nd_volume_find(&image.volume, "NOTE.DAT", &entry, &error), error);
        ASSERT_OK(image.volume.type.filesystem->read(&image.volume, &entry, &file, &error), error);
        assert_true(file.size >= sizeof contents);
        assert_memory_equal(file.data, contents, sizeof contents);
        nd_image_close(&image);
        nd_buffer_free(&file);
        nd_buffer_free(&bytes);
    }
}

static void a_container_is_dated_by_the_clock_that_was_given(void **state)
{
    (void)state;
    nd_buffer bytes = {0};
    make_image("a.imd", "flex-40x10", &bytes);
    assert_true(nd_span_starts_with(nd_buffer_span(&bytes), "IMD 1.18: 02/01/1985 13:00:00"));
    nd_buffer_free(&bytes);
}

static void dates_agree_with_the_c_library(void **state)
{
    (void)state;
    for (time_t seconds = 0; seconds < INT32_MAX - 1000000; seconds += 86000 * 3 + 61) {
        const struct tm *expected = gmtime(&seconds);
        nd_date date = nd_date_from_time(seconds);
        assert_int_equal(date.year, expected->tm_year + 1900);
        assert_int_equal(date.month, expected->tm_mon + 1);
        assert_int_equal(date.day, expected->tm_mday);
        assert_int_equal(nd_date_weekday(date) % 7, expected->tm_wday);
        assert_int_equal(nd_date_day_of_year(date), expected->tm_yday);
        assert_int_equal(nd_date_to_time(date), seconds - seconds % 60);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_image_is_made_stored_and_opened_in_memory),
        cmocka_unit_test(a_container_is_dated_by_the_clock_that_was_given),
        cmocka_unit_test(dates_agree_with_the_c_library),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
