/* Lists Microsoft's BASIC-80, versions 4 and 5, and undoes its protection. */
#include "content/basic/basic.h"
#include "content/basic/number.h"

#include <stdio.h>

enum { PROTECTED = 0xFE, LINE_HEAD = 4, HIGHEST_NUMBER = 65529 };

/* A program lies just past its interpreter, of which version 4 has about 18K and version 5 24K. */
enum { LOWEST_ADDRESS = 0x2000, LOWEST_ADDRESS_IN_VERSION_5 = 0x5800 };

enum constant {
    OCTAL = 0x0B,
    HEXADECIMAL = 0x0C,
    LINE_NUMBER = 0x0E,
    BYTE = 0x0F,
    DIGIT_0 = 0x11,
    DIGIT_9 = 0x1A,
    INTEGER = 0x1C,
    SINGLE = 0x1D,
    DOUBLE = 0x1F,
};

enum keyword {
    FIRST_KEYWORD = 0x81,
    DATA = 0x84,
    REM = 0x8F,
    ELSE = 0xA2,
    WHILE = 0xB4,
    USR = 0xD2,
    FN = 0xD3,
    APOSTROPHE = 0xDB,
    FIRST_OPERATOR = 0xEF,
    PLUS = 0xF2,
    FUNCTION = 0xFF,
};

static const char statements[] =
    "END FOR NEXT DATA INPUT DIM READ LET GOTO RUN IF RESTORE GOSUB RETURN REM STOP PRINT CLEAR "
    "LIST NEW ON NULL WAIT DEF POKE CONT _ _ OUT LPRINT LLIST _ WIDTH ELSE TRON TROFF SWAP ERASE "
    "EDIT ERROR RESUME DELETE AUTO RENUM DEFSTR DEFINT DEFSNG DEFDBL LINE _ _ WHILE WEND CALL "
    "WRITE COMMON CHAIN OPTION RANDOMIZE _ SYSTEM _ OPEN FIELD GET PUT CLOSE LOAD MERGE FILES NAME "
    "KILL LSET RSET SAVE RESET _ TO THEN TAB( STEP USR FN SPC( NOT ERL ERR STRING$ USING INSTR ' "
    "VARPTR INKEY$";
static const char operators[] = "> = < + - * / ^ AND OR XOR EQV IMP MOD \\";
static const char functions[] =
    "LEFT$ RIGHT$ MID$ SGN INT ABS SQR RND SIN LOG EXP COS TAN ATN FRE INP POS LEN STR$ VAL ASC "
    "CHR$ PEEK SPACE$ OCT$ HEX$ LPOS CINT CSNG CDBL FIX _ _ _ _ _ _ _ _ _ _ _ CVI CVS CVD _ EOF "
    "LOC LOF MKI$ MKS$ MKD$";

/* Version 5 keeps a keyword from touching a name, a number or another keyword. */
typedef enum last_item { AFTER_SIGN, AFTER_NAME, AFTER_KEYWORD } last_item;

typedef struct lister {
    nd_line line;
    bool is_version_4;
    last_item last;
    bool is_quoted, is_data, is_remark;
} lister;

static void load(nd_span file, nd_buffer *program)
{
    static const uint8_t first[13] = {0xE1, 0x87, 0x23, 0x34, 0x58, 0x87, 0x99,
                                      0x26, 0x65, 0x86, 0x1E, 0xD7, 0xFB};
    static const uint8_t second[11] = {0x2F, 0xC1, 0xFE, 0x7B, 0x84, 0x6E,
                                       0x02, 0x78, 0x3B, 0xD7, 0x4A};
    if (file.size < 2) {
        return;
    }
    nd_buffer_append(program, file.data + 1, nd_min(file.size - 1, ND_LARGEST_BASIC_PROGRAM));
    for (size_t i = 0; file.data[0] == PROTECTED && i < program->size; i++) {
        size_t j = i % sizeof first;
        size_t k = i % sizeof second;
        size_t mixed = (program->data[i] - (sizeof second - k)) ^ first[j] ^ second[k];
        program->data[i] = (uint8_t)(mixed + sizeof first - j);
    }
}

