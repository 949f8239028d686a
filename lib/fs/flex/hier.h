/*
 * What makes a file a subdirectory to HIER, Ray Goff's extension of FLEX. It is laid out as the
 * root is, and its first sector has a header with the first sector of its parent and its own name.
 */
#ifndef ND_FS_FLEX_HIER_H
#define ND_FS_FLEX_HIER_H

#include "fs/flex/directory.h"

#define ND_FLEX_FOLDER_EXTENSION "DIR"

enum {
    ND_FLEX_FOLDER_SECTORS = 4,                     /* of a new one */
    ND_FLEX_FOLDER_ATTRIBUTE = ND_DELETE_PROTECTED, /* which they all have, to keep DELETE off */
    ND_FLEX_MOST_DEPTH = ND_FOLDER_SIZE / (ND_STEM_LENGTH + 1),
};

/* Whether the entry in a slot is that of a subdirectory. Text files are often named .DIR too. */
bool nd_flex_hier_leads_to_folder(const nd_flex_directory *directory, size_t slot);

/* The folder that the header in a sector names as its parent, if any; and the entry it would have.
 */
size_t nd_flex_hier_read_header(const nd_flex_directory *directory, const uint8_t *data,
                                uint8_t stored[ND_FLEX_ENTRY_SIZE]);

/* Whether a sector begins with a header that has an entry's name. */
bool nd_flex_hier_names(const uint8_t *data, const uint8_t *stored);

/* Whether the header that a slot leads to agrees with it; and making it so. */
bool nd_flex_hier_header_agrees(const nd_flex_directory *directory, size_t slot);
void nd_flex_hier_write_header(nd_flex_directory *directory, size_t slot);

/* 0 for the root. */
size_t nd_flex_hier_depth(const nd_flex_directory *directory, size_t folder);

/* The folder that HIER is in, which it keeps where the label's extension would be; or none. */
size_t nd_flex_hier_current(const nd_flex_directory *directory);

/* As HIER's HOME command, which readies a disk for it. Spares a label that has an extension. */
void nd_flex_hier_go_home(nd_flex_directory *directory);

#endif
