/* diskimg: the shared file verbs on every kind of disk, and verbs for sectors and collections. */
#ifndef DISKIMG_PROGRAM_H
#define DISKIMG_PROGRAM_H

#include "cli/cli.h"

extern const cli_program diskimg_program;

extern const cli_verb diskimg_convert_verb;
extern const cli_verb diskimg_merge_verb;
extern const cli_verb diskimg_resize_verb;
extern const cli_verb diskimg_mount_verb;
extern const cli_verb diskimg_sector_verb;
extern const cli_verb diskimg_diff_verb;
extern const cli_verb diskimg_map_verb;
extern const cli_verb diskimg_catalog_verb;
extern const cli_verb diskimg_grep_verb;
extern const cli_verb diskimg_export_verb;

#endif
