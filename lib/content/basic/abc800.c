/* Lists the lines and statements of BASIC II, of the ABC 800, 802 and 806. */
#include "content/basic/abc800.h"
#include "content/basic/basic.h"

#include <stdio.h>

enum header {
    SIGNATURE = 0x8F,
    SIGNATURE_WITH_OPTIONS = 0x90,
    FLAGS = 2,
    LINKED = 0x01,
    TABLE_OFFSET = 4,
    TABLE_ENTRIES = 10,
    HEADER_SIZE = 20,
};

/* The names end in FF and a word; the latter counts back to the word that the names start with. */
enum { LINE_HEAD = 4, PROGRAM_END = 1, NAMES_HEAD = 2, NAMES_TAIL = 3, MOST_LOOPS = 256 };

enum statement {
    FIRST_KEYWORD = 0x80,
    BARE_GOTO = 0x81,
    PREFIX = 0x86, /* those before it have a target */
    LINE = 0x87,
    COLON = 0x88,
    ELSE = 0x8A,
    FAULTY_LINE = 0x8B,
    DEF = 0x8C,
    FNEND = 0x8D,
    DATA = 0x8E,
    REM = 0x8F,
    REMARK = 0x90,
    LET = 0x91,
    IF = 0x95,
    FOR = 0x98,
    NEXT = 0x99,
    WHILE = 0x9A,
    WEND = 0x9B,
    MID = 0xA2,
    LAST_STATEMENT = 0xA4,
    LOCAL = 0xB6,
    INPUT_LIST = 0xB7,
    LOOP_LINK = 0xBC,
    TARGETS = 0xBF,
};

enum { FIRST_DOS = 0xA0, DOS_AS = 0xA3, FIRST_ISAM_CLAUSE = 0xCD, LAST_ISAM_CLAUSE = 0xD2 };
enum { WIDTH = 0x100, LAST_INPUT = 0x04 };

static const char statements[] =
    "GOTO _ GOSUB RESTORE RESUME ON~ERROR~GOTO _ _ : _ ELSE ? DEF~FN FNEND DATA REM ! LET END "
    "PRINT ; IF INPUT INPUT~LINE FOR NEXT WHILE WEND READ RESTORE RESUME ON~ERROR~GOTO RETURN ON "
    "MID$ SINGLE DOUBLE";
static const char clauses[] = "LOCAL _ USING COUNT _ AS~FILE _ TO STEP";
static const char prefixed[] =
    "DIM COMMON POKE OUT OPEN PREPARE CLOSE RANDOMIZE STOP TXPOINT GET CHAIN TRACE NO~TRACE PUT "
    "INTEGER FLOAT EXTEND NO~EXTEND DIGITS OPTION~BASE POSIT SET~DOT CLR~DOT";
static const char dos_statements[] = "BYE KILL NAME AS";

typedef struct program {
    abc800_lister lister;
    size_t end;    /* of the code, by the header */
    size_t blocks; /* that are open */
    size_t indent;
    abc800_variable loops[MOST_LOOPS];
    size_t loop_count;
    bool follows_expression;
    bool awaits_statement;
} program;

static void close_block(program *program)
{
    program->blocks -= program->blocks > 0;
    program->indent = nd_min(program->indent, program->blocks);
    nd_line_space(&program->lister.line);
}

/* A protected program's lines are numbered by their offsets. */
static unsigned take_target(abc800_lister *lister)
{
    if (!lister->is_linked) {
        return nd_line_take_word(&lister->line);
    }
    size_t target = nd_abc800_take_jump(lister);
    if (lister->is_protected) {
        return (unsigned)target + ((nd_abc800_word_at(lister, target) & UINT8_MAX) == COLON);
    }
    return nd_abc800_word_at(lister, target + 2);
}

static void list_names(abc800_lister *lister, unsigned count, bool has_lengths)
{
    char name[ND_WORD_SIZE];
    nd_line *line = &lister->line;
    for (unsigned i = 0; i < count && !line->is_bad; i++) {
        uint16_t word = nd_line_take_word(line);
        if (lister->local_count < ABC800_MOST_LOCALS) {
            lister->locals[lister->local_count++] = word;
        }
        nd_line_put(line, i > 0 ? "," : "");
        nd_line_put(line, nd_abc800_name(lister, word, 'P', lister->local_count, name));
        if (has_lengths && (word & ABC800_STRING_TYPE)) {
            nd_line_put(line, "=");
            nd_line_put_number(line, nd_line_take_word(line));
        }
    }
}

