/*
 * Finding records in a hex file. Real files have titles, symbol tables and loader commands among
 * their records, so other text is passed over, but never what may be a damaged record.
 */
#include "program/hex.h"

#include "base/text.h"
#include "program/hex_record.h"

#include <ctype.h>

enum {
    CONTROL_Z = 0x1A,
    IS_DIGIT = 0x10,
    TELLING_DIGITS = 6,   /* after a mark, this many make a record rather than a symbol's name */
    STRAY_DIGITS = 10,    /* in a line's first word, this many are a record that lost its mark */
    INTEL_OVERHEAD = 5,   /* bytes that the count leaves out */
    SRECORD_OVERHEAD = 1, /* likewise */
    SHORTEST_RECORD = 4,
};

/* IS_DIGIT and the value. */
static const uint8_t digit_values[256] = {
    ['0'] = 0x10, ['1'] = 0x11, ['2'] = 0x12, ['3'] = 0x13, ['4'] = 0x14, ['5'] = 0x15,
    ['6'] = 0x16, ['7'] = 0x17, ['8'] = 0x18, ['9'] = 0x19, ['A'] = 0x1A, ['B'] = 0x1B,
    ['C'] = 0x1C, ['D'] = 0x1D, ['E'] = 0x1E, ['F'] = 0x1F, ['a'] = 0x1A, ['b'] = 0x1B,
    ['c'] = 0x1C, ['d'] = 0x1D, ['e'] = 0x1E, ['f'] = 0x1F,
};

typedef struct cursor {
    const uint8_t *at;
    const uint8_t *end;
} cursor;

/* Past the end there is a Ctrl-Z, so that one test finds both ways for a file to end. */
static uint8_t peek(cursor text, size_t ahead)
{
    return ahead < (size_t)(text.end - text.at) ? text.at[ahead] : CONTROL_Z;
}

static bool ends_line(uint8_t code)
{
    return code == '\n' || code == '\r' || code == CONTROL_Z;
}

/* Includes what paper tape, byte-order marks and no-break spaces leave before a record. */
static bool is_blank(uint8_t code)
{
    return (code <= ' ' || code > '~') && !ends_line(code);
}

static void skip_blanks(cursor *text)
{
    while (is_blank(peek(*text, 0))) {
        text->at++;
    }
}

/* Steps past the end of this line. False if it is the last. */
static bool next_line(cursor *text)
{
    while (!ends_line(peek(*text, 0))) {
        text->at++;
    }
    if (peek(*text, 0) == CONTROL_Z) {
        return false;
    }
    text->at += peek(*text, 0) == '\r' && peek(*text, 1) == '\n' ? 2 : 1;
    return true;
}

/* Steps past a mark and the whole bytes after it. False, without moving, if there is no mark. */
static bool scan_record(cursor *text, nd_hex_record *record)
{
    const uint8_t *at = text->at;
    if (peek(*text, 0) == ':') {
        record->type = (char)*at++;
    } else if ((peek(*text, 0) == 'S' || peek(*text, 0) == 's') && isdigit(peek(*text, 1))) {
        record->type = (char)at[1];
        at += 2;
    } else {
        return false;
    }
    size_t most = nd_min((size_t)(text->end - at) / 2, ND_HEX_LONGEST_RECORD);
    size_t size = 0;
    unsigned sum = 0;
    for (; size < most; size++, at += 2) {
        unsigned high = digit_values[at[0]];
        unsigned low = digit_values[at[1]];
        if ((high & low & IS_DIGIT) == 0) {
            break;
        }
        unsigned byte = (high << 4) + (low - IS_DIGIT);
        record->bytes[size] = (uint8_t)byte;
        sum += byte;
    }
    record->size = size;
    record->sum = (uint8_t)sum;
    text->at = at;
    return true;
}

static size_t size_by_count(const nd_hex_record *record)
{
    size_t count = record->size > 0 ? record->bytes[0] : 0;
    return count + (record->type == ':' ? INTEL_OVERHEAD : SRECORD_OVERHEAD);
}

