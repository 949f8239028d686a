/* Lists the postfix code of the ABC 80's BASIC. */
#include "content/basic/basic.h"
#include "content/basic/number.h"

#include <stdio.h>

enum { SIGNATURE = 0x82, RECORD_SIZE = 253, NEXT_RECORD = 0, PROGRAM_END = 1, LINE_HEAD = 3 };

enum statement {
    FIRST_KEYWORD = 0x80,
    BARE_GOTO = 0x81,
    BARE_LET = 0x83,
    PREFIX = 0x86,
    SKIP = 0x87,
    DATA = 0x93,
    DEFFN = 0x96,
    FIRST_CLAUSE = 0xB7,
    LOOP_LINK = 0xB9,
    TARGETS = 0xBE,
    TARGET = 0xBF,
    PREFIXED_REM = 0x84,
};

enum expression {
    FIRST_ASSIGNMENT = 0xB6,
    LAST_ASSIGNMENT = 0xB8,
    DIM_END = 0xBF,
    VARIABLE = 0xC0, /* + 4 for each index, + the type */
    FLOAT = 0xC3,
    INTEGER = 0xC7,
    STRING = 0xCB,
    DIMENSION = 0xCC,
    FUNCTION = 0xCD, /* + the number of arguments */
    NO_LENGTH = 0xD2,
    BRACKETS = 0xD3,
    MINUS_FLOAT = 0xD7,
    MINUS_INTEGER = 0xD8,
    ARGUMENT = 0xDB,
    FIRST_OPERATOR = 0xDC,
};

enum { TYPE_BITS = 0x03, STRING_TYPE = 0x02, NO_DIGIT = 0x0F };

static const char statements[] = "GOTO _ LET _ PRINT ; _ _ IF INPUT INPUTLINE FOR NEXT _ READ "
                                 "RESTORE GOSUB RETURN ON DATA ONERRORGOTO ???~";
static const char prefixed[] = "DIM POKE OUT _ REM OPEN PREPARE CLOSE RANDOMIZE STOP END CMD _ _ "
                               "SETDOT CLRDOT GET CHAIN KILL NAME TRACE NOTRACE";
static const char clauses[] = "AS ASFILE _ TO STEP ELSE THEN";
static const char functions[] =
    "FN ABS ATN COS EXP FIX INT LOG LOG10 PI RND SGN SIN SQR TAN ASC CHR$ LEFT$ RIGHT$ MID$ LEN "
    "INSTR SPACE$ STRING$ NUM$ VAL SWAP% PEEK INP CALL ERRCODE IEC$ TAB CUR _ DOT "
    "_ _ _ _ _ _ _ _ _ _ _ _ ADD$ SUB$ MUL$ DIV$ COMP%";

static const char *take_name(nd_line *line, const char *prefix, char name[ND_WORD_SIZE])
{
    static const char *const suffixes[] = {"", "%", "$", "$"};
    unsigned flags = nd_line_take(line);
    char letter = (char)nd_line_take(line);
    char digit[2] = {(char)(flags >> 4 == NO_DIGIT ? 0 : '0' + (flags >> 4)), '\0'};
    snprintf(name, ND_WORD_SIZE, "%s%c%s%s", prefix, letter, digit, suffixes[flags & TYPE_BITS]);
    return name;
}

static unsigned index_count(unsigned code)
{
    return code >> 2 & 3;
}

static void list_function(nd_line *line, unsigned count)
{
    char name[ND_WORD_SIZE];
    unsigned number = nd_line_take(line) / 2U;
    if (number == 0) {
        take_name(line, "FN", name);
        nd_line_skip(line, 3);
    } else if (nd_line_keyword(functions, number, name) == NULL) {
        line->is_bad = true;
    }
    nd_line_call(line, name, count);
}

/* The bounds are on the stack, and over them a string's length. Returns whether more follow. */
static bool list_dimension(nd_line *line)
{
    char name[ND_WORD_SIZE];
    unsigned code = nd_line_take(line);
    take_name(line, "", name);
    nd_line_skip(line, 2);
    if (!(code & STRING_TYPE)) {
        nd_line_push(line, "");
    }
    nd_line_wrap(line, nd_line_is_empty(line, 0) ? "" : "=", "");
    for (unsigned i = 0; i < index_count(code); i++) {
        nd_line_join(line, i == 0 ? ")" : ",");
    }
    nd_line_wrap(line, index_count(code) > 0 ? "(" : "", "");
    nd_line_wrap(line, name, "");
    nd_line_pop(line);
    if (nd_line_peek(line, 0) == DIM_END) {
        nd_line_skip(line, 1);
        return false;
    }
    nd_line_put(line, ",");
    return true;
}

/* Returns whether the expression goes on. */
static bool list_term(nd_line *line, unsigned code)
{
    char name[ND_WORD_SIZE];
    if (code < VARIABLE) {
        if (code >= FIRST_ASSIGNMENT && code <= LAST_ASSIGNMENT) {
            nd_line_join(line, "=");
        }
        nd_line_pop(line);
        return false;
    }
    if (code == DIMENSION) {
        return list_dimension(line);
    }
    if (code == FLOAT) {
        nd_line_push(line, "");
        nd_line_copy_abc80_float(line);
    } else if (code == INTEGER) {
        nd_line_push(line, "");
        nd_line_put_number(line, nd_line_take_word(line));
        nd_line_put(line, "%");
    } else if (code == STRING) {
        nd_line_push_string(line, nd_line_take(line));
    } else if (code < STRING) {
        nd_line_call(line, take_name(line, "", name), index_count(code));
        nd_line_skip(line, 2);
    } else if (code < NO_LENGTH) {
        list_function(line, code - FUNCTION);
    } else if (code == NO_LENGTH) {
        nd_line_push(line, "");
    } else if (code == BRACKETS) {
        nd_line_wrap(line, "(", ")");
    } else if (code == MINUS_FLOAT || code == MINUS_INTEGER) {
        nd_line_wrap(line, "-", "");
    } else if (code == ARGUMENT) {
        nd_line_skip(line, 4);
    } else if (code >= FIRST_OPERATOR) {
        nd_line_operate(line, code - FIRST_OPERATOR);
    }
    return true;
}

