/* romtool's verbs for the EPCUF's promdisk. */
#ifndef ROMTOOL_PROMDISK_H
#define ROMTOOL_PROMDISK_H

#include "cli/cli.h"
#include "rom/promdisk.h"

extern const cli_verb romtool_promdisk_build_verb;
extern const cli_verb romtool_promdisk_add_verb;
extern const cli_verb romtool_promdisk_rm_verb;
extern const cli_verb romtool_promdisk_ls_verb;
extern const cli_verb romtool_promdisk_get_verb;
extern const cli_verb romtool_promdisk_verify_verb;

/* The arguments after a set's folder are patterns. Fails if one of them picks no file. */
bool promdisk_check_patterns(const cli_call *call, const nd_promdisk_listing *listing,
                             nd_error *error);

/* Whether they pick a file, such as CAT.CMD. No pattern picks all. */
bool promdisk_is_chosen(const cli_call *call, const char *name);

#endif
