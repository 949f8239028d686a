/* From a pattern as typed to keys, and to what a line must hold for it to match. */
#include "content/pattern.h"

#include "base/text.h"
#include "content/disassembly.h"

#include <stdlib.h>

/* Readable text has no C1 control codes, so their keys are free for wider characters. */
enum { FIRST_WIDE_KEY = 0x80, OTHER_WIDE_KEY = FIRST_WIDE_KEY + ND_MOST_WIDE_CHARACTERS };
enum { CASE_BIT = 0x20, LONGEST_PATTERN = 1024 };

uint8_t nd_pattern_key(const nd_pattern *pattern, const nd_pattern_form *form, uint32_t character)
{
    if (character <= UINT8_MAX) {
        return form->keys[character];
    }
    for (size_t i = 0; i < pattern->wide_count; i++) {
        if (pattern->wide[i] == character) {
            return (uint8_t)(FIRST_WIDE_KEY + i);
        }
    }
    return OTHER_WIDE_KEY;
}

static uint32_t to_lower(uint32_t character)
{
    bool is_upper = (character >= 'A' && character <= 'Z') ||
                    (character >= u'À' && character <= u'Þ' && character != u'×');
    return is_upper ? character | CASE_BIT : character;
}

static bool is_among(uint32_t character, const char *set)
{
    return character > 0 && character <= INT8_MAX && strchr(set, (int)character) != NULL;
}

typedef struct translation {
    const nd_pattern *pattern;
    nd_pattern_form *form;
    nd_syntax syntax;
    nd_span rest;
    unsigned depth;     /* of groups, in which nothing is sure to be needed */
    bool is_at_start;   /* of a branch or a group */
    bool needs_nothing; /* some branch has no literal */
    nd_buffer run;      /* the literal characters just before */
    nd_buffer longest;  /* run in this branch */
} translation;

static void end_run(translation *translation)
{
    if (translation->run.size > translation->longest.size) {
        translation->longest.size = 0;
        nd_buffer_append(&translation->longest, translation->run.data, translation->run.size);
    }
    translation->run.size = 0;
}

static void end_branch(translation *translation)
{
    end_run(translation);
    translation->needs_nothing |= translation->longest.size == 0;
    nd_buffer_append(&translation->form->needs, translation->longest.data,
                     translation->longest.size);
    nd_buffer_append_byte(&translation->form->needs, '\n');
    translation->longest.size = 0;
}

static void put_literal(translation *translation, uint32_t character)
{
    uint8_t key = nd_pattern_key(translation->pattern, translation->form, character);
    if (is_among(key, translation->syntax == ND_SYNTAX_EXTENDED ? ".[\\*^$(){|+?" : ".[\\*^$")) {
        nd_buffer_append_byte(&translation->form->expression, '\\');
    }
    nd_buffer_append_byte(&translation->form->expression, key);
    if (translation->depth == 0) {
        nd_buffer_append_byte(&translation->run, key);
    }
}

/* Copies up to and with `last`, or all that is left. */
static void copy_through(translation *translation, const char *last)
{
    const uint8_t *end = nd_span_find(translation->rest, nd_span_of_text(last));
    size_t size = end == NULL ? translation->rest.size
                              : (size_t)(end - translation->rest.data) + strlen(last);
    nd_buffer_append(&translation->form->expression, translation->rest.data, size);
    translation->rest = nd_span_from(translation->rest, size);
}

/* An ASCII member stays, since it may end a range; its key goes beside it if it does not. */
static void put_set(translation *translation)
{
    nd_buffer *expression = &translation->form->expression;
    nd_span *rest = &translation->rest;
    if (nd_span_starts_with(*rest, "^")) {
        copy_through(translation, "^");
    }
    for (uint32_t previous = 0; rest->size > 0;) {
        if (nd_span_starts_with(*rest, "[:")) {
            copy_through(translation, ":]");
            previous = ':';
            continue;
        }
        uint32_t character = nd_utf8_next(rest);
        uint8_t key = nd_pattern_key(translation->pattern, translation->form, character);
        nd_buffer_append_byte(expression, character <= INT8_MAX ? (uint8_t)character : key);
        if (character == ']' && previous != 0) {
            return;
        }
        if (character <= INT8_MAX && key > INT8_MAX && previous != '-' &&
            !nd_span_starts_with(*rest, "-")) {
            nd_buffer_append_byte(expression, key);
        }
        previous = character;
    }
}

