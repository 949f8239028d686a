/* rm, mv, mkdir and attr: changes to directory entries. */
#include "cli/entries.h"
#include "cli/file_verbs.h"

static bool check_unprotected(const cli_call *call, const nd_entry *entry, nd_error *error)
{
    return (entry->attributes & (ND_WRITE_PROTECTED | ND_DELETE_PROTECTED)) == 0 ||
           cli_has(call, &cli_force_option) ||
           ND_FAIL(error, ND_READ_ONLY, "is protected; --force goes ahead all the same");
}

/* A bare name or pattern reaches into every folder, which is more than most mean to delete. */
static bool check_reach(const cli_call *call, const char *pattern, const nd_entry_list *list,
                        nd_error *error)
{
    bool is_meant = strpbrk(pattern, "/:") != NULL || cli_has(call, &cli_force_option);
    for (size_t i = 1; !is_meant && i < list->count; i++) {
        if (strcmp(list->entries[i].folder, list->entries[0].folder) != 0) {
            return ND_FAIL(error, ND_AMBIGUOUS,
                           "%s: fits files in several folders or user areas; put one before it "
                           "(/ is the top), or use --force",
                           pattern);
        }
    }
    return true;
}

static cli_status check_patterns(const cli_call *call, const nd_image *image)
{
    nd_error error;
    cli_status status = CLI_DONE;
    for (size_t i = 1; status == CLI_DONE && i < call->argument_count; i++) {
        nd_entry_list list = {0};
        status =
            cli_choose(call, image, (cli_choice){.first_pattern = i, .pattern_count = 1}, &list);
        if (status == CLI_DONE && !check_reach(call, call->arguments[i], &list, &error)) {
            status = cli_fail_on(call, image, &error);
        }
        nd_entry_list_free(&list);
    }
    return status;
}

static cli_status remove_files(const cli_call *call, nd_image *image)
{
    nd_error error;
    nd_volume *volume = &image->volume;
    nd_entry_list list = {0};
    cli_status status = check_patterns(call, image);
    if (status == CLI_DONE) {
        status = cli_choose(call, image, (cli_choice){.first_pattern = 1}, &list);
    }
    /* Backwards, so that a folder's files go before it. */
    for (size_t i = list.count; status == CLI_DONE && i-- > 0;) {
        const nd_entry *entry = &list.entries[i];
        if (!check_unprotected(call, entry, &error) ||
            !volume->type.filesystem->remove(volume, entry, &error)) {
            cli_blame_entry(volume, entry, &error);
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

/* As on the host, the name of a folder means "into it". */
static bool name_target(const nd_volume *volume, const char *typed, const nd_entry *entry,
                        nd_entry *target, nd_error *error)
{
    nd_error ignored;
    nd_entry twin;
    *target = *entry;
    if (!nd_volume_name(volume, typed, target, error)) {
        return ND_FAIL_IN(error, "%s", typed);
    }
    if (nd_volume_find_twin(volume, target, &twin, &ignored) && twin.is_folder &&
        twin.handle != entry->handle) {
        *target = *entry;
        int length = snprintf(target->folder, sizeof target->folder, "%s%s%s", twin.folder,
                              twin.folder[0] == '\0' ? "" : "/", twin.name);
        return length < (int)sizeof target->folder ||
               ND_FAIL(error, ND_INVALID, "%s: lies too deep", typed);
    }
    return true;
}

static bool rename_entry(const cli_call *call, nd_volume *volume, const nd_entry *entry,
                         const nd_entry *target, nd_error *error)
{
    const nd_filesystem *filesystem = volume->type.filesystem;
    nd_entry twin;
    if (strcmp(entry->name, target->name) == 0 && strcmp(entry->folder, target->folder) == 0) {
        return true;
    }
    return filesystem->rename(volume, entry, target, error) ||
           (error->status == ND_EXISTS && cli_has(call, &cli_force_option) &&
            nd_volume_find_twin(volume, target, &twin, error) &&
            filesystem->remove(volume, &twin, error) &&
            filesystem->rename(volume, entry, target, error)) ||
           cli_blame_entry(volume, target, error);
}

static cli_status move_file(const cli_call *call, nd_image *image)
{
    nd_error error;
    nd_entry entry;
    nd_entry target;
    nd_volume *volume = &image->volume;
    bool done =
        cli_find(call, volume, call->arguments[1], &entry, &error) &&
        (check_unprotected(call, &entry, &error) || cli_blame_entry(volume, &entry, &error)) &&
        name_target(volume, call->arguments[2], &entry, &target, &error) &&
        rename_entry(call, volume, &entry, &target, &error);
    if (done) {
        cli_warn_of_name(call, volume, &target);
    }
    return done ? CLI_DONE : cli_fail_on(call, image, &error);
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

static bool make_folder(const cli_call *call, nd_volume *volume, const char *typed, nd_error *error)
{
    const nd_filesystem *filesystem = volume->type.filesystem;
    if (filesystem->make_folder == NULL) {
        return ND_FAIL(error, ND_UNSUPPORTED, "%s has no subdirectories", filesystem->title);
    }
    nd_entry folder = {.is_folder = true, .date = volume->today};
    nd_buffer path = {0};
    nd_buffer_append_text(&path, typed);
    path.size -= path.size > 0 && path.data[path.size - 1] == '/';
    bool done = nd_volume_name(volume, nd_buffer_text(&path), &folder, error) &&
                filesystem->make_folder(volume, &folder, error);
    nd_buffer_free(&path);
    if (done) {
        cli_warn_of_name(call, volume, &folder);
    }
    return done || ND_FAIL_IN(error, "%s", typed);
}

static cli_status make_folders(const cli_call *call, nd_image *image)
{
    nd_error error;
    for (size_t i = 1; i < call->argument_count; i++) {
        if (!make_folder(call, &image->volume, call->arguments[i], &error)) {
            return cli_fail_on(call, image, &error);
        }
    }
    return CLI_DONE;
}

static cli_status make_directory(const cli_call *call)
{
    return cli_with_image(call, ND_ACCESS_WRITE, make_folders);
}

const cli_verb cli_mkdir_verb = {
    .name = "mkdir",
    .arguments = "IMAGE NAME...",
    .summary = "make subdirectories on a UFD-DOS disk",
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
        if (!filesystem->set_attributes(volume, entry, (entry->attributes & ~clear) | set,
                                        &error)) {
            cli_blame_entry(volume, entry, &error);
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
