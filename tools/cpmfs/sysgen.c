/* sysgen: the system tracks of one disk onto another. */
#include "cpmfs/program.h"

#include "cli/images.h"
#include "ops/upkeep.h"

static const cli_option system_option = {
    .name = "system", .value = "FROM", .help = "the disk that has the system"};

/* --type is for the disk that is changed, and for the other only if that needs it. */
static bool open_system(const cli_call *call, const char *path, nd_image *image, nd_error *error)
{
    nd_image_options options = {.access = ND_ACCESS_READ};
    if (!cli_hints(call, &options.hints, error)) {
        return false;
    }
    const char *type = options.hints.type;
    options.hints.type = NULL;
    if (cli_open_with(call, path, &options, image, error)) {
        return true;
    }
    options.hints.type = type;
    return type != NULL && cli_open_with(call, path, &options, image, error);
}

static bool install(const cli_call *call, const nd_image *system, const char *path, nd_error *error)
{
    nd_image image;
    if (!cli_open(call, path, ND_ACCESS_WRITE, &image, error)) {
        return false;
    }
    nd_report report = {0};
    bool done =
        nd_image_copy_system(&image, system, cli_has(call, &cli_force_option), &report, error) &&
        nd_image_save(&image, true, error);
    cli_warn(call, path, &report);
    nd_report_free(&report);
    nd_image_close(&image);
    return done;
}

static cli_status sysgen(const cli_call *call)
{
    const char *from = cli_value(call, &system_option);
    if ((from == NULL) == (call->argument_count == 1)) {
        return cli_misuse(call, "name two disks, as FROM TO or as TO --system FROM");
    }
    nd_error error;
    nd_image system;
    if (!open_system(call, from != NULL ? from : call->arguments[0], &system, &error)) {
        return cli_fail(call, &error);
    }
    bool done = install(call, &system, call->arguments[call->argument_count - 1], &error);
    nd_image_close(&system);
    return done ? CLI_DONE : cli_fail(call, &error);
}

const cli_verb cpmfs_sysgen_verb = {
    .name = "sysgen",
    .arguments = "[FROM] TO",
    .summary = "make a disk bootable with the system of another",
    .details =
        "The files of TO stay as they are. TIKO is adapted to any of the four Kontiki "
        "formats; other systems, the NDR's among them, need two disks of one type. The start "
        "command is kept only if TO has its program. A system that TO has already is replaced "
        "only with --force.",
    .options =
        (const cli_option *const[]){&system_option, &cli_force_option, CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 1,
    .most_arguments = 2,
    .run = sysgen,
};
