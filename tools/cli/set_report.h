/* Telling what is wrong with a set of EPROMs, and how to mend it. */
#ifndef CLI_SET_REPORT_H
#define CLI_SET_REPORT_H

#include "cli/cli.h"

/* Verifies the set at a path, and prints the findings and the verdict. */
cli_status cli_check_set(const cli_call *call, const char *path);

/* As cli_warn, for findings about the set at `path`. */
cli_status cli_warn_of_set(const cli_call *call, const char *path, const nd_report *report);

#endif
