/* CP/M disk definitions in the syntax of cpmtools. Once loaded, threads may share a set. */
#ifndef ND_FS_CPM_DISKDEFS_H
#define ND_FS_CPM_DISKDEFS_H

#include "fs/filesystem.h"

typedef struct nd_diskdefs nd_diskdefs;

/*
 * The user's file, which may be empty, and the built-in definitions. Unusable entries are passed
 * over, unless there are no others. An error names the line.
 */
nd_diskdefs *nd_diskdefs_parse(nd_span saved, nd_error *error);

/* Fails if the entry of that name was passed over; or with NULL, if any was. */
bool nd_diskdefs_check(const nd_diskdefs *diskdefs, const char *name, nd_error *error);

/* The system's file, less its unusable entries and the names in `own`. NULL for lack of memory. */
nd_diskdefs *nd_diskdefs_parse_system(nd_span saved, const nd_diskdefs *own);

/* Most disks are recognised without the system's definitions, so they come only when asked for. */
typedef struct nd_diskdefs_supply {
    const nd_diskdefs *(*get)(struct nd_diskdefs_supply *supply, const nd_diskdefs *own);
    void (*release)(struct nd_diskdefs_supply *supply);
} nd_diskdefs_supply;

void nd_diskdefs_set_supply(nd_diskdefs *own, nd_diskdefs_supply *supply);

void nd_diskdefs_free(nd_diskdefs *diskdefs);

#endif
