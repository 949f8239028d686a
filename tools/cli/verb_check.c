/* check: finding damage, and mending it. */
#include "cli/entries.h"
#include "cli/file_verbs.h"
#include "cli/set_report.h"
#include "host/promdisk.h"
#include "ops/upkeep.h"

static const cli_option repair_option = {
    .name = "repair", .help = "mend the damage, keeping the original as IMAGE.bak"};

typedef struct examination {
    nd_report findings;
    nd_report repairs;
    nd_report remaining;
    nd_buffer backup; /* its path, once a repair has been saved */
} examination;

static bool repair(const char *path, nd_image_options options, examination *examination,
                   nd_error *error)
{
    nd_image image;
    options.access = ND_ACCESS_REPAIR;
    if (!nd_image_open(&image, path, &options, error)) {
        return false;
    }
    bool done = nd_image_repair(&image, &examination->repairs, &examination->remaining, error) &&
                (!image.disk.changed || nd_image_back_up(&image, &examination->backup, error));
    if (done && !nd_image_save(&image, true, error)) {
        remove(nd_buffer_text(&examination->backup));
        done = false;
    }
    examination->backup.size = done ? examination->backup.size : 0;
    nd_image_close(&image);
    return done;
}

static void print_line(const char *path, const char *word, const char *file, const char *message)
{
    nd_buffer line = {0};
    nd_buffer_printf(&line, "%s: %s%s%s%s%s", path, word, file[0] == '\0' ? "" : ": ", file,
                     message[0] == '\0' ? "" : ": ", message);
    cli_print_safely(stdout, nd_buffer_text(&line));
    putchar('\n');
    nd_buffer_free(&line);
}

/* `word` stands in for each finding's severity, unless it is NULL. */
static void print_report(const char *path, const nd_report *report, const char *word)
{
    for (size_t i = 0; i < report->count; i++) {
        const nd_finding *finding = &report->findings[i];
        char message[ND_MESSAGE_SIZE];
        snprintf(message, sizeof message, "%s%s", finding->message, cli_finding_way_out(finding));
        print_line(path, word != NULL ? word : nd_severity_name(finding->severity), finding->file,
                   message);
    }
}

static const char *health_of(const examination *examination)
{
    if (examination->backup.size > 0 && examination->remaining.damage_count == 0) {
        return "repaired";
    }
    return examination->findings.damage_count > 0 ? "damaged" : "sound";
}

static void print_examination(const char *path, examination *examination)
{
    print_report(path, &examination->findings, NULL);
    if (examination->backup.size > 0) {
        print_report(path, &examination->repairs, "changed");
        print_line(path, "original kept as", "", nd_buffer_text(&examination->backup));
    }
    if (examination->backup.size > 0 && examination->remaining.damage_count > 0) {
        print_report(path, &examination->remaining, "remains");
    }
    print_line(path, health_of(examination), "", "");
}

static void print_json(const char *path, const char *type, examination *examination)
{
    cli_json json = cli_json_begin(stdout);
    cli_json_text(&json, "image", path);
    cli_json_text(&json, "type", type);
    cli_json_text(&json, "health", health_of(examination));
    cli_report_json(&json, "findings", &examination->findings);
    if (examination->backup.size > 0) {
        cli_report_json(&json, "repairs", &examination->repairs);
        cli_json_text(&json, "backup", nd_buffer_text(&examination->backup));
    }
    cli_json_end(&json);
}

static cli_status check_image(const cli_call *call, const char *path,
                              const nd_image_options *options)
{
    nd_error error;
    nd_image image;
    if (!nd_image_open(&image, path, options, &error)) {
        return nd_promdisk_is_folder(path) ? cli_check_set(call, path) : cli_fail(call, &error);
    }
    examination examination = {0};
    bool is_examined = nd_image_examine(&image, &examination.findings, &error);
    bool done = is_examined;
    if (done && cli_has(call, &repair_option) &&
        nd_image_wants_repair(&image, &examination.findings)) {
        done = repair(path, *options, &examination, &error);
    }
    if (is_examined && cli_has(call, &cli_json_option)) {
        print_json(image.source.path, image.volume.type.name, &examination);
    } else if (is_examined) {
        print_examination(image.source.path, &examination);
    }
    const nd_report *last =
        examination.backup.size > 0 ? &examination.remaining : &examination.findings;
    cli_status status = !done ? cli_fail(call, &error) : last->damage_count > 0 ? CLI_NO : CLI_DONE;
    nd_report_free(&examination.findings);
    nd_report_free(&examination.repairs);
    nd_report_free(&examination.remaining);
    nd_buffer_free(&examination.backup);
    nd_image_close(&image);
    return status;
}

static cli_status check(const cli_call *call)
{
    nd_error error;
    nd_image_options options;
    if (!cli_image_options(call, ND_ACCESS_READ_FILES, &options, &error)) {
        return cli_fail(call, &error);
    }
    cli_status status = CLI_DONE;
    for (size_t i = 0; i < call->argument_count; i++) {
        status = cli_worst(status, check_image(call, call->arguments[i], &options));
    }
    return status;
}

const cli_verb cli_check_verb = {
    .name = "check",
    .arguments = "IMAGE...",
    .summary = "find damage, and mend it",
    .details = "Each finding names the file and the sector. It is damage (exit status 1) or a "
               "harmless oddity of real disks (0). A repair says what it changes, loses no file "
               "that could be read, and makes files of orphaned data; it gives 0 if the disk is "
               "sound afterwards. The folder of an EPROM set is checked too, but not repaired.",
    .examples = "check disk.dsk\n"
                "check disk.dsk --repair\n",
    .options =
        (const cli_option *const[]){&repair_option, &cli_json_option, CLI_IMAGE_OPTIONS, NULL},
    .least_arguments = 1,
    .most_arguments = CLI_ANY_NUMBER,
    .run = check,
};
