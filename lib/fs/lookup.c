/* From what a user types to entries: names, paths and patterns. */
#include "base/text.h"
#include "base/way_out.h"
#include "fs/volume.h"

#include <stdio.h>
#include <stdlib.h>

enum { PATH_SIZE = ND_FOLDER_SIZE + ND_NAME_SIZE, TYPED_SIZE = 3 * PATH_SIZE };

/* How well a typed path fits an entry. Only the best fits on a disk are taken. */
typedef enum fit { FITS_NOT, FITS_ELSEWHERE, FITS_PATTERN, FITS_OTHER_CASE, FITS_EXACTLY } fit;

typedef struct query {
    nd_charset charset;
    bool takes_patterns;
    bool has_folder;
    char path[TYPED_SIZE]; /* codes; without a folder if it names the top */
} query;

static void full_path(const nd_entry *entry, char path[PATH_SIZE])
{
    snprintf(path, PATH_SIZE, "%s%s%s", entry->folder, entry->folder[0] == '\0' ? "" : "/",
             entry->name);
}

static bool same_letter(nd_charset charset, char left, char right)
{
    return nd_charset_upper(charset, (uint8_t)left) == nd_charset_upper(charset, (uint8_t)right);
}

static bool same_name(nd_charset charset, const char *left, const char *right)
{
    for (; *left != '\0' && same_letter(charset, *left, *right); left++) {
        right++;
    }
    return *left == *right;
}

/* Only * and ? are special, since brackets and the backslash are letters on these disks. */
static bool takes_letter(const char **pattern, char letter, const void *charset)
{
    char wanted = *(*pattern)++;
    return wanted == '?' || same_letter(*(const nd_charset *)charset, wanted, letter);
}

/* *.* takes names with no dot too. */
static bool matches(nd_charset charset, const char *pattern, const char *name)
{
    const char *rest = nd_text_match(pattern, name, takes_letter, &charset);
    return rest != NULL && (*rest == '\0' || strcmp(rest, ".*") == 0);
}

static fit judge(const query *query, const nd_entry *entry)
{
    char path[PATH_SIZE];
    char shown[ND_SHOWN_PATH_SIZE];
    full_path(entry, path);
    if (strcmp(query->path, path) == 0 ||
        strcmp(query->path, nd_entry_show(entry, ND_CHARSET_ASCII, shown)) == 0) {
        return FITS_EXACTLY;
    }
    if (same_name(query->charset, query->path, path)) {
        return FITS_OTHER_CASE;
    }
    /* A path with no folder reaches into all folders; 0/ or / holds it to the top. */
    bool is_top_only = query->has_folder && strchr(query->path, '/') == NULL;
    if (is_top_only && entry->folder[0] != '\0') {
        return FITS_NOT;
    }
    const char *subject = query->has_folder ? path : entry->name;
    if (same_name(query->charset, query->path, subject)) {
        return FITS_ELSEWHERE;
    }
    return query->takes_patterns && matches(query->charset, query->path, subject) ? FITS_PATTERN
                                                                                  : FITS_NOT;
}

/* Turns CP/M's "7:NAME" into "7/NAME", and takes "/" or "0/" off the front. Says if it did that. */
static bool tidy_path(const nd_volume *volume, char *path)
{
    size_t digits = strspn(path, "0123456789");
    bool has_users = volume->type.filesystem->has_users;
    if (has_users && digits > 0 && path[digits] == ':') {
        path[digits] = '/';
    }
    size_t top = path[0] == '/' ? 1 : has_users && strncmp(path, "0/", 2) == 0 ? 2 : 0;
    memmove(path, path + top, strlen(path + top) + 1);
    return top > 0;
}

static bool parse_query(const nd_volume *volume, const char *typed, query *query, nd_error *error)
{
    query->charset = volume->charset;
    if (!nd_charset_store_name(volume->charset, typed, query->path, sizeof query->path, error)) {
        return ND_FAIL_IN(error, "%s", typed);
    }
    query->has_folder |= tidy_path(volume, query->path);
    size_t length = strlen(query->path);
    if (length > 0 && query->path[length - 1] == '/') {
        query->path[length - 1] = '\0';
    }
    query->has_folder |= strchr(query->path, '/') != NULL;
    return true;
}