static size_t constant_size(unsigned code)
{
    static const uint8_t sizes[DOUBLE + 1] = {
        [OCTAL] = 2,   [HEXADECIMAL] = 2, [LINE_NUMBER] = 2, [BYTE] = 1,
        [INTEGER] = 2, [SINGLE] = 4,      [DOUBLE] = 8};
    return code <= DOUBLE ? sizes[code] : 0;
}

static bool is_end(nd_span program, size_t at)
{
    return at + 2 <= program.size && nd_get_le16(program.data + at) == 0;
}

/* The length of the line at `at`, or 0. Like LOAD, it goes by the text and not by the link. */
static size_t line_length(nd_span program, size_t at)
{
    if (at + LINE_HEAD >= program.size || is_end(program, at) ||
        nd_get_le16(program.data + at + 2) > HIGHEST_NUMBER) {
        return 0;
    }
    size_t end = at + LINE_HEAD;
    while (end < program.size && program.data[end] != 0) {
        end += 1 + constant_size(program.data[end]);
    }
    return end < program.size && end > at + LINE_HEAD ? end + 1 - at : 0;
}

static unsigned judge(nd_span program)
{
    size_t at = line_length(program, 0);
    if (at == 0 || nd_get_le16(program.data) < LOWEST_ADDRESS + at) {
        return 0;
    }
    size_t address = nd_get_le16(program.data) - at;
    size_t linked_lines = 0;
    for (size_t length; (length = line_length(program, at)) != 0; at += length) {
        linked_lines += nd_get_le16(program.data + at) == address + at + length;
    }
    if (linked_lines > 0) {
        return is_end(program, at) ? ND_CONTENT_CERTAIN : ND_CONTENT_LIKELY;
    }
    bool is_one_line = at == line_length(program, 0) && is_end(program, at);
    return is_one_line && program.size - at <= 256 ? ND_CONTENT_POSSIBLE : 0;
}

static unsigned probe(const nd_content *file)
{
    if (file->bytes.size == 0 || file->bytes.data[0] < PROTECTED) {
        return 0;
    }
    nd_buffer program = {0};
    load(file->bytes, &program);
    unsigned score = judge(nd_buffer_span(&program));
    nd_buffer_free(&program);
    return score;
}

static void separate(lister *lister, last_item item)
{
    bool touches = item == AFTER_KEYWORD ? lister->last != AFTER_SIGN
                                         : item == AFTER_NAME && lister->last == AFTER_KEYWORD;
    nd_line_put(&lister->line, touches && !lister->is_version_4 ? " " : "");
    lister->last = item;
}

static void list_constant(lister *lister, unsigned code)
{
    char text[ND_WORD_SIZE];
    nd_line *line = &lister->line;
    separate(lister, AFTER_NAME);
    if (code == SINGLE || code == DOUBLE) {
        nd_line_copy_mbasic_float(line, code == DOUBLE, lister->is_version_4);
    } else if (code == BYTE) {
        nd_line_put_number(line, nd_line_take(line));
    } else if (code >= DIGIT_0 && code <= DIGIT_9) {
        nd_line_put_number(line, code - DIGIT_0);
    } else if (code == OCTAL || code == HEXADECIMAL) {
        snprintf(text, sizeof text, code == OCTAL ? "&O%o" : "&H%X", nd_line_take_word(line));
        nd_line_put(line, text);
    } else if (code == LINE_NUMBER || code == INTEGER) {
        nd_line_put_number(line, nd_line_take_word(line));
    } else {
        line->is_bad = true;
    }
}

