/* The end of a trial: its exit status, its JSON, and its screenshot. */
#ifndef TESTBOOT_OUTCOME_H
#define TESTBOOT_OUTCOME_H

#include "cli/cli.h"
#include "cli/output.h"
#include "judge/trial.h"

cli_status outcome_status(const trial *trial);

/* Adds the verdict, the advice and the findings to an open object. */
void outcome_json(const trial *trial, cli_json *json);

bool outcome_screenshot(const trial *trial, const char *path, bool replace, nd_error *error);

#endif
