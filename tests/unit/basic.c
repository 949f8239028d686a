/* The BASIC listers against their interpreters' own listings, and on protected and damaged files.
 */
#include "content/content.h"
#include "support/support.h"

#include <dirent.h>
#include <stdio.h>

#define BYTES(text) ((nd_span){(const uint8_t *)(text), sizeof(text) - 1})

typedef struct shown {
    nd_buffer text;
    bool is_protected;
    nd_error error; /* ND_OK if there was none */
} shown;

static shown show(nd_span bytes, const char *kind)
{
    shown shown = {0};
    nd_report report = {0};
    nd_content file = {.bytes = bytes, .name = "NAMELESS"};
    assert_string_equal(nd_content_detect(&file)->name, kind);
    if (nd_content_show(&file, &shown.text, &report, &shown.error)) {
        shown.error.status = ND_OK;
    }
    shown.is_protected = nd_report_find(&report, "list-protected") != NULL;
    nd_report_free(&report);
    return shown;
}

static void expect(nd_span bytes, const char *kind, const char *text, const char *message)
{
    shown found = show(bytes, kind);
    assert_string_equal(nd_buffer_text(&found.text), text);
    assert_int_equal(found.error.status, message != NULL ? ND_DAMAGED : ND_OK);
    if (message != NULL) {
        assert_string_equal(found.error.message, message);
    }
    nd_buffer_free(&found.text);
}

static void expect_folder(const char *folder, const char *kind, size_t fewest)
{
    char path[TEST_PATH_SIZE];
    DIR *directory = opendir(test_corpus_path(folder, path));
    size_t count = 0;
    for (struct dirent *entry; directory != NULL && (entry = readdir(directory)) != NULL;) {
        snprintf(path, sizeof path, "%s/%s", folder, entry->d_name);
        char *suffix = strstr(path, ".expected");
        if (suffix != NULL) {
            nd_buffer listing = {0};
            nd_buffer bytes = {0};
            test_corpus_read(path, &listing);
            *suffix = '\0';
            test_corpus_read(path, &bytes);
            expect(nd_buffer_span(&bytes), kind, nd_buffer_text(&listing), NULL);
            nd_buffer_free(&listing);
            nd_buffer_free(&bytes);
            count++;
        }
    }
    if (directory != NULL) {
        closedir(directory);
    }
    assert_true(count >= fewest);
}

static void real_programs_list_as_in_their_interpreters(void **state)
{
    (void)state;
    expect_folder("content/abc80", "abc80-basic", 9);
    expect_folder("content/abc800", "abc800-basic", 22);
    expect_folder("content/tikibasic", "tiki-basic", 23);
    expect_folder("content/mbasic", "mbasic", 9);
}

static void every_jump_of_a_protected_program_leads_to_a_line(void **state)
{
    (void)state;
    nd_buffer bytes = {0};
    test_corpus_read("content/abc800/LIB.BAC", &bytes);
    shown found = show(nd_buffer_span(&bytes), "abc800-basic");
    const char *text = nd_buffer_text(&found.text);
    assert_true(found.is_protected);
    assert_int_equal(found.error.status, ND_OK);
    size_t jumps = 0;
    for (const char *jump = text; (jump = strstr(jump, "GOTO ")) != NULL; jump++) {
        char start[32];
        unsigned long target = strtoul(jump + strlen("GOTO "), NULL, 10);
        snprintf(start, sizeof start, "\n%lu ", target);
        assert_true(target == 0 || strstr(text, start) != NULL);
        jumps += target != 0;
    }
    assert_true(jumps > 10);
    nd_buffer_free(&found.text);
    nd_buffer_free(&bytes);
}

/* clang-format off */
static const char abc80[] =
    "\x82\x0A\x0A\x00\x84\xC7\x07\x00\xBA\x91\r"
    "\x0A\x14\x00\x80\xBF\x0A\x00\x00\x00\r\x01";
static const char abc800[] =
    "\x8F\x00\x01\x00\x2C\x00\x00\x00\x00\x00\x01\x00\x00\x00\x00\x00\x00\x00\x00\x00"
    "\x87\x08\x0A\x00\xE4\xB5\x04\x00"
    "\x87\x07\x14\x00\x80\xF2\xFF"
    "\x87\x01\x00\x00\x00\x00\xFF\xFB\xFF" "\x04\x00\x79\x1B";
