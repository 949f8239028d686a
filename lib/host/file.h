/* Files of the host. A write is all or nothing. Messages name the path. */
#ifndef ND_HOST_FILE_H
#define ND_HOST_FILE_H

#include "base/input.h"
#include "base/limits.h"
#include "base/lock.h"
#include "base/path.h"

/* Appends a file, pipe or device as it is; refuses more than `limit` bytes. */
bool nd_host_read(const char *path, size_t limit, nd_buffer *bytes, nd_error *error);

/*
 * Maps a regular file of up to `limit` bytes into an empty buffer, if that can be done. Only the
 * pages that are used are then read, but an error in reading them comes as SIGBUS.
 */
bool nd_host_map(const char *path, size_t limit, nd_buffer *bytes);

/*
 * A regular file of that size, to be read in parts. `path` must outlive the input. The file is open
 * only while a part is read, so any number of inputs may be kept.
 */
nd_input nd_host_input(const char *path, size_t size);

/*
 * Writes a file beside `path`, syncs it and renames it into place. Follows a symbolic link, and
 * keeps the mode and owner of a file that it replaces. Without `replace`, an existing file gives
 * ND_EXISTS. A device or pipe is written directly.
 */
bool nd_host_write(const char *path, nd_span bytes, bool replace, nd_error *error);

typedef struct nd_new_file {
    nd_span bytes;
    bool replaces;
    nd_lock *lock; /* may be NULL; one that is held on the old file passes to the new */
} nd_new_file;

/* As nd_host_write. */
bool nd_host_write_file(const char *path, const nd_new_file *file, nd_error *error);

/* Writes all of it to an open file; errno says why not. */
bool nd_host_write_open(int file, nd_span bytes);

/*
 * Waits for other writers of a file or folder and keeps them out until the descriptor that it
 * returns is closed; -1 on failure. Take the lock before reading what is to be changed.
 */
int nd_host_lock(const char *path, nd_error *error);

/* Likewise for a file or a drive. Where there is neither, `lock` stays as it is. */
bool nd_host_lock_file(const char *path, nd_lock *lock, nd_error *error);

/* Takes over a descriptor that holds a lock. */
nd_lock nd_host_lock_of(int file);

bool nd_host_is_folder(const char *path);

/* Whether two paths lead to one file that exists. */
bool nd_host_same_file(const char *left, const char *right);

/* Makes a folder and the folders above it. */
bool nd_host_make_folder(const char *path, nd_error *error);

#endif
