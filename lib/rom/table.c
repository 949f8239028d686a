/* Splitting a typed table into rows, and telling it from a dump. */
#include "rom/table.h"

#include "base/text.h"
#include "program/hex.h"

#include <ctype.h>

#define SEPARATORS ",:=\"|>"

/* Words that only say what a column is, as in "page 8 -> block 3". */
static const char *const labels[] = {"fgctl", "row", "rad", "page", "sida", "-"};

/* How the second column's title starts, in a line of titles. */
static const char *const titles[] = {"pen", "colo", "färg", "block", "memory", "minne"};

static void copy_in_lower_case(nd_span word, char lower[ND_TABLE_WORD_SIZE])
{
    enum { LATIN_LEAD = 0xC3, LAST_LATIN_CAPITAL = 0x9E, CASE_BIT = 0x20 };
    size_t size = nd_min(word.size, ND_TABLE_WORD_SIZE - 1);
    for (size_t i = 0; i < size; i++) {
        uint8_t code = word.data[i];
        bool capital = (code >= 'A' && code <= 'Z') ||
                       (i > 0 && word.data[i - 1] == LATIN_LEAD && code <= LAST_LATIN_CAPITAL);
        lower[i] = (char)(capital ? code | CASE_BIT : code);
    }
    lower[size] = '\0';
}

/* "block" cannot come first, or "block 3 page 8" would be read the wrong way round. */
static bool is_label(nd_span word, bool is_first)
{
    if (nd_text_is(word, "block")) {
        return !is_first;
    }
    for (size_t i = 0; i < ND_COUNT(labels); i++) {
        if (nd_text_is(word, labels[i])) {
            return true;
        }
    }
    return false;
}

/* Columns count by their place, so titles that number them in another order must not pass. */
static bool has_rising_digits(nd_span line)
{
    uint8_t last = 0;
    for (size_t i = 0; i < line.size; i++) {
        if (isdigit(line.data[i])) {
            if (line.data[i] <= last) {
                return false;
            }
            last = line.data[i];
        }
    }
    return true;
}

static bool is_title(nd_span word)
{
    char lower[ND_TABLE_WORD_SIZE];
    copy_in_lower_case(word, lower);
    for (size_t i = 0; i < ND_COUNT(titles); i++) {
        if (strncmp(lower, titles[i], strlen(titles[i])) == 0) {
            return true;
        }
    }
    return false;
}

/* As in "page number". */
static bool is_filler(nd_span word)
{
    char lower[ND_TABLE_WORD_SIZE];
    copy_in_lower_case(word, lower);
    return nd_text_has_word("number no no. nr nr. nummer", lower);
}

/* Where a line of titles has the column that numbers the rows. */
typedef enum heading { NO_HEADING, KEY_FIRST, KEY_LAST } heading;

static heading read_heading(nd_span line)
{
    nd_span word;
    if (!has_rising_digits(line) || !nd_text_next_word(&line, SEPARATORS ";", &word)) {
        return NO_HEADING;
    }
    if (is_label(word, true)) {
        while (nd_text_next_word(&line, SEPARATORS ";", &word)) {
            if (!is_filler(word)) {
                return is_title(word) ? KEY_FIRST : NO_HEADING;
            }
        }
        return NO_HEADING;
    }
    bool has_title = is_title(word);
    bool ends_in_key = false;
    while (has_title && nd_text_next_word(&line, SEPARATORS ";", &word)) {
        ends_in_key = is_label(word, true) || (ends_in_key && is_filler(word));
    }
    return ends_in_key ? KEY_LAST : NO_HEADING;
}

/*
 * Whether a line begins with what a spreadsheet saves for a failed formula or a narrow column, in
 * any language: #N/A, #REF!, #NAMN?, #NV, ###. It would pass for a comment.
 */
static bool starts_with_failed_cell(nd_span line, nd_span *cell)
{
    if (!nd_text_next_word(&line, ",;\"", cell) || cell->size < 3 || cell->data[0] != '#') {
        return false;
    }
    for (size_t i = 0; i < cell->size; i++) {
        if (islower(cell->data[i])) {
            return false;
        }
    }
    const uint8_t *after = cell->data + cell->size;
    bool ends_cell = after < line.data + line.size && strchr(",;\"\t", *after) != NULL;
    bool is_marked =
        isupper(cell->data[1]) && (strchr("!?", after[-1]) != NULL || nd_text_is(*cell, "#NV") ||
                                   (cell->size == strlen("#N/A") && cell->data[2] == '/'));
    return nd_text_is(*cell, "#N/A") ||
           (ends_cell && (is_marked || nd_all_equal(cell->data, cell->size, '#')));
}

/* Takes what comes before `mark`, and the mark, off the front of `rest`. */
static nd_span take_until(nd_span *rest, char mark)
{
    const uint8_t *found = rest->size > 0 ? memchr(rest->data, mark, rest->size) : NULL;
    nd_span before = {rest->data, found != NULL ? (size_t)(found - rest->data) : rest->size};
    size_t taken = before.size + (found != NULL);
    *rest = nd_span_from(*rest, taken);
    return before;
}

/* A program that exports numbers may write 8 as 8.0. */
static nd_span drop_zero_fraction(nd_span word)
{
    nd_span fraction = word;
    nd_span whole = take_until(&fraction, '.');
    return fraction.size > 0 && nd_all_equal(fraction.data, fraction.size, '0') ? whole : word;
}

/*
 * Returns how many words the line has. A semicolon starts a comment, except in an unfinished row:
 * Nordic spreadsheets put it between the columns.
 */
