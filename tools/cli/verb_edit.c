/* rm, mv, mkdir and attr: changes to directory entries. */
#include "cli/entries.h"
#include "cli/file_verbs.h"

static cli_status remove_files(const cli_call *call, nd_image *image)
{
    nd_error error;
    nd_entry_list list = {0};
    unsigned flags = cli_file_flags(call);
    /* A bare name or pattern reaches into every folder, which is more than most mean to delete. */
    cli_choice choice = {.first_pattern = 1, .in_one_folder = (flags & ND_FILE_FORCE) == 0};
    cli_status status = cli_choose(call, image, choice, &list);
    /* Backwards, so that a folder's files go before it. */
    for (size_t i = list.count; status == CLI_DONE && i-- > 0;) {
        if (!nd_file_remove(&image->volume, &list.entries[i], flags, &error)) {
            status = cli_fail_on(call, image, &error);
        }
    }
    nd_entry_list_free(&list);
    return status;
}

static cli_status rm(const cli_call *call)
{
    return cli_with_image(call, ND_ACCESS_WRITE, remove_files);
}

const cli_verb cli_rm_verb = {
    .name = "rm",
    .arguments = "IMAGE PATTERN...",
    .summary = "delete files and empty subdirectories",
    .details = "If one cannot be deleted, none is. A protected file needs --force.",
    .examples = "put disk.dsk notes.txt --as notes.bak\n"
                "rm disk.dsk '*.bak'\n",
    .options = (const cli_option *const[]){&cli_force_option, &cli_charset_option, &cli_user_option,
                                           CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 2,
    .most_arguments = CLI_ANY_NUMBER,
    .run = rm,
};

static cli_status move_file(const cli_call *call, nd_image *image)
{
    nd_error error;
    nd_entry entry;
    nd_report report = {0};
    bool done = cli_find(call, &image->volume, call->arguments[1], &entry, &error) &&
                nd_file_rename(&image->volume, &entry, call->arguments[2], cli_file_flags(call),
                               &report, &error);
    return cli_conclude(call, image, done, &report, &error);
}

static cli_status mv(const cli_call *call)
{
    return cli_with_image(call, ND_ACCESS_WRITE, move_file);
}

const cli_verb cli_mv_verb = {
    .name = "mv",
    .arguments = "IMAGE NAME NEW_NAME",
    .summary = "rename a file, or move it to another subdirectory or user area",
    .details =
        "A bare NEW_NAME stays in the file's folder. SUB/, 3: or / moves it and keeps its name.",
    .examples = "put disk.dsk notes.txt --as draft.txt\n"
                "mv disk.dsk draft.txt final.txt\n",
    .options = (const cli_option *const[]){&cli_force_option, &cli_charset_option, &cli_user_option,
                                           CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 3,
    .most_arguments = 3,
    .run = mv,
};

static cli_status make_folders(const cli_call *call, nd_image *image)
{
    nd_error error;
    nd_report report = {0};
    bool done = true;
    for (size_t i = 1; done && i < call->argument_count; i++) {
        done = nd_file_make_folder(&image->volume, call->arguments[i], &report, &error);
    }
    return cli_conclude(call, image, done, &report, &error);
}

static cli_status make_directory(const cli_call *call)
{
    return cli_with_image(call, ND_ACCESS_WRITE, make_folders);
}

const cli_verb cli_mkdir_verb = {
    .name = "mkdir",
    .arguments = "IMAGE NAME...",
    .summary = "make subdirectories, as UFD-DOS has them or HIER on FLEX",
    .examples = "mkdir disk.dsk games games/old\n",
    .options = (const cli_option *const[]){&cli_charset_option, CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 2,
    .most_arguments = CLI_ANY_NUMBER,
    .run = make_directory,
};

static const cli_option set_option = {
    .name = "set", .value = "LIST", .help = "attributes to set, divided by commas"};
static const cli_option clear_option = {
    .name = "clear", .value = "LIST", .help = "attributes to clear"};

static bool collect_attributes(const cli_call *call, const cli_option *option,
                               const nd_filesystem *filesystem, unsigned *attributes,
                               nd_error *error)
{
    for (size_t i = 0; i < call->given_count; i++) {
        if (call->given[i].option == option &&
            !cli_parse_attributes(call->given[i].value, filesystem, attributes, error)) {
            return false;
        }
    }
    return true;
}

static cli_status change_attributes(const cli_call *call, nd_image *image)
{
    nd_error error;
    nd_volume *volume = &image->volume;
    const nd_filesystem *filesystem = volume->type.filesystem;
    unsigned set = 0;
    unsigned clear = 0;
    if (!collect_attributes(call, &set_option, filesystem, &set, &error) ||
        !collect_attributes(call, &clear_option, filesystem, &clear, &error)) {
        return cli_fail_on(call, image, &error);
    }
    nd_entry_list list = {0};
    cli_status status = cli_choose(call, image, (cli_choice){.first_pattern = 1}, &list);
    for (size_t i = 0; status == CLI_DONE && i < list.count; i++) {
        const nd_entry *entry = &list.entries[i];
        if (!nd_file_set_attributes(volume, entry, (entry->attributes & ~clear) | set, &error)) {
            status = cli_fail_on(call, image, &error);
        }
    }
    nd_entry_list_free(&list);
    return status;
}

static cli_status attr(const cli_call *call)
{
    return cli_has(call, &set_option) || cli_has(call, &clear_option)
               ? cli_with_image(call, ND_ACCESS_WRITE, change_attributes)
               : cli_with_image(call, ND_ACCESS_READ, cli_list_in_full);
}

const cli_verb cli_attr_verb = {
    .name = "attr",
    .arguments = "IMAGE PATTERN...",
    .summary = "show or change the attributes of files",
    .details = "They are write-protected (w), delete-protected (d), read-protected (r), hidden (h) "
               "and archived (a), as far as the file system has them. Hidden is FLEX's catalogue "
               "protection and CP/M's system flag.",
    .examples = "attr disk.dsk notes.txt --set write-protected\n"
                "attr disk.dsk '*' --clear w\n",
    .options =
        (const cli_option *const[]){&set_option, &clear_option, &cli_json_option,
                                    &cli_charset_option, &cli_user_option, CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 2,
    .most_arguments = CLI_ANY_NUMBER,
    .run = attr,
};
