#include "fs/cpm/diskdefs.h"

#include "base/text.h"
#include "fs/cpm/draft.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_DEFINITIONS = 4096, FLAW_SIZE = 200 };

/* An entry of the user's that cannot be used. */
typedef struct flaw {
    char name[ND_TYPE_NAME_SIZE];
    char message[FLAW_SIZE];
} flaw;

struct nd_diskdefs {
    nd_cpm_definition **definitions;
    size_t count;
    size_t capacity;
    flaw *flaws;
    size_t flaw_count;
    size_t flaw_capacity;
    nd_diskdefs_supply *supply; /* NULL to do without the system's */
};

static bool is_same_name(const char *left, const char *right)
{
    return (left[0] | ' ') == (right[0] | ' ') && nd_text_is(nd_span_of_text(left), right);
}

static bool has_name(const nd_diskdefs *diskdefs, const char *name)
{
    for (size_t i = 0; diskdefs != NULL && i < diskdefs->count; i++) {
        if (is_same_name(diskdefs->definitions[i]->name, name)) {
            return true;
        }
    }
    return false;
}

/* As in cpmtools, the first definition of a name is the one that counts. */
static bool add(nd_diskdefs *diskdefs, const nd_cpm_definition *definition, nd_error *error)
{
    if (has_name(diskdefs, definition->name)) {
        return true;
    }
    nd_cpm_definition **grown = nd_array_grow(diskdefs->definitions, &diskdefs->capacity,
                                              diskdefs->count, sizeof(nd_cpm_definition *));
    if (grown == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    diskdefs->definitions = grown;
    grown[diskdefs->count] = malloc(sizeof *definition);
    if (grown[diskdefs->count] == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    *grown[diskdefs->count++] = *definition;
    return true;
}

typedef struct parser {
    nd_diskdefs *diskdefs;
    const nd_diskdefs *own; /* NULL unless this is the system's file */
    size_t line;
    size_t entry_count;
    bool is_in_entry;
    bool is_flawed; /* the rest of the entry is passed over */
    nd_cpm_draft draft;
} parser;

/* Notes that the entry at hand has the mistake that `error` tells of. */
static bool add_flaw(parser *parser, nd_error *error)
{
    nd_diskdefs *diskdefs = parser->diskdefs;
    parser->is_flawed = true;
    if (parser->own != NULL) {
        return true;
    }
    flaw *grown = nd_array_grow(diskdefs->flaws, &diskdefs->flaw_capacity, diskdefs->flaw_count,
                                sizeof *grown);
    if (grown == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    diskdefs->flaws = grown;
    flaw *added = memset(&grown[diskdefs->flaw_count++], 0, sizeof *added);
    nd_span name = parser->draft.name;
    for (size_t i = 0; i < name.size && i + 1 < sizeof added->name; i++) {
        added->name[i] = (char)name.data[i];
    }
    snprintf(added->message, sizeof added->message, "%.*s", FLAW_SIZE - 1, error->message);
    return true;
}

static bool end_entry(parser *parser, nd_error *error)
{
    nd_cpm_definition definition;
    bool is_whole = parser->is_in_entry && !parser->is_flawed;
    parser->is_in_entry = false;
    if (!is_whole) {
        return true;
    }
    if (!nd_cpm_draft_define(&parser->draft, &definition, error)) {
        return add_flaw(parser, error);
    }
    definition.standing = parser->own == NULL ? ND_CPM_REQUESTED : ND_CPM_KNOWN;
    definition.description = parser->own == NULL ? "from your diskdefs" : "from cpmtools' diskdefs";
    return has_name(parser->own, definition.name) || add(parser->diskdefs, &definition, error);
}

/* An entry that lacks its `end` stops at the next, as one in cpmtools' own file does. */
static bool start_entry(parser *parser, nd_span rest, nd_error *error)
{
    if (!end_entry(parser, error)) {
        return false;
    }
    parser->draft = (nd_cpm_draft){.line = parser->line};
    parser->is_in_entry = true;
    parser->is_flawed = false;
    nd_text_next_word(&rest, NULL, &parser->draft.name);
    return ++parser->entry_count <= MOST_DEFINITIONS ||
           ND_FAIL(error, ND_TOO_LARGE, "more than %d definitions", MOST_DEFINITIONS);
}

static nd_span before(nd_span line, char mark)
{
    const uint8_t *found = memchr(line.data, mark, line.size);
    return (nd_span){line.data, found == NULL ? line.size : (size_t)(found - line.data)};
}

/* Like cpmtools, this passes over whatever stands between entries. */
static bool parse_line(parser *parser, nd_span line, size_t *first_stray, nd_error *error)
{
    nd_span keyword;
    if (!nd_text_next_word(&line, NULL, &keyword)) {
        return true;
    }
    if (nd_cpm_is_keyword(keyword, "diskdef")) {
        return start_entry(parser, line, error);
    }
    if (!parser->is_in_entry) {
        *first_stray = *first_stray == 0 ? parser->line : *first_stray;
        return true;
    }
    if (nd_cpm_is_keyword(keyword, "end")) {
        return end_entry(parser, error);
    }
    return parser->is_flawed ||
           nd_cpm_draft_set(&parser->draft, keyword, line, parser->line, error) ||
           add_flaw(parser, error);
}

static bool parse(parser parser, nd_span saved, nd_error *error)
{
    nd_buffer text = {0};
    size_t first_stray = 0;
    bool parsed = nd_text_normalise(saved, &text, error);
    nd_span rest = nd_buffer_span(&text);
    for (nd_span line; parsed && nd_text_next_line(&rest, &line);) {
        parser.line++;
        parsed = parse_line(&parser, before(before(line, '#'), ';'), &first_stray, error);
    }
    parsed = parsed && end_entry(&parser, error);
    nd_buffer_free(&text);
    if (!parsed || parser.diskdefs->count > 0) {
        return parsed;
    }
    if (parser.diskdefs->flaw_count > 0) {
        return ND_FAIL(error, ND_BAD_FORMAT, "%s", parser.diskdefs->flaws->message);
    }
    return first_stray == 0 ||
           ND_FAIL(error, ND_BAD_FORMAT,
                   "line %zu: expected 'diskdef NAME'; a comment starts with #", first_stray);
}

nd_diskdefs *nd_diskdefs_parse(nd_span saved, nd_error *error)
{
    nd_diskdefs *diskdefs = calloc(1, sizeof *diskdefs);
    if (diskdefs == NULL) {
        (void)ND_FAIL_MEMORY(error);
        return NULL;
    }
    bool parsed = parse((parser){.diskdefs = diskdefs}, saved, error);
    for (size_t i = 0; parsed && nd_cpm_builtin_at(i) != NULL; i++) {
        parsed = add(diskdefs, nd_cpm_builtin_at(i), error);
    }
    if (!parsed) {
        nd_diskdefs_free(diskdefs);
        return NULL;
    }
    return diskdefs;
}

nd_diskdefs *nd_diskdefs_parse_system(nd_span saved, const nd_diskdefs *own)
{
    nd_error ignored;
    nd_diskdefs *diskdefs = calloc(1, sizeof *diskdefs);
    if (diskdefs != NULL) {
        parse((parser){.diskdefs = diskdefs, .own = own}, saved, &ignored);
    }
    return diskdefs;
}

/* A sound entry of that name in the same file will do. */
static bool is_overruled(const nd_diskdefs *diskdefs, const char *name)
{
    for (size_t i = 0; i < diskdefs->count; i++) {
        const nd_cpm_definition *definition = diskdefs->definitions[i];
        if (definition->standing == ND_CPM_REQUESTED && is_same_name(definition->name, name)) {
            return true;
        }
    }
    return false;
}

bool nd_diskdefs_check(const nd_diskdefs *diskdefs, const char *name, nd_error *error)
{
    for (size_t i = 0; i < diskdefs->flaw_count; i++) {
        const flaw *flaw = &diskdefs->flaws[i];
        if (name == NULL) {
            return ND_FAIL(error, ND_BAD_FORMAT, "%s; passed over %s%s", flaw->message, flaw->name,
                           diskdefs->flaw_count > 1 ? " and other such entries" : "");
        }
        if (is_same_name(flaw->name, name) && !is_overruled(diskdefs, name)) {
            return ND_FAIL(error, ND_BAD_FORMAT, "%s", flaw->message);
        }
    }
    return true;
}

void nd_diskdefs_set_supply(nd_diskdefs *own, nd_diskdefs_supply *supply)
{
    own->supply = supply;
}

static const nd_cpm_definition *definition_at(const nd_diskdefs *diskdefs, size_t position)
{
    return diskdefs != NULL && position < diskdefs->count ? diskdefs->definitions[position] : NULL;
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
    for (size_t i = 0; i < diskdefs->count; i++) {
        free(diskdefs->definitions[i]);
    }
    free(diskdefs->definitions);
    free(diskdefs->flaws);
    free(diskdefs);
}
