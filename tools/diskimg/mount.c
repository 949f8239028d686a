/* mount: a disk as a folder of the host. */
#include "host/mount.h"
#include "cli/entries.h"
#include "diskimg/program.h"

static const cli_option write_option = {.name = "write", .help = "allow changes"};
static const cli_option foreground_option = {
    .name = "foreground",
    .help = "stay until it is unmounted, and say why each failed change failed"};

static void tell(const nd_error *error, const void *call)
{
    cli_say(call, "%s", error->message);
}

static cli_status serve(const cli_call *call, nd_image *image)
{
    nd_error error;
    nd_mount_options options = {
        .as_text = cli_has(call, &cli_text_option),
        .stays_in_front = cli_has(call, &foreground_option),
        .tell = tell,
        .context = call,
    };
    cli_warn_if_damaged(call, image);
    return nd_mount_serve(image, call->arguments[1], &options, &error) ? CLI_DONE
                                                                       : cli_fail(call, &error);
}

static cli_status mount(const cli_call *call)
{
    return cli_with_image(
        call, cli_has(call, &write_option) ? ND_ACCESS_WRITE : ND_ACCESS_READ_FILES, serve);
}

const cli_verb diskimg_mount_verb = {
    .name = "mount",
    .arguments = "IMAGE DIR",
    .summary = "show a disk as a folder, through FUSE",
    .details =
        "Returns once the disk is mounted; 'fusermount3 -u DIR' ends it. With --write, each "
        "file is saved to the image when it is closed, all or nothing, and other writers are "
        "refused. With --text, text files are UTF-8 in DIR. For example: diskimg mount "
        "disk.dsk work --write --text",
    .options = (const cli_option *const[]){&write_option, &cli_text_option, &cli_charset_option,
                                           &foreground_option, CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 2,
    .most_arguments = 2,
    .run = mount,
};
