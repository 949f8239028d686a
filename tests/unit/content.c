/* The unpackers, and the search against what is shown. */
#include "content/content.h"

#include "base/limits.h"
#include "base/text.h"
#include "content/library.h"
#include "content/search.h"
#include "fs/volume.h"
#include "program/flex_binary.h"
#include "support/support.h"

#include <ctype.h>
#include <regex.h>
#include <stdio.h>

#define SPAN(literal) ((nd_span){(const uint8_t *)(literal), sizeof(literal) - 1})
#define PLAIN "ababababa     \x90\r\n"

static nd_content loose(nd_span bytes, const char *name)
{
    return (nd_content){.bytes = bytes, .name = name};
}

static void append_member(nd_buffer *archive, uint8_t method, nd_span packed)
{
    enum { PACKED_SIZE_AT = 15, CRC_AT = 23, SIZE_AT = 25, PLAIN_CRC = 0x373F };
    uint8_t header[29] = {0x1A, method, 'M'};
    nd_put_le16(header + PACKED_SIZE_AT, packed.size);
    nd_put_le16(header + CRC_AT, PLAIN_CRC);
    nd_put_le16(header + SIZE_AT, sizeof PLAIN - 1);
    nd_buffer_append(archive, header, method == 1 ? SIZE_AT : sizeof header);
    nd_buffer_append(archive, packed.data, packed.size);
}

/* No packer of today writes these methods, but arc 5.21 accepts each of these members. */
static void the_early_methods_of_arc_are_read(void **state)
{
    (void)state;
    nd_buffer archive = {0};
    append_member(&archive, 1, SPAN(PLAIN));
    append_member(&archive, 3, SPAN("ababababa \x90\x05\x90\x00\r\n"));
    append_member(&archive, 5,
                  SPAN("\x89\x09\x38\x07\x99\xCB\x07\x57\xCF\x7E\x97\xE9\x4F\xF3\x02\x24\x10"));
    append_member(&archive, 6,
                  SPAN("\x89\x09\x38\x07\x99\xCB\x07\x57\xCF\x4F\xF1\x00\x4F\xF8\x00\x30\x22\x41"));
    append_member(&archive, 7,
                  SPAN("\x46\x0F\x41\x28\x27\x83\x16\x21\x3F\x3A\xFB\x84\x3A\xF5\x1F\x28\xC1\xE9"));
    nd_buffer_append(&archive, "\x1A", 2);
    nd_error error;
    nd_volume volume;
    nd_entry_list list = {0};
    nd_content file = loose(nd_buffer_span(&archive), "");
    ASSERT_OK(nd_library_mount(&volume, &file, nd_content_detect(&file), &error), error);
    ASSERT_OK(nd_library_filesystem.list(&volume, &list, NULL, &error), error);
    assert_int_equal(list.count, 5);
    for (size_t i = 0; i < list.count; i++) {
        nd_buffer bytes = {0};
        ASSERT_OK(nd_library_filesystem.read(&volume, &list.entries[i], &bytes, &error), error);
        assert_true(nd_span_equal(nd_buffer_span(&bytes), SPAN(PLAIN)));
        nd_buffer_free(&bytes);
    }
    nd_entry_list_free(&list);
    nd_volume_unmount(&volume);
    nd_buffer_free(&archive);
}

static void a_stored_name_loses_its_drive_and_note_but_not_its_letters(void **state)
{
    (void)state;
    static const char *const names[][2] = {
        {"B:READ.ME", "READ.ME"},         {"A.C[from the club]", "A.C"},
        {"R[V]S.TXT[note]", "R[V]S.TXT"}, {"NOEXT   .   \x01\xFF\xFF", "NOEXT"},
        {"SYS.C\xCFM", "SYS.COM"},
    };
    for (size_t i = 0; i < ND_COUNT(names); i++) {
        nd_buffer packed = {0};
        nd_buffer_printf(&packed, "\x76\xFE%s", names[i][0]);
        nd_span rest = SPAN(
            "\0\x20\x20\0\0\x30\x98\xA0\x90\x68\x28\x81\x20\x05\x48\x00\x01\xA0\xA8\x00\xB4\x04");
        nd_buffer_append(&packed, rest.data, rest.size);
        nd_error error;
        nd_unpacked unpacked;
        nd_content file = loose(nd_buffer_span(&packed), "");
        ASSERT_OK(nd_content_unpack(&file, ND_MOST_BYTES, &unpacked, &error), error);
        assert_string_equal(unpacked.name, names[i][1]);
        assert_true(nd_span_equal(unpacked.file.bytes, SPAN(PLAIN)));
        nd_unpacked_free(&unpacked);
        nd_buffer_free(&packed);
    }
}