static size_t split_row(nd_span line, size_t columns, nd_table_row *row)
{
    size_t count = 0;
    bool is_first = true;
    do {
        nd_span field = take_until(&line, ';');
        nd_span word;
        while (nd_text_next_word(&field, SEPARATORS, &word)) {
            if (!is_label(word, is_first) && count++ < columns) {
                copy_in_lower_case(drop_zero_fraction(word), row->words[count - 1]);
            }
            is_first = false;
        }
    } while (line.size > 0 && count > 0 && count < columns);
    return count;
}

/* The first so many cells of a spreadsheet's line. */
static nd_span first_cells(nd_span line, size_t count)
{
    size_t size = 0;
    while (size < line.size && (strchr(",;\t", line.data[size]) == NULL || --count > 0)) {
        size++;
    }
    return (nd_span){line.data, size};
}

/* Whether a line of titles has ours first, and then more, such as one for remarks. */
static bool has_more_columns(nd_span line, size_t columns)
{
    nd_span ours = first_cells(line, columns);
    bool has_more = ours.size < line.size && read_heading(ours) == KEY_FIRST;
    size_t count = 0;
    for (nd_span word; nd_text_next_word(&ours, SEPARATORS ";", &word);) {
        count += is_title(word);
    }
    return has_more && count + 1 >= columns;
}

static void put_last_first(nd_table_row *row, size_t columns)
{
    nd_table_row typed = *row;
    for (size_t i = 0; i < columns; i++) {
        memcpy(row->words[(i + 1) % columns], typed.words[i], ND_TABLE_WORD_SIZE);
    }
}

static bool read_rows(nd_span text, const nd_table_form *form, void *context, size_t *row_count,
                      nd_error *error)
{
    nd_table_row row = {0};
    nd_span line;
    bool has_data = false;
    bool has_remarks = false;
    heading order = KEY_FIRST;
    while (nd_text_next_line(&text, &line)) {
        row.line++;
        nd_span cell;
        if (starts_with_failed_cell(line, &cell)) {
            return ND_FAIL(
                error, ND_BAD_FORMAT,
                "line %zu: '%.*s' is a spreadsheet's cell that has no value; mend it, or "
                "put a space after the # of a comment",
                row.line, (int)nd_min(cell.size, ND_TABLE_WORD_SIZE), cell.data);
        }
        nd_span content = take_until(&line, '#');
        heading found = has_data ? NO_HEADING : read_heading(content);
        if (found != NO_HEADING) {
            order = found;
            has_remarks = has_more_columns(content, form->columns);
            continue;
        }
        size_t count = split_row(has_remarks ? first_cells(content, form->columns) : content,
                                 form->columns, &row);
        /* Excel takes the separator from a first line such as "sep=;". */
        if (count == 0 || (row.line == 1 && nd_span_starts_with(content, "sep="))) {
            continue;
        }
        if (count != form->columns) {
            return ND_FAIL(error, ND_BAD_FORMAT,
                           "line %zu: expected %s, but found %zu %s; a comment starts with #",
                           row.line, form->row_shape, count, count == 1 ? "word" : "words");
        }
        bool is_setting = nd_text_has_word(form->settings, row.words[0]);
        has_data = has_data || !is_setting;
        if (order == KEY_LAST && !is_setting) {
            put_last_first(&row, form->columns);
        }
        if (!form->read_row(&row, context, error)) {
            return ND_FAIL_IN(error, "line %zu", row.line);
        }
        ++*row_count;
    }
    return true;
}

bool nd_looks_typed(nd_span text)
{
    bool has_word = false;
    for (size_t i = 0; i < text.size; i++) {
        if (text.data[i] < ' ' && !isspace(text.data[i])) {
            return false;
        }
        has_word = has_word || isalnum(text.data[i]);
    }
    return has_word;
}

static bool refuse_size(size_t size, const nd_table_form *form, nd_error *error)
{
    if (size == 0) {
        return ND_FAIL(error, ND_BAD_FORMAT, "the file is empty");
    }
    return ND_FAIL(error, ND_BAD_FORMAT, "has %zu bytes; expected %s, or a table in plain text",
                   size, form->dump_shape);
}

static bool load_hex(nd_span file, const nd_table_form *form, void *context, nd_error *error)
{
    nd_program program = {0};
    nd_buffer bytes = {0};
    uint32_t lowest = 0;
    uint32_t highest = 0;
    bool done = nd_hex_read(file, &program, NULL, error);
    nd_program_range(&program, &lowest, &highest);
    done =
        done && nd_program_flatten(&program, lowest, 0xFF, &bytes, error) &&
        (form->read_dump(nd_buffer_span(&bytes), context) || refuse_size(bytes.size, form, error));
    nd_buffer_free(&bytes);
    nd_program_free(&program);
    return done;
}

/* A table may be just as long as a dump, and a dump may be printable, but hardly in lines. */
static bool load_text_or_dump(nd_span file, nd_span text, const nd_table_form *form, void *context,
                              nd_error *error)
{
    if (!nd_looks_typed(text)) {
        return form->read_dump(file, context) || refuse_size(file.size, form, error);
    }
    size_t row_count = 0;
    bool parsed = read_rows(text, form, context, &row_count, error);
    bool in_lines = memchr(text.data, '\n', text.size) != NULL;
    return (row_count == 0 && !in_lines && form->read_dump(file, context)) || parsed;
}

bool nd_table_load(nd_span file, const nd_table_form *form, void *context, nd_error *error)
{
    if (nd_hex_detect(file)) {
        return load_hex(file, form, context, error);
    }
    nd_buffer text = {0};
    bool done = nd_text_normalise(file, &text, error) &&
                load_text_or_dump(file, nd_buffer_span(&text), form, context, error);
    nd_buffer_free(&text);
    return done;
}
