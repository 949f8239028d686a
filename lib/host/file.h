/* Files of the host. A write is all or nothing. Messages name the path. */
#ifndef ND_HOST_FILE_H
#define ND_HOST_FILE_H

#include "base/input.h"
#include "base/limits.h"
#include "base/path.h"

/* Appends a file, pipe or device as it is; refuses more than `limit` bytes. */
bool nd_host_read(const char *path, size_t limit, nd_buffer *bytes, nd_error *error);

/*
 * Maps a regular file of up to `limit` bytes into an empty buffer, if that can be done. Only the
 * pages that are used are then read, but an error in reading them comes as SIGBUS.
 */
bool nd_host_map(const char *path, size_t limit, nd_buffer *bytes);

/* Opens a regular file of up to ND_MOST_INPUT_BYTES, to be read in parts. */
bool nd_host_open_input(const char *path, nd_input *input, nd_error *error);

/* Harmless for an input in memory, or one that is zero. */
void nd_host_close_input(nd_input *input);

/*
 * Writes a file beside `path`, syncs it and renames it into place. Follows a symbolic link, and
 * keeps the mode and owner of a file that it replaces. Without `replace`, an existing file gives
 * ND_EXISTS. A device or pipe is written directly.
 */
bool nd_host_write(const char *path, nd_span bytes, bool replace, nd_error *error);

/* Writes all of it to an open file; errno says why not. */
bool nd_host_write_open(int file, nd_span bytes);

/*
 * Waits for other writers of a file or folder and keeps them out until the descriptor that it
 * returns is closed; -1 on failure. Take the lock before reading what is to be changed.
 */
int nd_host_lock(const char *path, nd_error *error);

/* Whether two paths lead to one file that exists. */
bool nd_host_same_file(const char *left, const char *right);

/* Makes a folder and the folders above it. */
bool nd_host_make_folder(const char *path, nd_error *error);

#endif
