/*
 * The steps that posix/ and windows/ each supply to the rest of lib/host. Where one fails, errno
 * says why.
 */
#ifndef ND_HOST_SYSTEM_H
#define ND_HOST_SYSTEM_H

#include "host/file.h"

enum { ND_SYSTEM_PATH_SIZE = 4096 };

/* A descriptor for reading bytes, or -1. */
int nd_system_open(const char *path);

bool nd_system_is_link(const char *path);

/* The whole path of something that exists, with links followed. */
bool nd_system_resolve(const char *path, char whole[ND_SYSTEM_PATH_SIZE]);

/* As nd_host_lock. */
bool nd_system_lock(const char *path, nd_lock *lock);

/* For a path at which there is a file, or nothing. */
bool nd_system_write_beside(const char *path, const nd_new_file *file, bool exists);

bool nd_system_write_device(const char *path, nd_span bytes);

/* As nd_host_put. */
bool nd_system_put(const char *folder, const char *path, nd_span bytes, nd_date date, bool replace);

bool nd_system_make_folder(const char *path);
bool nd_system_make_scratch_folder(char path[ND_SYSTEM_PATH_SIZE]);
void nd_system_sync_folder(const char *path);

/* Replaces a file that is there. */
bool nd_system_rename(const char *from, const char *to);

/* Gives a file a second name. */
bool nd_system_link(const char *from, const char *to);

/* Makes an empty folder that could take another's place, with its owner and mode, if it can. */
bool nd_system_make_twin(const char *folder, const char *twin);

/* Has two folders change places, if it can; in one step, but on Windows. */
bool nd_system_exchange(const char *left, const char *right);

/* Ctrl-C and other requests to stop wait until the work is done. */
bool nd_system_undisturbed(bool (*work)(void *context), void *context);

long nd_system_core_count(void);
bool nd_system_local_time(struct tm *calendar);

/* A library, which then stays in memory; NULL on failure. */
void *nd_system_load(const char *name, nd_error *error);
bool nd_system_find(void *library, const char *name, void *function_pointer);

/* Does the work with the thread's multibyte text in UTF-8, which libarchive needs for names. */
bool nd_system_in_utf8(bool (*work)(void *context), void *context);

typedef struct nd_system_child {
    intptr_t process;
    int output; /* a descriptor for reading its standard output and standard error */
} nd_system_child;

/* Starts a program on the search path, with no shell and no input. The arguments end in NULL. */
bool nd_system_start(const char *const *arguments, nd_system_child *child);

/* Closes its output, and gives its exit status; or the signal that ended it, negated. */
bool nd_system_wait(const nd_system_child *child, int *status);

/* The one step that they take from the rest: what a new file holds goes to an empty, open one. */
bool nd_host_fill_file(int empty, const nd_new_file *file);

#endif
