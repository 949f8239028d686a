/* What nordisk.h offers for images in memory, folders, dates, findings and repeated saves. */
#include "nordisk.h"
#include "support/support.h"

#include <stdio.h>
#include <unistd.h>

static nordisk_error error;

static nordisk_image *format(const char *path, const char *type)
{
    nordisk_image *image = nordisk_format(path, type, &error);
    ASSERT_OK(image != NULL, error);
    return image;
}

static void write_text(nordisk_image *image, const char *path, const char *text)
{
    ASSERT_OK(
        nordisk_write(image, path, text, strlen(text), NORDISK_TEXT | NORDISK_REPLACE, &error),
        error);
}

static void assert_text(const nordisk_image *image, const char *path, const char *expected)
{
    size_t size = 0;
    char *text = nordisk_read(image, path, NORDISK_TEXT, &size, &error);
    ASSERT_OK(text != NULL, error);
    assert_string_equal(text, expected);
    nordisk_free(text);
}

/* Closes the image, and gives what its bytes open as. */
static nordisk_image *reopen(nordisk_image *image, unsigned flags)
{
    size_t size = 0;
    void *bytes = nordisk_save_memory(image, &size, &error);
    ASSERT_OK(bytes != NULL, error);
    nordisk_close(image);
    image = nordisk_open_memory(bytes, size, NULL, flags, &error);
    nordisk_free(bytes);
    ASSERT_OK(image != NULL, error);
    return image;
}

static void dates_and_attributes_survive_a_save_to_memory(void **state)
{
    (void)state;
    nordisk_image *image = format("/nowhere/disk.imd", "flex-35x10");
    assert_false(
        nordisk_set_date(image, &(nordisk_date){.year = 1984, .month = 13, .day = 1}, NULL));
    ASSERT_OK(nordisk_set_date(image, &(nordisk_date){.year = 1984, .month = 2, .day = 29}, &error),
              error);
    write_text(image, "a.txt", "One\n");
    ASSERT_OK(nordisk_set_attributes(image, "A.TXT", NORDISK_HIDDEN, &error), error);
    assert_false(nordisk_set_attributes(image, "A.TXT", NORDISK_ARCHIVED, NULL));

    image = reopen(image, NORDISK_WRITE);
    nordisk_date date;
    assert_true(nordisk_file_date(image, 0, &date));
    assert_true(date.year == 1984 && date.month == 2 && date.day == 29 && !date.has_time);
    assert_false(nordisk_file_date(image, 1, &date));
    assert_int_equal(nordisk_file_attributes(image, 0), NORDISK_HIDDEN);
    assert_text(image, "a.txt", "One\n");
    assert_false(nordisk_save(image, 0, NULL));
    nordisk_close(image);
    assert_null(nordisk_open_memory(NULL, 0, NULL, 0, NULL));
}

static void a_name_reaches_into_no_other_user_area(void **state)
{
    (void)state;
    size_t size = 0;
    nordisk_image *image = format("disk.dsk", "kpm-90k");
    write_text(image, "7/A.TXT", "Seven\n");
    assert_null(nordisk_read(image, "A.TXT", 0, &size, &error));
    assert_int_equal(error.code, NORDISK_NOT_FOUND);
    assert_false(nordisk_remove(image, "A.TXT", &error));
    assert_int_equal(error.code, NORDISK_NOT_FOUND);
    assert_false(nordisk_remove(image, "7/*.TXT", NULL));
    ASSERT_OK(nordisk_rename(image, "7/a.txt", "b.txt", 0, &error), error);
    assert_string_equal(nordisk_file_path(image, 0), "B.TXT");
    nordisk_close(image);
}

static void folders_are_made_listed_renamed_and_removed(void **state)
{
    (void)state;
    nordisk_image *image = format("disk.dsk", "abc-640k");
    assert_false(nordisk_write(image, "SUB/A.TXT", "", 0, 0, &error));
    assert_null(strstr(error.message, "mkdir"));
    ASSERT_OK(nordisk_make_folder(image, "sub", &error), error);
    write_text(image, "SUB/A.TXT", "Inner\n");
    write_text(image, "B.TXT", "Outer\n");

    image = reopen(image, NORDISK_WRITE);
    ASSERT_OK(nordisk_rename(image, "SUB", "NEW", 0, &error), error);
    image = reopen(image, NORDISK_WRITE);
    assert_string_equal(nordisk_folder_path(image, 0), "NEW");
    assert_null(nordisk_folder_path(image, 1));
    assert_false(nordisk_rename(image, "NEW/A.TXT", "B.TXT", 0, &error));
    assert_int_equal(error.code, NORDISK_EXISTS);
    ASSERT_OK(nordisk_rename(image, "NEW/A.TXT", "B.TXT", NORDISK_REPLACE, &error) &&
                  nordisk_remove(image, "NEW", &error),
              error);
    image = reopen(image, 0);
    assert_text(image, "B.TXT", "Inner\n");
    assert_null(nordisk_folder_path(image, 0));
    nordisk_close(image);
}

