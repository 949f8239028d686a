/* What only FLEX volumes have. docs/formats/flex.md describes the file system. */
#ifndef ND_FS_FLEX_FLEX_H
#define ND_FS_FLEX_FLEX_H

#include "fs/filesystem.h"

/* Points the boot sector at a file, as FLEX's LINK does. */
bool nd_flex_link(nd_volume *volume, const nd_entry *entry, nd_report *report, nd_error *error);

/* The file that the boot sector points at, if any. On a data disk the link may be stale. */
bool nd_flex_find_linked(const nd_volume *volume, nd_entry *entry);

/* The file that holds FLEX itself: a linked system file, or else FLEX.SYS. */
bool nd_flex_find_system(const nd_volume *volume, nd_entry *entry, nd_error *error);

/* Reads a binary file into an empty program, which the caller frees whatever the result. */
bool nd_flex_read_program(const nd_volume *volume, const nd_entry *entry, nd_program *program,
                          nd_report *report, nd_error *error);

#endif
