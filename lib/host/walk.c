#include "host/walk.h"

#include "host/archive_reader.h"
#include "host/system.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct walk {
    nd_walk plan;
    const char *target; /* the path that was asked for, if it leads into an archive */
    size_t visit_count;
    nd_buffer path; /* of where the walk is */
} walk;

/* What is known of a file from the way that led to it. */
typedef struct origin {
    unsigned archives;
    unsigned compressors; /* since the last archive */
    bool was_named;
    size_t size_on_host; /* of a file that is left there */
    nd_date date;
} origin;

/* Each step says whether the walk is to go on. */
static bool walk_bytes(walk *walk, nd_buffer *bytes, origin origin);

/* Hands the bytes over; or with `failure`, only the path. */
static bool visit(walk *walk, nd_buffer *bytes, origin origin, nd_error *failure)
{
    nd_error no_memory;
    nd_source source = {
        .path = strdup(nd_buffer_text(&walk->path)),
        .bytes = *bytes,
        .packed = origin.archives + origin.compressors > 0,
        .date = origin.date,
    };
    *bytes = (nd_buffer){0};
    if (source.path == NULL || walk->path.failed) {
        (void)ND_FAIL_MEMORY(&no_memory);
        failure = &no_memory;
    }
    if (origin.size_on_host > 0 && failure == NULL) {
        source.file = nd_host_input(source.path, origin.size_on_host);
    }
    walk->visit_count++;
    bool goes_on = walk->plan.visit(&source, failure, walk->plan.context);
    nd_source_free(&source);
    return goes_on && failure != &no_memory;
}

static bool visit_failure(walk *walk, nd_error *error)
{
    nd_buffer nothing = {0};
    nd_error_prefix(error, "%s", nd_buffer_text(&walk->path));
    return visit(walk, &nothing, (origin){0}, error);
}

static bool walk_stream(walk *walk, nd_stream *stream, int64_t expected, origin origin)
{
    nd_error error;
    nd_buffer bytes = {0};
    bool goes_on = nd_stream_read_all(stream, expected, &bytes, &error)
                       ? walk_bytes(walk, &bytes, origin)
                       : visit_failure(walk, &error);
    nd_buffer_free(&bytes);
    return goes_on;
}

static bool leads_to(const char *folder, const char *path)
{
    size_t length = strlen(folder);
    return strncmp(folder, path, length) == 0 &&
           (path[length] == '\0' || path[length] == '/' || folder[length - 1] == '/');
}

static bool is_admitted(walk *walk)
{
    return walk->plan.admits == NULL ||
           walk->plan.admits(nd_buffer_text(&walk->path), walk->plan.context);
}

static bool walk_member(walk *walk, nd_archive_reader *reader, nd_member *member, origin origin)
{
    size_t length = walk->path.size;
    nd_buffer_printf(&walk->path, "/%s", nd_buffer_text(&member->name));
    const char *path = nd_buffer_text(&walk->path);
    bool is_on_the_way = walk->target != NULL && leads_to(path, walk->target);
    bool is_below = walk->target == NULL || leads_to(walk->target, path);
    bool goes_on = true;
    if (is_on_the_way || (is_below && is_admitted(walk))) {
        origin.was_named = is_on_the_way;
        origin.date = member->date;
        goes_on = walk_stream(walk, nd_archive_stream(reader), member->size, origin);
    }
    walk->path.size = length;
    return goes_on;
}

static bool check_nesting(unsigned depth, nd_error *error)
{
    return depth <= ND_MOST_NESTING ||
           ND_FAIL(error, ND_TOO_LARGE, "packed more than %d times over", ND_MOST_NESTING);
}

static bool walk_archive(walk *walk, nd_stream *packed, const nd_packing *packing, origin origin)
{
    nd_error error;
    origin.archives++;
    origin.compressors = 0;
    nd_archive_reader *reader =
        check_nesting(origin.archives, &error) ? nd_archive_open(packed, packing, &error) : NULL;
    if (reader == NULL) {
        return visit_failure(walk, &error);
    }
    nd_member member = {0};
    bool is_sound = true;
    bool goes_on = true;
    for (size_t count = 0; goes_on && is_sound; count++) {
        is_sound = nd_archive_next(reader, &member, &error);
        if (is_sound && member.is_past_end) {
            is_sound = packed->seek != NULL || nd_stream_drain(packed, &error);
            break;
        }
        if (is_sound && count == ND_MOST_MEMBERS) {
            is_sound = ND_FAIL(&error, ND_TOO_LARGE, "more than %d members", ND_MOST_MEMBERS);
        }
        goes_on = !is_sound || !member.is_file || walk_member(walk, reader, &member, origin);
    }
    nd_buffer_free(&member.name);
    nd_archive_stream(reader)->close(nd_archive_stream(reader));
    return is_sound ? goes_on : visit_failure(walk, &error);
}

