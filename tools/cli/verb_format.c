/* format, label and autostart: what concerns a disk as a whole. */
#include "cli/entries.h"
#include "cli/file_verbs.h"

static const cli_option label_option = {
    .name = "label", .value = "LABEL", .help = "the disk's name"};
static const cli_option number_option = {
    .name = "number", .value = "N", .help = "the disk's number", .only_for = "flex"};
static const cli_option system_option = {
    .name = "system", .value = "FROM", .help = "make it bootable from this system disk"};

/* `typed` is NULL to leave the name as it is. */
static bool set_label(const cli_call *call, nd_volume *volume, const char *typed, nd_error *error)
{
    const nd_filesystem *filesystem = volume->type.filesystem;
    if (typed == NULL && !cli_has(call, &number_option)) {
        return true;
    }
    nd_volume_info info = {0};
    filesystem->describe(volume, &info);
    if (cli_has(call, &number_option) && !info.has_number) {
        return ND_FAIL(error, ND_UNSUPPORTED, "%s disks have no number", filesystem->title);
    }
    uint32_t number = info.number;
    if (!cli_number(call, &number_option, UINT16_MAX, &number, error) ||
        (typed != NULL &&
         !nd_charset_store_name(volume->charset, typed, info.label, sizeof info.label, error))) {
        return false;
    }
    info.number = number;
    return filesystem->set_label(volume, &info, error);
}

static bool copy_system(const cli_call *call, nd_image *image, const nd_image *system,
                        nd_error *error)
{
    const nd_filesystem *filesystem = image->volume.type.filesystem;
    if (system->volume.type.filesystem != filesystem) {
        return ND_FAIL(error, ND_INVALID, "%s: is no %s disk", system->source.path,
                       filesystem->title);
    }
    nd_report report = {0};
    bool done = filesystem->copy_system(&image->volume, &system->volume, &report, error) ||
                ND_FAIL_IN(error, "%s", system->source.path);
    cli_warn(call, image->source.path, &report);
    nd_report_free(&report);
    return done;
}

/* `system` may be NULL. */
static bool make_disk(const cli_call *call, const nd_type *type, const nd_image *system,
                      nd_error *error)
{
    const char *path = call->arguments[0];
    nd_image image;
    if (!nd_image_create(&image, path, type, error)) {
        return false;
    }
    bool done = (system == NULL || copy_system(call, &image, system, error)) &&
                (set_label(call, &image.volume, cli_value(call, &label_option), error) ||
                 ND_FAIL_IN(error, "%s", path)) &&
                nd_image_save(&image, cli_has(call, &cli_force_option), error);
    nd_image_close(&image);
    return done;
}

static bool make_system_disk(const cli_call *call, const nd_hints *hints, nd_error *error)
{
    nd_image system;
    nd_image_options options = {.hints = *hints};
    options.hints.type = NULL;
    if (!cli_open_with(call, cli_value(call, &system_option), &options, &system, error)) {
        return false;
    }
    nd_type type;
    bool done = nd_type_find(hints->type != NULL ? hints->type : system.volume.type.name, hints,
                             &type, error) &&
                make_disk(call, &type, &system, error);
    nd_image_close(&system);
    return done;
}

static cli_status format(const cli_call *call)
{
    if (!cli_has(call, &cli_type_option) && !cli_has(call, &system_option)) {
        return cli_misuse(call, "say what to make with --type; '%s types' lists them",
                          call->program->name);
    }
    nd_error error;
    nd_hints hints;
    nd_type type;
    bool done = cli_hints(call, &hints, &error) &&
                (cli_has(call, &system_option) ? make_system_disk(call, &hints, &error)
                                               : nd_type_find(hints.type, &hints, &type, &error) &&
                                                     make_disk(call, &type, NULL, &error));
    return done ? CLI_DONE : cli_fail(call, &error);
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
    return set_label(call, &image->volume, typed, &error) ? CLI_DONE
                                                          : cli_fail_on(call, image, &error);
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
    nd_buffer codes = {0};
    nd_buffer command = {0};
    nd_report report = {0};
    const nd_volume *volume = &image->volume;
    cli_status status = volume->type.filesystem->get_autostart(volume, &codes, &report, &error)
                            ? cli_warn(call, image->source.path, &report)
                            : cli_fail_on(call, image, &error);
    nd_charset_decode_text(volume->charset, nd_buffer_span(&codes), &command);
    if (status != CLI_FAILED && cli_has(call, &cli_json_option)) {
        cli_json json = cli_json_begin(stdout);
        cli_json_text(&json, "command", command.size == 0 ? NULL : nd_buffer_text(&command));
        cli_json_end(&json);
    } else if (status != CLI_FAILED && command.size > 0) {
        cli_print_safely(stdout, nd_buffer_text(&command));
        putchar('\n');
    }
    nd_report_free(&report);
    nd_buffer_free(&codes);
    nd_buffer_free(&command);
    return status;
}

static cli_status change_autostart(const cli_call *call, nd_image *image)
{
    nd_error error;
    nd_volume *volume = &image->volume;
    char command[ND_MESSAGE_SIZE / 2];
    bool done = nd_charset_store_name(volume->charset, call->arguments[1], command, sizeof command,
                                      &error) &&
                volume->type.filesystem->set_autostart(volume, command,
                                                       cli_has(call, &cli_force_option), &error);
    return done ? CLI_DONE : cli_fail_on(call, image, &error);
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
