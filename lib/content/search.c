#include "content/search.h"

#include "base/text.h"
#include "content/content.h"
#include "content/pattern.h"

typedef struct search {
    const nd_pattern *pattern;
    const nd_pattern_form *form;
    nd_buffer keys;
    regex_t compiled; /* for each file anew, since threads that share one take turns */
    bool is_compiled;
} search;

static bool holds_any(nd_span keys, const nd_buffer *needs)
{
    nd_span rest = nd_buffer_span(needs);
    nd_span literal;
    while (nd_text_next_line(&rest, &literal)) {
        if (nd_span_find(keys, literal) != NULL) {
            return true;
        }
    }
    return needs->size == 0;
}

/* Replaces the keys with those of UTF-8, or of stored codes. */
static nd_span make_keys(search *search, nd_span rest, bool is_utf8)
{
    search->keys.size = 0;
    uint8_t *keys = nd_buffer_extend(&search->keys, rest.size);
    const uint8_t *table = search->form->keys;
    size_t count = 0;
    while (keys != NULL && rest.size > 0) {
        size_t run = is_utf8 ? nd_text_printable_length(rest) : rest.size;
        for (size_t i = 0; i < run; i++) {
            keys[count + i] = table[rest.data[i]];
        }
        count += run;
        rest = nd_span_from(rest, run);
        if (rest.size > 0) {
            nd_span next = rest;
            keys[count++] = nd_pattern_key(search->pattern, search->form, nd_utf8_next(&next));
            rest = next;
        }
    }
    search->keys.size = count;
    return nd_buffer_span(&search->keys);
}

/* Disassembling takes far longer than looking. A damaged program is left to the full reading. */
static bool program_may_match(search *search, const nd_content *file, const nd_content_kind *kind)
{
    nd_error ignored;
    nd_program program = {0};
    nd_program merged = {0};
    bool may_match = search->form->program_needs.size == 0 ||
                     !kind->load(file->bytes, &program, NULL, &ignored) ||
                     (program.count > 1 && !nd_program_merge(&program, &merged, NULL, &ignored));
    const nd_program *loaded = program.count > 1 ? &merged : &program;
    for (size_t i = 0; !may_match && i < loaded->count; i++) {
        nd_span keys = make_keys(search, nd_buffer_span(&loaded->segments[i].bytes), false);
        may_match = holds_any(keys, &search->form->program_needs);
    }
    nd_program_free(&program);
    nd_program_free(&merged);
    return may_match;
}

/* The first match in the keys of a line, which end in a NUL, from `*start` on. */
static bool next_match(const search *search, nd_span keys, size_t *start, size_t *end)
{
    if (search->form->is_literal) {
        nd_span literal = {search->form->needs.data, search->form->needs.size - 1};
        const uint8_t *found = nd_span_find(nd_span_from(keys, *start), literal);
        *start = found == NULL ? 0 : (size_t)(found - keys.data);
        *end = *start + literal.size;
        return found != NULL;
    }
    regmatch_t match;
    if (regexec(&search->compiled, (const char *)keys.data + *start, 1, &match,
                *start > 0 ? REG_NOTBOL : 0) != 0) {
        return false;
    }
    *end = *start + (size_t)match.rm_eo;
    *start += (size_t)match.rm_so;
    return true;
}

static nd_span skip_characters(nd_span text, size_t count)
{
    for (; count > 0 && text.size > 0; count--) {
        nd_utf8_next(&text);
    }
    return text;
}

static bool match_line(const search *search, nd_span keys, nd_hit *hit)
{
    size_t start = 0;
    size_t end = 0;
    if (!holds_any(keys, &search->form->needs) || !next_match(search, keys, &start, &end)) {
        return false;
    }
    hit->mark_count = 0;
    do {
        nd_span from = skip_characters(hit->line, start);
        size_t size = from.size - skip_characters(from, end - start).size;
        if (size > 0) {
            hit->marks[hit->mark_count++] = (nd_span){from.data, size};
        }
        start = end + (size == 0);
    } while (hit->mark_count < ND_MOST_MARKS && start < keys.size &&
             next_match(search, keys, &start, &end));
    return true;
}

static bool search_text(search *search, nd_span text, nd_hit_visitor *visit, void *context,
                        nd_error *error)
{
    nd_span keys = make_keys(search, text, true);
    if (!holds_any(keys, &search->form->needs)) {
        return true;
    }
    if (!search->form->is_literal) {
        const char *expression = (const char *)search->form->expression.data;
        search->is_compiled = regcomp(&search->compiled, expression, search->pattern->flags) == 0;
        if (!search->is_compiled) {
            return ND_FAIL(error, ND_INVALID, "the pattern makes no sense in its character set");
        }
    }
    nd_hit hit = {0};
    nd_span line_keys;
    while (nd_text_next_line(&keys, &line_keys) && nd_text_next_line(&text, &hit.line)) {
        search->keys.data[line_keys.data + line_keys.size - search->keys.data] = '\0';
        hit.number++;
        if (match_line(search, line_keys, &hit) && !visit(&hit, context)) {
            break;
        }
    }
    return true;
}

/* Nothing tells what the brackets on a FLEX or CP/M disk stood for, so the pattern may. */
static const nd_pattern_form *form_for(const nd_pattern *pattern, const nd_content *file,
                                       const nd_content_kind *kind)
{
    nd_charset charset = nd_content_charset(file, kind);
    bool is_certain = charset != ND_CHARSET_ASCII || file->is_charset_chosen ||
                      (kind->form == ND_FORM_UTF8 && kind->load == NULL);
    return &pattern->forms[is_certain ? charset : pattern->national];
}

bool nd_content_search(const nd_pattern *pattern, const nd_content *file,
                       const nd_content_kind *kind, nd_hit_visitor *visit, void *context,
                       nd_error *error)
{
    search search = {.pattern = pattern, .form = form_for(pattern, file, kind)};
    nd_buffer text = {0};
    bool done = true;
    if (kind->load == NULL || program_may_match(&search, file, kind)) {
        bool is_whole = nd_content_read(file, kind, &text, NULL, error);
        done = search_text(&search, nd_buffer_span(&text), visit, context, error) && is_whole;
    }
    done = nd_buffer_check(&search.keys, error) && done;
    if (search.is_compiled) {
        regfree(&search.compiled);
    }
    nd_buffer_free(&search.keys);
    nd_buffer_free(&text);
    return done;
}
