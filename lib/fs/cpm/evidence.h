/* What speaks for and against reading a disk by one definition. */
#ifndef ND_FS_CPM_EVIDENCE_H
#define ND_FS_CPM_EVIDENCE_H

#include "fs/cpm/slot.h"

/* All counts are of directory slots. */
typedef struct nd_cpm_evidence {
    size_t kinds[ND_CPM_SLOT_KIND_COUNT];
    size_t exact;     /* of files: with just the blocks that their records need */
    size_t empty;     /* with neither records nor blocks */
    size_t irregular; /* with holes or spare blocks */
    size_t faulty;    /* with an impossible count, name or block, or a shared one */
    size_t hollow;    /* with a block that has never been written */
    size_t texts;     /* with the extension of a text */
    size_t garbled;   /* the same, and with a block that is no text */
    size_t ended;     /* whose last record ends as a text does */
    size_t gaps;      /* in use, though the one before has never been */
    bool starts_at_first_block;
    bool has_file_in_directory;
    bool has_mark;
} nd_cpm_evidence;

nd_cpm_evidence nd_cpm_gather_evidence(const nd_cpm_layout *layout);

/* Whether a record begins with a file's entry, by any definition. */
bool nd_cpm_starts_directory(const uint8_t *record);

/* Whether a directory begins on one of the system tracks. */
bool nd_cpm_has_earlier_directory(const nd_cpm_layout *layout);

/* Whether each track after the directory begins as a formatter left it. */
bool nd_cpm_looks_unused(const nd_cpm_layout *layout);

/*
 * Blank disks of one size are all alike, so where the size would not bring back the type, a new
 * disk gets its name in the last slot. To CP/M that slot is as free as any.
 */
bool nd_cpm_needs_mark(const nd_cpm_definition *definition);
void nd_cpm_make_mark(const nd_cpm_definition *definition, uint8_t slot[ND_CPM_SLOT_SIZE]);
bool nd_cpm_is_mark(const nd_cpm_definition *definition, const uint8_t slot[ND_CPM_SLOT_SIZE]);

#endif