static void list_definition(program *program)
{
    char name[ND_WORD_SIZE];
    abc800_lister *lister = &program->lister;
    nd_line *line = &lister->line;
    size_t start = line->at - 1;
    nd_line_skip(line, 2);
    nd_line_put(line, nd_abc800_name(lister, nd_line_take_word(line), 'F', start, name));
    nd_line_skip(line, 2);
    unsigned count = nd_line_take(line);
    lister->local_count = 0;
    nd_line_put(line, count > 0 ? "(" : "");
    list_names(lister, count, false);
    nd_line_put(line, count > 0 ? ")" : "");
    program->blocks++;
    if (nd_line_peek(line, 0) >= ABC800_FIRST_OPERAND) {
        nd_line_put(line, "=");
        nd_abc800_list_expression(lister);
        close_block(program);
    }
}

static void list_for(program *program)
{
    nd_abc800_list_expression(&program->lister);
    if (program->loop_count < MOST_LOOPS) {
        program->loops[program->loop_count++] = program->lister.assigned;
    }
    program->blocks++;
}

/* Once linked, NEXT refers to the loop's own memory; but then it is sure to match its FOR. */
static void list_next(program *program)
{
    char name[ND_WORD_SIZE];
    abc800_lister *lister = &program->lister;
    abc800_variable variable = {.reference = nd_line_take_word(&lister->line)};
    if (lister->is_linked && program->loop_count > 0) {
        variable = program->loops[--program->loop_count];
    }
    nd_line_put(&lister->line, nd_abc800_variable(lister, variable.reference, variable.type, name));
    close_block(program);
}

static void list_inputs(abc800_lister *lister)
{
    nd_line *line = &lister->line;
    unsigned count = 1;
    while (!(nd_line_take(line) & LAST_INPUT) && !line->is_bad) {
        count++;
    }
    for (; count > 0 && !line->is_bad; count--) {
        nd_abc800_list_expression(lister);
        nd_line_put(line, count > 1 || nd_line_peek(line, 0) == INPUT_LIST ? "," : "");
    }
}

/* The statements of an option are shown by number, as by a machine that lacks it. */
static const char *take_keyword(nd_line *line, unsigned code, char word[ND_WORD_SIZE])
{
    if (code != PREFIX) {
        return code >= LOCAL ? nd_line_keyword(clauses, code - LOCAL, word)
                             : nd_line_keyword(statements, code - FIRST_KEYWORD, word);
    }
    unsigned number = nd_abc800_take_number(line);
    const char *keyword = number >= FIRST_DOS
                              ? nd_line_keyword(dos_statements, number - FIRST_DOS, word)
                              : nd_line_keyword(prefixed, number, word);
    if (keyword == NULL) {
        snprintf(word, ND_WORD_SIZE, "XSTM%u", number);
    }
    return number == WIDTH ? "WIDTH" : word;
}

/* What follows a keyword and is not made of items in its own right. */
static void list_tail(program *program, unsigned code)
{
    abc800_lister *lister = &program->lister;
    nd_line *line = &lister->line;
    nd_line_skip(line, code == DATA || code == WHILE || code == WEND ? 2 : 0);
    if (code == DATA || code == REM || code == REMARK || code == FAULTY_LINE) {
        nd_line_copy(line, (uint8_t)(nd_line_take(line) - 1));
    } else if (code == ELSE) {
        nd_abc800_take_reach(lister);
    } else if (code == DEF) {
        list_definition(program);
    } else if (code == LOCAL) {
        list_names(lister, nd_line_take(line), true);
    } else if (code == FOR) {
        list_for(program);
    } else if (code == NEXT) {
        list_next(program);
    } else if (code == WHILE) {
        program->blocks++;
    } else if (code == WEND || code == FNEND) {
        close_block(program);
    }
}

