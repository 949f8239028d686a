/*
 * Paths on the host for the files of a disk. They stay below the folder that they are meant for,
 * cannot pass for options, and differ even where the host ignores letter case.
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
 * Fills the empty `path`. A file that could be read only in part gets ".partial" after its name,
 * and the twin of an earlier one "#2".
 */
bool cli_host_name(cli_host_names *names, const nd_entry *entry, bool is_partial, nd_buffer *path,
                   nd_error *error);

void cli_host_names_free(cli_host_names *names);

#endif
