/* romtool's verbs for the EPCUF's promdisk. */
#ifndef ROMTOOL_PROMDISK_H
#define ROMTOOL_PROMDISK_H

#include "cli/cli.h"

extern const cli_verb romtool_promdisk_build_verb;
extern const cli_verb romtool_promdisk_add_verb;
extern const cli_verb romtool_promdisk_ls_verb;
extern const cli_verb romtool_promdisk_get_verb;
extern const cli_verb romtool_promdisk_verify_verb;

#endif