static bool is_operator(const translation *translation, uint32_t character, bool is_escaped)
{
    if (is_escaped && is_among(character, "123456789<>bBsSwW")) {
        return true;
    }
    if (translation->syntax == ND_SYNTAX_EXTENDED) {
        return !is_escaped && is_among(character, ".[*^$(){|+?");
    }
    if (is_escaped) {
        return is_among(character, "(){|+?");
    }
    nd_span rest = translation->rest;
    bool is_at_end =
        rest.size == 0 || nd_span_starts_with(rest, "\\)") || nd_span_starts_with(rest, "\\|");
    return is_among(character, ".[") || (character == '$' && is_at_end) ||
           character == (translation->is_at_start ? '^' : '*');
}

static void put_operator(translation *translation, uint32_t character, bool is_escaped)
{
    translation->form->is_literal = false;
    nd_buffer_fill(&translation->form->expression, '\\', is_escaped);
    nd_buffer_append_byte(&translation->form->expression, (uint8_t)character);
    if (is_among(character, "*?{+") && translation->run.size > 0) {
        translation->run.size--;
    }
    end_run(translation);
    if (character == '[') {
        put_set(translation);
    } else if (character == '{') {
        copy_through(translation, "}");
    } else if (character == '(') {
        translation->depth++;
    } else if (character == ')' && translation->depth > 0) {
        translation->depth--;
    } else if (character == '|' && translation->depth == 0) {
        end_branch(translation);
    }
}

static bool translate(const nd_pattern *pattern, nd_span typed, nd_syntax syntax,
                      nd_pattern_form *form)
{
    translation translation = {
        .pattern = pattern, .form = form, .syntax = syntax, .rest = typed, .is_at_start = true};
    form->is_literal = typed.size > 0;
    while (translation.rest.size > 0) {
        uint32_t character = nd_utf8_next(&translation.rest);
        bool is_escaped =
            syntax != ND_SYNTAX_FIXED && character == '\\' && translation.rest.size > 0;
        character = is_escaped ? nd_utf8_next(&translation.rest) : character;
        bool operates =
            syntax != ND_SYNTAX_FIXED && is_operator(&translation, character, is_escaped);
        if (operates) {
            put_operator(&translation, character, is_escaped);
        } else {
            put_literal(&translation, character);
        }
        translation.is_at_start = operates && is_among(character, "(|");
    }
    end_branch(&translation);
    form->needs.size = translation.needs_nothing ? 0 : form->needs.size;
    nd_buffer_append_byte(&form->expression, '\0');
    bool has_failed = translation.run.failed || translation.longest.failed;
    nd_buffer_free(&translation.run);
    nd_buffer_free(&translation.longest);
    return !has_failed && !form->expression.failed && !form->needs.failed;
}

/* Whether a piece of a literal has a word that only a program's own text could bring. */
static bool has_stored_word(nd_span piece, nd_span vocabulary)
{
    for (size_t start = 0, end = 0; start < piece.size; start = end + 1) {
        bool is_number = true;
        for (end = start; end < piece.size; end++) {
            uint32_t letter = to_lower(piece.data[end]);
            if (letter < 'a' || letter > 'z') {
                break;
            }
            is_number &= letter <= 'f';
        }
        if (!is_number &&
            nd_span_find(vocabulary, (nd_span){piece.data + start, end - start}) == NULL) {
            return true;
        }
    }
    return false;
}

/* A piece with such a word, and no quote, lies wholly within one of a listing's strings. */
static bool find_stored_piece(nd_span literal, nd_span vocabulary, nd_span *piece)
{
    while (literal.size > 0) {
        const uint8_t *quote = memchr(literal.data, ND_DISASSEMBLY_QUOTE, literal.size);
        *piece =
            (nd_span){literal.data, quote == NULL ? literal.size : (size_t)(quote - literal.data)};
        if (has_stored_word(*piece, vocabulary)) {
            return true;
        }
        literal = nd_span_from(literal, nd_min(piece->size + 1, literal.size));
    }
    return false;
}

static bool find_program_needs(nd_pattern_form *form, nd_span vocabulary)
{
    nd_span needs = nd_buffer_span(&form->needs);
    nd_span literal;
    while (nd_text_next_line(&needs, &literal)) {
        nd_span piece;
        if (!find_stored_piece(literal, vocabulary, &piece)) {
            form->program_needs.size = 0;
            break;
        }
        nd_buffer_append(&form->program_needs, piece.data, piece.size);
        nd_buffer_append_byte(&form->program_needs, '\n');
    }
    return !form->program_needs.failed;
}

