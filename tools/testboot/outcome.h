/* The end of a trial: its verdict in words and in JSON, and its screenshot. */
#ifndef TESTBOOT_OUTCOME_H
#define TESTBOOT_OUTCOME_H

#include "cli/output.h"
#include "testboot/trial.h"

/* Verifies the files if the plan says so, and gives a machine with no verdict its good one. */
bool outcome_settle(trial *trial, nd_error *error);

cli_status outcome_status(const trial *trial);

/* Appends one line, without its LF: the verdict, its reason, the machine and the firmware. */
void outcome_describe(const trial *trial, nd_buffer *line);

/* Adds the same, the advice and the findings to an open object. */
void outcome_json(const trial *trial, cli_json *json);

bool outcome_screenshot(const trial *trial, const char *path, bool replace, nd_error *error);

#endif
