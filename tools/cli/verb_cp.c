/* cp: from one disk to another. */
#include "cli/extract.h"
#include "cli/file_verbs.h"
#include "cli/store.h"

static const cli_option to_type_option = {.name = "to-type",
                                          .value = "NAME",
                                          .help =
                                              "the type of TO_IMAGE; --type is that of FROM_IMAGE"};

static bool describe(cli_store *store, const nd_volume *from, nd_entry *entry, nd_error *error)
{
    const nd_filesystem *filesystem = store->volume->type.filesystem;
    if (filesystem != from->type.filesystem || cli_has(store->call, &cli_text_option)) {
        entry->is_random = false;
        entry->native = 0;
    }
    entry->attributes &= filesystem->attributes;
    if (!nd_date_is_valid(entry->date) && filesystem != from->type.filesystem) {
        entry->date = store->volume->today;
    }
    char folders[ND_SHOWN_PATH_SIZE];
    if (entry->is_folder) {
        nd_entry_show(entry, ND_CHARSET_ASCII, folders);
    } else {
        nd_charset_show_name(ND_CHARSET_ASCII, entry->folder, folders, sizeof folders);
    }
    return cli_store_place(store, folders, entry, error) &&
           (entry->is_folder || cli_store_rename(store, entry, error));
}

static bool store_copy(cli_store *store, const nd_volume *from, nd_entry entry, nd_span bytes,
                       nd_error *error)
{
    nd_buffer text = {0};
    bool done = describe(store, from, &entry, error);
    if (done && !entry.is_folder && cli_has(store->call, &cli_text_option)) {
        done = nd_volume_encode_text(store->volume, bytes, &text, error) ||
               cli_blame_entry(from, &entry, error);
        bytes = nd_buffer_span(&text);
    }
    done = done && (entry.is_folder || cli_store_file(store, &entry, bytes, error));
    nd_buffer_free(&text);
    return done;
}

static cli_status copy_file(cli_store *store, const nd_image *from, const nd_image *to,
                            const nd_entry *entry)
{
    nd_error error;
    nd_buffer bytes = {0};
    cli_status status = CLI_DONE;
    if (!cli_read_file(store->call, &from->volume, entry, &bytes, &error)) {
        cli_say(store->call, "%s: %s; not copied", from->source.path, error.message);
        status = error.status == ND_DAMAGED ? CLI_NO : CLI_FAILED;
    } else if (!store_copy(store, &from->volume, *entry, nd_buffer_span(&bytes), &error)) {
        status = cli_fail_on(store->call, to, &error);
    }
    nd_buffer_free(&bytes);
    return status;
}

static cli_status copy_files(const cli_call *call, const nd_image *from, nd_image *to)
{
    nd_error error;
    nd_entry_list list = {0};
    cli_store store = {.call = call, .volume = &to->volume};
    cli_choice choice = {.first_pattern = 2, .with_contents = true};
    cli_status status = cli_choose(call, from, choice, &list);
    for (size_t i = 0; status != CLI_FAILED && i < list.count; i++) {
        if (!list.entries[i].is_housekeeping) {
            status = cli_worst(status, copy_file(&store, from, to, &list.entries[i]));
        }
    }
    if (status == CLI_DONE) {
        cli_warn_if_damaged(call, from);
    }
    if (status != CLI_FAILED && !nd_image_save(to, true, &error)) {
        status = cli_fail(call, &error);
    }
    cli_store_free(&store);
    nd_entry_list_free(&list);
    return status;
}

static cli_status cp(const cli_call *call)
{
    nd_error error;
    nd_image from;
    nd_image to;
    nd_image_options options = {.access = ND_ACCESS_WRITE};
    if (!cli_hints(call, &options.hints, &error) ||
        !cli_open(call, call->arguments[0], ND_ACCESS_READ, &from, &error)) {
        return cli_fail(call, &error);
    }
    options.hints.type = cli_value(call, &to_type_option);
    cli_status status = CLI_FAILED;
    if (cli_open_with(call, call->arguments[1], &options, &to, &error)) {
        status = copy_files(call, &from, &to);
        nd_image_close(&to);
    } else {
        cli_fail(call, &error);
    }
    nd_image_close(&from);
    return status;
}

const cli_verb cli_cp_verb = {
    .name = "cp",
    .arguments = "FROM_IMAGE TO_IMAGE [PATTERN]...",
    .summary = "copy files from one disk to another",
    .details = "With no pattern, every file. Dates, attributes and the structure of random files "
               "are kept. A file that cannot be read whole is left out, with exit status 1.",
    .examples = "format copy.dsk --type {type}\n"
                "cp disk.dsk copy.dsk '*.txt'\n",
    .options = (const cli_option *const[]){&cli_as_option, &cli_text_option, &cli_charset_option,
                                           &cli_user_option, &cli_force_option, CLI_IMAGE_OPTIONS,
                                           &to_type_option, NULL},
    .least_arguments = 2,
    .most_arguments = CLI_ANY_NUMBER,
    .run = cp,
};
