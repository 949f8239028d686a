/* The public interface, as a program that has only nordisk.h would use it. */
#include "nordisk.h"
#include "support/support.h"

#include <stdio.h>
#include <unistd.h>

enum { TOO_MUCH = 200000 };

static char folder[] = "/tmp/nordisk-public-XXXXXX";
static char path[TEST_PATH_SIZE];

static int make_image(void **state)
{
    (void)state;
    nordisk_image *image = nordisk_format(path, "abc-160k", NULL);
    bool done = image != NULL &&
                nordisk_write(image, "år.txt", "Räv\n", strlen("Räv\n"), NORDISK_TEXT, NULL) &&
                nordisk_save(image, NORDISK_REPLACE, NULL);
    nordisk_close(image);
    return done ? 0 : -1;
}

static void assert_text(const nordisk_image *image, const char *expected)
{
    nordisk_error error;
    size_t size = 0;
    char *text = nordisk_read(image, "]R.TXT", NORDISK_TEXT, &size, &error);
    ASSERT_OK(text != NULL, error);
    assert_string_equal(text, expected);
    assert_int_equal(size, strlen(expected));
    free(text);
}

static void a_saved_image_opens_with_its_files(void **state)
{
    (void)state;
    nordisk_error error;
    nordisk_image *image = nordisk_open(path, NULL, 0, &error);
    ASSERT_OK(image != NULL, error);
    assert_string_equal(nordisk_type(image), "abc-160k");
    size_t last = nordisk_file_count(image) - 1;
    assert_string_equal(nordisk_file_path(image, last), "ÅR.TXT");
    assert_int_equal(nordisk_file_size(image, last) % 253, 0);
    assert_null(nordisk_file_path(image, last + 1));
    assert_text(image, "Räv\n");
    ASSERT_OK(nordisk_check(image, &error), error);
    assert_false(nordisk_remove(image, "år.txt", &error));
    assert_int_equal(error.code, NORDISK_READ_ONLY);
    nordisk_close(image);
}

static void a_replacement_that_does_not_fit_keeps_the_old_file(void **state)
{
    (void)state;
    static const char zeros[TOO_MUCH];
    nordisk_error error;
    nordisk_image *image = nordisk_open(path, NULL, NORDISK_WRITE, &error);
    ASSERT_OK(image != NULL, error);
    assert_false(nordisk_write(image, "år.txt", "x", 1, 0, &error));
    assert_int_equal(error.code, NORDISK_EXISTS);
    assert_false(nordisk_write(image, "år.txt", zeros, sizeof zeros, NORDISK_REPLACE, &error));
    assert_int_equal(error.code, NORDISK_FULL);
    assert_text(image, "Räv\n");
    ASSERT_OK(nordisk_write(image, "år.txt", "ny\n", 3, NORDISK_REPLACE | NORDISK_TEXT, &error),
              error);
    assert_text(image, "ny\n");
    nordisk_close(image);
}

static void changes_are_lost_unless_saved(void **state)
{
    (void)state;
    nordisk_error error;
    size_t size = 0;
    nordisk_image *image = nordisk_open(path, NULL, NORDISK_WRITE, &error);
    ASSERT_OK(image != NULL && nordisk_remove(image, "år.txt", &error), error);
    assert_null(nordisk_read(image, "år.txt", 0, &size, &error));
    assert_int_equal(error.code, NORDISK_NOT_FOUND);
    nordisk_close(image);

    image = nordisk_format(path, "kpm-90k", &error);
    ASSERT_OK(image != NULL, error);
    assert_false(nordisk_save(image, 0, &error));
    assert_int_equal(error.code, NORDISK_EXISTS);
    nordisk_close(image);

    image = nordisk_open(path, NULL, 0, &error);
    ASSERT_OK(image != NULL, error);
    assert_text(image, "Räv\n");
    nordisk_close(image);
    assert_null(nordisk_open(folder, NULL, 0, NULL));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_saved_image_opens_with_its_files, make_image),
        cmocka_unit_test_setup(a_replacement_that_does_not_fit_keeps_the_old_file, make_image),
        cmocka_unit_test_setup(changes_are_lost_unless_saved, make_image),
    };
    if (mkdtemp(folder) == NULL) {
        return EXIT_FAILURE;
    }
    snprintf(path, sizeof path, "%s/disk.dsk", folder);
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    unlink(path);
    rmdir(folder);
    return failures;
}
