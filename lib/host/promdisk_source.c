/* From a path to the programs, disks and sets that it stands for. */
#include "host/promdisk.h"

#include "base/path.h"
#include "base/text.h"
#include "host/file.h"
#include "host/source.h"
#include "ops/image.h"
#include "ops/promdisk.h"

#include <stdlib.h>

static const char order_file[] = ".promdisk-order";

typedef struct taking {
    const nd_promdisk_intake *intake;
    const char *path; /* as it was given */
    bool is_flex;
    bool is_missing; /* on the host, so it may lie inside a disk or a set */
    bool saw_chip;
    nd_buffer done; /* paths that are not to be visited, each between two line feeds */
    nd_report report;
    nd_error *error;
} taking;

/* Passes on what has been reported about a source, and puts its path before a failure. */
static bool conclude(taking *taking, const char *path, bool done)
{
    if (taking->report.count > 0) {
        taking->intake->tell(path, &taking->report, taking->intake->context);
    }
    nd_report_free(&taking->report);
    return done ||
           ND_FAIL_IN(taking->error, "%s%s", path, taking->is_flex ? ": for socket 13" : "");
}

/* False, with nothing done, if the source is no disk. Else `*done` is the result. */
static bool try_disk(taking *taking, const nd_source *source, const char *name, bool *done)
{
    nd_image image;
    nd_error ignored;
    if (!nd_image_open_memory(&image, source->path, nd_buffer_span(&source->bytes),
                              &(nd_image_options){0}, &ignored)) {
        return false;
    }
    if (image.report.count > 0) {
        taking->intake->tell(source->path, &image.report, taking->intake->context);
    }
    nd_promdisk_job *job = taking->intake->job;
    *done =
        taking->is_flex
            ? nd_promdisk_take_disk_flex(job, &image.volume, name, &taking->report, taking->error)
            : nd_promdisk_take_disk(job, &image.volume, name, &taking->report, taking->error);
    nd_image_close(&image);
    return true;
}

/* A disk is tried first: its boot sector may well begin as a binary file does. */
static bool take_source(taking *taking, const nd_source *source)
{
    nd_promdisk_job *job = taking->intake->job;
    nd_span bytes = nd_buffer_span(&source->bytes);
    bool done = true;
    if (try_disk(taking, source, NULL, &done)) {
        return conclude(taking, source->path, done);
    }
    if (taking->is_flex) {
        done = nd_promdisk_take_flex(job, bytes, &taking->report, taking->error);
    } else if (strcmp(source->path, taking->path) == 0 || nd_promdisk_is_program(bytes)) {
        done = nd_promdisk_take_file(job, nd_path_name(source->path), bytes, &taking->report,
                                     taking->error);
    } else {
        nd_report_add(&taking->report, ND_NOTE, "skipped", NULL,
                      "skipped: not a program or a FLEX disk");
    }
    return conclude(taking, source->path, done);
}

static bool take_set(taking *taking, const char *path, const nd_promdisk *set, const char *name)
{
    return conclude(
        taking, path,
        nd_promdisk_take_set(taking->intake->job, set, name, &taking->report, taking->error));
}

/* Takes `name` from what is at `holder`. False, with nothing done, if that is no set or disk. */
static bool try_holder(taking *taking, const char *holder, const char *name, bool *done)
{
    nd_error ignored;
    nd_promdisk set = {0};
    if (nd_promdisk_load(holder, &set, &ignored)) {
        *done = take_set(taking, holder, &set, taking->is_flex ? "FLEX.SYS" : name);
        nd_promdisk_free(&set);
        return true;
    }
    nd_source source;
    if (!nd_source_read(holder, NULL, NULL, &source, &ignored)) {
        return false;
    }
    bool is_disk = try_disk(taking, &source, name, done);
    nd_source_free(&source);
    *done = is_disk && conclude(taking, holder, *done);
    return is_disk;
}

/* Takes the path as DISK/NAME or SET/NAME. If it is neither, the error stays as it is. */
static bool take_inner(taking *taking)
{
    const char *name = nd_path_name(taking->path);
    if (name == taking->path || name[0] == '\0') {
        return false;
    }
    nd_buffer holder = {0};
    nd_buffer_append(&holder, taking->path, (size_t)(name - 1 - taking->path));
    bool done = false;
    try_holder(taking, nd_buffer_text(&holder), name, &done);
    nd_buffer_free(&holder);
    return done;
}

static bool is_done(taking *taking, const char *path)
{
    nd_buffer line = {0};
    nd_buffer_printf(&line, "\n%s\n", path);
    bool found = !line.failed && strstr(nd_buffer_text(&taking->done), nd_buffer_text(&line));
    nd_buffer_free(&line);
    return found;
}

