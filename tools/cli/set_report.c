#include "cli/set_report.h"

#include "cli/entries.h"
#include "host/promdisk.h"

/* As a shell would want it. */
static void append_path(nd_buffer *text, const char *path)
{
    const char *quote = strpbrk(path, " \t\"$&()*;<>?[\\`|") != NULL ? "\"" : "";
    nd_buffer_append_text(text, quote);
    for (; *path != '\0'; path++) {
        nd_buffer_printf(text, "%s%c", strchr("\"$\\`", *path) != NULL ? "\\" : "", *path);
    }
    nd_buffer_append_text(text, quote);
}

/* Copies the findings, with the command that mends a set of release 1.0.0. */
static void advise(const char *path, const nd_report *findings, nd_report *advised)
{
    nd_buffer cure = {0};
    nd_buffer_append_text(&cure, "; to mend it, run 'romtool promdisk build -o ");
    append_path(&cure, nd_promdisk_is_folder(path) ? path : "mended");
    nd_buffer_append_text(&cure, " --force ");
    append_path(&cure, path);
    nd_buffer_append_text(&cure, "', then erase and burn socket 12");
    for (size_t i = 0; i < findings->count; i++) {
        const nd_finding *finding = &findings->findings[i];
        bool is_old = strcmp(finding->kind, "old-function-key") == 0;
        nd_report_add(advised, finding->severity, finding->kind, finding->file, "%s%s",
                      finding->message, is_old ? nd_buffer_text(&cure) : "");
    }
    advised->damage_count = findings->damage_count;
    nd_buffer_free(&cure);
}

cli_status cli_warn_of_set(const cli_call *call, const char *path, const nd_report *report)
{
    nd_report advised = {0};
    advise(path, report, &advised);
    cli_status status = cli_warn(call, path, &advised);
    nd_report_free(&advised);
    return status;
}

static void print_verdict(const cli_call *call, const char *path, const nd_report *report)
{
    const char *health = report->damage_count > 0 ? "damaged" : "sound";
    if (cli_has(call, &cli_json_option)) {
        cli_json json = cli_json_begin(stdout);
        cli_json_text(&json, "set", path);
        cli_json_text(&json, "health", health);
        cli_report_json(&json, "findings", report);
        cli_json_end(&json);
        return;
    }
    for (size_t i = 0; i < report->count; i++) {
        const nd_finding *finding = &report->findings[i];
        cli_print_safely(stdout, path);
        printf(": %s: %s%s", nd_severity_name(finding->severity), finding->file,
               finding->file[0] == '\0' ? "" : ": ");
        cli_print_safely(stdout, finding->message);
        putchar('\n');
    }
    cli_print_safely(stdout, path);
    printf(": %s\n", health);
}

cli_status cli_check_set(const cli_call *call, const char *path)
{
    nd_error error;
    nd_promdisk set = {0};
    nd_report findings = {0};
    nd_report advised = {0};
    bool done = nd_promdisk_load(path, &set, &error) && nd_promdisk_verify(&set, &findings, &error);
    if (done) {
        advise(path, &findings, &advised);
        print_verdict(call, path, &advised);
    }
    cli_status status = findings.damage_count > 0 ? CLI_NO : CLI_DONE;
    nd_report_free(&advised);
    nd_report_free(&findings);
    nd_promdisk_free(&set);
    return done ? status : cli_fail(call, &error);
}
