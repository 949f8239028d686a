/* From what a user types to entries: names, paths and patterns. */
#include "fs/volume.h"

#include <stdio.h>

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
static bool matches(nd_charset charset, const char *pattern, const char *name)
{
    const char *after_star = NULL;
    const char *retry = NULL;
    while (*name != '\0') {
        if (*pattern == '*') {
            after_star = ++pattern;
            retry = name;
        } else if (*pattern == '?' || same_letter(charset, *pattern, *name)) {
            pattern++;
            name++;
        } else if (after_star != NULL) {
            pattern = after_star;
            name = ++retry;
        } else {
            return false;
        }
    }
    pattern += strspn(pattern, "*");
    return *pattern == '\0' || strcmp(pattern, ".*") == 0; /* so *.* takes names with no dot too */
}

static bool lies_within(nd_charset charset, const char *folder, const char *path)
{
    for (; *folder != '\0' && same_letter(charset, *folder, *path); folder++) {
        path++;
    }
    return *folder == '\0' && *path == '/';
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
    bool has_users = volume->type.filesystem->make_folder == NULL;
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
    query->has_folder = tidy_path(volume, query->path);
    size_t length = strlen(query->path);
    if (length > 0 && query->path[length - 1] == '/') {
        query->path[length - 1] = '\0';
    }
    query->has_folder |= strchr(query->path, '/') != NULL;
    return true;
}

static fit best_fit(const query *query, const nd_entry_list *list)
{
    fit best = FITS_NOT;
    for (size_t i = 0; i < list->count; i++) {
        fit this = judge(query, &list->entries[i]);
        best = this > best ? this : best;
    }
    return best;
}

bool nd_volume_select(const nd_volume *volume, const nd_entry_list *list, const char *pattern,
                      bool with_contents, bool *chosen, nd_error *error)
{
    query query = {.takes_patterns = true};
    if (!parse_query(volume, pattern, &query, error)) {
        return false;
    }
    fit best = best_fit(&query, list);
    bool found = false;
    for (size_t i = 0; i < list->count; i++) {
        char path[PATH_SIZE];
        full_path(&list->entries[i], path);
        if ((best != FITS_NOT && judge(&query, &list->entries[i]) == best) ||
            (with_contents && lies_within(query.charset, query.path, path))) {
            chosen[i] = true;
            found = true;
        }
    }
    return found || ND_FAIL(error, ND_NOT_FOUND, "%s: no such file", pattern);
}

static bool find_in_list(const query *query, const nd_entry_list *list, nd_entry *entry,
                         nd_error *error)
{
    fit best = best_fit(query, list);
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

bool nd_volume_find(const nd_volume *volume, const char *path, nd_entry *entry, nd_error *error)
{
    query query = {0};
    nd_entry_list list = {0};
    bool found = parse_query(volume, path, &query, error) &&
                 volume->type.filesystem->list(volume, &list, NULL, error) &&
                 (find_in_list(&query, &list, entry, error) || ND_FAIL_IN(error, "%s", path));
    nd_entry_list_free(&list);
    return found;
}

bool nd_volume_find_twin(const nd_volume *volume, const nd_entry *model, nd_entry *entry,
                         nd_error *error)
{
    query query = {.charset = volume->charset, .has_folder = true};
    nd_entry_list list = {0};
    full_path(model, query.path);
    bool found = volume->type.filesystem->list(volume, &list, NULL, error) &&
                 find_in_list(&query, &list, entry, error);
    nd_entry_list_free(&list);
    return found;
}

bool nd_volume_name(const nd_volume *volume, const char *typed, nd_entry *entry, nd_error *error)
{
    char path[PATH_SIZE];
    if (!nd_charset_store_name(volume->charset, typed, path, sizeof path, error)) {
        return false;
    }
    for (char *code = path; *code != '\0'; code++) {
        *code = (char)nd_charset_upper(volume->charset, (uint8_t)*code);
    }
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
