/* Intel HEX, S-records and the programs that they hold. */
#include "program/hex.h"
#include "support/support.h"

#include <stdio.h>

#define INTEL_ABC ":0301000041424336\n"
#define INTEL_END ":00000001FF\n"
#define MOTOROLA_ABC "S106010041424332\n"

static void assert_holds(const nd_program *program, uint32_t address, nd_span expected)
{
    nd_error error;
    nd_buffer bytes = {0};
    uint32_t lowest = 0;
    uint32_t highest = 0;
    assert_true(nd_program_range(program, &lowest, &highest));
    assert_int_equal(lowest, address);
    ASSERT_OK(nd_program_flatten(program, lowest, 0xFF, &bytes, &error), error);
    assert_true(nd_span_equal(nd_buffer_span(&bytes), expected));
    nd_buffer_free(&bytes);
}

static void oddities_of_layout_change_nothing(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        uint32_t entry;
        const char *finding;
    } cases[] = {
        {INTEL_ABC INTEL_END, 0, NULL},
        {"\xEF\xBB\xBF:0301000041424336\r:00000001ff", 0, NULL},
        {" 0 START 0100H\r\n $\r\n\t:0301000041424336  \r\n :00010001FE\r\n", 0x100, NULL},
        {INTEL_ABC ":0000000000\r\n\x1A" MOTOROLA_ABC "junk", 0, NULL},
        {INTEL_ABC ":00010000FF\n", 0x100, NULL},
        {":00010000FF\n" INTEL_ABC INTEL_END, 0, NULL},
        {INTEL_ABC ":0400000500000100F6\n" INTEL_END, 0x100, NULL},
        {INTEL_ABC ":0400000300100002E7\n" INTEL_END, 0x102, NULL},
        {":020000020010EC\n:0300000041424337\n" INTEL_END, 0, NULL},
        {"; :0301000000000000 is left out\n" INTEL_ABC INTEL_END, 0, NULL},
        {INTEL_ABC, 0, "no-end"},
        {":0101000041BD\n" INTEL_END ":02010100424377\n" INTEL_END, 0, "after-end"},
        {"L\r\n" MOTOROLA_ABC "S9\r\n", 0, NULL},
        {MOTOROLA_ABC "S90100\r", 0x100, NULL},
        {"S106010041424332S9", 0, NULL},
        {">LS106010041424332END\nS9030100FB\n", 0x100, NULL},
        {MOTOROLA_ABC "S5030001FB\n", 0, NULL},
        {"S1 IS A SYMBOL\nS1050101424373\nS104010041B9\nS9\n", 0, NULL},
        {"S1060100000000F8\n" MOTOROLA_ABC "S9\n", 0, "overlap"},
    };
    for (size_t i = 0; i < ND_COUNT(cases); i++) {
        nd_error error;
        nd_report report = {0};
        nd_program program = {0};
        nd_span file = nd_span_of_text(cases[i].text);
        assert_true(nd_hex_detect(file));
        if (!nd_hex_read(file, &program, &report, &error)) {
            fail_msg("%s: %s", cases[i].text, error.message);
        }
        assert_holds(&program, 0x100, nd_span_of_text("ABC"));
        assert_int_equal(program.has_entry ? program.entry : 0, cases[i].entry);
        assert_int_equal(report.count, cases[i].finding != NULL);
        assert_true(cases[i].finding == NULL || nd_report_find(&report, cases[i].finding) != NULL);
        nd_program_free(&program);
        nd_report_free(&report);
    }
}

static void damage_is_refused_with_its_line(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        const char *message;
    } cases[] = {
        {INTEL_ABC ":0301030041424300\n",
         "line 2: the checksum is 00, but the record's bytes give 33"},
        {"\r\n\r\n:03010000414243\r\n", "line 3: the record is damaged"},
        {INTEL_ABC ":030103004142O333\n", "line 2: the record is damaged"},
        {INTEL_ABC "0301030041424333\n" INTEL_END, "line 2: the record is damaged"},
        {MOTOROLA_ABC "S5030002FA\n", "line 2: the count record says 2"},
        {":00000006FA\n", "line 1: Intel HEX has no record of type 06"},
        {"S307FFFFFFFF414279\n", "line 1: 2 bytes at FFFFFFFF run past"},
        {INTEL_END, "holds no Intel HEX or S-records with data"},
    };
    for (size_t i = 0; i < ND_COUNT(cases); i++) {
        nd_error error;
        nd_program program = {0};
        assert_false(nd_hex_read(nd_span_of_text(cases[i].text), &program, NULL, &error));
        if (strstr(error.message, cases[i].message) == NULL) {
            fail_msg("%s: %s", cases[i].text, error.message);
        }
        assert_int_equal(program.count, 0);
    }
}

