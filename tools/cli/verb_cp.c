/* cp: from one disk to another. */
#include "cli/entries.h"
#include "cli/file_verbs.h"

static const cli_option to_type_option = {.name = "to-type",
                                          .value = "NAME",
                                          .help =
                                              "the type of TO_IMAGE; --type is that of FROM_IMAGE"};

static cli_status copy_list(const cli_call *call, const nd_image *from, const nd_entry_list *list,
                            nd_image *to)
{
    nd_error error;
    nd_report losses = {0};
    nd_report report = {0};
    char as[CLI_PATH_SIZE];
    nd_store store = {
        .volume = &to->volume, .flags = cli_file_flags(call), .as = as, .report = &report};
    bool done = cli_user_path(call, &to->volume, cli_value(call, &cli_as_option), as, &error);
    for (size_t i = 0; done && i < list->count; i++) {
        done = nd_store_copy(&store, &from->volume, &list->entries[i], &losses, &error);
    }
    done = done && nd_store_finish(&store, &error);
    nd_store_free(&store);
    cli_status status = cli_conclude(call, from, true, &losses, &error);
    return cli_worst(status, cli_conclude(call, to, done, &report, &error));
}

static cli_status copy_files(const cli_call *call, const nd_image *from, nd_image *to)
{
    nd_error error;
    nd_entry_list list = {0};
    cli_choice choice = {.first_pattern = 2, .with_contents = true};
    cli_status status = cli_choose(call, from, choice, &list);
    if (status != CLI_FAILED) {
        status = cli_worst(status, copy_list(call, from, &list, to));
    }
    nd_entry_list_free(&list);
    if (status == CLI_DONE) {
        cli_warn_if_damaged(call, from);
    }
    if (status != CLI_FAILED && !nd_image_save(to, true, &error)) {
        return cli_fail(call, &error);
    }
    return status;
}

static cli_status cp(const cli_call *call)
{
    nd_error error;
    nd_image from;
    nd_image to;
    nd_image_options options = {.access = ND_ACCESS_WRITE};
    if (!cli_hints(call, &options.hints, &error) ||
        !cli_open(call, call->arguments[0], ND_ACCESS_READ_FILES, &from, &error)) {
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
