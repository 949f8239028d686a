/* What the listers share: taking code, putting text, and the stack that undoes postfix order. */
#include "content/basic/line.h"

#include <stdio.h>

void nd_line_start(nd_line *line, nd_span code, size_t at)
{
    line->code = code;
    line->at = at;
    line->is_bad = false;
    line->size = line->depth = 0;
}

bool nd_line_has_more(const nd_line *line)
{
    return !line->is_bad && line->at < line->code.size;
}

uint8_t nd_line_peek(const nd_line *line, size_t ahead)
{
    return line->at + ahead < line->code.size ? line->code.data[line->at + ahead] : 0;
}

void nd_line_skip(nd_line *line, size_t count)
{
    line->at += count;
    line->is_bad |= line->at > line->code.size;
}

uint8_t nd_line_take(nd_line *line)
{
    uint8_t byte = nd_line_peek(line, 0);
    nd_line_skip(line, 1);
    return byte;
}

uint16_t nd_line_take_word(nd_line *line)
{
    uint8_t low = nd_line_take(line);
    return (uint16_t)(nd_line_take(line) << 8 | low);
}

static void insert(nd_line *line, size_t at, const void *bytes, size_t count)
{
    if (count > sizeof line->text - line->size) {
        line->is_bad = true;
        return;
    }
    memmove(line->text + at + count, line->text + at, line->size - at);
    memcpy(line->text + at, bytes, count);
    line->size += count;
}

void nd_line_put(nd_line *line, const char *text)
{
    insert(line, line->size, text, strlen(text));
}

void nd_line_put_byte(nd_line *line, uint8_t byte)
{
    insert(line, line->size, &byte, 1);
}

void nd_line_put_number(nd_line *line, unsigned number)
{
    char digits[ND_WORD_SIZE];
    snprintf(digits, sizeof digits, "%u", number);
    nd_line_put(line, digits);
}

void nd_line_copy(nd_line *line, size_t count)
{
    for (; count > 0 && nd_line_has_more(line); count--) {
        nd_line_put_byte(line, nd_line_take(line));
    }
    line->is_bad |= count > 0;
}

void nd_line_space(nd_line *line)
{
    if (line->size > 0 && line->text[line->size - 1] != ' ') {
        nd_line_put(line, " ");
    }
}

/* In a list, "~" stands for a space within a keyword. */
const char *nd_line_keyword(const char *list, unsigned index, char word[ND_WORD_SIZE])
{
    for (; index > 0 && *list != '\0'; list++) {
        index -= *list == ' ';
    }
    size_t length = 0;
    for (; list[length] != ' ' && list[length] != '\0'; length++) {
        word[length] = (char)(list[length] == '~' ? ' ' : list[length]);
    }
    word[length] = '\0';
    return length == 0 || word[0] == '_' ? NULL : word;
}

void nd_line_push(nd_line *line, const char *text)
{
    if (line->depth == ND_LINE_OPERANDS) {
        line->is_bad = true;
        return;
    }
    line->starts[line->depth++] = (uint16_t)line->size;
    nd_line_put(line, text);
}

void nd_line_push_string(nd_line *line, uint8_t quote)
{
    nd_line_push(line, "");
    nd_line_put_byte(line, quote);
    for (unsigned left = nd_line_take(line); left > 0 && !line->is_bad; left--) {
        if (nd_line_peek(line, 0) == quote) {
            nd_line_put_byte(line, quote);
        }
        nd_line_copy(line, 1);
    }
    nd_line_put_byte(line, quote);
}

static size_t top(nd_line *line)
{
    line->is_bad |= line->depth == 0;
    return line->depth > 0 ? line->starts[line->depth - 1] : line->size;
}

void nd_line_pop(nd_line *line)
{
    line->is_bad |= line->depth == 0;
    line->depth -= line->depth > 0;
}

bool nd_line_is_empty(const nd_line *line, size_t below_top)
{
    if (below_top >= line->depth) {
        return true;
    }
    size_t index = line->depth - 1 - below_top;
    return line->starts[index] == (below_top == 0 ? line->size : line->starts[index + 1]);
}

void nd_line_wrap(nd_line *line, const char *before, const char *after)
{
    insert(line, top(line), before, strlen(before));
    nd_line_put(line, after);
}

void nd_line_join(nd_line *line, const char *between)
{
    nd_line_wrap(line, between, "");
    nd_line_pop(line);
    line->is_bad |= line->depth == 0;
}

void nd_line_call(nd_line *line, const char *name, unsigned count)
{
    if (count == 0) {
        nd_line_push(line, name);
        return;
    }
    while (--count > 0) {
        nd_line_join(line, ",");
    }
    nd_line_wrap(line, "(", ")");
    nd_line_wrap(line, name, "");
}

void nd_line_operate(nd_line *line, unsigned index)
{
    /* Most have a code for each type of operand. */
    static const char operators[ND_OPERATORS][4] = {
        "EQV", "IMP", "OR", "XOR", "AND", "NOT", "=", "=", "=", "<>", "<>", "<>",
        "<",   "<",   "<",  ">=",  ">=",  ">=",  ">", ">", ">", "<=", "<=", "<=",
        "+",   "+",   "+",  "-",   "-",   "*",   "*", "/", "/", "^",  "^",  "^"};
    size_t start = top(line);
    bool is_word = index < ND_OPERATOR_EQUAL;
    if (is_word && start < line->size && line->text[start] != ' ') {
        nd_line_wrap(line, " ", "");
    }
    nd_line_wrap(line, operators[index], "");
    if (is_word && start > 0 && line->text[start - 1] != ' ') {
        nd_line_wrap(line, " ", "");
    }
    if (index != ND_OPERATOR_NOT) {
        nd_line_join(line, "");
    }
}

void nd_listing_add(nd_listing *listing, unsigned number, const nd_line *line, nd_buffer *codes)
{
    nd_buffer_append(codes, line->text, line->size);
    nd_buffer_append_byte(codes, '\n');
    listing->has_lines = true;
    listing->last_number = number;
    if (line->is_bad && listing->bad_lines++ == 0) {
        listing->first_bad_number = number;
    }
}

bool nd_listing_check(const nd_listing *listing, bool has_ended, nd_error *error)
{
    if (!has_ended && !listing->has_lines) {
        return ND_FAIL(error, ND_DAMAGED, "the program breaks off in its first line");
    }
    if (!has_ended) {
        return ND_FAIL(error, ND_DAMAGED, "the program breaks off after line %u",
                       listing->last_number);
    }
    if (listing->bad_lines == 1) {
        return ND_FAIL(error, ND_DAMAGED, "line %u is damaged", listing->first_bad_number);
    }
    if (listing->bad_lines > 1) {
        return ND_FAIL(error, ND_DAMAGED, "%zu lines are damaged, of which the first is %u",
                       listing->bad_lines, listing->first_bad_number);
    }
    return true;
}
