/*
 * Files and folders of the host. A write is all or nothing. Paths are UTF-8, and their parts are
 * divided by slashes. Messages name the path. What differs between systems is in posix/ and
 * windows/.
 */
#ifndef ND_HOST_FILE_H
#define ND_HOST_FILE_H

#include "base/date.h"
#include "base/input.h"
#include "base/limits.h"
#include "base/lock.h"
#include "base/path.h"

typedef enum nd_host_kind {
    ND_HOST_NOTHING, /* errno says why */
    ND_HOST_FILE,
    ND_HOST_FOLDER,
    ND_HOST_DRIVE,
    ND_HOST_STREAM, /* a pipe, a terminal or the like, which can be read only once */
} nd_host_kind;

typedef struct nd_host_status {
    nd_host_kind kind;
    int64_t size; /* of a file */
} nd_host_status;

/* What a path leads to, through any symbolic links. */
nd_host_status nd_host_examine(const char *path);

static inline bool nd_host_exists(const char *path)
{
    return nd_host_examine(path).kind != ND_HOST_NOTHING;
}

static inline bool nd_host_is_file(const char *path)
{
    return nd_host_examine(path).kind == ND_HOST_FILE;
}

static inline bool nd_host_is_folder(const char *path)
{
    return nd_host_examine(path).kind == ND_HOST_FOLDER;
}

/* Whether two paths lead to one file that exists. */
bool nd_host_same_file(const char *left, const char *right);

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
    nd_input around; /* if it has a size, the file is a copy of it, with the bytes at `offset` */
    size_t offset;
    bool replaces;
    nd_lock *lock;    /* may be NULL; one that is held on the old file passes to the new */
    const char *like; /* may be NULL; the new file is no easier to read than this one */
} nd_new_file;

/* As nd_host_write. */
bool nd_host_write_file(const char *path, const nd_new_file *file, nd_error *error);

/*
 * Writes a file that has been got from a disk at `path` below a folder that exists. It makes the
 * folders between, and goes through no symbolic link; a path that ends in a slash makes only those.
 * The disk still has the file, so unlike an image this one is not worth syncing.
 */
bool nd_host_put(const char *folder, const char *path, nd_span bytes, nd_date date, bool replace,
                 nd_error *error);

/* Writes all of it to an open file; errno says why not. */
bool nd_host_write_open(int file, nd_span bytes);

/*
 * Waits for other writers of a file or folder and keeps them out until the lock is released. Take
 * it before reading what is to be changed.
 */
bool nd_host_lock(const char *path, nd_lock *lock, nd_error *error);

/* Likewise for a file or a drive. Where there is neither, `lock` stays as it is. */
bool nd_host_lock_file(const char *path, nd_lock *lock, nd_error *error);

/* Makes a folder and the folders above it. */
bool nd_host_make_folder(const char *path, nd_error *error);

typedef struct nd_host_names {
    char **names;
    size_t count;
} nd_host_names;

/* What is in a folder, in byte order. Leaves nothing to free when it fails. */
bool nd_host_list(const char *folder, nd_host_names *list, nd_error *error);
void nd_host_names_free(nd_host_names *list);

#endif