static const char abc800_protected[] =
    "\x8F\x00\x01\x00\x2A\x00\x00\x00\x00\x00\x01\x00\x00\x00\x00\x00\x00\x00\x00\x00"
    "\xE4\xB5\x04\x00" "\xC1\x04\x00\xBD\x04\x80\xF5\xFF" "\x92"
    "\x87\x01\x00\x00\x00\x00\xFF\xFB\xFF" "\x04\x00\x01\x00";
static const char tiki[] =
    "\x05\x00\x00\xF5\r" "\x05\x00\x00\xF1\r" "\x06\x06\x00\xFD\xA3\r" "\x09\x00\x00\xE5\x8D\x54\x46\x40\r"
    "\x00\xFF\xFF";
static const char mbasic[] =
    "\xFF\x07\x62\x0A\x00\x91\x18\x00" "\x10\x62\x14\x00\x89\x0E\x0A\x00\x00"
    "\x16\x62\x1E\x00\x81\x00" "\x00\x00";
/* clang-format on */

static void protected_programs_get_numbers_and_names(void **state)
{
    (void)state;
    expect(BYTES(abc800_protected), "abc800-basic", "20 V1%=7%\n24 IF V1% THEN GOTO 20\n32 END \n",
           NULL);
    expect(BYTES(tiki), "tiki-basic",
           "    2 REPEAT\n    4   PRINT\n    6 UNTILFALSE\n   16 GOTO6\n", NULL);
    shown found = show(BYTES(tiki), "tiki-basic");
    assert_true(found.is_protected);
    nd_buffer_free(&found.text);
}

static nd_span cut(nd_span bytes, size_t count)
{
    return (nd_span){bytes.data, bytes.size - count};
}

static void a_program_that_is_cut_off_lists_as_far_as_it_goes(void **state)
{
    (void)state;
    expect(BYTES(abc80), "abc80-basic", "10 PRINT 7% RETURN \n20 GOTO 10\n", NULL);
    expect(cut(BYTES(abc80), 3), "abc80-basic", "10 PRINT 7% RETURN \n",
           "the program breaks off after line 10");
    expect(BYTES(abc800), "abc800-basic", "10 Ä%=7%\n20 GOTO 10\n", NULL);
    expect(cut(BYTES(abc800), 2), "abc800-basic", "10 U4%=7%\n20 GOTO 10\n",
           "some of the program's names are lost, and are made up");
    expect(cut(BYTES(abc800), 15), "abc800-basic", "10 U4%=7%\n",
           "the program breaks off after line 10");
    expect(cut(BYTES(tiki), 5), "tiki-basic", "    2 REPEAT\n    4   PRINT\n    6 UNTILFALSE\n",
           "the program breaks off after line 6");
    expect(BYTES(mbasic), "mbasic", "10 PRINT 7\n20 GOTO 10\n30 END\n", NULL);
    expect(cut(BYTES(mbasic), 4), "mbasic", "10 PRINT 7\n20 GOTO 10\n",
           "the program breaks off after line 20");
}

static void the_lines_after_a_damaged_one_are_listed(void **state)
{
    (void)state;
    char spoilt[sizeof abc80];
    memcpy(spoilt, abc80, sizeof abc80);
    spoilt[8] = '\xF5';
    expect(BYTES(spoilt), "abc80-basic", "10 PRINT +7%\n20 GOTO 10\n", "line 10 is damaged");
}

static void compiled_tsc_basic_is_only_named(void **state)
{
    (void)state;
    uint8_t bytes[504];
    test_random_fill(&(test_random){1}, bytes, sizeof bytes);
    nd_content file = {{bytes, sizeof bytes}, "MENU.BAC", .filesystem = &nd_flex_filesystem};
    assert_string_equal(nd_content_detect(&file)->name, "tsc-compiled");
    file.filesystem = &nd_abc_filesystem;
    assert_string_equal(nd_content_detect(&file)->name, "data");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(real_programs_list_as_in_their_interpreters),
        cmocka_unit_test(every_jump_of_a_protected_program_leads_to_a_line),
        cmocka_unit_test(protected_programs_get_numbers_and_names),
        cmocka_unit_test(a_program_that_is_cut_off_lists_as_far_as_it_goes),
        cmocka_unit_test(the_lines_after_a_damaged_one_are_listed),
        cmocka_unit_test(compiled_tsc_basic_is_only_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
