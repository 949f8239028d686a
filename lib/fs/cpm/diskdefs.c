#include "fs/cpm/diskdefs.h"

#include "base/text.h"
#include "fs/cpm/draft.h"

#include <stdlib.h>

enum { MOST_DEFINITIONS = 4096 };

typedef struct stored_definition {
    nd_cpm_definition definition;
    uint8_t skew[];
} stored_definition;

typedef struct definition_list {
    stored_definition **stored;
    size_t count;
    size_t capacity;
} definition_list;

struct nd_diskdefs {
    definition_list list;
    nd_diskdefs_supply *supply; /* NULL to do without the system's */
};

static bool has_name(const definition_list *list, const char *name)
{
    for (size_t i = 0; i < list->count; i++) {
        const char *other = list->stored[i]->definition.name;
        if ((other[0] | ' ') == (name[0] | ' ') && nd_text_is(nd_span_of_text(other), name)) {
            return true;
        }
    }
    return false;
}

/* As in cpmtools, the first definition of a name is the one that counts. */
static bool add(definition_list *list, const nd_cpm_definition *definition, nd_error *error)
{
    if (has_name(list, definition->name)) {
        return true;
    }
    if (list->count == MOST_DEFINITIONS) {
        return ND_FAIL(error, ND_TOO_LARGE, "more than %d definitions", MOST_DEFINITIONS);
    }
    stored_definition **grown =
        nd_array_grow(list->stored, &list->capacity, list->count, sizeof(stored_definition *));
    if (grown == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    list->stored = grown;
    size_t skew_size = definition->skew == NULL ? 0 : definition->sectors_per_track;
    stored_definition *stored = malloc(sizeof *stored + skew_size);
    if (stored == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    stored->definition = *definition;
    if (definition->skew != NULL) {
        stored->definition.skew = memcpy(stored->skew, definition->skew, skew_size);
    }
    grown[list->count++] = stored;
    return true;
}

typedef struct parser {
    definition_list *list;
    const definition_list *earlier; /* whose names are taken; may be NULL */
    nd_cpm_standing standing;
    size_t line;
    bool is_in_entry;
    nd_cpm_draft draft;
} parser;

static bool end_entry(parser *parser, nd_error *error)
{
    nd_cpm_definition definition;
    uint8_t skew[ND_CPM_MOST_SKEWED];
    if (!parser->is_in_entry) {
        return true;
    }
    parser->is_in_entry = false;
    if (!nd_cpm_draft_define(&parser->draft, &definition, skew, error)) {
        return false;
    }
    definition.standing = parser->standing;
    definition.description =
        parser->standing == ND_CPM_KNOWN ? "from cpmtools' diskdefs" : "from your diskdefs";
    return (parser->earlier != NULL && has_name(parser->earlier, definition.name)) ||
           add(parser->list, &definition, error);
}

/* An entry that lacks its `end` stops at the next, as one in cpmtools' own file does. */
static bool start_entry(parser *parser, nd_span rest, nd_error *error)
{
    bool has_ended = end_entry(parser, error);
    parser->draft = (nd_cpm_draft){.line = parser->line};
    parser->is_in_entry = true;
    nd_text_next_word(&rest, NULL, &parser->draft.name);
    return has_ended;
}

static nd_span before(nd_span line, char mark)
{
    const uint8_t *found = memchr(line.data, mark, line.size);
    return (nd_span){line.data, found == NULL ? line.size : (size_t)(found - line.data)};
}

static bool parse_line(parser *parser, nd_span line, nd_error *error)
{
    nd_span keyword;
    if (!nd_text_next_word(&line, NULL, &keyword)) {
        return true;
    }
    if (nd_cpm_is_keyword(keyword, "diskdef")) {
        return start_entry(parser, line, error);
    }
    if (!parser->is_in_entry) {
        return ND_FAIL(error, ND_BAD_FORMAT,
                       "line %zu: expected 'diskdef NAME'; a comment starts with #", parser->line);
    }
    if (nd_cpm_is_keyword(keyword, "end")) {
        return end_entry(parser, error);
    }
    parser->is_in_entry = nd_cpm_draft_set(&parser->draft, keyword, line, parser->line, error);
    return parser->is_in_entry;
}

static bool parse(parser parser, nd_span saved, nd_error *error)
{
    bool forgives = parser.standing == ND_CPM_KNOWN;
    nd_buffer text = {0};
    bool parsed = nd_text_normalise(saved, &text, error);
    nd_span rest = nd_buffer_span(&text);
    for (nd_span line; parsed && nd_text_next_line(&rest, &line);) {
        parser.line++;
        parsed = parse_line(&parser, before(before(line, '#'), ';'), error) || forgives;
    }
    parsed = parsed && end_entry(&parser, error);
    nd_buffer_free(&text);
    return parsed;
}

static nd_diskdefs *parse_file(nd_span saved, const nd_diskdefs *own, nd_error *error)
{
    nd_diskdefs *diskdefs = calloc(1, sizeof *diskdefs);
    if (diskdefs == NULL) {
        (void)ND_FAIL_MEMORY(error);
        return NULL;
    }
    parser parser = {
        .list = &diskdefs->list,
        .earlier = own == NULL ? NULL : &own->list,
        .standing = own == NULL ? ND_CPM_REQUESTED : ND_CPM_KNOWN,
    };
    bool parsed = parse(parser, saved, error) || own != NULL;
    for (size_t i = 0; parsed && own == NULL && nd_cpm_builtin_at(i) != NULL; i++) {
        parsed = add(&diskdefs->list, nd_cpm_builtin_at(i), error);
    }
    if (!parsed) {
        nd_diskdefs_free(diskdefs);
        return NULL;
    }
    return diskdefs;
}

nd_diskdefs *nd_diskdefs_parse(nd_span saved, nd_error *error)
{
    return parse_file(saved, NULL, error);
}

nd_diskdefs *nd_diskdefs_parse_system(nd_span saved, const nd_diskdefs *own)
{
    nd_error ignored;
    return parse_file(saved, own, &ignored);
}

void nd_diskdefs_set_supply(nd_diskdefs *own, nd_diskdefs_supply *supply)
{
    own->supply = supply;
}

static const nd_cpm_definition *definition_at(const nd_diskdefs *diskdefs, size_t position)
{
    bool is_there = diskdefs != NULL && position < diskdefs->list.count;
    return is_there ? &diskdefs->list.stored[position]->definition : NULL;
}

const nd_cpm_definition *nd_cpm_own_definition_at(const nd_hints *hints, size_t position)
{
    if (hints == NULL || hints->diskdefs == NULL) {
        return nd_cpm_builtin_at(position);
    }
    return definition_at(hints->diskdefs, position);
}

const nd_cpm_definition *nd_cpm_system_definition_at(const nd_hints *hints, size_t position)
{
    const nd_diskdefs *own = hints == NULL ? NULL : hints->diskdefs;
    if (own == NULL || own->supply == NULL) {
        return NULL;
    }
    return definition_at(own->supply->get(own->supply, own), position);
}

void nd_diskdefs_free(nd_diskdefs *diskdefs)
{
    if (diskdefs == NULL) {
        return;
    }
    if (diskdefs->supply != NULL) {
        diskdefs->supply->release(diskdefs->supply);
    }
    for (size_t i = 0; i < diskdefs->list.count; i++) {
        free(diskdefs->list.stored[i]);
    }
    free(diskdefs->list.stored);
    free(diskdefs);
}
