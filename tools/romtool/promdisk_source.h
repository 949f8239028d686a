/* From the sources on a command line to programs in a set. Errors name the source. */
#ifndef ROMTOOL_PROMDISK_SOURCE_H
#define ROMTOOL_PROMDISK_SOURCE_H

#include "cli/cli.h"
#include "rom/promdisk_builder.h"

/*
 * Adds a FLEX binary, a hex file, the .CMD files of a FLEX disk, or those of these in a folder or
 * an archive; and counts the commands.
 */
bool promdisk_add_source(const cli_call *call, nd_promdisk_builder *builder, const char *path,
                         size_t *count, nd_error *error);

/* Puts a FLEX binary, a hex file or the system file of a FLEX disk in socket 13. */
bool promdisk_add_flex(const cli_call *call, nd_promdisk_builder *builder, const char *path,
                       nd_error *error);

#endif