static void the_disks_own_file_is_spared(void **state)
{
    (void)state;
    size_t sizes[2];
    nordisk_finding finding = {.kind = "", .message = ""};
    nordisk_image *image = format("disk.dsk", "abc-640k");
    char *before = nordisk_read(image, "SYSDIR.SYS", 0, &sizes[0], NULL);
    write_text(image, "SYSDIR.SYS", "Another disk's\n");
    assert_true(nordisk_finding_at(image, 0, &finding));
    assert_string_equal(finding.kind, "left-out");
    char *after = nordisk_read(image, "SYSDIR.SYS", 0, &sizes[1], NULL);
    assert_int_equal(sizes[0], sizes[1]);
    assert_memory_equal(before, after, sizes[0]);
    nordisk_free(before);
    nordisk_free(after);
    nordisk_close(image);
}

static void ranges_add_up_to_the_file_which_is_no_text(void **state)
{
    (void)state;
    enum { SIZE = 128 * 100, STEP = 999 };
    uint8_t bytes[SIZE];
    uint8_t piece[STEP];
    test_random_fill(&(test_random){1}, bytes, sizeof bytes);
    nordisk_image *image = format("disk.dsk", "kpm-90k");
    ASSERT_OK(nordisk_write(image, "A.COM", bytes, sizeof bytes, 0, &error), error);
    size_t size = 0;
    for (size_t offset = 0; offset < SIZE + STEP; offset += STEP) {
        size = STEP;
        ASSERT_OK(nordisk_read_range(image, "a.com", offset, piece, &size, &error), error);
        assert_int_equal(size, nd_min(STEP, SIZE - nd_min(offset, SIZE)));
        assert_memory_equal(piece, bytes + nd_min(offset, SIZE), size);
    }
    assert_null(nordisk_read(image, "A.COM", NORDISK_TEXT, &size, NULL));
    write_text(image, "A.COM", "New\n");
    size = 1;
    assert_true(nordisk_read_range(image, "A.COM", 0, piece, &size, NULL) && piece[0] == 'N');
    nordisk_close(image);
}

static void damage_comes_as_findings(void **state)
{
    (void)state;
    enum { FREE_COUNT = 0x221 };
    size_t size = 0;
    nordisk_finding finding = {.kind = "", .message = ""};
    nordisk_image *image = format("disk.dsk", "flex-35x10");
    uint8_t *bytes = nordisk_save_memory(image, &size, NULL);
    assert_true(nordisk_examine(image, NULL) && !nordisk_finding_at(image, 0, &finding));
    nordisk_close(image);
    bytes[FREE_COUNT] = 0;
    assert_null(nordisk_open_memory(bytes, size, NULL, NORDISK_WRITE, &error));
    assert_int_equal(error.code, NORDISK_DAMAGED);
    image = nordisk_open_memory(bytes, size, NULL, 0, NULL);
    assert_true(nordisk_examine(image, NULL) && nordisk_finding_at(image, 0, &finding));
    assert_int_equal(finding.severity, NORDISK_DAMAGE);
    assert_non_null(strstr(finding.message, "free"));
    nordisk_close(image);
    nordisk_free(bytes);
}

static void an_image_that_is_kept_open_is_saved_again(void **state)
{
    (void)state;
    char folder[] = "/tmp/nordisk-saves-XXXXXX";
    char path[TEST_PATH_SIZE];
    assert_non_null(mkdtemp(folder));
    snprintf(path, sizeof path, "%s/disk.hfe", folder);
    static const char *const texts[] = {"One\n", "Two\n", "Three\n"};
    nordisk_image *image = format(path, "abc-160k");
    for (size_t i = 0; i < ND_COUNT(texts); i++) {
        write_text(image, "A.TXT", texts[i]);
        ASSERT_OK(nordisk_save(image, i + 1 < ND_COUNT(texts) ? NORDISK_KEEP_OPEN : 0, &error),
                  error);
        nordisk_image *reader = nordisk_open(path, NULL, 0, NULL);
        assert_text(reader, "A.TXT", texts[i]);
        nordisk_close(reader);
    }
    assert_false(nordisk_remove(image, "A.TXT", &error));
    assert_int_equal(error.code, NORDISK_READ_ONLY);
    /* This would wait for ever if the last save had kept the lock. */
    nordisk_close(nordisk_open(path, NULL, NORDISK_WRITE, NULL));
    nordisk_close(image);
    unlink(path);
    rmdir(folder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dates_and_attributes_survive_a_save_to_memory),
        cmocka_unit_test(a_name_reaches_into_no_other_user_area),
        cmocka_unit_test(folders_are_made_listed_renamed_and_removed),
        cmocka_unit_test(the_disks_own_file_is_spared),
        cmocka_unit_test(ranges_add_up_to_the_file_which_is_no_text),
        cmocka_unit_test(damage_comes_as_findings),
        cmocka_unit_test(an_image_that_is_kept_open_is_saved_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
