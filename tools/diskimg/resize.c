/* resize: the same files and system on a disk of another size. */
#include "base/way_out.h"
#include "cli/images.h"
#include "diskimg/program.h"
#include "host/file.h"
#include "ops/upkeep.h"

static const cli_option from_type_option = {
    .name = "from-type", .value = "NAME", .help = "the type of IN; --type is that of OUT"};

static cli_status write_copy(const cli_call *call, const nd_image *from, const nd_type *type)
{
    const char *path = call->arguments[1];
    nd_error error;
    nd_image image;
    if (!nd_image_create(&image, path, type, &error)) {
        return cli_fail(call, &error);
    }
    nd_report report = {0};
    bool done = nd_image_resize(&image, from, &report, &error);
    cli_status status = cli_warn(call, path, &report);
    if (done && status != CLI_DONE && nd_host_same_file(call->arguments[0], path)) {
        done = ND_FAIL(&error, ND_INVALID, "%s: the original would be lost; choose another name",
                       path);
    }
    done = done && nd_image_save(&image, cli_has(call, &cli_force_option), &error);
    nd_report_free(&report);
    nd_image_close(&image);
    return done ? status : cli_fail(call, &error);
}

static cli_status resize(const cli_call *call)
{
    if (!cli_has(call, &cli_type_option)) {
        return cli_misuse(call, "say what OUT is to be with --type; 'diskimg types' lists them");
    }
    nd_error error;
    nd_type type;
    nd_image from;
    nd_image_options options;
    if (!cli_image_options(call, ND_ACCESS_READ, &options, &error) ||
        !nd_type_find(options.hints.type, &options.hints, &type, &error)) {
        return cli_fail(call, &error);
    }
    options.hints.type = cli_value(call, &from_type_option);
    if (!cli_open_with(call, call->arguments[0], &options, &from, &error)) {
        bool needs_type = error.way_out == ND_WAY_NAME_TYPE || error.way_out == ND_WAY_CHOOSE_TYPE;
        cli_say(call, "%s%s", error.message,
                needs_type ? "; give its type with --from-type" : cli_way_out(call, &error));
        return CLI_FAILED;
    }
    cli_status status = write_copy(call, &from, &type);
    nd_image_close(&from);
    return status;
}

const cli_verb diskimg_resize_verb = {
    .name = "resize",
    .arguments = "IN OUT",
    .summary = "move a disk to another size",
    .details =
        "OUT is a new disk of the --type, with the same files, dates, attributes, label and "
        "boot. If the files do not fit, it says by how much and writes nothing. What else OUT "
        "cannot keep is named, and the exit status is 1. Deleted files are left behind.",
    .examples = "resize disk.dsk large.dsk --type abc-640k\n",
    .options =
        (const cli_option *const[]){CLI_IMAGE_OPTIONS, &from_type_option, &cli_force_option, NULL},
    .least_arguments = 2,
    .most_arguments = 2,
    .run = resize,
};
