/* flexfs: the shared file verbs held to FLEX disks, and the verbs that only FLEX has. */
#ifndef FLEXFS_PROGRAM_H
#define FLEXFS_PROGRAM_H

#include "cli/cli.h"

extern const cli_program flexfs_program;

extern const cli_verb flexfs_link_verb;
extern const cli_verb flexfs_segments_verb;

#endif