static void check_cuts(nd_span packed, nd_span plain)
{
    enum { PAST_HEADER = 32 };
    for (size_t size = PAST_HEADER; size <= packed.size; size += 7) {
        nd_error error;
        nd_unpacked unpacked;
        nd_content file = loose((nd_span){packed.data, size}, "");
        if (nd_content_unpack(&file, ND_MOST_BYTES, &unpacked, &error)) {
            assert_true(nd_span_equal(unpacked.file.bytes, plain));
        } else {
            assert_int_equal(error.status, ND_DAMAGED);
            assert_int_equal(nd_span_common_length(unpacked.file.bytes, plain),
                             unpacked.file.bytes.size);
        }
        nd_unpacked_free(&unpacked);
    }
}

static void a_cut_file_gives_the_start_of_what_it_held(void **state)
{
    (void)state;
    static const char *const samples[] = {"squeeze/RUNS.BQN", "crunch/RUNS.BZN",
                                          "crunch/V1RUNS.BZN", "crlzh/RUNS.BYN"};
    for (size_t i = 0; i < ND_COUNT(samples); i++) {
        char name[TEST_PATH_SIZE];
        nd_buffer packed = {0};
        nd_buffer plain = {0};
        snprintf(name, sizeof name, "content/%s", samples[i]);
        test_corpus_read(name, &packed);
        snprintf(name, sizeof name, "content/%s.expected", samples[i]);
        test_corpus_read(name, &plain);
        check_cuts(nd_buffer_span(&packed), nd_buffer_span(&plain));

        nd_error error;
        nd_unpacked unpacked;
        nd_content file = loose(nd_buffer_span(&packed), "");
        assert_false(nd_content_unpack(&file, plain.size - 1, &unpacked, &error));
        assert_int_equal(error.status, ND_TOO_LARGE);
        nd_unpacked_free(&unpacked);
        nd_buffer_free(&packed);
        nd_buffer_free(&plain);
    }
}

static bool note_line(const nd_hit *hit, void *lines)
{
    nd_buffer_printf(lines, "%zu ", hit->number);
    return true;
}

/* The C library's answer, for ASCII text. False if it will not have the pattern. */
static bool search_plainly(const char *typed, int flags, nd_span text, nd_buffer *lines)
{
    regex_t compiled;
    if (regcomp(&compiled, typed, flags) != 0) {
        return false;
    }
    nd_span line;
    nd_buffer copy = {0};
    for (size_t number = 1; nd_text_next_line(&text, &line); number++) {
        copy.size = 0;
        nd_buffer_append(&copy, line.data, line.size);
        if (regexec(&compiled, nd_buffer_text(&copy), 0, NULL, 0) == 0) {
            nd_buffer_printf(lines, "%zu ", number);
        }
    }
    nd_buffer_free(&copy);
    regfree(&compiled);
    return true;
}

static void check_search(const nd_content *file, nd_span shown, const char *typed, int flags)
{
    nd_error error;
    nd_buffer ours = {0};
    nd_buffer theirs = {0};
    if (search_plainly(typed, flags, shown, &theirs)) {
        nd_syntax syntax = (flags & REG_EXTENDED) != 0 ? ND_SYNTAX_EXTENDED : ND_SYNTAX_BASIC;
        nd_pattern *pattern = nd_pattern_make(typed, syntax, (flags & REG_ICASE) != 0, &error);
        ASSERT_OK(pattern != NULL, error);
        ASSERT_OK(
            nd_content_search(pattern, file, nd_content_detect(file), note_line, &ours, &error),
            error);
        if (strcmp(nd_buffer_text(&ours), nd_buffer_text(&theirs)) != 0) {
            fail_msg("'%s' with flags %d: %s, not %s", typed, flags, nd_buffer_text(&ours),
                     nd_buffer_text(&theirs));
        }
        nd_pattern_free(pattern);
    }
    nd_buffer_free(&ours);
    nd_buffer_free(&theirs);
}

