/*
 * The steps that posix/ and windows/ each supply to the rest of lib/host. Where one fails, errno
 * says why.
 */
#ifndef ND_HOST_SYSTEM_H
#define ND_HOST_SYSTEM_H

#include "host/file.h"

/* A descriptor for reading bytes, or -1. */
int nd_system_open(const char *path);

bool nd_system_is_link(const char *path);
bool nd_system_make_folder(const char *path);

/* A lock that closes a descriptor when it is released. */
nd_lock nd_system_lock_of(int file);

/* For a path at which there is a file, or nothing. */
bool nd_system_write_beside(const char *path, const nd_new_file *file, bool exists);

bool nd_system_write_device(const char *path, nd_span bytes);

/* As nd_host_put. */
bool nd_system_put(const char *folder, const char *path, nd_span bytes, nd_date date, bool replace);

/* The one step that they take from the rest: what a new file holds goes to an empty, open one. */
bool nd_host_fill_file(int empty, const nd_new_file *file);

#endif
