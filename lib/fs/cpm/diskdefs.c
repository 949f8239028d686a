#include "fs/cpm/diskdefs.h"

#include "base/text.h"
#include "fs/cpm/draft.h"
#include "host/file.h"

#include <pthread.h>
#include <stdatomic.h>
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

typedef struct definition_list {
    stored_definition **stored;
    size_t count;
    size_t capacity;
} definition_list;

/* Most disks are recognised without it, so it is read only when a definition is asked for. */
typedef struct system_file {
    pthread_mutex_t lock;
    atomic_bool is_read;
    definition_list list;
} system_file;

struct nd_diskdefs {
    definition_list list; /* the user's and the built-in ones */
    system_file *system;  /* NULL to do without */
};

static bool has_name(const definition_list *list, const char *name)
{
    for (size_t i = 0; i < list->count; i++) {
        const char *other = list->stored[i]->definition.name;
        if ((other[0] | ' ') == (name[0] | ' ') && strcasecmp(other, name) == 0) {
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
        parser->standing == ND_CPM_KNOWN ? "from cpmtools' diskdefs" : "from --diskdefs";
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

nd_diskdefs *nd_diskdefs_parse(nd_span saved, nd_error *error)
{
    nd_diskdefs *diskdefs = calloc(1, sizeof *diskdefs);
    if (diskdefs == NULL) {
        (void)ND_FAIL_MEMORY(error);
        return NULL;
    }
    bool parsed =
        parse((parser){.list = &diskdefs->list, .standing = ND_CPM_REQUESTED}, saved, error);
    for (size_t i = 0; parsed && nd_cpm_builtin_at(i) != NULL; i++) {
        parsed = add(&diskdefs->list, nd_cpm_builtin_at(i), error);
    }
    if (!parsed) {
        nd_diskdefs_free(diskdefs);
        return NULL;
    }
    return diskdefs;
}

static nd_diskdefs *load_own(const char *path, nd_error *error)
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
    return diskdefs;
}

nd_diskdefs *nd_diskdefs_load(const char *path, nd_error *error)
{
    nd_diskdefs *diskdefs = load_own(path, error);
    if (diskdefs == NULL) {
        return NULL;
    }
    diskdefs->system = malloc(sizeof *diskdefs->system);
    if (diskdefs->system == NULL) {
        nd_diskdefs_free(diskdefs);
        (void)ND_FAIL_MEMORY(error);
        return NULL;
    }
    *diskdefs->system = (system_file){.lock = PTHREAD_MUTEX_INITIALIZER};
    return diskdefs;
}

static void read_system_file(const nd_diskdefs *diskdefs)
{
    nd_error ignored;
    nd_buffer saved = {0};
    const char *named = getenv("NORDISK_SYSTEM_DISKDEFS");
    bool found = named != NULL && nd_host_read(named, LARGEST_FILE, &saved, &ignored);
    for (size_t i = 0; named == NULL && !found && i < ND_COUNT(system_paths); i++) {
        found = nd_host_read(system_paths[i], LARGEST_FILE, &saved, &ignored);
    }
    parser parser = {
        .list = &diskdefs->system->list,
        .earlier = &diskdefs->list,
        .standing = ND_CPM_KNOWN,
    };
    if (found) {
        parse(parser, nd_buffer_span(&saved), &ignored);
    }
    nd_buffer_free(&saved);
}

const nd_cpm_definition *nd_cpm_own_definition_at(const nd_diskdefs *diskdefs, size_t position)
{
    if (diskdefs == NULL) {
        return nd_cpm_builtin_at(position);
    }
    return position < diskdefs->list.count ? &diskdefs->list.stored[position]->definition : NULL;
}

const nd_cpm_definition *nd_cpm_system_definition_at(const nd_diskdefs *diskdefs, size_t position)
{
    system_file *system = diskdefs == NULL ? NULL : diskdefs->system;
    if (system == NULL) {
        return NULL;
    }
    if (!system->is_read) {
        pthread_mutex_lock(&system->lock);
        if (!system->is_read) {
            read_system_file(diskdefs);
            system->is_read = true;
        }
        pthread_mutex_unlock(&system->lock);
    }
    return position < system->list.count ? &system->list.stored[position]->definition : NULL;
}

static void free_list(definition_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        free(list->stored[i]);
    }
    free(list->stored);
}

void nd_diskdefs_free(nd_diskdefs *diskdefs)
{
    if (diskdefs == NULL) {
        return;
    }
    if (diskdefs->system != NULL) {
        pthread_mutex_destroy(&diskdefs->system->lock);
        free_list(&diskdefs->system->list);
        free(diskdefs->system);
    }
    free_list(&diskdefs->list);
    free(diskdefs);
}