/* A file that passes for sound must hold the same bytes, whichever character was hit. */
static void no_changed_character_is_misread_in_silence(void **state)
{
    (void)state;
    static const char *const files[] = {
        ":0101000041BD\n:0101010042BB\n:0101020043B9\n" INTEL_END,
        "S104010041B9\nS104010142B7\nS104010243B5\nS9030000FC\n",
    };
    for (size_t i = 0; i < ND_COUNT(files); i++) {
        for (size_t at = 0; at < strlen(files[i]); at++) {
            for (const char *key = "0149AFGSO:; *#\n\x1A"; *key != '\0'; key++) {
                char text[80];
                snprintf(text, sizeof text, "%s", files[i]);
                text[at] = *key;
                nd_error error;
                nd_report report = {0};
                nd_program program = {0};
                nd_buffer bytes = {0};
                /* No checksum covers the digit after an S. */
                bool is_type = at > 0 && text[at - 1] == 'S' && strchr("09", *key) != NULL;
                if (nd_hex_read(nd_span_of_text(text), &program, &report, &error) &&
                    report.count == 0 && !is_type &&
                    !(nd_program_flatten(&program, 0x100, 0xFF, &bytes, &error) &&
                      nd_span_equal(nd_buffer_span(&bytes), nd_span_of_text("ABC")))) {
                    fail_msg("misread: %s", text);
                }
                nd_buffer_free(&bytes);
                nd_program_free(&program);
                nd_report_free(&report);
            }
        }
    }
}

static void machine_code_and_prose_are_not_hex(void **state)
{
    (void)state;
    test_random random = {1};
    for (int round = 0; round < 200; round++) {
        uint8_t bytes[2048];
        test_random_fill(&random, bytes, sizeof bytes);
        assert_false(nd_hex_detect((nd_span){bytes, sizeof bytes}));
    }
    assert_false(nd_hex_detect(nd_span_of_text("Note: S1 and S2 are on at 12:3000.\n")));
    assert_false(nd_hex_detect((nd_span){0}));
}

static void make_random_program(test_random *random, nd_program *program)
{
    static const uint32_t bases[] = {0, 0xFF00, 0xFFFF00, 0xFFFFF000};
    uint32_t base = bases[test_random_below(random, ND_COUNT(bases))];
    for (uint32_t count = 1 + test_random_below(random, 6); count > 0; count--) {
        nd_error error;
        uint8_t bytes[300];
        size_t size = 1 + test_random_below(random, sizeof bytes);
        test_random_fill(random, bytes, size);
        uint32_t address = base + test_random_below(random, 1000);
        ASSERT_OK(nd_program_add(program, address, (nd_span){bytes, size}, &error), error);
    }
    program->has_entry = true;
    program->entry = base + 1;
}

static void random_programs_come_back_through_both_formats(void **state)
{
    (void)state;
    test_random random = {2};
    for (int round = 0; round < 400; round++) {
        nd_error error;
        nd_program program = {0};
        nd_program again = {0};
        nd_buffer text = {0};
        nd_buffer bytes = {0};
        uint32_t lowest = 0;
        uint32_t highest = 0;
        make_random_program(&random, &program);
        nd_program_range(&program, &lowest, &highest);
        ASSERT_OK(nd_program_flatten(&program, lowest, 0xFF, &bytes, &error), error);
        ASSERT_OK((round % 2 ? nd_srecord_write : nd_intel_hex_write)(&program, &text, &error),
                  error);
        ASSERT_OK(nd_hex_read(nd_buffer_span(&text), &again, NULL, &error), error);
        assert_holds(&again, lowest, nd_buffer_span(&bytes));
        assert_int_equal(again.entry, program.entry);
        nd_program_free(&program);
        nd_program_free(&again);
        nd_buffer_free(&text);
        nd_buffer_free(&bytes);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(oddities_of_layout_change_nothing),
        cmocka_unit_test(damage_is_refused_with_its_line),
        cmocka_unit_test(no_changed_character_is_misread_in_silence),
        cmocka_unit_test(machine_code_and_prose_are_not_hex),
        cmocka_unit_test(random_programs_come_back_through_both_formats),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
