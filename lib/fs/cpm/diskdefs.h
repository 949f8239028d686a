/* CP/M disk definitions in the syntax of cpmtools. Once loaded, threads may share a set. */
#ifndef ND_FS_CPM_DISKDEFS_H
#define ND_FS_CPM_DISKDEFS_H

#include "fs/filesystem.h"

/*
 * Reads the user's file (`path` may be NULL) and then the system's, if there is one. A mistake in
 * the user's file is an error that names its line; the system's unusable entries are passed over.
 * NORDISK_SYSTEM_DISKDEFS names the system's file, if it is not where cpmtools installs it.
 */
nd_diskdefs *nd_diskdefs_load(const char *path, nd_error *error);

/* Takes a user's file from memory, and leaves the system's out. */
nd_diskdefs *nd_diskdefs_parse(nd_span saved, nd_error *error);

void nd_diskdefs_free(nd_diskdefs *diskdefs);

#endif
