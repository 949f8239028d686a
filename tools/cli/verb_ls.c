/* ls: the files of a disk. */
#include "cli/entries.h"
#include "cli/file_verbs.h"
#include "ops/catalog.h"

static const cli_option long_option = {
    .name = "long", .letter = 'l', .help = "with attributes, size, date and content"};
static const cli_option deleted_option = {
    .name = "deleted", .help = "the deleted files instead, and whether their data is still whole"};

static const char *remark_on(const nd_entry *entry)
{
    if (entry->is_deleted) {
        return entry->is_whole ? "whole" : "overwritten";
    }
    return entry->is_random ? "random" : "";
}

static void print_entry(const cli_call *call, const nd_volume *volume, const nd_entry *entry,
                        bool in_full, cli_table *table)
{
    char shown[ND_SHOWN_PATH_SIZE];
    if (cli_has(call, &cli_json_option)) {
        cli_json json = cli_json_begin(stdout);
        cli_entry_json(&json, volume, entry, nd_catalog_content(volume, entry));
        cli_json_end(&json);
    } else if (in_full) {
        cli_entry_row(table, volume, entry, remark_on(entry), nd_catalog_content(volume, entry));
    } else {
        printf("%s%s\n", nd_entry_show(entry, volume->charset, shown), entry->is_folder ? "/" : "");
    }
}

static cli_status list_files(const cli_call *call, const nd_image *image, bool in_full)
{
    nd_entry_list list = {0};
    cli_choice choice = {
        .first_pattern = 1, .with_contents = true, .deleted = cli_has(call, &deleted_option)};
    cli_status status = cli_choose(call, image, choice, &list);
    cli_table table = {.columns = CLI_ENTRY_COLUMNS};
    for (size_t i = 0; i < list.count; i++) {
        print_entry(call, &image->volume, &list.entries[i], in_full, &table);
    }
    cli_table_print(&table, stdout);
    nd_entry_list_free(&list);
    if (status == CLI_DONE) {
        cli_warn_if_damaged(call, image);
    }
    return status;
}

cli_status cli_list_in_full(const cli_call *call, nd_image *image)
{
    return list_files(call, image, true);
}

static cli_status ls(const cli_call *call)
{
    bool in_full = cli_has(call, &long_option) || cli_has(call, &deleted_option);
    nd_error error;
    nd_image image;
    nd_image_options options;
    if (!cli_image_options(call, ND_ACCESS_READ_FILES, &options, &error)) {
        return cli_fail(call, &error);
    }
    options.hints.for_names = !in_full && !cli_has(call, &cli_json_option);
    if (!cli_open_with(call, call->arguments[0], &options, &image, &error)) {
        return cli_fail(call, &error);
    }
    cli_status status = cli_worst(list_files(call, &image, in_full), cli_status_of_opening(&image));
    nd_image_close(&image);
    return status;
}

const cli_verb cli_ls_verb = {
    .name = "ls",
    .arguments = "IMAGE [PATTERN]...",
    .summary = "list the files of a disk or library",
    .details =
        "Lists all user areas and subdirectories. A pattern may hold * and ?, and matches in "
        "any letter case and in either spelling of the national letters. The attributes "
        "are write-protected (w), delete-protected (d), read-protected (r), hidden (h) and "
        "archived (a).",
    .examples = "ls disk.dsk -l\n"
                "ls disk.dsk '*.txt' --json\n",
    .options =
        (const cli_option *const[]){&long_option, &deleted_option, &cli_json_option,
                                    &cli_charset_option, &cli_user_option, CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 1,
    .most_arguments = CLI_ANY_NUMBER,
    .run = ls,
};
