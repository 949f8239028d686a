/*
 * A walk in which the files of a set, such as a KryoFlux's one for each track, are one source. An
 * archive may hold them in any order, so they are gathered until the walk leaves their folder.
 */
#include "host/walk.h"

#include "base/path.h"
#include "container/container.h"

#include <stdlib.h>

enum { MOST_OPEN_SETS = 16 };

typedef struct set {
    nd_source whole; /* with no path yet */
    size_t capacity;
    size_t bytes_held;
} set;

typedef struct gatherer {
    nd_source_visitor *visit;
    void *context;
    const char *named; /* the file whose set alone is wanted, or NULL */
    bool has_found_named;
    set sets[MOST_OPEN_SETS]; /* the oldest first */
    size_t set_count;
    size_t bytes_held;
} gatherer;

static int compare_paths(const void *left, const void *right)
{
    return strcmp(((const nd_source *)left)->path, ((const nd_source *)right)->path);
}

static bool has_part(const nd_source *whole, const char *path)
{
    return bsearch(&(nd_source){.path = (char *)path}, whole->parts, whole->part_count,
                   sizeof *whole->parts, compare_paths) != NULL;
}

static bool visit_failure(gatherer *gatherer, nd_source *source, nd_error *error)
{
    nd_error_prefix(error, "%s", source->path);
    gatherer->has_found_named = true;
    gatherer->visit(source, error, gatherer->context);
    return false;
}

static bool visit_set(gatherer *gatherer, nd_source *whole)
{
    qsort(whole->parts, whole->part_count, sizeof *whole->parts, compare_paths);
    bool is_set = nd_container_detect_parts(whole) != NULL;
    if (gatherer->named != NULL && !(is_set && has_part(whole, gatherer->named))) {
        return true;
    }
    if (!is_set) {
        bool goes_on = true;
        for (size_t i = 0; goes_on && i < whole->part_count; i++) {
            goes_on = gatherer->visit(&whole->parts[i], NULL, gatherer->context);
        }
        return goes_on;
    }
    nd_error error;
    whole->path = strdup(gatherer->named != NULL ? gatherer->named : whole->parts->path);
    whole->packed = whole->parts->packed;
    whole->date = whole->parts->date;
    if (whole->path == NULL) {
        (void)ND_FAIL_MEMORY(&error);
        return visit_failure(gatherer, whole->parts, &error);
    }
    gatherer->has_found_named = true;
    return gatherer->visit(whole, NULL, gatherer->context);
}

/* Takes a set off the list, and hands it on if the walk `goes_on`. */
static bool close_set(gatherer *gatherer, size_t index, bool goes_on)
{
    set closed = gatherer->sets[index];
    gatherer->set_count--;
    memmove(&gatherer->sets[index], &gatherer->sets[index + 1],
            (gatherer->set_count - index) * sizeof closed);
    gatherer->bytes_held -= closed.bytes_held;
    goes_on = goes_on && visit_set(gatherer, &closed.whole);
    nd_source_free(&closed.whole);
    return goes_on;
}

static bool close_sets_left_behind(gatherer *gatherer, const char *path)
{
    bool goes_on = true;
    for (size_t i = 0; goes_on && i < gatherer->set_count;) {
        const char *first = gatherer->sets[i].whole.parts->path;
        if (strncmp(first, path, (size_t)(nd_path_name(first) - first)) == 0) {
            i++;
        } else {
            goes_on = close_set(gatherer, i, true);
        }
    }
    return goes_on;
}

static size_t find_set(const gatherer *gatherer, const char *path)
{
    size_t index = 0;
    while (index < gatherer->set_count &&
           !nd_container_same_set(gatherer->sets[index].whole.parts->path, path)) {
        index++;
    }
    return index;
}

static bool add_part(gatherer *gatherer, nd_source *part)
{
    nd_error error;
    size_t index = find_set(gatherer, part->path);
    /* Where room is short, the oldest set is the likeliest to be whole. */
    while (index > 0 && (index == MOST_OPEN_SETS ||
                         gatherer->bytes_held + part->bytes.size > ND_MOST_SET_BYTES)) {
        index--;
        if (!close_set(gatherer, 0, true)) {
            return false;
        }
    }
    set set = index < gatherer->set_count ? gatherer->sets[index] : (struct set){0};
    if (set.bytes_held + part->bytes.size > ND_MOST_SET_BYTES) {
        nd_error_set(&error, ND_TOO_LARGE, "its set passes the limit of %d MiB; unpack it first",
                     ND_MOST_SET_BYTES >> 20);
        return visit_failure(gatherer, part, &error);
    }
    nd_source *parts =
        nd_array_grow(set.whole.parts, &set.capacity, set.whole.part_count, sizeof *parts);
    if (parts == NULL) {
        (void)ND_FAIL_MEMORY(&error);
        return visit_failure(gatherer, part, &error);
    }
    set.whole.parts = parts;
    set.bytes_held += part->bytes.size;
    gatherer->bytes_held += part->bytes.size;
    parts[set.whole.part_count++] = *part;
    *part = (nd_source){0};
    gatherer->sets[index] = set;
    gatherer->set_count = nd_max(gatherer->set_count, index + 1);
    return true;
}

static bool gather(nd_source *source, const nd_error *failure, void *context)
{
    gatherer *gatherer = context;
    if (source->path != NULL && !close_sets_left_behind(gatherer, source->path)) {
        return false;
    }
    if (failure == NULL && nd_container_same_set(source->path, source->path)) {
        return add_part(gatherer, source);
    }
    /* A sibling that cannot be read is a track that the set lacks, as its reader will say. */
    return gatherer->named != NULL || gatherer->visit(source, failure, gatherer->context);
}

static bool is_sibling(const char *path, void *context)
{
    return nd_container_same_set(((const gatherer *)context)->named, path);
}

static bool run(gatherer *gatherer, const char *path)
{
    nd_walk plan = {
        .visit = gather,
        .context = gatherer,
        .unpacks_all = true,
        .leaves_files = true,
        .admits = gatherer->named != NULL ? is_sibling : NULL,
    };
    bool goes_on = nd_walk_from(&plan, path);
    while (gatherer->set_count > 0) {
        goes_on = close_set(gatherer, 0, goes_on);
    }
    return goes_on;
}

bool nd_source_walk_images(const char *path, nd_source_visitor *visit, void *context)
{
    if (nd_container_same_set(path, path)) {
        gatherer siblings = {.visit = visit, .context = context, .named = path};
        nd_buffer folder = {0};
        nd_buffer_append(&folder, path, (size_t)(nd_path_name(path) - path));
        bool goes_on = folder.failed || run(&siblings, nd_buffer_text(&folder));
        nd_buffer_free(&folder);
        if (siblings.has_found_named) {
            return goes_on;
        }
    }
    return run(&(gatherer){.visit = visit, .context = context}, path);
}