static fit better(fit left, fit right)
{
    return left > right ? left : right;
}

typedef struct nd_index_key {
    char path[PATH_SIZE]; /* in upper case */
    size_t position;
} nd_index_key;

static void raise_case(nd_charset charset, char *path)
{
    for (; *path != '\0'; path++) {
        *path = (char)nd_charset_upper(charset, (uint8_t)*path);
    }
}

static int compare_keys(const void *left, const void *right)
{
    const nd_index_key *first = left;
    const nd_index_key *second = right;
    int order = strcmp(first->path, second->path);
    return order != 0 ? order
                      : (first->position > second->position) - (first->position < second->position);
}

bool nd_index_sort(nd_index *index, const nd_volume *volume, nd_error *error)
{
    index->volume = volume;
    index->keys = calloc(index->list.count + 1, sizeof *index->keys);
    if (index->keys == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < index->list.count; i++) {
        full_path(&index->list.entries[i], index->keys[i].path);
        raise_case(volume->charset, index->keys[i].path);
        index->keys[i].position = i;
    }
    qsort(index->keys, index->list.count, sizeof *index->keys, compare_keys);
    return true;
}

bool nd_volume_index(const nd_volume *volume, nd_index *index, nd_report *report, nd_error *error)
{
    return volume->type.filesystem->list(volume, &index->list, report, error) &&
           nd_index_sort(index, volume, error);
}

void nd_index_free(nd_index *index)
{
    nd_entry_list_free(&index->list);
    free(index->keys);
    *index = (nd_index){0};
}

typedef struct key_range {
    const nd_index_key *first;
    const nd_index_key *end;
} key_range;

/* The keys of a path; or, if the `ending` is a slash, of all that lies within it. */
static key_range find_keys(const nd_index *index, const char *path, char ending)
{
    char wanted[TYPED_SIZE + 1];
    size_t length = (size_t)snprintf(wanted, sizeof wanted, "%s%c", path, ending);
    raise_case(index->volume->charset, wanted);
    const nd_index_key *first = index->keys;
    for (size_t count = index->list.count; count > 0;) {
        size_t half = count / 2;
        bool is_before = strcmp(first[half].path, wanted) < 0;
        first += is_before ? half + 1 : 0;
        count = is_before ? count - half - 1 : half;
    }
    const nd_index_key *end = first;
    while (end < index->keys + index->list.count && strncmp(end->path, wanted, length) == 0) {
        end++;
    }
    return (key_range){first, end};
}

size_t nd_index_find(const nd_index *index, const nd_entry *model, const bool *skipped)
{
    char path[PATH_SIZE];
    full_path(model, path);
    key_range range = find_keys(index, path, '\0');
    size_t found = index->list.count;
    for (const nd_index_key *key = range.first; key < range.end; key++) {
        if (skipped != NULL && skipped[key->position]) {
            continue;
        }
        if (nd_entry_has_path_of(&index->list.entries[key->position], model)) {
            return key->position;
        }
        found = nd_min(found, key->position);
    }
    return found;
}

/* The keys among which the best fits are, and how well those fit. */
static fit narrow(const nd_index *index, const query *query, key_range *range)
{
    /* Nothing fits better than a whole path, so the other entries then need no look. */
    *range = find_keys(index, query->path, '\0');
    if (range->first == range->end) {
        *range = (key_range){index->keys, index->keys + index->list.count};
    }
    fit best = FITS_NOT;
    for (const nd_index_key *key = range->first; key < range->end; key++) {
        best = better(best, judge(query, &index->list.entries[key->position]));
    }
    return best;
}

const nd_entry *nd_index_find_path(const nd_index *index, const char *path, nd_error *error)
{
    query query = {.has_folder = true};
    if (!parse_query(index->volume, path, &query, error)) {
        return NULL;
    }
    key_range range;
    fit best = narrow(index, &query, &range);
    for (const nd_index_key *key = range.first; best != FITS_NOT && key < range.end; key++) {
        if (judge(&query, &index->list.entries[key->position]) == best) {
            return &index->list.entries[key->position];
        }
    }
    nd_error_set(error, ND_NOT_FOUND, "%s: no such file", path);
    return NULL;
}