/* One letter alone would only find brackets. */
static nd_charset national_set_of(nd_span typed)
{
    for (nd_charset charset = ND_CHARSET_ASCII; charset <= ND_CHARSET_GERMAN; charset++) {
        size_t count = 0;
        bool has_all = true;
        for (nd_span rest = typed; has_all && rest.size > 0; count++) {
            uint8_t code = 0;
            has_all = nd_charset_encode(charset, nd_utf8_next(&rest), &code);
        }
        if (has_all && count > 1) {
            return charset;
        }
    }
    return ND_CHARSET_ASCII;
}

static bool note_characters(nd_pattern *pattern, nd_span typed, nd_error *error)
{
    if (typed.size > LONGEST_PATTERN || memchr(typed.data, '\n', typed.size) != NULL) {
        return ND_FAIL(error, ND_INVALID, "a pattern is one line of at most %d bytes",
                       LONGEST_PATTERN);
    }
    pattern->national = national_set_of(typed);
    while (typed.size > 0) {
        uint32_t character = nd_utf8_next(&typed);
        if (character <= UINT8_MAX ||
            nd_pattern_key(pattern, pattern->forms, character) != OTHER_WIDE_KEY) {
            continue;
        }
        if (pattern->wide_count == ND_MOST_WIDE_CHARACTERS) {
            return ND_FAIL(error, ND_INVALID, "a pattern has at most %d letters beyond Latin-1",
                           ND_MOST_WIDE_CHARACTERS);
        }
        pattern->wide[pattern->wide_count++] = character;
    }
    return true;
}

static bool check_expression(const nd_pattern *pattern, const nd_pattern_form *form,
                             nd_error *error)
{
    regex_t compiled;
    int failure = regcomp(&compiled, (const char *)form->expression.data, pattern->flags);
    if (failure != 0) {
        char reason[ND_MESSAGE_SIZE / 2];
        regerror(failure, &compiled, reason, sizeof reason);
        return ND_FAIL(error, ND_INVALID, "not a regular expression: %s", reason);
    }
    regfree(&compiled);
    return true;
}

static bool make_forms(nd_pattern *pattern, nd_span typed, nd_syntax syntax, nd_error *error)
{
    nd_buffer words = {0};
    nd_disassembly_vocabulary(&words);
    for (size_t i = 0; (pattern->flags & REG_ICASE) != 0 && i < words.size; i++) {
        words.data[i] = (uint8_t)to_lower(words.data[i]);
    }
    bool done = !words.failed;
    for (nd_charset charset = ND_CHARSET_ASCII; done && charset <= ND_CHARSET_GERMAN; charset++) {
        nd_pattern_form *form = &pattern->forms[charset];
        for (unsigned code = 0; code <= UINT8_MAX; code++) {
            uint32_t shown = nd_charset_decode(charset, (uint8_t)code);
            form->keys[code] =
                (uint8_t)((pattern->flags & REG_ICASE) != 0 ? to_lower(shown) : shown);
        }
        done = translate(pattern, typed, syntax, form) &&
               find_program_needs(form, nd_buffer_span(&words));
    }
    nd_buffer_free(&words);
    return done || ND_FAIL_MEMORY(error);
}

nd_pattern *nd_pattern_make(const char *typed, nd_syntax syntax, bool ignores_case, nd_error *error)
{
    nd_pattern *pattern = calloc(1, sizeof *pattern);
    if (pattern == NULL) {
        (void)ND_FAIL_MEMORY(error);
        return NULL;
    }
    pattern->flags =
        (syntax == ND_SYNTAX_EXTENDED ? REG_EXTENDED : 0) | (ignores_case ? REG_ICASE : 0);
    nd_buffer text = {0};
    bool done = nd_text_normalise(nd_span_of_text(typed), &text, error) &&
                note_characters(pattern, nd_buffer_span(&text), error) &&
                make_forms(pattern, nd_buffer_span(&text), syntax, error) &&
                check_expression(pattern, &pattern->forms[ND_CHARSET_ASCII], error);
    nd_buffer_free(&text);
    if (!done) {
        nd_pattern_free(pattern);
        return NULL;
    }
    return pattern;
}

void nd_pattern_free(nd_pattern *pattern)
{
    for (size_t i = 0; pattern != NULL && i < ND_CHARSET_COUNT; i++) {
        nd_buffer_free(&pattern->forms[i].expression);
        nd_buffer_free(&pattern->forms[i].needs);
        nd_buffer_free(&pattern->forms[i].program_needs);
    }
    free(pattern);
}
