/* romtool's table of verbs, for its main function and for the manual. */
#ifndef ROMTOOL_PROGRAM_H
#define ROMTOOL_PROGRAM_H

#include "cli/cli.h"

extern const cli_program romtool_program;

#endif
