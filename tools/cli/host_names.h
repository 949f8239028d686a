/*
 * Paths on the host for the files of a disk. They stay below the folder that they are meant for,
 * cannot pass for options, and differ even where the host ignores letter case. What a host
 * cannot have in a name is written as %XX, and read back when the file is put on a disk.
 */
#ifndef CLI_HOST_NAMES_H
#define CLI_HOST_NAMES_H

#include "fs/volume.h"

/* Start as {.charset = ...}. */
typedef struct cli_host_names {
    nd_charset charset;
    void *taken; /* a search tree of the paths so far, in upper case */
} cli_host_names;

/* Keeps the paths of all the folders in a list from being given to files. */
bool cli_reserve_folders(cli_host_names *names, const nd_entry_list *list, nd_error *error);

/*
 * Fills the empty `path`, with `suffix` after the name. The twin of an earlier one gets "#2".
 */
bool cli_host_name(cli_host_names *names, const nd_entry *entry, const char *suffix,
                   nd_buffer *path, nd_error *error);

/* Appends a path from a walk, which may hold a member's name, so that it stays below a folder. */
void cli_append_host_path(nd_buffer *path, const char *walked);

/* Takes a path, and sets `is_new` unless it was taken already in any letter case. */
bool cli_take_host_path(cli_host_names *names, const nd_buffer *path, bool *is_new,
                        nd_error *error);

/*
 * Fills `name` if a file on the host is named as one that was got from a disk: with no small
 * letters, or with our escapes.
 */
bool cli_stored_name(nd_charset charset, const char *host_name, char name[ND_NAME_SIZE]);

/* Fills the empty `folders` with a path of the host's, its escapes undone. */
void cli_stored_folders(nd_charset charset, const char *host_folders, nd_buffer *folders);

void cli_host_names_free(cli_host_names *names);

#endif
