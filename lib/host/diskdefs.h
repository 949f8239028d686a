/* Finding and reading the files of CP/M disk definitions. */
#ifndef ND_HOST_DISKDEFS_H
#define ND_HOST_DISKDEFS_H

#include "fs/cpm/diskdefs.h"

/*
 * Reads the user's file (`path` may be NULL), and the system's once it is needed.
 * NORDISK_SYSTEM_DISKDEFS names the system's file, if it is not where cpmtools installs it.
 */
nd_diskdefs *nd_diskdefs_load(const char *path, nd_error *error);

#endif
