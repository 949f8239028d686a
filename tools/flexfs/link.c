/* flexfs link: which file the boot loader loads. */
#include "flexfs/program.h"

#include "cli/entries.h"
#include "fs/flex/flex.h"

static cli_status show_link(const cli_call *call, nd_image *image)
{
    nd_entry entry;
    char shown[ND_SHOWN_PATH_SIZE];
    bool is_linked = nd_flex_find_linked(&image->volume, &entry);
    const char *name = is_linked ? nd_entry_show(&entry, image->volume.charset, shown) : NULL;
    if (cli_has(call, &cli_json_option)) {
        cli_json json = cli_json_begin(stdout);
        cli_json_text(&json, "name", name);
        cli_json_end(&json);
    } else if (is_linked) {
        puts(name);
    } else {
        cli_say(call, "%s: the boot sector is linked to no file", image->source.path);
    }
    return is_linked ? CLI_DONE : CLI_NO;
}

static cli_status set_link(const cli_call *call, nd_image *image)
{
    nd_error error;
    nd_entry entry;
    nd_report report = {0};
    bool done = cli_find(call, &image->volume, call->arguments[1], &entry, &error) &&
                nd_flex_link(&image->volume, &entry, &report, &error);
    cli_warn(call, image->source.path, &report);
    nd_report_free(&report);
    return done ? CLI_DONE : cli_fail_on(call, image, &error);
}

static cli_status run(const cli_call *call)
{
    return call->argument_count > 1 ? cli_with_image(call, ND_ACCESS_WRITE, set_link)
                                    : cli_with_image(call, ND_ACCESS_READ, show_link);
}

const cli_verb flexfs_link_verb = {
    .name = "link",
    .arguments = "IMAGE [NAME]",
    .summary = "show or set the file that the disk boots",
    .details = "As FLEX's LINK, this writes the file's first track and sector into the boot "
               "sector. Link again after replacing FLEX.SYS. The loader itself comes from 'format "
               "--system'.",
    .examples = "put disk.dsk hello.hex --program --as FLEX.SYS\n"
                "link disk.dsk FLEX.SYS\n"
                "link disk.dsk\n",
    .options = (const cli_option *const[]){&cli_json_option, CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 1,
    .most_arguments = 2,
    .run = run,
};