/* What would have to be added to the checksum to make it right. */
static uint8_t checksum_error(const nd_hex_record *record)
{
    return (uint8_t)((record->type == ':' ? 0x00 : 0xFF) - record->sum);
}

static bool is_sound(const nd_hex_record *record)
{
    return record->size >= SHORTEST_RECORD && record->size == size_by_count(record) &&
           checksum_error(record) == 0;
}

/* Gives back the digits that were the start of a word glued to the record, as in "END". */
static void drop_glued_word(cursor *text, nd_hex_record *record)
{
    size_t odd_digit = digit_values[peek(*text, 0)] != 0;
    uint8_t next = peek(*text, odd_digit);
    if (isalpha(next) && digit_values[next] == 0) {
        for (size_t size = size_by_count(record); record->size > size; text->at -= 2) {
            record->sum -= record->bytes[--record->size];
        }
    }
}

static bool is_rest_blank(cursor text)
{
    skip_blanks(&text);
    return ends_line(peek(text, 0));
}

/* Whether what was scanned at the start of a line must be a record, sound or not. */
static bool is_meant_as_record(cursor after, const nd_hex_record *record)
{
    size_t odd_digit = digit_values[peek(after, 0)] != 0;
    after.at += odd_digit;
    size_t digits = 2 * record->size + odd_digit;
    bool is_bare_colon = digits == 0 && record->type == ':';
    return digits >= TELLING_DIGITS || (!is_bare_colon && is_rest_blank(after));
}

static bool starts_with_stray_digits(cursor text)
{
    size_t run = 0;
    for (; run < STRAY_DIGITS && isgraph(peek(text, 0)); text.at++) {
        run = digit_values[*text.at] != 0 ? run + 1 : 0;
    }
    return run == STRAY_DIGITS;
}

static bool is_comment(uint8_t code)
{
    return code == ';' || code == '#' || code == '*' || code == '/';
}

/* Whether a line without a record looks like one that was hit at or just after its mark. */
static bool is_wreck(cursor line)
{
    uint8_t first = peek(line, 0);
    size_t digits = 0;
    for (size_t i = 1; i <= STRAY_DIGITS + 1 && !ends_line(peek(line, i)); i++) {
        digits += digit_values[peek(line, i)] != 0;
    }
    if (first == ':' || first == 'S' || first == 's') {
        return digits >= STRAY_DIGITS;
    }
    /* A colon is one bit from a semicolon, so digits straight after that are no comment. */
    return (!is_comment(first) || digit_values[peek(line, 1)] != 0) &&
           starts_with_stray_digits(line);
}

static bool apply_record(nd_hex_reader *reader, const nd_hex_record *record, nd_error *error)
{
    if (record->size != size_by_count(record)) {
        return ND_FAIL(error, ND_BAD_FORMAT,
                       "the record is damaged: it has %zu bytes where its count asks for %zu",
                       record->size, size_by_count(record));
    }
    if (checksum_error(record) != 0) {
        uint8_t stated = record->bytes[record->size - 1];
        nd_error_set(error, ND_DAMAGED, "the checksum is %02X, but the record's bytes give %02X",
                     stated, (uint8_t)(stated + checksum_error(record)));
        if (!nd_hex_forgive(reader, "checksum", error)) {
            return false;
        }
    }
    return record->type == ':' ? nd_intel_hex_apply(reader, record, error)
                               : nd_srecord_apply(reader, record, error);
}

/*
 * A record is expected at the start of a line and after another record. After other text, such as
 * a loader's prompt, only a sound one is taken.
 */
static bool read_line(nd_hex_reader *reader, cursor *text, nd_error *error)
{
    skip_blanks(text);
    const cursor start = *text;
    bool expected = true;
    bool found = false;
    while (!ends_line(peek(*text, 0))) {
        if (expected && is_comment(*text->at) && (!found || is_blank(text->at[-1]))) {
            break;
        }
        nd_hex_record record;
        cursor after = *text;
        bool taken = false;
        if (scan_record(&after, &record)) {
            drop_glued_word(&after, &record);
            taken = expected && record.type != ':' && is_rest_blank(after) &&
                    nd_srecord_apply_short_end(reader, &record);
            if (!taken && (is_sound(&record) || (expected && is_meant_as_record(after, &record)))) {
                if (!apply_record(reader, &record, error)) {
                    return false;
                }
                taken = true;
            }
        }
        text->at = taken ? after.at : text->at + 1;
        skip_blanks(text);
        expected = taken;
        found = found || taken;
    }
    if (!found && !reader->ended && is_wreck(start)) {
        return ND_FAIL(error, ND_BAD_FORMAT, "the record is damaged near its start");
    }
    return true;
}

