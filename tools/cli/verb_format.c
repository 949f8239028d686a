/* format, label and autostart: what concerns a disk as a whole. */
#include "cli/entries.h"
#include "cli/file_verbs.h"
#include "ops/upkeep.h"

static const cli_option label_option = {
    .name = "label", .value = "LABEL", .help = "the disk's name"};
static const cli_option number_option = {
    .name = "number", .value = "N", .help = "the disk's number", .only_for = "flex"};
static const cli_option system_option = {
    .name = "system", .value = "FROM", .help = "make it bootable from this system disk"};

/* `typed` is NULL to leave the name as it is. */
static bool set_label(const cli_call *call, nd_image *image, const char *typed, nd_error *error)
{
    uint32_t number = 0;
    return cli_number(call, &number_option, UINT16_MAX, &number, error) &&
           nd_image_set_label(image, typed, cli_has(call, &number_option) ? &number : NULL, error);
}

/* `system` may be NULL. */
static bool make_disk(const cli_call *call, const nd_hints *hints, const nd_image *system,
                      nd_error *error)
{
    const char *path = call->arguments[0];
    const char *name =
        hints->type == NULL && system != NULL ? system->volume.type.name : hints->type;
    nd_type type;
    nd_image image;
    if (!nd_type_find(name, hints, &type, error) || !nd_image_create(&image, path, &type, error)) {
        return false;
    }
    nd_report report = {0};
    bool done = system == NULL || nd_image_copy_system(&image, system, true, &report, error);
    cli_warn(call, path, &report);
    nd_report_free(&report);
    done = done && set_label(call, &image, cli_value(call, &label_option), error) &&
           nd_image_save(&image, cli_has(call, &cli_force_option), error);
    nd_image_close(&image);
    return done;
}

static bool make_as_asked(const cli_call *call, nd_error *error)
{
    nd_image_options options;
    if (!cli_image_options(call, ND_ACCESS_READ, &options, error)) {
        return false;
    }
    nd_hints hints = options.hints;
    if (!cli_has(call, &system_option)) {
        return make_disk(call, &hints, NULL, error);
    }
    nd_image system;
    options.hints.type = NULL;
    if (!cli_open_with(call, cli_value(call, &system_option), &options, &system, error)) {
        return false;
    }
    bool done = make_disk(call, &hints, &system, error);
    nd_image_close(&system);
    return done;
}

static cli_status format(const cli_call *call)
{
    if (!cli_has(call, &cli_type_option) && !cli_has(call, &system_option)) {
        return cli_misuse(call, "say what to make with --type; '%s types' lists them",
                          call->program->name);
    }
    if (cli_has(call, &cli_slice_option) && !cli_has(call, &system_option)) {
        return cli_misuse(call, "format makes a whole image, and no slice of a card");
    }
    nd_error error;
    return make_as_asked(call, &error) ? CLI_DONE : cli_fail(call, &error);
}

const cli_verb cli_format_verb = {
    .name = "format",
    .arguments = "IMAGE",
    .summary = "make a new, empty disk",
    .details = "The extension picks the container: .imd, .edsk, .hfe or .flx, and otherwise raw. "
               "With --system and no --type, the disk gets the system disk's type.",
    .examples = "format new.dsk --type {type}\n"
                "format gotek.hfe --type {type}\n",
    .options = (const cli_option *const[]){CLI_IMAGE_OPTIONS, &label_option, &number_option,
                                           &system_option, &cli_force_option, NULL},
    .least_arguments = 1,
    .most_arguments = 1,
    .run = format,
};

static cli_status show_label(const cli_call *call, nd_image *image)
{
    nd_volume_info info = {0};
    char shown[ND_SHOWN_PATH_SIZE];
    image->volume.type.filesystem->describe(&image->volume, &info);
    nd_charset_show_name(image->volume.charset, info.label, shown, sizeof shown);
    if (!cli_has(call, &cli_json_option)) {
        printf("%s%s", shown, shown[0] == '\0' ? "" : "\n");
        return CLI_DONE;
    }
    cli_json json = cli_json_begin(stdout);
    cli_json_text(&json, "label", shown);
    if (info.has_number) {
        cli_json_number(&json, "number", info.number);
    }
    cli_json_end(&json);
    return CLI_DONE;
}

static cli_status change_label(const cli_call *call, nd_image *image)
{
    nd_error error;
    const char *typed = call->argument_count > 1 ? call->arguments[1] : NULL;
    return set_label(call, image, typed, &error) ? CLI_DONE : cli_fail(call, &error);
}

static cli_status label(const cli_call *call)
{
    return call->argument_count > 1 || cli_has(call, &number_option)
               ? cli_with_image(call, ND_ACCESS_WRITE, change_label)
               : cli_with_image(call, ND_ACCESS_READ, show_label);
}

const cli_verb cli_label_verb = {
    .name = "label",
    .arguments = "IMAGE [LABEL]",
    .summary = "show or set the name of a disk",
    .details = "CP/M 2.2 disks, the Kontiki's and the NDR's among them, have none.",
    .examples = "label disk.dsk\n",
    .options = (const cli_option *const[]){&number_option, &cli_json_option, &cli_charset_option,
                                           CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 1,
    .most_arguments = 2,
    .run = label,
};

static cli_status show_autostart(const cli_call *call, nd_image *image)
{
    nd_error error;
    nd_buffer command = {0};
    nd_report report = {0};
    cli_status status = nd_image_get_autostart(image, &command, &report, &error)
                            ? cli_warn(call, image->source.path, &report)
                            : cli_fail(call, &error);
    if (status != CLI_FAILED && cli_has(call, &cli_json_option)) {
        cli_json json = cli_json_begin(stdout);
        cli_json_text(&json, "command", command.size == 0 ? NULL : nd_buffer_text(&command));
        cli_json_end(&json);
    } else if (status != CLI_FAILED && command.size > 0) {
        cli_print_safely(stdout, nd_buffer_text(&command));
        putchar('\n');
    }
    nd_report_free(&report);
    nd_buffer_free(&command);
    return status;
}

static cli_status change_autostart(const cli_call *call, nd_image *image)
{
    nd_error error;
    bool done =
        nd_image_set_autostart(image, call->arguments[1], cli_has(call, &cli_force_option), &error);
    return done ? CLI_DONE : cli_fail(call, &error);
}

static cli_status autostart(const cli_call *call)
{
    return call->argument_count > 1 ? cli_with_image(call, ND_ACCESS_WRITE, change_autostart)
                                    : cli_with_image(call, ND_ACCESS_READ, show_autostart);
}

const cli_verb cli_autostart_verb = {
    .name = "autostart",
    .arguments = "IMAGE [COMMAND]",
    .summary = "show or set what runs when the disk starts",
    .details =
        "That is FLEX's STARTUP.TXT, TIKO's start command or the ABC's BASICINI.SYS. An empty "
        "COMMAND clears it. Start-up code that is more than a command needs --force.",
    .examples = "autostart disk.dsk\n",
    .options = (const cli_option *const[]){&cli_force_option, &cli_json_option, &cli_charset_option,
                                           CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 1,
    .most_arguments = 2,
    .run = autostart,
};