static void list_definition(nd_line *line)
{
    char name[ND_WORD_SIZE];
    nd_line_put(line, take_name(line, "DEFFN", name));
    unsigned count = nd_line_take(line);
    for (unsigned i = 0; i < count; i++) {
        nd_line_put(line, take_name(line, i == 0 ? "(" : ",", name));
    }
    nd_line_put(line, count > 0 ? ")" : "");
}

static void list_targets(nd_line *line, unsigned count)
{
    for (unsigned i = 0; i < count && !line->is_bad; i++) {
        nd_line_put(line, i > 0 ? "," : "");
        nd_line_put_number(line, nd_line_take_word(line));
        nd_line_skip(line, 2);
    }
}

static void list_keyword(nd_line *line, unsigned code)
{
    char word[ND_WORD_SIZE];
    unsigned second = code == PREFIX ? nd_line_take(line) : 0;
    const char *keyword = code == PREFIX ? nd_line_keyword(prefixed, second - FIRST_KEYWORD, word)
                          : code >= FIRST_CLAUSE
                              ? nd_line_keyword(clauses, code - FIRST_CLAUSE, word)
                              : nd_line_keyword(statements, code - FIRST_KEYWORD, word);
    line->is_bad |= keyword == NULL && code != BARE_GOTO && code != BARE_LET;
    nd_line_space(line);
    nd_line_put(line, keyword != NULL ? keyword : "");
    nd_line_space(line);
    if (!line->is_bad && (code == DATA || second == PREFIXED_REM)) {
        nd_line_copy(line, line->code.size - line->at);
    }
}

static void list_item(nd_line *line)
{
    unsigned code = nd_line_take(line);
    if (code >= VARIABLE) {
        while (list_term(line, code) && !line->is_bad) {
            code = nd_line_take(line);
        }
    } else if (code == ':') {
        nd_line_space(line);
        nd_line_put(line, ": ");
    } else if (code < FIRST_KEYWORD) {
        nd_line_put_byte(line, (uint8_t)code);
    } else if (code == SKIP || code == LOOP_LINK) {
        nd_line_skip(line, code == SKIP ? 1 : 2);
    } else if (code == TARGET || code == TARGETS) {
        list_targets(line, code == TARGET ? 1 : nd_line_take(line));
    } else if (code == DEFFN) {
        list_definition(line);
    } else {
        list_keyword(line, code);
    }
}

/* Moves `at` past any end of a record. Gives the length of a sound line there, PROGRAM_END or 0. */
static size_t find_line(nd_span bytes, size_t *at)
{
    if (*at < bytes.size && bytes.data[*at] == NEXT_RECORD) {
        *at = (*at / RECORD_SIZE + 1) * RECORD_SIZE;
    }
    if (*at >= nd_min(bytes.size, ND_LARGEST_BASIC_PROGRAM)) {
        return 0;
    }
    size_t length = bytes.data[*at];
    bool is_sound = length > LINE_HEAD + 1 && length <= bytes.size - *at &&
                    bytes.data[*at + length - 1] == '\r';
    return is_sound || length == PROGRAM_END ? length : 0;
}

static unsigned probe(const nd_content *file)
{
    if (file->bytes.size == 0 || file->bytes.data[0] != SIGNATURE) {
        return 0;
    }
    size_t at = 1;
    size_t length = find_line(file->bytes, &at);
    if (length == PROGRAM_END) {
        return file->bytes.size == RECORD_SIZE ? ND_CONTENT_POSSIBLE : 0;
    }
    if (length == 0 || file->bytes.data[at + LINE_HEAD] < FIRST_KEYWORD ||
        file->bytes.data[at + LINE_HEAD] > DEFFN) {
        return 0;
    }
    for (; length > PROGRAM_END; length = find_line(file->bytes, &at)) {
        at += length;
    }
    return length == PROGRAM_END ? ND_CONTENT_CERTAIN : ND_CONTENT_LIKELY;
}

static bool list(const nd_content *file, nd_buffer *codes, nd_report *report, nd_error *error)
{
    (void)report;
    nd_listing listing = {0};
    size_t at = 1;
    size_t length;
    for (; (length = find_line(file->bytes, &at)) > PROGRAM_END; at += length) {
        nd_line line;
        nd_line_start(&line, (nd_span){file->bytes.data + at, length - 1}, 1);
        unsigned number = nd_line_take_word(&line);
        nd_line_put_number(&line, number);
        nd_line_space(&line);
        while (nd_line_has_more(&line)) {
            list_item(&line);
        }
        nd_listing_add(&listing, number, &line, codes);
    }
    return nd_listing_check(&listing, length == PROGRAM_END, error);
}

const nd_content_kind nd_abc80_basic_content = {
    .name = "abc80-basic",
    .title = "ABC 80 BASIC program",
    .extensions = "BAC",
    .charset = ND_CHARSET_SWEDISH,
    .probe = probe,
    .read = list,
};
