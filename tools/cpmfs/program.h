/* cpmfs: the shared file verbs on CP/M disks, guess and sysgen. */
#ifndef CPMFS_PROGRAM_H
#define CPMFS_PROGRAM_H

#include "cli/cli.h"

extern const cli_program cpmfs_program;

extern const cli_verb cpmfs_guess_verb;
extern const cli_verb cpmfs_sysgen_verb;

#endif