static void the_short_cuts_of_a_search_change_no_answer(void **state)
{
    (void)state;
    static const char *const pieces[] = {
        "a", "b",   "ab",  "B",    "a",    "b",    " ",   ".",         "*",          "^",
        "$", "\\$", "\\.", "[ab]", "[^a]", "[]a]", "+",   "\\+",       "?",          "\\?",
        "|", "\\|", "(",   ")",    "\\(",  "\\)",  "{2}", "\\{0,1\\}", "[[:upper:]]"};
    test_random random = {18};
    nd_buffer text = {0};
    for (size_t i = 0; i < 1500; i++) {
        nd_buffer_append_byte(
            &text, (uint8_t) "aaabbbAB $.+?|(]^*\n\n\n\n"[test_random_below(&random, 22)]);
    }
    nd_content file = loose(nd_buffer_span(&text), "");
    for (size_t round = 0; round < 400; round++) {
        nd_buffer typed = {0};
        for (size_t count = 1 + test_random_below(&random, 5); count > 0; count--) {
            nd_buffer_append_text(&typed, pieces[test_random_below(&random, ND_COUNT(pieces))]);
        }
        int flags = (round % 2 == 0 ? REG_EXTENDED : 0) | (round % 3 == 0 ? REG_ICASE : 0);
        check_search(&file, file.bytes, nd_buffer_text(&typed), flags);
        nd_buffer_free(&typed);
    }
    nd_buffer_free(&text);
}

/* Searches for each word of a listing that has not been tried before. */
static void check_words(const nd_content *file, nd_buffer *tried)
{
    nd_error error;
    nd_buffer shown = {0};
    assert_non_null(nd_content_detect(file)->load);
    ASSERT_OK(nd_content_show(file, &shown, NULL, &error), error);
    for (const char *at = nd_buffer_text(&shown); *at != '\0';) {
        char word[TEST_PATH_SIZE];
        int length = 0;
        while (isalpha((unsigned char)at[length])) {
            length++;
        }
        snprintf(word, sizeof word, "%.*s", length, at);
        at += length + (length == 0);
        if (strspn(word, "ABCDEF") < (size_t)length &&
            !nd_text_has_word(nd_buffer_text(tried), word)) {
            nd_buffer_printf(tried, "%s ", word);
            check_search(file, nd_buffer_span(&shown), word, 0);
        }
    }
    nd_buffer_free(&shown);
}

static void every_word_of_a_disassembly_can_be_found(void **state)
{
    (void)state;
    static const uint8_t prefixes[] = {0xCB, 0xDD, 0xED, 0xFD, 0x10, 0x11};
    test_random random = {19};
    nd_buffer tried = {0};
    for (size_t round = 0; round < 1500; round++) {
        nd_error error;
        uint8_t code[] = "\xCD\x05\x00........Hello there";
        test_random_fill(&random, code + 3, 8);
        code[3] = round % 3 == 0 ? code[3] : prefixes[test_random_below(&random, sizeof prefixes)];
        nd_content file = loose((nd_span){code, sizeof code}, "A.COM");
        if (nd_content_detect(&file)->load != NULL) {
            check_words(&file, &tried);
        }
        nd_program program = {.has_entry = true, .entry = 0xC100};
        nd_buffer stored = {0};
        ASSERT_OK(nd_program_add(&program, program.entry, nd_span_from(file.bytes, 3), &error) &&
                      nd_flex_binary_write(&program, &stored, &error),
                  error);
        file = loose(nd_buffer_span(&stored), "A.CMD");
        check_words(&file, &tried);
        nd_buffer_free(&stored);
        nd_program_free(&program);
    }
    assert_true(nd_text_has_word(nd_buffer_text(&tried), "there"));
    assert_true(nd_text_has_word(nd_buffer_text(&tried), "LEAX"));
    assert_true(nd_text_has_word(nd_buffer_text(&tried), "IX"));
    nd_buffer_free(&tried);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_early_methods_of_arc_are_read),
        cmocka_unit_test(a_stored_name_loses_its_drive_and_note_but_not_its_letters),
        cmocka_unit_test(a_cut_file_gives_the_start_of_what_it_held),
        cmocka_unit_test(the_short_cuts_of_a_search_change_no_answer),
        cmocka_unit_test(every_word_of_a_disassembly_can_be_found),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
