/*
 * One line of BASIC on its way from code to text. Nothing here fails: code that runs out or makes
 * no sense sets `is_bad`, which a lister looks at in its loops.
 */
#ifndef ND_CONTENT_BASIC_LINE_H
#define ND_CONTENT_BASIC_LINE_H

#include "base/buffer.h"

enum { ND_LINE_TEXT_SIZE = 4096, ND_LINE_OPERANDS = 256, ND_WORD_SIZE = 80 };

/* No interpreter has room for more, so what follows in a file is not looked at. */
enum { ND_LARGEST_BASIC_PROGRAM = 0x10000 };

typedef struct nd_line {
    nd_span code;
    size_t at;
    bool is_bad;
    size_t size;
    size_t depth;
    char text[ND_LINE_TEXT_SIZE];
    uint16_t starts[ND_LINE_OPERANDS]; /* where in `text` each operand on the stack begins */
} nd_line;

/* Where a listing went wrong. Starts as {0}. */
typedef struct nd_listing {
    bool has_lines;
    unsigned last_number;
    size_t bad_lines;
    unsigned first_bad_number;
} nd_listing;

void nd_line_start(nd_line *line, nd_span code, size_t at);
bool nd_line_has_more(const nd_line *line);

/* Past the end of the code these give 0. */
uint8_t nd_line_peek(const nd_line *line, size_t ahead);
uint8_t nd_line_take(nd_line *line);
uint16_t nd_line_take_word(nd_line *line);
void nd_line_skip(nd_line *line, size_t count);

void nd_line_put(nd_line *line, const char *text);
void nd_line_put_byte(nd_line *line, uint8_t byte);
void nd_line_put_number(nd_line *line, unsigned number);
void nd_line_copy(nd_line *line, size_t count);

/* A space, unless the text is empty or ends in one. */
void nd_line_space(nd_line *line);

/* The word at `index` of a list with a space between words; NULL if there is none, or it is "_". */
const char *nd_line_keyword(const char *list, unsigned index, char word[ND_WORD_SIZE]);

/* For postfix code. The operands lie one after another at the end of the text. */
void nd_line_push(nd_line *line, const char *text);
void nd_line_push_string(nd_line *line, uint8_t quote);
void nd_line_pop(nd_line *line);
bool nd_line_is_empty(const nd_line *line, size_t below_top);
void nd_line_wrap(nd_line *line, const char *before, const char *after);
void nd_line_join(nd_line *line, const char *between);

/* Makes one operand of `name` and the last `count`, in brackets. */
void nd_line_call(nd_line *line, const char *name, unsigned count);

/* The operators of both ABC dialects, in their order: EQV to AND, then NOT, then = to power. */
enum { ND_OPERATOR_NOT = 5, ND_OPERATOR_EQUAL = 6, ND_OPERATORS = 36 };
void nd_line_operate(nd_line *line, unsigned index);

/* Appends the text and an LF. */
void nd_listing_add(nd_listing *listing, unsigned number, const nd_line *line, nd_buffer *codes);

/* Fails with ND_DAMAGED if a line was bad or the program's end was not reached. */
bool nd_listing_check(const nd_listing *listing, bool has_ended, nd_error *error);

#endif