static void list_keyword(program *program, unsigned code)
{
    char word[ND_WORD_SIZE];
    nd_line *line = &program->lister.line;
    unsigned targets = code < PREFIX ? 1 : 0;
    if (code == TARGETS) {
        targets = nd_line_take(line);
        code = nd_line_take(line);
    }
    const char *keyword = take_keyword(line, code, word);
    line->is_bad |= keyword == NULL && code != BARE_GOTO;
    nd_line_space(line);
    line->size -= code == FAULTY_LINE; /* its mark takes the place of the space */
    nd_line_put(line, keyword != NULL ? keyword : "");
    if (code != DEF && code != MID && code != FAULTY_LINE) {
        nd_line_space(line);
    }
    for (unsigned i = 0; i < targets && !line->is_bad; i++) {
        nd_line_put(line, i > 0 ? "," : "");
        nd_line_put_number(line, take_target(&program->lister));
    }
    list_tail(program, code);
}

static void list_item(program *program)
{
    nd_line *line = &program->lister.line;
    unsigned code = nd_line_peek(line, 0);
    if (code >= ABC800_FIRST_OPERAND) {
        if (program->follows_expression) {
            nd_line_space(line);
        }
        program->follows_expression = true;
        program->awaits_statement = nd_abc800_list_expression(&program->lister) == ABC800_CONDITION;
        return;
    }
    program->follows_expression = false;
    program->awaits_statement = code == COLON || code == ELSE || code == LET || code == IF;
    nd_line_skip(line, 1);
    if (code < FIRST_KEYWORD) {
        nd_line_put_byte(line, (uint8_t)code);
    } else if (code == LOOP_LINK) {
        nd_line_skip(line, 2);
    } else if (code == INPUT_LIST) {
        list_inputs(&program->lister);
    } else {
        list_keyword(program, code);
    }
}

/* How the expression that comes next ends; ABC800_GOES_ON if none does. */
static abc800_ending foresee(const abc800_lister *lister)
{
    if (nd_line_peek(&lister->line, 0) < ABC800_FIRST_OPERAND) {
        return ABC800_GOES_ON;
    }
    abc800_lister trial = *lister;
    return nd_abc800_list_expression(&trial);
}

static bool is_statement_keyword(const nd_line *line)
{
    unsigned code = nd_line_peek(line, 0);
    if (code == PREFIX) {
        unsigned number = nd_line_peek(line, 1);
        return number != DOS_AS && (number < FIRST_ISAM_CLAUSE || number > LAST_ISAM_CLAUSE);
    }
    return code >= FIRST_KEYWORD && code <= LAST_STATEMENT && code != ELSE;
}

/*
 * Protection removes the line records, and each IF and colon that the interpreter can do without.
 * A line is made of one statement, or an IF with all that depends on it, so that any jump has one
 * to lead to.
 */
static void list_protected_line(program *program)
{
    nd_line *line = &program->lister.line;
    bool has_if = false;
    program->awaits_statement = true;
    while (nd_line_has_more(line)) {
        bool is_colon = nd_line_peek(line, 0) == COLON;
        abc800_ending ending = foresee(&program->lister);
        bool starts =
            ending == ABC800_ASSIGNMENT || ending == ABC800_CONDITION || is_statement_keyword(line);
        if (starts && !program->awaits_statement) {
            if (line->at >= program->lister.condition_end) {
                nd_line_skip(line, is_colon);
                return;
            }
            nd_line_space(line);
            nd_line_put(line, is_colon ? "" : ": ");
        }
        if (ending == ABC800_CONDITION && !has_if) {
            nd_line_space(line);
            nd_line_put(line, "IF ");
        }
        has_if = nd_line_peek(line, 0) == IF;
        list_item(program);
    }
}

static void list_line(program *program, unsigned number, nd_listing *listing, nd_buffer *codes)
{
    nd_line *line = &program->lister.line;
    program->indent = program->blocks;
    nd_line_put(line, " ");
    if (program->lister.is_protected) {
        list_protected_line(program);
    }
    while (!program->lister.is_protected && nd_line_has_more(line)) {
        list_item(program);
    }
    nd_buffer_printf(codes, "%u", number);
    nd_buffer_fill(codes, ' ', 2 * nd_min(program->indent, MOST_LOOPS));
    nd_listing_add(listing, number, line, codes);
}

