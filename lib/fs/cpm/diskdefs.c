#include "fs/cpm/diskdefs.h"

#include "base/file.h"
#include "base/text.h"
#include "fs/cpm/draft.h"

#include <stdlib.h>
#include <strings.h>

enum { LARGEST_FILE = 4 << 20, MOST_DEFINITIONS = 4096 };

static const char *const system_paths[] = {
    "/etc/cpmtools/diskdefs",
    "/usr/local/share/diskdefs",
    "/usr/share/diskdefs",
    "/usr/share/cpmtools/diskdefs",
};

typedef struct stored_definition {
    nd_cpm_definition definition;
    uint8_t skew[];
} stored_definition;

struct nd_diskdefs {
    stored_definition **stored;
    size_t count;
    size_t capacity;
};

const nd_cpm_definition *nd_cpm_definition_at(const nd_diskdefs *diskdefs, size_t position)
{
    if (diskdefs == NULL) {
        return nd_cpm_builtin_at(position);
    }
    return position < diskdefs->count ? &diskdefs->stored[position]->definition : NULL;
}

static bool has_name(const nd_diskdefs *diskdefs, const char *name)
{
    for (size_t i = 0; i < diskdefs->count; i++) {
        const char *other = diskdefs->stored[i]->definition.name;
        if ((other[0] | ' ') == (name[0] | ' ') && strcasecmp(other, name) == 0) {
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
    if (diskdefs->count == MOST_DEFINITIONS) {
        return ND_FAIL(error, ND_TOO_LARGE, "more than %d definitions", MOST_DEFINITIONS);
    }
    stored_definition **list = nd_array_grow(diskdefs->stored, &diskdefs->capacity, diskdefs->count,
                                             sizeof(stored_definition *));
    if (list == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    diskdefs->stored = list;
    size_t skew_size = definition->skew == NULL ? 0 : definition->sectors_per_track;
    stored_definition *stored = malloc(sizeof *stored + skew_size);
    if (stored == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    stored->definition = *definition;
    if (definition->skew != NULL) {
        stored->definition.skew = memcpy(stored->skew, definition->skew, skew_size);
    }
    list[diskdefs->count++] = stored;
    return true;
}

typedef struct parser {
    nd_diskdefs *diskdefs;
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
        parser->standing == ND_CPM_KNOWN ? "from cpmtools' diskdefs" : "from --diskdefs";
    return add(parser->diskdefs, &definition, error);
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

static nd_span without_comment(nd_span line)
{
    size_t length = 0;
    while (length < line.size && line.data[length] != '#' && line.data[length] != ';') {
        length++;
    }
    return (nd_span){line.data, length};
}

static bool parse_line(parser *parser, nd_span line, nd_error *error)
{
    nd_span keyword;
    if (!nd_text_next_word(&line, NULL, &keyword)) {
        return true;
    }
    if (nd_text_is(keyword, "diskdef")) {
        return start_entry(parser, line, error);
    }
    if (!parser->is_in_entry) {
        return ND_FAIL(error, ND_BAD_FORMAT,
                       "line %zu: expected 'diskdef NAME'; a comment starts with #", parser->line);
    }
    if (nd_text_is(keyword, "end")) {
        return end_entry(parser, error);
    }
    parser->is_in_entry = nd_cpm_draft_set(&parser->draft, keyword, line, parser->line, error);
    return parser->is_in_entry;
}

static bool parse(nd_diskdefs *diskdefs, nd_span saved, nd_cpm_standing standing, nd_error *error)
{
    parser parser = {.diskdefs = diskdefs, .standing = standing};
    bool forgives = standing == ND_CPM_KNOWN;
    nd_buffer text = {0};
    bool parsed = nd_text_normalise(saved, &text, error);
    nd_span rest = nd_buffer_span(&text);
    for (nd_span line; parsed && nd_text_next_line(&rest, &line);) {
        parser.line++;
        parsed = parse_line(&parser, without_comment(line), error) || forgives;
    }
    parsed = parsed && end_entry(&parser, error);
    nd_buffer_free(&text);
    return parsed;
}

nd_diskdefs *nd_diskdefs_parse(nd_span saved, nd_error *error)
{
    nd_diskdefs *diskdefs = calloc(1, sizeof *diskdefs);
    if (diskdefs == NULL) {
        (void)ND_FAIL_MEMORY(error);
        return NULL;
    }
    bool parsed = parse(diskdefs, saved, ND_CPM_REQUESTED, error);
    for (size_t i = 0; parsed && nd_cpm_builtin_at(i) != NULL; i++) {
        parsed = add(diskdefs, nd_cpm_builtin_at(i), error);
    }
    if (!parsed) {
        nd_diskdefs_free(diskdefs);
        return NULL;
    }
    return diskdefs;
}

static void add_system_file(nd_diskdefs *diskdefs)
{
    nd_error ignored;
    nd_buffer saved = {0};
    const char *named = getenv("NORDISK_SYSTEM_DISKDEFS");
    bool found = named != NULL && nd_host_read(named, LARGEST_FILE, &saved, &ignored);
    for (size_t i = 0; named == NULL && !found && i < ND_COUNT(system_paths); i++) {
        found = nd_host_read(system_paths[i], LARGEST_FILE, &saved, &ignored);
    }
    if (found) {
        parse(diskdefs, nd_buffer_span(&saved), ND_CPM_KNOWN, &ignored);
    }
    nd_buffer_free(&saved);
}

nd_diskdefs *nd_diskdefs_load(const char *path, nd_error *error)
{
    nd_buffer saved = {0};
    nd_diskdefs *diskdefs = NULL;
    if (path == NULL || nd_host_read(path, LARGEST_FILE, &saved, error)) {
        diskdefs = nd_diskdefs_parse(nd_buffer_span(&saved), error);
        if (diskdefs == NULL && path != NULL) {
            nd_error_prefix(error, "%s", path);
        }
    }
    nd_buffer_free(&saved);
    if (diskdefs != NULL) {
        add_system_file(diskdefs);
    }
    return diskdefs;
}

void nd_diskdefs_free(nd_diskdefs *diskdefs)
{
    if (diskdefs == NULL) {
        return;
    }
    for (size_t i = 0; i < diskdefs->count; i++) {
        free(diskdefs->stored[i]);
    }
    free(diskdefs->stored);
    free(diskdefs);
}
