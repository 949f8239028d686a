/* Lists the names and the postfix expressions of BASIC II. */
#include "content/basic/abc800.h"
#include "content/basic/number.h"

#include <stdio.h>

enum {
    FIRST_OPERATOR = 0x84, /* those before it convert types */
    FIRST_SYMBOL = 0x89,
    BRACKETS = 0xA7,
    MINUS_INTEGER = 0xA9,
    NOT = 0xAF, /* those before it end an argument of FN */
    NO_LOWER_BOUND = 0xB0,
    ASSIGN_VARIABLE = 0xB4, /* those before it assign to an element */
    FIRST_END = 0xB7,
    THEN = 0xBD,
    THEN_LEFT_OUT = 0xBE,
    NO_LENGTH = 0xC3,
    INTEGER = 0xC7,
    ELEMENT = 0xC8,
    STRING = 0xCB,
    SINGLY_QUOTED_STRING = 0xCC,
    DIMENSION = 0xCD,
    COMMON_DIMENSION = 0xCE,
    USER_FUNCTION = 0xCF,
    FUNCTION = 0xD0, /* + the number of arguments */
    LONG_FUNCTION = 0xD4,
    FLOAT = 0xD5, /* + its size - 1 */
    SMALL_INTEGER = 0xDD,
};

enum { TYPE_BITS = 0x03, NO_DIGIT = 0x0F, FIRST_LONG_NAME = 0x2000, FIRST_LOCAL = 0xFF00 };
enum { NAME_START = 0xFE, ASSIGNED_MID = 0x28, FIRST_COLOUR = 0x80 };

/* A call of FN leads this far past the DEF, whose name is at DEF_NAME. */
enum { DEF_ENTRY = 7, DEF_NAME = 3 };

static const char functions[] =
    "_ FIX INT SIN COS TAN ATN SQR PI RND SGN ASCII CHR$ LEFT$ RIGHT$ MID$ LEN INSTR SPACE$ "
    "STRING$ SWAP% PEEK INP CALL ERRCODE SYS ABS ADD$ NUM$ TAB SUB$ CUR MUL$ TXPOINT DIV$ EXP LOG "
    "LOG10 COMP% VAL _ TIME$ POSIT VARPTR VAROOT PEEK2 MOD CVT%$ CVT$% CVTF$ CVT$F HEX$ OCT$ DOT";
static const char colours[] = "_ RED GRN YEL BLU MAG CYA WHT FLSH STDY _ _ NRML DBLE _ _ _ GRED "
                              "GGRN GYEL GBLU GMAG GCYA GWHT HIDE GCON GSEP _ BLBG NWBG GHOL GREL";

/* Empty if the program has no such name. */
static nd_span find_long_name(nd_span names, unsigned word)
{
    size_t start = (word - FIRST_LONG_NAME) / 8;
    if (start >= names.size || names.data[start] != NAME_START) {
        return (nd_span){0};
    }
    nd_span name = {names.data + start + 1, 0};
    while (start + 1 + name.size < names.size && name.data[name.size] < 0x80) {
        name.size++;
    }
    return name;
}

const char *nd_abc800_name(abc800_lister *lister, unsigned word, char letter, size_t number,
                           char name[ND_WORD_SIZE])
{
    static const char *const suffixes[] = {"", "%", "$", "$"};
    const char *suffix = suffixes[word & TYPE_BITS];
    nd_span spelling =
        word >= FIRST_LONG_NAME ? find_long_name(lister->long_names, word) : (nd_span){0};
    unsigned digit = word >> 3 & NO_DIGIT;
    if (!lister->is_protected && word < FIRST_LONG_NAME) {
        char digits[2] = {(char)(digit == NO_DIGIT ? 0 : '0' + digit), '\0'};
        snprintf(name, ND_WORD_SIZE, "%c%s%s", (char)('@' + (word >> 8)), digits, suffix);
    } else if (!lister->is_protected && spelling.size > 0) {
        snprintf(name, ND_WORD_SIZE, "%.*s%s", (int)spelling.size, spelling.data, suffix);
    } else {
        lister->has_lost_names |= !lister->is_protected;
        snprintf(name, ND_WORD_SIZE, "%c%zu%s", letter, number, suffix);
    }
    return name;
}

