#include "cli/each.h"

#include "base/text.h"
#include "cli/collection.h"
#include "cli/host_names.h"
#include "cli/output.h"
#include "host/file.h"

const cli_option cli_each_option = {
    .name = "each", .help = "every argument is an image, or a folder or archive of them; needs -C"};
const cli_option cli_directory_option = {
    .name = "directory",
    .letter = 'C',
    .value = "DIR",
    .help = "put the results in DIR, which is made if need be",
};

typedef struct batch {
    const cli_call *call;
    const char *folder;
    const char *extension;
    cli_each_work *work;
    cli_host_names names;
    nd_charset charset;
    size_t counts[CLI_FAILED + 1];
} batch;

/* Where the last extension starts, or the end. */
static size_t stem_length(nd_buffer *path)
{
    const char *name = nd_path_name(nd_buffer_text(path));
    const char *dot = strrchr(name, '.');
    return dot == NULL || dot == name ? path->size : path->size - strlen(dot);
}

/* ONE.DSK.GZ becomes ONE.IMD; if that is taken, ONE.DSK.GZ.IMD, and then ONE.DSK.GZ#2.IMD. */
static bool name_result(batch *batch, const char *below, nd_buffer *name, nd_error *error)
{
    bool is_new = false;
    for (unsigned attempt = batch->extension == NULL ? 1 : 0; !is_new; attempt++) {
        name->size = 0;
        cli_append_host_path(name, below);
        if (attempt == 0) {
            if (nd_text_has_word("gz bz2 xz zst", nd_path_extension(below))) {
                name->size = stem_length(name);
            }
            name->size = stem_length(name);
        } else if (attempt > 1) {
            nd_buffer_printf(name, "#%u", attempt);
        }
        if (batch->extension != NULL) {
            nd_buffer_printf(name, ".%s", batch->extension);
        }
        if (!cli_take_host_path(&batch->names, name, &is_new, error)) {
            return false;
        }
    }
    return true;
}

/* Whether a path, or a folder of it from -C down, is one of the arguments. */
static bool is_being_read(const batch *batch, nd_buffer *path)
{
    const cli_call *call = batch->call;
    nd_buffer start = {0};
    bool is_read = false;
    for (size_t end = strlen(batch->folder); !is_read && end <= path->size; end++) {
        if (end < path->size && path->data[end] != '/') {
            continue;
        }
        start.size = 0;
        nd_buffer_append(&start, path->data, end);
        for (size_t i = 0; !is_read && i < call->argument_count; i++) {
            is_read = start.failed || nd_host_same_file(nd_buffer_text(&start), call->arguments[i]);
        }
    }
    nd_buffer_free(&start);
    return is_read;
}

static bool make_room(const batch *batch, nd_buffer *path, nd_error *error)
{
    const char *text = nd_buffer_text(path);
    if (nd_host_exists(text) && cli_has(batch->call, &cli_force_option) &&
        is_being_read(batch, path)) {
        return ND_FAIL(error, ND_INVALID, "%s: is among what is being read; choose another folder",
                       text);
    }
    nd_buffer parent = {0};
    nd_buffer_append(&parent, text, (size_t)(nd_path_name(text) - text));
    bool done =
        nd_buffer_check(&parent, error) && nd_host_make_folder(nd_buffer_text(&parent), error);
    nd_buffer_free(&parent);
    return done;
}

static cli_status work_on(batch *batch, const cli_item *item)
{
    nd_error error;
    nd_buffer name = {0};
    nd_buffer path = {0};
    bool has_place = name_result(batch, item->below, &name, &error);
    nd_buffer_printf(&path, "%s/%s", batch->folder, nd_buffer_text(&name));
    has_place = has_place && nd_buffer_check(&path, &error) && make_room(batch, &path, &error);
    if (cli_has(batch->call, &cli_charset_option)) {
        item->image->volume.charset = batch->charset;
    }
    cli_warn(batch->call, item->path, &item->image->report);
    cli_status status = has_place ? batch->work(batch->call, item->image, nd_buffer_text(&path))
                                  : cli_fail(batch->call, &error);
    if (status != CLI_FAILED) {
        cli_progress_end();
        cli_print_safely(stdout, item->path);
        fputs(" -> ", stdout);
        cli_print_safely(stdout, nd_buffer_text(&path));
        putchar('\n');
    }
    nd_buffer_free(&name);
    nd_buffer_free(&path);
    return status;
}

/* A bad image only makes the answer no; a result that cannot be written is a failure. */
static cli_status do_item(const cli_item *item, void *context)
{
    batch *batch = context;
    const nd_image *image = item->image;
    if (image == NULL || !(batch->extension == NULL ? image->has_volume : image->has_geometry)) {
        cli_item_say(item, ": %s",
                     image == NULL ? item->failure->message : image->no_volume.message);
        batch->counts[CLI_FAILED]++;
        return CLI_NO;
    }
    cli_status status = work_on(batch, item);
    batch->counts[status]++;
    return status;
}

cli_status cli_each(const cli_call *call, const char *extension, cli_each_work *work)
{
    nd_error error;
    const char *charset = cli_value(call, &cli_charset_option);
    batch batch = {
        .call = call,
        .folder = cli_value(call, &cli_directory_option),
        .extension = extension,
        .work = work,
    };
    if (batch.folder == NULL || batch.folder[0] == '\0') {
        return cli_misuse(call, "--each needs a folder for the results; give it with -C");
    }
    if (charset != NULL && !nd_charset_find(charset, &batch.charset, &error)) {
        return cli_fail(call, &error);
    }
    cli_collection collection = {
        .work = do_item,
        .context = &batch,
        .output = batch.folder,
        .takes_libraries = extension == NULL,
        .takes_inner_disks = extension != NULL,
        .is_serial = true,
    };
    cli_status status = cli_work_through(call, 0, &collection);
    cli_host_names_free(&batch.names);
    size_t total = batch.counts[CLI_DONE] + batch.counts[CLI_NO] + batch.counts[CLI_FAILED];
    cli_say(call, "%zu image%s: %zu done, %zu with damage, %zu failed", total,
            total == 1 ? "" : "s", batch.counts[CLI_DONE], batch.counts[CLI_NO],
            batch.counts[CLI_FAILED]);
    return total == 0 ? cli_worst(status, CLI_NO) : status;
}