static void list_keyword(lister *lister, unsigned code)
{
    char word[ND_WORD_SIZE];
    nd_line *line = &lister->line;
    const char *keyword =
        code == FUNCTION
            ? nd_line_keyword(functions, nd_line_take(line) - (unsigned)FIRST_KEYWORD, word)
        : code >= FIRST_OPERATOR ? nd_line_keyword(operators, code - FIRST_OPERATOR, word)
                                 : nd_line_keyword(statements, code - FIRST_KEYWORD, word);
    if (keyword == NULL) {
        line->is_bad = true;
        return;
    }
    bool is_word = keyword[0] >= 'A' && keyword[0] <= 'Z';
    separate(lister, is_word ? AFTER_KEYWORD : AFTER_SIGN);
    nd_line_put(line, keyword);
    if (code == USR || code == FN || strchr(keyword, '(') != NULL) {
        lister->last = AFTER_SIGN;
    }
    nd_line_skip(line, code == WHILE && nd_line_peek(line, 0) == PLUS);
    lister->is_data |= code == DATA;
    lister->is_remark |= code == REM || code == APOSTROPHE;
}

static void list_character(lister *lister, uint8_t code)
{
    unsigned letter = code & ~0x20U;
    bool is_name = (letter >= 'A' && letter <= 'Z') || (code >= '0' && code <= '9') || code == '.';
    separate(lister, is_name ? AFTER_NAME : AFTER_SIGN);
    nd_line_put_byte(&lister->line, code);
    nd_line_put(&lister->line, code == '\n' ? "\r" : "");
    lister->is_quoted ^= code == '"';
    lister->is_data &= code != ':' || lister->is_quoted;
}

static void list_item(lister *lister)
{
    nd_line *line = &lister->line;
    uint8_t code = nd_line_take(line);
    bool is_literal = lister->is_quoted || lister->is_remark;
    bool is_apostrophe = nd_line_peek(line, 0) == REM && nd_line_peek(line, 1) == APOSTROPHE;
    if (!is_literal && code == ':' && (is_apostrophe || nd_line_peek(line, 0) == ELSE)) {
        nd_line_skip(line, is_apostrophe); /* both are stored as statements of their own */
        lister->last = AFTER_SIGN;
        lister->is_data = false;
    } else if (is_literal || lister->is_data || code < OCTAL || (code > DOUBLE && code < 0x80)) {
        list_character(lister, code);
    } else if (code <= DOUBLE) {
        list_constant(lister, code);
    } else {
        list_keyword(lister, code);
    }
}

static bool list_program(nd_span program, nd_buffer *codes, nd_error *error)
{
    nd_listing listing = {0};
    size_t first = line_length(program, 0);
    bool is_version_4 =
        first != 0 && nd_get_le16(program.data) < LOWEST_ADDRESS_IN_VERSION_5 + first;
    size_t at = 0;
    for (size_t length; (length = line_length(program, at)) != 0; at += length) {
        lister lister = {.is_version_4 = is_version_4};
        nd_line_start(&lister.line, (nd_span){program.data + at, length - 1}, 2);
        unsigned number = nd_line_take_word(&lister.line);
        nd_line_put_number(&lister.line, number);
        nd_line_put(&lister.line, nd_line_peek(&lister.line, 0) == '\t' ? "" : " ");
        while (nd_line_has_more(&lister.line)) {
            list_item(&lister);
        }
        nd_listing_add(&listing, number, &lister.line, codes);
    }
    return nd_listing_check(&listing, is_end(program, at), error);
}

static bool list(const nd_content *file, nd_buffer *codes, nd_report *report, nd_error *error)
{
    (void)report;
    nd_buffer program = {0};
    load(file->bytes, &program);
    bool is_whole =
        nd_buffer_check(&program, error) && list_program(nd_buffer_span(&program), codes, error);
    nd_buffer_free(&program);
    return is_whole;
}

const nd_content_kind nd_mbasic_content = {
    .name = "mbasic",
    .title = "Microsoft BASIC-80 program",
    .extensions = "BAS",
    .probe = probe,
    .read = list,
};