static bool visit(nd_source *source, const nd_error *failure, void *context)
{
    taking *taking = context;
    bool is_given = strcmp(source->path, taking->path) == 0;
    if (failure != NULL) {
        *taking->error = *failure;
        taking->is_missing = is_given && failure->status == ND_NOT_FOUND;
        return false;
    }
    const char *name = nd_path_name(source->path);
    if (!is_given && nd_promdisk_socket_of(name) < ND_PROMDISK_SOCKETS) {
        taking->saw_chip = true;
        return true;
    }
    return strcmp(name, order_file) == 0 || is_done(taking, source->path) ||
           take_source(taking, source);
}

static const char *join(nd_buffer *path, const char *folder, nd_span name)
{
    path->size = 0;
    nd_buffer_printf(path, "%s%s%.*s", folder, nd_path_name(folder)[0] == '\0' ? "" : "/",
                     (int)name.size, (const char *)name.data);
    return nd_buffer_text(path);
}

/* Takes the files that a folder's order names. One that is gone or unreadable is left to the walk.
 */
static bool take_in_order(taking *taking)
{
    nd_error ignored;
    nd_buffer path = {0};
    nd_buffer order = {0};
    bool has_order = nd_host_read(join(&path, taking->path, nd_span_of_text(order_file)),
                                  ND_MOST_BYTES, &order, &ignored);
    nd_span rest = nd_buffer_span(&order);
    nd_span name;
    bool done = true;
    while (has_order && done && nd_text_next_word(&rest, "/\r\n", &name)) {
        nd_source source;
        if (nd_source_read(join(&path, taking->path, name), NULL, NULL, &source, &ignored)) {
            done = visit(&source, NULL, taking);
            nd_buffer_printf(&taking->done, "\n%s\n", source.path);
            nd_source_free(&source);
        }
    }
    nd_buffer_free(&order);
    nd_buffer_free(&path);
    return done && nd_buffer_check(&taking->done, taking->error);
}

/* Chips come last, so that programs which lie beside them go before those that they hold. */
static bool take_chips(taking *taking)
{
    nd_promdisk set = {0};
    if (nd_promdisk_load(taking->path, &set, taking->error)) {
        bool done = take_set(taking, taking->path, &set, NULL);
        nd_promdisk_free(&set);
        return done;
    }
    if (taking->error->status != ND_NOT_FOUND) {
        return false;
    }
    nd_report_add(&taking->report, ND_NOTE, "skipped", NULL,
                  "a set below it is skipped; name the set's own folder to take it");
    return conclude(taking, taking->path, true);
}

bool nd_promdisk_take_path(const nd_promdisk_intake *intake, const char *path, nd_error *error)
{
    taking taking = {.intake = intake, .path = path, .error = error};
    size_t taken = intake->job->taken;
    bool done = take_in_order(&taking) && nd_source_walk(path, visit, &taking);
    nd_buffer_free(&taking.done);
    if (taking.is_missing) {
        done = take_inner(&taking);
    } else if (done && taking.saw_chip) {
        done = take_chips(&taking);
    }
    if (!done || intake->job->taken > taken) {
        return done;
    }
    nd_report_add(&taking.report, ND_NOTE, "no-commands", NULL, "has no command that can be used");
    return conclude(&taking, path, true);
}

bool nd_promdisk_take_flex_path(const nd_promdisk_intake *intake, const char *path, nd_error *error)
{
    taking taking = {.intake = intake, .path = path, .is_flex = true, .error = error};
    bool done = false;
    if (nd_promdisk_is_folder(path) && try_holder(&taking, path, NULL, &done)) {
        return done;
    }
    nd_source source;
    if (!nd_source_read(path, NULL, NULL, &source, error)) {
        return error->status == ND_NOT_FOUND && take_inner(&taking);
    }
    done = take_source(&taking, &source);
    nd_source_free(&source);
    return done;
}

bool nd_promdisk_leave_order(const char *folder, const nd_promdisk_listing *listing,
                             nd_error *error)
{
    nd_buffer order = {0};
    bool is_sorted = true;
    char names[2][ND_PROMDISK_FILE_NAME_SIZE] = {"", ""};
    for (size_t i = 0; i < listing->count; i++) {
        nd_promdisk_file_at(listing, i, names[i % 2]);
        is_sorted = is_sorted && strcmp(names[(i + 1) % 2], names[i % 2]) < 0;
        nd_buffer_printf(&order, "%s\n", names[i % 2]);
    }
    nd_buffer path = {0};
    const char *file = join(&path, folder, nd_span_of_text(order_file));
    bool done = nd_buffer_check(&order, error) && nd_buffer_check(&path, error);
    /* One that an earlier set left is brought up to date. */
    if (done && (!is_sorted || nd_host_same_file(file, file))) {
        done = nd_host_write(file, nd_buffer_span(&order), true, error);
    }
    nd_buffer_free(&path);
    nd_buffer_free(&order);
    return done;
}
