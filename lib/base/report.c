#include "base/report.h"

#include "base/buffer.h"

#include <stdlib.h>

void nd_report_add(nd_report *report, nd_severity severity, const char *kind, const char *file,
                   const char *format, ...)
{
    if (report == NULL) {
        return;
    }
    report->damage_count += severity == ND_DAMAGE;
    nd_finding *findings =
        nd_array_grow(report->findings, &report->capacity, report->count, sizeof *findings);
    if (findings == NULL) {
        return;
    }
    report->findings = findings;

    nd_buffer message = {0};
    va_list arguments;
    va_start(arguments, format);
    nd_buffer_vprintf(&message, format, arguments);
    va_end(arguments);

    nd_finding finding = {
        .severity = severity,
        .kind = kind,
        .file = strdup(file == NULL ? "" : file),
        .message = strdup(nd_buffer_text(&message)),
    };
    nd_buffer_free(&message);
    if (finding.file == NULL || finding.message == NULL) {
        free(finding.file);
        free(finding.message);
        return;
    }
    findings[report->count++] = finding;
}

const nd_finding *nd_report_find(const nd_report *report, const char *kind)
{
    for (size_t i = 0; i < report->count; i++) {
        if (strcmp(report->findings[i].kind, kind) == 0) {
            return &report->findings[i];
        }
    }
    return NULL;
}

bool nd_report_check(const nd_report *report, nd_error *error)
{
    for (size_t i = 0; i < report->count; i++) {
        const nd_finding *finding = &report->findings[i];
        if (finding->severity == ND_DAMAGE) {
            return ND_FAIL(error, ND_DAMAGED, "%s%s%s", finding->file,
                           finding->file[0] == '\0' ? "" : ": ", finding->message);
        }
    }
    return report->damage_count == 0 || ND_FAIL_MEMORY(error);
}

const char *nd_severity_name(nd_severity severity)
{
    static const char *const names[] = {
        [ND_NOTE] = "note",
        [ND_ODDITY] = "oddity",
        [ND_DAMAGE] = "damage",
    };
    return names[severity];
}

void nd_report_free(nd_report *report)
{
    for (size_t i = 0; i < report->count; i++) {
        free(report->findings[i].file);
        free(report->findings[i].message);
    }
    free(report->findings);
    *report = (nd_report){0};
}
