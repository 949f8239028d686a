/* Taking files off a disk, wherever they go: a folder, an archive or another disk. */
#ifndef CLI_EXTRACT_H
#define CLI_EXTRACT_H

#include "cli/entries.h"

extern const cli_option cli_unpack_option;
extern const cli_option cli_readable_option;

/*
 * Reads a file as --text and --unpack say, which may rename it, and says what it found. ND_DAMAGED
 * leaves as much as could be read.
 */
bool cli_read_file(const cli_call *call, const nd_image *image, nd_entry *entry, nd_buffer *bytes,
                   nd_error *error);

/* Takes a file under its path on the host, which ends in a slash for a folder. */
typedef bool cli_file_sink(const char *path, const nd_entry *entry, nd_span bytes, void *context,
                           nd_error *error);

/*
 * Hands over the files that the patterns from argument `first_pattern` on choose, damaged ones as
 * far as they go. Says what is wrong; one file's failure does not stop the others.
 */
cli_status cli_extract(const cli_call *call, const nd_image *image, size_t first_pattern,
                       cli_file_sink *sink, void *context);

#endif