/* A stream that cannot be read counts as plain: the failure comes again when it is read. */
static const nd_packing *peek(nd_stream *stream)
{
    nd_error ignored;
    nd_buffer head = {0};
    nd_stream_read_to(stream, ND_PACKING_HEAD_SIZE, &head, &ignored);
    const nd_packing *packing = nd_packing_detect(nd_buffer_span(&head));
    nd_buffer_free(&head);
    return packing;
}

/* A tar is read as it is unpacked, since it may be far larger than the limit for one file. */
static bool walk_compressed(walk *walk, nd_stream *packed, const nd_packing *packing, origin origin)
{
    nd_error error;
    origin.compressors++;
    nd_stream *stream = check_nesting(origin.compressors, &error)
                            ? nd_stream_decompress(packed, packing, &error)
                            : NULL;
    const nd_packing *inner = NULL;
    if (stream != NULL) {
        inner = peek(stream);
        stream->close(stream);
        packed->seek(packed, 0, SEEK_SET);
        stream = nd_stream_decompress(packed, packing, &error);
    }
    if (stream == NULL) {
        return visit_failure(walk, &error);
    }
    bool goes_on = inner != NULL && inner->kind == ND_PACKING_TAR
                       ? walk_archive(walk, stream, inner, origin)
                       : walk_stream(walk, stream, 0, origin);
    stream->close(stream);
    return goes_on;
}

static bool opens_as_archive(nd_stream *stored, const nd_packing *packing)
{
    nd_error ignored;
    nd_archive_reader *reader = nd_archive_open(stored, packing, &ignored);
    if (reader != NULL) {
        nd_archive_stream(reader)->close(nd_archive_stream(reader));
    }
    stored->seek(stored, 0, SEEK_SET);
    return reader != NULL;
}

static const nd_packing *packing_to_open(const walk *walk, nd_stream *stored, origin origin)
{
    const nd_packing *packing = walk->plan.unpacks_all || origin.was_named ? peek(stored) : NULL;
    stored->seek(stored, 0, SEEK_SET);
    if (packing == NULL ||
        (packing->kind != ND_PACKING_PROGRAM && packing->kind != ND_PACKING_FOREIGN)) {
        return packing;
    }
    /* These are files like any other, but to a search for what they hold. */
    bool is_searched = walk->plan.unpacks_all || walk->target != NULL;
    return is_searched && (packing->kind == ND_PACKING_FOREIGN || opens_as_archive(stored, packing))
               ? packing
               : NULL;
}

static bool walk_packed(walk *walk, nd_stream *stored, const nd_packing *packing, origin origin)
{
    return nd_packing_is_archive(packing) ? walk_archive(walk, stored, packing, origin)
                                          : walk_compressed(walk, stored, packing, origin);
}

static bool walk_bytes(walk *walk, nd_buffer *bytes, origin origin)
{
    nd_stored_stream stored = nd_stream_of_memory(nd_buffer_span(bytes));
    const nd_packing *packing = packing_to_open(walk, &stored.stream, origin);
    if (packing != NULL) {
        return walk_packed(walk, &stored.stream, packing, origin);
    }
    bool is_wanted = walk->target == NULL || leads_to(walk->target, nd_buffer_text(&walk->path));
    return !is_wanted || visit(walk, bytes, origin, NULL);
}

static bool visit_errno(walk *walk)
{
    nd_error error;
    nd_buffer nothing = {0};
    nd_error_set_errno(&error, nd_buffer_text(&walk->path));
    return visit(walk, &nothing, (origin){0}, &error);
}

static bool walk_plain_file(walk *walk, nd_stored_stream *stored, origin origin)
{
    if (!walk->plan.leaves_files || walk->target != NULL || stored->size == 0) {
        return walk_stream(walk, &stored->stream, stored->size, origin);
    }
    if (stored->size > ND_MOST_INPUT_BYTES) {
        nd_error error;
        nd_error_set(&error, ND_TOO_LARGE, "larger than the limit of %d MiB",
                     ND_MOST_INPUT_BYTES >> 20);
        return visit_failure(walk, &error);
    }
    origin.size_on_host = (size_t)stored->size;
    return visit(walk, &(nd_buffer){0}, origin, NULL);
}

