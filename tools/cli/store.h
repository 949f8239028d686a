/* Putting files on a disk, wherever they come from: the host, an archive or another disk. */
#ifndef CLI_STORE_H
#define CLI_STORE_H

#include "cli/entries.h"

extern const cli_option cli_as_option;

/* Start as {call, volume}. */
typedef struct cli_store {
    const cli_call *call;
    nd_volume *volume;
    nd_entry_list stored; /* so far; not even --force replaces these */
} cli_store;

/*
 * Sets an entry's folder to the nearest that the volume has to `folders`, a path in UTF-8: the
 * same subdirectories, made as needed; a user area, for a number; or else the top.
 */
bool cli_store_place(cli_store *store, const char *folders, nd_entry *entry, nd_error *error);

/* Changes an entry's folder and name as --user and --as say. */
bool cli_store_rename(const cli_store *store, nd_entry *entry, nd_error *error);

/* Makes the file; with --force, in place of one that has its name. */
bool cli_store_file(cli_store *store, const nd_entry *model, nd_span bytes, nd_error *error);

void cli_store_free(cli_store *store);

#endif