const char *nd_abc800_variable(abc800_lister *lister, unsigned reference, unsigned type,
                               char name[ND_WORD_SIZE])
{
    if (!lister->is_linked) {
        return nd_abc800_name(lister, reference, 'V', reference / 8, name);
    }
    size_t local = (reference - FIRST_LOCAL) / 2;
    if (reference >= FIRST_LOCAL && local < lister->local_count) {
        return nd_abc800_name(lister, lister->locals[local], 'P', local + 1, name);
    }
    nd_span table = lister->variables;
    for (size_t at = 0; at + ABC800_TABLE_ENTRY_SIZE <= table.size; at += ABC800_TABLE_ENTRY_SIZE) {
        if (nd_get_le16(table.data + at) == reference) {
            unsigned word = nd_get_le16(table.data + at + 2);
            return nd_abc800_name(lister, word, 'V', at / ABC800_TABLE_ENTRY_SIZE + 1, name);
        }
    }
    lister->has_lost_names = true;
    return nd_abc800_name(lister, UINT16_MAX - TYPE_BITS + (type & TYPE_BITS), 'U', reference,
                          name);
}

unsigned nd_abc800_word_at(abc800_lister *lister, size_t offset)
{
    if (offset >= lister->file.size || lister->file.size - offset < 2) {
        lister->has_lost_names = true;
        return 0;
    }
    return nd_get_le16(lister->file.data + offset);
}

size_t nd_abc800_take_jump(abc800_lister *lister)
{
    unsigned distance = nd_line_take_word(&lister->line);
    return (lister->line.at - 1 + distance) & UINT16_MAX;
}

void nd_abc800_take_reach(abc800_lister *lister)
{
    size_t end = lister->line.at + nd_line_peek(&lister->line, 0);
    nd_line_skip(&lister->line, 1);
    lister->condition_end = nd_max(lister->condition_end, end);
}

unsigned nd_abc800_take_number(nd_line *line)
{
    enum { LAST_SHORT_NUMBER = 0xF8 };
    unsigned first = nd_line_take(line);
    return first <= LAST_SHORT_NUMBER ? first
                                      : (first - LAST_SHORT_NUMBER) << 8 | nd_line_take(line);
}

static const char *take_variable(abc800_lister *lister, unsigned code, char name[ND_WORD_SIZE])
{
    return nd_abc800_variable(lister, nd_line_take_word(&lister->line), code, name);
}

static void list_function(nd_line *line, unsigned code)
{
    char name[ND_WORD_SIZE];
    unsigned count = (code == LONG_FUNCTION ? nd_line_take(line) : code) - (unsigned)FUNCTION;
    unsigned number = nd_abc800_take_number(line);
    const char *known = number < FIRST_COLOUR
                            ? nd_line_keyword(functions, number, name)
                            : nd_line_keyword(colours, number - FIRST_COLOUR, name);
    if (known == NULL && number != ASSIGNED_MID) {
        snprintf(name, sizeof name, "XFN%u", number);
    }
    nd_line_call(line, number == ASSIGNED_MID ? "" : name, count & UINT8_MAX);
}

static void list_user_function(abc800_lister *lister)
{
    char name[ND_WORD_SIZE];
    unsigned count = nd_line_take(&lister->line);
    nd_line_skip(&lister->line, 1);
    size_t definition = 0;
    unsigned word;
    if (lister->is_linked) {
        definition = (nd_abc800_take_jump(lister) - DEF_ENTRY) & UINT16_MAX;
        word = nd_abc800_word_at(lister, definition + DEF_NAME);
    } else {
        word = nd_line_take_word(&lister->line);
    }
    nd_line_call(&lister->line, nd_abc800_name(lister, word, 'F', definition, name), count);
    nd_line_wrap(&lister->line, "FN", "");
}