static bool walk_file(walk *walk, int64_t size, origin origin)
{
    int file = nd_system_open(nd_buffer_text(&walk->path));
    if (file < 0) {
        return visit_errno(walk);
    }
    nd_stored_stream stored = nd_stream_of_file(file, size);
    const nd_packing *packing = packing_to_open(walk, &stored.stream, origin);
    bool goes_on = packing != NULL ? walk_packed(walk, &stored.stream, packing, origin)
                                   : walk_plain_file(walk, &stored, origin);
    close(file);
    return goes_on;
}

static bool walk_device(walk *walk, origin origin)
{
    nd_error error;
    nd_buffer bytes = {0};
    bool goes_on = nd_host_read(nd_buffer_text(&walk->path), ND_MOST_BYTES, &bytes, &error)
                       ? walk_bytes(walk, &bytes, origin)
                       : visit(walk, &bytes, origin, &error);
    nd_buffer_free(&bytes);
    return goes_on;
}

static bool walk_folder(walk *walk);

/* Pipes and devices could block, and a link to a folder could lead round in a circle. */
static bool walk_folder_entry(walk *walk)
{
    const char *path = nd_buffer_text(&walk->path);
    nd_host_status status = nd_host_examine(path);
    if (status.kind == ND_HOST_NOTHING) {
        return visit_errno(walk);
    }
    if (status.kind == ND_HOST_FOLDER) {
        return nd_system_is_link(path) || walk_folder(walk);
    }
    return status.kind != ND_HOST_FILE || walk_file(walk, status.size, (origin){0});
}

static bool walk_folder(walk *walk)
{
    nd_error error;
    nd_host_names list;
    size_t length = walk->path.size;
    if (!nd_host_list(length == 0 ? "." : nd_buffer_text(&walk->path), &list, &error)) {
        return visit(walk, &(nd_buffer){0}, (origin){0}, &error);
    }
    const char *slash = length == 0 || walk->path.data[length - 1] == '/' ? "" : "/";
    bool goes_on = true;
    for (size_t i = 0; goes_on && i < list.count; i++) {
        nd_buffer_printf(&walk->path, "%s%s", slash, list.names[i]);
        goes_on = !is_admitted(walk) || walk_folder_entry(walk);
        walk->path.size = length;
    }
    nd_host_names_free(&list);
    return goes_on;
}

/* Shortens the path until it names something of the host's: the rest lies inside an archive. */
static nd_host_status find_on_host(walk *walk, const char *path)
{
    nd_host_status status = nd_host_examine(path);
    while (status.kind == ND_HOST_NOTHING && errno == ENOTDIR) {
        const char *start = nd_buffer_text(&walk->path);
        const char *slash = strrchr(start, '/');
        if (slash == NULL) {
            break;
        }
        walk->path.size = (size_t)(slash - start);
        walk->target = path;
        status = nd_host_examine(nd_buffer_text(&walk->path));
    }
    return status;
}

static bool walk_named(walk *walk, const char *path)
{
    if (path[0] == '\0' && walk->plan.admits != NULL) {
        return walk_folder(walk);
    }
    origin named = {.was_named = true};
    nd_host_status status = find_on_host(walk, path);
    switch (status.kind) {
    case ND_HOST_NOTHING:
        return visit_errno(walk);
    case ND_HOST_FOLDER:
        return walk_folder(walk);
    case ND_HOST_FILE:
        return walk_file(walk, status.size, named);
    default:
        return walk_device(walk, named);
    }
}

bool nd_walk_from(const nd_walk *plan, const char *path)
{
    walk *walk = &(struct walk){.plan = *plan};
    nd_buffer_append_text(&walk->path, path);
    bool goes_on = walk_named(walk, path);
    if (walk->target != NULL && walk->visit_count == 0) {
        nd_error error;
        nd_error_set(&error, ND_NOT_FOUND, "no such member of %s", nd_buffer_text(&walk->path));
        walk->path.size = 0;
        nd_buffer_append_text(&walk->path, path);
        goes_on = visit_failure(walk, &error);
    }
    nd_buffer_free(&walk->path);
    return goes_on;
}

bool nd_source_walk(const char *path, nd_source_visitor *visit, void *context)
{
    return nd_walk_from(&(nd_walk){.visit = visit, .context = context, .unpacks_all = true}, path);
}

bool nd_source_list(const char *path, nd_source_visitor *visit, void *context)
{
    return nd_walk_from(&(nd_walk){.visit = visit, .context = context}, path);
}