/* The length of a sound line at `at`, PROGRAM_END or 0. */
static size_t line_length(nd_span file, size_t at)
{
    if (at + 2 > file.size || file.data[at] != LINE) {
        return 0;
    }
    size_t length = file.data[at + 1];
    return length == PROGRAM_END || (length >= LINE_HEAD && length <= file.size - at) ? length : 0;
}

/* Where the code ends, going by the header and the long names; 0 if they disagree. */
static size_t find_end(nd_span file)
{
    size_t table = nd_get_le16(file.data + TABLE_OFFSET);
    if (table < HEADER_SIZE || table > file.size) {
        return 0;
    }
    size_t end = (table + nd_get_le16(file.data + table - 2) - LINE_HEAD) & UINT16_MAX;
    bool fits = end >= HEADER_SIZE && end + LINE_HEAD + NAMES_HEAD + NAMES_TAIL <= table;
    return fits && line_length(file, end) == PROGRAM_END ? end : 0;
}

static unsigned probe(const nd_content *file)
{
    nd_span bytes = file->bytes;
    if (bytes.size < HEADER_SIZE ||
        (bytes.data[0] != SIGNATURE && bytes.data[0] != SIGNATURE_WITH_OPTIONS)) {
        return 0;
    }
    if (find_end(bytes) != 0) {
        return ND_CONTENT_CERTAIN;
    }
    return bytes.data[1] == 0 && line_length(bytes, HEADER_SIZE) != 0 ? ND_CONTENT_LIKELY : 0;
}

static void read_header(program *program, nd_span file)
{
    abc800_lister *lister = &program->lister;
    lister->file = file;
    lister->is_linked = file.data[FLAGS] & LINKED;
    program->end = find_end(file);
    if (program->end == 0) {
        return;
    }
    size_t table = nd_get_le16(file.data + TABLE_OFFSET);
    size_t names = program->end + LINE_HEAD + NAMES_HEAD;
    size_t table_size = nd_get_le16(file.data + TABLE_ENTRIES) * (size_t)ABC800_TABLE_ENTRY_SIZE;
    lister->is_protected = file.data[HEADER_SIZE] != LINE;
    lister->long_names = (nd_span){file.data + names, table - NAMES_TAIL - names};
    lister->variables = (nd_span){file.data + table, nd_min(table_size, file.size - table)};
}

/* Returns whether the end was reached. */
static bool list_lines(program *program, nd_listing *listing, nd_buffer *codes)
{
    nd_span file = program->lister.file;
    nd_line *line = &program->lister.line;
    size_t at = HEADER_SIZE;
    if (program->lister.is_protected) {
        for (; at < program->end && !line->is_bad; at = line->at) {
            nd_line_start(line, (nd_span){file.data, program->end}, at);
            list_line(program, (unsigned)at, listing, codes);
        }
        return !line->is_bad;
    }
    size_t length;
    for (; (length = line_length(file, at)) > PROGRAM_END; at += length) {
        nd_line_start(line, (nd_span){file.data, at + length}, at + LINE_HEAD);
        list_line(program, nd_get_le16(file.data + at + 2), listing, codes);
    }
    return length == PROGRAM_END && (program->end == 0 || at == program->end);
}

static bool list(const nd_content *file, nd_buffer *codes, nd_report *report, nd_error *error)
{
    program program = {0};
    nd_listing listing = {0};
    if (file->bytes.size < HEADER_SIZE) {
        return nd_listing_check(&listing, false, error);
    }
    read_header(&program,
                (nd_span){file->bytes.data, nd_min(file->bytes.size, ND_LARGEST_BASIC_PROGRAM)});
    if (program.lister.is_protected) {
        nd_report_add(report, ND_NOTE, "list-protected", NULL,
                      "the program is list-protected; its line numbers and names are made up");
    }
    if (!nd_listing_check(&listing, list_lines(&program, &listing, codes), error)) {
        return false;
    }
    if (program.lister.has_lost_names) {
        return ND_FAIL(error, ND_DAMAGED, "some of the program's names are lost, and are made up");
    }
    return true;
}

const nd_content_kind nd_abc800_basic_content = {
    .name = "abc800-basic",
    .title = "ABC 800 BASIC II program",
    .extensions = "BAC",
    .charset = ND_CHARSET_SWEDISH,
    .probe = probe,
    .read = list,
};
