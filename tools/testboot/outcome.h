/* The end of a trial: its exit status, its JSON, and what is taken from it. */
#ifndef TESTBOOT_OUTCOME_H
#define TESTBOOT_OUTCOME_H

#include "cli/cli.h"
#include "cli/output.h"
#include "testboot/plan.h"

cli_status outcome_status(const trial *trial);

/* Adds the verdict, the advice and the findings to an open object. */
void outcome_json(const trial *trial, cli_json *json);

bool outcome_screenshot(const trial *trial, const char *path, bool replace, nd_error *error);

/* On standard error. */
void outcome_dump(const trial *trial, memory_range range);

/* Saves the files that the guest has made or changed. */
cli_status outcome_get(const cli_call *call, trial *trial, const char *folder);

#endif