/* The stack has two operands for each index, of which one may be empty, and a string's length. */
static abc800_ending list_dimension(abc800_lister *lister, bool is_common)
{
    char name[ND_WORD_SIZE];
    nd_line *line = &lister->line;
    unsigned code = nd_line_take(line);
    unsigned count = code >= ELEMENT ? nd_line_take(line) : 0;
    if (!(code & ABC800_STRING_TYPE)) {
        nd_line_push(line, "");
    }
    nd_line_wrap(line, nd_line_is_empty(line, 0) ? "" : "=", "");
    for (unsigned i = 0; i < count; i++) {
        bool has_both_bounds = !nd_line_is_empty(line, 1);
        nd_line_join(line, i == 0 ? ")" : ",");
        nd_line_join(line, has_both_bounds ? ":" : "");
    }
    nd_line_wrap(line, count > 0 ? "(" : "", "");
    nd_line_wrap(line, take_variable(lister, code, name), "");
    nd_line_pop(line);
    nd_line_skip(line, is_common ? 2 : 0);
    if (nd_line_peek(line, 0) < ABC800_FIRST_OPERAND) {
        return ABC800_VALUE;
    }
    nd_line_put(line, ",");
    return ABC800_GOES_ON;
}

static void list_operand(abc800_lister *lister, unsigned code)
{
    char name[ND_WORD_SIZE];
    nd_line *line = &lister->line;
    if (code >= SMALL_INTEGER || code == INTEGER) {
        nd_line_push(line, "");
        nd_line_put_number(line, code == INTEGER ? nd_line_take_word(line) : code - SMALL_INTEGER);
        nd_line_put(line, "%");
    } else if (code >= FLOAT) {
        nd_line_push(line, "");
        nd_line_copy_abc800_float(line, code - FLOAT + 1);
    } else if (code >= FUNCTION) {
        list_function(line, code);
    } else if (code == USER_FUNCTION) {
        list_user_function(lister);
    } else if (code >= STRING) {
        nd_line_push_string(line, code == SINGLY_QUOTED_STRING ? '\'' : '"');
    } else if (code == NO_LENGTH) {
        nd_line_push(line, "");
    } else {
        unsigned count = code >= ELEMENT ? nd_line_take(line) : 0;
        nd_line_call(line, take_variable(lister, code, name), count);
    }
}

static void list_operator(nd_line *line, unsigned code)
{
    if (code == NO_LOWER_BOUND) {
        nd_line_push(line, "");
    } else if (code == NOT) {
        nd_line_operate(line, ND_OPERATOR_NOT);
    } else if (code > MINUS_INTEGER) {
        nd_line_skip(line, 1);
    } else if (code > BRACKETS) {
        nd_line_wrap(line, "-", "");
    } else if (code == BRACKETS) {
        nd_line_wrap(line, "(", ")");
    } else if (code >= FIRST_SYMBOL) {
        nd_line_operate(line, code - FIRST_SYMBOL + ND_OPERATOR_EQUAL);
    } else if (code >= FIRST_OPERATOR) {
        nd_line_operate(line, code - FIRST_OPERATOR);
    }
}

static abc800_ending list_ending(abc800_lister *lister, unsigned code)
{
    char name[ND_WORD_SIZE];
    nd_line *line = &lister->line;
    if (code < ASSIGN_VARIABLE) {
        nd_line_join(line, "=");
    } else if (code < FIRST_END) {
        lister->assigned = (abc800_variable){nd_line_take_word(line), code & TYPE_BITS};
        nd_line_wrap(line, "=", "");
        nd_line_wrap(line, nd_abc800_variable(lister, lister->assigned.reference, code, name), "");
    }
    nd_line_pop(line);
    if (code != THEN && code != THEN_LEFT_OUT) {
        return code < FIRST_END ? ABC800_ASSIGNMENT : ABC800_VALUE;
    }
    nd_line_put(line, code == THEN ? " THEN" : "");
    nd_abc800_take_reach(lister);
    return ABC800_CONDITION;
}

abc800_ending nd_abc800_list_expression(abc800_lister *lister)
{
    abc800_ending ending = ABC800_GOES_ON;
    while (ending == ABC800_GOES_ON && !lister->line.is_bad) {
        unsigned code = nd_line_take(&lister->line);
        if (code == DIMENSION || code == COMMON_DIMENSION) {
            ending = list_dimension(lister, code == COMMON_DIMENSION);
        } else if (code >= ABC800_FIRST_OPERAND) {
            list_operand(lister, code);
        } else if (code > NO_LOWER_BOUND) {
            ending = list_ending(lister, code);
        } else {
            list_operator(&lister->line, code);
        }
    }
    return ending;
}
