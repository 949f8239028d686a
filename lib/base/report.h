/*
 * Things to tell the user that do not stop the work: what a check found, what a repair changed,
 * what a conversion lost. A report starts as {0}; a NULL report discards what it is given.
 */
#ifndef ND_BASE_REPORT_H
#define ND_BASE_REPORT_H

#include "base/error.h"

#include <stddef.h>

typedef enum nd_severity {
    ND_NOTE,   /* something that was done, or is good to know */
    ND_ODDITY, /* irregular but harmless */
    ND_DAMAGE, /* data is lost or at risk */
} nd_severity;

typedef struct nd_finding {
    nd_severity severity;
    const char *kind; /* a constant for scripts, such as "cross-link" */
    char *file;       /* UTF-8, fit to print; empty if no file is concerned */
    char *message;    /* names the sector or line, but not the file */
} nd_finding;

typedef struct nd_report {
    nd_finding *findings;
    size_t count;
    size_t capacity;
    size_t damage_count; /* true even when findings were dropped for lack of memory */
} nd_report;

/* `file` may be NULL. */
void nd_report_add(nd_report *report, nd_severity severity, const char *kind, const char *file,
                   const char *format, ...) ND_PRINTF(5);

/* The first finding of a kind, or NULL. */
const nd_finding *nd_report_find(const nd_report *report, const char *kind);

/* Fails with ND_DAMAGED, and the words of the first damage, if there is any. */
bool nd_report_check(const nd_report *report, nd_error *error);

const char *nd_severity_name(nd_severity severity);
void nd_report_free(nd_report *report);

#endif
