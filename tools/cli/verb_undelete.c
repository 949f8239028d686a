/* undelete: bringing a deleted file back. */
#include "cli/entries.h"
#include "cli/file_verbs.h"

static const cli_option nth_option = {
    .name = "nth",
    .value = "N",
    .help = "which of several deleted files with this name, counting from 1 in ls --deleted",
};

static cli_status bring_back(const cli_call *call, nd_image *image)
{
    nd_error error;
    nd_entry entry;
    nd_volume *volume = &image->volume;
    const char *as = cli_value(call, &cli_as_option);
    char path[CLI_PATH_SIZE];
    uint32_t nth = 0;
    if (!cli_user_path(call, volume, call->arguments[1], path, &error) ||
        !cli_number(call, &nth_option, UINT16_MAX, &nth, &error) ||
        !nd_file_undelete(volume, path, nth, as == NULL ? "" : as, cli_file_flags(call), &entry,
                          &error)) {
        nd_error_prefix(&error, "%s", call->arguments[1]);
        return cli_fail_on(call, image, &error);
    }
    char shown[ND_SHOWN_PATH_SIZE];
    printf("%s: %s\n", nd_entry_show(&entry, volume->charset, shown),
           entry.is_whole ? "back, whole" : "back in part; the rest had been overwritten");
    return entry.is_whole ? CLI_DONE : CLI_NO;
}

static cli_status undelete(const cli_call *call)
{
    return cli_with_image(call, ND_ACCESS_WRITE, bring_back);
}

const cli_verb cli_undelete_verb = {
    .name = "undelete",
    .arguments = "IMAGE NAME",
    .summary = "bring back a deleted file",
    .details =
        "NAME is as 'ls --deleted' shows it. FLEX forgets the first letter of a deleted name, "
        "so type the one that it had. A file whose data is no longer whole needs --force, "
        "and gives exit status 1.",
    .examples = "ls disk.dsk --deleted\n",
    .options =
        (const cli_option *const[]){&cli_as_option, &nth_option, &cli_force_option,
                                    &cli_charset_option, &cli_user_option, CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 2,
    .most_arguments = 2,
    .run = undelete,
};
