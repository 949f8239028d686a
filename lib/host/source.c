/* Choosing the one file that a path means. */
#include "host/source.h"

#include "host/file.h"
#include "host/packing.h"

#include <stdlib.h>

enum { MOST_LISTED = 5, MOST_BYTES_SEARCHED = 16 * ND_MOST_BYTES };

typedef struct search {
    const char *path;
    nd_source_filter *wanted;
    const void *context;
    nd_source *choice;
    size_t file_count;
    size_t wanted_count;
    size_t bytes_searched;
    nd_buffer candidates; /* their paths, for the message */
    nd_error failure;     /* the first, unless a fatal one followed */
    bool is_fatal;
} search;

static void choose(search *search, nd_source *source)
{
    nd_source_free(search->choice);
    *search->choice = *source;
    *source = (nd_source){0};
}

static bool judge(search *search, const nd_source *source)
{
    if (search->wanted != NULL && !search->wanted(source, search->context)) {
        return false;
    }
    nd_buffer_printf(&search->candidates, "%s%s", search->wanted_count++ == 0 ? "" : ", ",
                     source->path);
    return true;
}

/* One damaged member need not stop the search; damage to an archive that holds the choice does. */
static bool note_failure(search *search, const nd_source *source, const nd_error *failure)
{
    const char *chosen = search->choice->path;
    search->is_fatal = source->path == NULL || failure->status == ND_TOO_LARGE ||
                       (chosen != NULL && strncmp(chosen, source->path, strlen(source->path)) == 0);
    if (search->is_fatal || search->failure.status == ND_OK) {
        search->failure = *failure;
    }
    return !search->is_fatal;
}

static bool consider(nd_source *source, const nd_error *failure, void *context)
{
    search *search = context;
    if (failure != NULL) {
        return note_failure(search, source, failure);
    }
    /* A lone file is not judged. Of two members with the very name, the later counts, as in tar. */
    if (search->file_count == 0 || strcmp(source->path, search->path) == 0) {
        search->file_count = 1;
        choose(search, source);
        return true;
    }
    if (search->file_count++ == 1) {
        judge(search, search->choice);
    }
    search->bytes_searched += source->bytes.size;
    if (judge(search, source) && search->wanted_count == 1) {
        choose(search, source);
    }
    if (search->bytes_searched > MOST_BYTES_SEARCHED) {
        search->is_fatal = true;
        return ND_FAIL(&search->failure, ND_TOO_LARGE,
                       "%s: too large to search; name the member that you want", search->path);
    }
    return search->wanted_count <= MOST_LISTED;
}

static bool conclude(search *search, nd_error *error)
{
    bool has_failed = search->failure.status != ND_OK;
    /* A member that could not be read may be the one that was meant, so a lone rest is judged. */
    if (has_failed && search->file_count == 1 && !search->is_fatal) {
        judge(search, search->choice);
    }
    if (search->is_fatal || (has_failed && search->wanted_count == 0)) {
        *error = search->failure;
        return false;
    }
    if (search->wanted_count > 1 || (has_failed && search->wanted == NULL)) {
        return ND_FAIL(error, ND_AMBIGUOUS, "%s: holds several files; name one: %s%s", search->path,
                       nd_buffer_text(&search->candidates),
                       search->wanted_count > MOST_LISTED ? " ..." : "");
    }
    return search->file_count == 1 || search->wanted_count == 1 ||
           ND_FAIL(error, ND_NOT_FOUND, "%s: %s", search->path,
                   search->file_count == 0
                       ? "the archive holds no file"
                       : "no member is recognised; add the one that you want to the path");
}

static bool run(search *search, bool (*walk)(const char *, nd_source_visitor *, void *),
                nd_error *error)
{
    *search->choice = (nd_source){0};
    if (nd_host_is_folder(search->path)) {
        return ND_FAIL(error, ND_INVALID, "%s: is a folder", search->path);
    }
    walk(search->path, consider, search);
    bool done = conclude(search, error);
    nd_buffer_free(&search->candidates);
    if (!done) {
        nd_source_free(search->choice);
    }
    return done;
}

bool nd_source_read(const char *path, nd_source_filter *wanted, const void *context,
                    nd_source *source, nd_error *error)
{
    search search = {.path = path, .wanted = wanted, .context = context, .choice = source};
    return run(&search, nd_source_walk, error);
}

bool nd_source_find_image(const char *path, nd_source_filter *wanted, const void *context,
                          nd_source *source, nd_error *error)
{
    search search = {.path = path, .wanted = wanted, .context = context, .choice = source};
    return run(&search, nd_source_walk_images, error);
}

bool nd_source_map(const char *path, nd_source *source)
{
    *source = (nd_source){.path = strdup(path)};
    bool done = source->path != NULL && nd_host_map(path, ND_MOST_BYTES, &source->bytes) &&
                nd_packing_detect(nd_buffer_span(&source->bytes)) == NULL;
    if (!done) {
        nd_source_free(source);
    }
    return done;
}
