/* romtool's verbs, but for those of promdisk.h. */
#ifndef ROMTOOL_VERBS_H
#define ROMTOOL_VERBS_H

#include "cli/cli.h"

extern const cli_verb romtool_hru2_build_verb;
extern const cli_verb romtool_hru2_show_verb;
extern const cli_verb romtool_hru2_verify_verb;
extern const cli_verb romtool_map_build_verb;
extern const cli_verb romtool_map_show_verb;
extern const cli_verb romtool_map_verify_verb;
extern const cli_verb romtool_info_verb;
extern const cli_verb romtool_convert_verb;
extern const cli_verb romtool_split_verb;
extern const cli_verb romtool_join_verb;
extern const cli_verb romtool_diff_verb;
extern const cli_verb romtool_burn_verb;
extern const cli_verb romtool_verify_verb;
extern const cli_verb romtool_read_verb;

#endif