static bool is_utf16(nd_span file)
{
    const uint8_t *bytes = file.data;
    return file.size >= 4 && (nd_get_le16(bytes) == 0xFEFF || nd_get_be16(bytes) == 0xFEFF ||
                              (bytes[0] == 0 && bytes[1] != 0 && bytes[2] == 0) ||
                              (bytes[0] != 0 && bytes[1] == 0 && bytes[2] != 0 && bytes[3] == 0));
}

/* Records are ASCII, so only UTF-16 has to be decoded: that saves a pass over a large file. */
static bool open_text(nd_span file, nd_buffer *decoded, cursor *text, nd_error *error)
{
    if (is_utf16(file)) {
        if (!nd_text_normalise(file, decoded, error)) {
            return false;
        }
        file = nd_buffer_span(decoded);
    }
    *text = (cursor){file.data, file.size > 0 ? file.data + file.size : file.data};
    return true;
}

/* Machine code soon has one of these; text, even from a tape, does not. */
static bool is_binary_code(uint8_t code)
{
    return (code >= 0x01 && code <= 0x06) || (code >= 0x15 && code <= 0x19) ||
           (code >= 0x1C && code <= 0x1F);
}

static bool has_record(cursor text)
{
    bool expected = true;
    for (; peek(text, 0) != CONTROL_Z && !is_binary_code(*text.at); text.at++) {
        nd_hex_record record;
        cursor after = text;
        if (scan_record(&after, &record) &&
            (is_sound(&record) || (expected && record.size >= SHORTEST_RECORD))) {
            return true;
        }
        expected = ends_line(*text.at) || (expected && is_blank(*text.at));
    }
    return false;
}

bool nd_hex_detect(nd_span file)
{
    nd_buffer decoded = {0};
    nd_error ignored;
    cursor text;
    bool found = open_text(file, &decoded, &text, &ignored) && has_record(text);
    nd_buffer_free(&decoded);
    return found;
}

static bool read_lines(nd_hex_reader *reader, cursor text, nd_error *error)
{
    do {
        reader->line++;
        if (!read_line(reader, &text, error)) {
            return ND_FAIL_IN(error, "line %zu", reader->line);
        }
    } while (next_line(&text));
    if (reader->program->count == 0) {
        return ND_FAIL(error, ND_BAD_FORMAT, "holds no Intel HEX or S-records with data");
    }
    if (!reader->ended && !reader->counted) {
        nd_report_add(reader->report, ND_ODDITY, "no-end", NULL,
                      "there is no end record, so the file may have been cut short");
    }
    return true;
}

static bool report_overlaps(const nd_program *program, nd_report *report, nd_error *error)
{
    nd_program merged = {0};
    bool done = program->count == 1 || nd_program_merge(program, &merged, report, error);
    nd_program_free(&merged);
    return done;
}

static bool read_file(nd_span file, nd_hex_reader reader, nd_error *error)
{
    nd_buffer decoded = {0};
    cursor text;
    bool done = open_text(file, &decoded, &text, error) && read_lines(&reader, text, error) &&
                report_overlaps(reader.program, reader.report, error);
    nd_buffer_free(&decoded);
    if (!done) {
        nd_program_free(reader.program);
    }
    return done;
}

bool nd_hex_read(nd_span file, nd_program *program, nd_report *report, nd_error *error)
{
    return read_file(file, (nd_hex_reader){.program = program, .report = report}, error);
}

bool nd_hex_salvage(nd_span file, nd_program *program, nd_report *report, nd_error *error)
{
    return read_file(file, (nd_hex_reader){.program = program, .report = report, .salvage = true},
                     error);
}
