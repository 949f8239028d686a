/* The verbs that diskimg, flexfs and cpmfs share. */
#ifndef CLI_FILE_VERBS_H
#define CLI_FILE_VERBS_H

#include "cli/cli.h"

extern const cli_verb cli_format_verb;
extern const cli_verb cli_info_verb;
extern const cli_verb cli_ls_verb;
extern const cli_verb cli_get_verb;
extern const cli_verb cli_cat_verb;
extern const cli_verb cli_show_verb;
extern const cli_verb cli_put_verb;
extern const cli_verb cli_rm_verb;
extern const cli_verb cli_mv_verb;
extern const cli_verb cli_cp_verb;
extern const cli_verb cli_attr_verb;
extern const cli_verb cli_label_verb;
extern const cli_verb cli_mkdir_verb;
extern const cli_verb cli_undelete_verb;
extern const cli_verb cli_autostart_verb;
extern const cli_verb cli_check_verb;
extern const cli_verb cli_types_verb;

/* For a program's table. Only diskimg adds mkdir, since only ABC disks have subdirectories. */
#define CLI_FILE_VERBS                                                                            \
    &cli_format_verb, &cli_info_verb, &cli_ls_verb, &cli_get_verb, &cli_cat_verb, &cli_show_verb, \
        &cli_put_verb, &cli_rm_verb, &cli_mv_verb, &cli_cp_verb, &cli_attr_verb, &cli_label_verb, \
        &cli_undelete_verb, &cli_autostart_verb, &cli_check_verb, &cli_types_verb

#endif