bool nd_index_select(const nd_index *index, const char *pattern, unsigned reach, bool *chosen,
                     nd_error *error)
{
    query query = {.takes_patterns = true};
    if (!parse_query(index->volume, pattern, &query, error)) {
        return false;
    }
    key_range range;
    fit best = narrow(index, &query, &range);
    const char *folder = NULL;
    for (const nd_index_key *key = range.first; best != FITS_NOT && key < range.end; key++) {
        const nd_entry *entry = &index->list.entries[key->position];
        if (judge(&query, entry) != best) {
            continue;
        }
        if ((reach & ND_ONE_FOLDER) != 0 && !query.has_folder && folder != NULL &&
            strcmp(folder, entry->folder) != 0) {
            return ND_FAIL_WITH(ND_WAY_INSIST, error, ND_AMBIGUOUS,
                                "%s: fits files in several folders or user areas; put one before "
                                "it (/ is the top)",
                                pattern);
        }
        folder = entry->folder;
        chosen[key->position] = true;
    }
    range = (reach & ND_WITH_CONTENTS) != 0 ? find_keys(index, query.path, '/') : (key_range){0};
    for (const nd_index_key *key = range.first; key != range.end; key++) {
        chosen[key->position] = true;
    }
    return best != FITS_NOT || range.first != range.end ||
           ND_FAIL(error, ND_NOT_FOUND, "%s: no such file", pattern);
}

static bool find_in_list(const query *query, const nd_entry_list *list, nd_entry *entry,
                         nd_error *error)
{
    fit best = FITS_NOT;
    for (size_t i = 0; i < list->count; i++) {
        best = better(best, judge(query, &list->entries[i]));
    }
    bool found = false;
    for (size_t i = 0; best != FITS_NOT && i < list->count; i++) {
        const nd_entry *candidate = &list->entries[i];
        if (judge(query, candidate) != best) {
            continue;
        }
        if (found && strcmp(candidate->folder, entry->folder) != 0) {
            char first[ND_SHOWN_PATH_SIZE];
            char second[ND_SHOWN_PATH_SIZE];
            return ND_FAIL(error, ND_AMBIGUOUS, "could be %s or %s; give the whole path",
                           nd_entry_show(entry, query->charset, first),
                           nd_entry_show(candidate, query->charset, second));
        }
        *entry = found ? *entry : *candidate;
        found = true;
    }
    return found || ND_FAIL(error, ND_NOT_FOUND, "no such file");
}

static bool find(const nd_volume *volume, const query *query, nd_entry *entry, nd_error *error)
{
    nd_entry_list list = {0};
    bool found = volume->type.filesystem->list(volume, &list, NULL, error) &&
                 find_in_list(query, &list, entry, error);
    nd_entry_list_free(&list);
    return found;
}

bool nd_volume_find(const nd_volume *volume, const char *path, nd_entry *entry, nd_error *error)
{
    query query = {0};
    if (!parse_query(volume, path, &query, error)) {
        return false;
    }
    return find(volume, &query, entry, error) || ND_FAIL_IN(error, "%s", path);
}

bool nd_volume_find_twin(const nd_volume *volume, const nd_entry *model, nd_entry *entry,
                         nd_error *error)
{
    query query = {.charset = volume->charset, .has_folder = true};
    full_path(model, query.path);
    return find(volume, &query, entry, error);
}

bool nd_volume_name(const nd_volume *volume, const char *typed, nd_entry *entry, nd_error *error)
{
    char path[PATH_SIZE];
    if (!nd_charset_store_name(volume->charset, typed, path, sizeof path, error)) {
        return false;
    }
    raise_case(volume->charset, path);
    bool is_top = tidy_path(volume, path);
    char *slash = strrchr(path, '/');
    const char *name = slash == NULL ? path : slash + 1;
    if (slash != NULL || is_top) {
        snprintf(entry->folder, sizeof entry->folder, "%.*s",
                 slash == NULL ? 0 : (int)(slash - path), path);
    }
    if (name[0] == '\0') {
        return true;
    }
    uint8_t field[ND_NAME_FIELD_SIZE];
    if (!nd_name_to_field(name, ' ', field, error)) {
        return false;
    }
    nd_name_from_field(field, entry->name);
    return true;
}
