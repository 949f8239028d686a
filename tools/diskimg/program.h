/* diskimg: the shared file verbs on every kind of disk, and verbs for sectors and collections. */
#ifndef DISKIMG_PROGRAM_H
#define DISKIMG_PROGRAM_H

#include "cli/cli.h"

extern const cli_program diskimg_program;

extern const cli_verb diskimg_convert_verb;

#endif
