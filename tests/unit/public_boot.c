/* Booting, as a program that has only nordisk.h would do it. */
#include "nordisk.h"
#include "support/support.h"

static void an_unsaved_disk_boots_as_it_is_at_each_run(void **state)
{
    (void)state;
    nordisk_error error;
    nordisk_verdict verdict;
    nordisk_image *image = nordisk_format("unsaved.dsk", "abc-160k", &error);
    nordisk_boot *boot = nordisk_boot_new(NULL, &error);
    ASSERT_OK(image != NULL && boot != NULL, error);
    ASSERT_OK(nordisk_boot_add_disk(boot, image, &error), error);
    ASSERT_OK(nordisk_boot_expect(boot, "RÄKA.BAS", &error), error);
    ASSERT_OK(nordisk_boot_run(boot, 0, 0, &verdict, &error), error);
    assert_false(verdict.ok);
    assert_string_equal(verdict.verdict, "text-not-seen");

    ASSERT_OK(nordisk_write(image, "RÄKA.BAS", "10 END\n", 7, NORDISK_TEXT, &error), error);
    ASSERT_OK(nordisk_boot_run(boot, 0, NORDISK_VERIFY, &verdict, &error), error);
    assert_true(verdict.ok);
    assert_string_equal(verdict.machine, "abc806");
    assert_string_equal(verdict.reason, "BASIC was not run");
    nordisk_boot_close(boot);
    nordisk_close(image);
}

static void a_set_runs_its_command_and_strictness_minds_a_missing_one(void **state)
{
    /* clang-format off */
    static const uint8_t hello[] = {
        0x02, 0xC1, 0x00, 12,
        0x8E, 0xC1, 0x09, /* LDX #text */
        0xBD, 0xCD, 0x1E, /* JSR PSTRNG */
        0x7E, 0xCD, 0x03, /* JMP WARMS */
        'H', 'I', 0x04,
        0x16, 0xC1, 0x00,
    };
    /* clang-format on */
    (void)state;
    nordisk_error error;
    nordisk_verdict verdict;
    nordisk_promdisk *set = nordisk_promdisk_new(&error);
    nordisk_boot *boot = nordisk_boot_new("EPCUF", &error);
    ASSERT_OK(set != NULL && boot != NULL, error);
    ASSERT_OK(nordisk_promdisk_add_program(set, "HELLO", hello, sizeof hello, 0, &error), error);
    ASSERT_OK(nordisk_boot_add_promdisk(boot, set, &error), error);
    nordisk_promdisk_close(set);
    ASSERT_OK(nordisk_boot_type(boot, "HELLO", &error), error);
    ASSERT_OK(nordisk_boot_type(boot, "OTHER", &error), error);
    ASSERT_OK(nordisk_boot_run(boot, 0, 0, &verdict, &error), error);
    assert_true(verdict.ok);
    assert_non_null(strstr(verdict.output, ">>>HELLO\nHI\n"));
    ASSERT_OK(nordisk_boot_run(boot, 0, NORDISK_STRICT, &verdict, &error), error);
    assert_string_equal(verdict.verdict, "guest-error");
    nordisk_boot_close(boot);
}

static void a_rom_comes_as_bytes_and_what_cannot_run_is_refused(void **state)
{
    static const uint8_t halt[] = {0x76};
    (void)state;
    nordisk_error error;
    nordisk_verdict verdict;
    assert_null(nordisk_boot_new("kontki", &error));
    assert_non_null(strstr(error.message, "did you mean kontiki"));
    nordisk_boot *boot = nordisk_boot_new("abc802", &error);
    ASSERT_OK(boot, error);
    assert_false(nordisk_boot_run(boot, 0, 0, &verdict, &error));
    assert_null(strstr(error.message, "--"));
    ASSERT_OK(nordisk_boot_add_rom(boot, halt, sizeof halt, &error), error);
    assert_false(nordisk_boot_run(boot, -1, 0, &verdict, NULL));
    ASSERT_OK(nordisk_boot_run(boot, 1, 0, &verdict, &error), error);
    assert_string_equal(verdict.reason, "HALT with interrupts off at $0000");
    nordisk_boot_close(boot);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_unsaved_disk_boots_as_it_is_at_each_run),
        cmocka_unit_test(a_set_runs_its_command_and_strictness_minds_a_missing_one),
        cmocka_unit_test(a_rom_comes_as_bytes_and_what_cannot_run_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
