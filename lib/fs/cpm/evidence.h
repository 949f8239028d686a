/* What the directory says for and against reading a disk by one definition. */
#ifndef ND_FS_CPM_EVIDENCE_H
#define ND_FS_CPM_EVIDENCE_H

#include "fs/cpm/slot.h"

/* All counts are of directory slots. */
typedef struct nd_cpm_evidence {
    size_t kinds[ND_CPM_SLOT_KIND_COUNT];
    size_t exact;        /* of files: with just the blocks that their records need */
    size_t lengthy;      /* those of them with several blocks, which shows their size */
    size_t empty;        /* with neither records nor blocks */
    size_t irregular;    /* with holes or spare blocks */
    size_t faulty;       /* with an impossible count, name or block, or a shared one */
    size_t gaps;         /* in use, though the one before has never been */
    size_t unheralded;   /* that go on with a file, though its entry before has not come yet */
    size_t lowest_block; /* that a file starts in, erased or not; 0 for none */
    bool has_file_in_directory;
    bool has_mark;
} nd_cpm_evidence;

nd_cpm_evidence nd_cpm_gather_evidence(const nd_cpm_layout *layout);

static inline size_t nd_cpm_count_good(const nd_cpm_evidence *evidence)
{
    return evidence->exact + evidence->empty + evidence->kinds[ND_CPM_SLOT_ERASED] +
           evidence->kinds[ND_CPM_SLOT_LABEL] + evidence->kinds[ND_CPM_SLOT_CDOS_LABEL];
}

static inline size_t nd_cpm_count_doubtful(const nd_cpm_evidence *evidence)
{
    return evidence->irregular + evidence->faulty + evidence->kinds[ND_CPM_SLOT_STRAY];
}

static inline size_t nd_cpm_count_bad(const nd_cpm_evidence *evidence)
{
    return nd_cpm_count_doubtful(evidence) + evidence->kinds[ND_CPM_SLOT_GARBAGE];
}

/* For going through the slots in turn; `record` is kept between calls. NULL if it is not there. */
const uint8_t *nd_cpm_slot_on_disk(const nd_cpm_layout *layout, size_t position,
                                   const uint8_t **record);

/* Whether a slot tells of a file, erased or not, by any definition. */
bool nd_cpm_is_entry(const uint8_t *slot);

/* How many such a record has, labels included; 0 if it cannot be part of a directory. */
size_t nd_cpm_count_entries(const uint8_t *record);

/* Whether a directory begins on one of the system tracks, or lies just before this one. */
bool nd_cpm_has_earlier_directory(const nd_cpm_layout *layout);

/* The entries of files that follow the directory, before the first block of a file. */
size_t nd_cpm_count_later_entries(const nd_cpm_layout *layout, const nd_cpm_evidence *evidence);

/*
 * Whether the first blocks for files were never written, though later ones are in use. CP/M fills a
 * disk from the front, so they belong to a longer directory.
 */
bool nd_cpm_has_idle_first_blocks(const nd_cpm_layout *layout, const nd_cpm_evidence *evidence);

/* Whether each track after the directory begins as a formatter left it. */
bool nd_cpm_looks_unused(const nd_cpm_layout *layout);

/*
 * A disk does not say what it is, and what is stored on it may mislead. So one that we format or
 * change gets its type's name in a slot that CP/M takes for free.
 */
void nd_cpm_make_mark(const nd_cpm_definition *definition, uint8_t slot[ND_CPM_SLOT_SIZE]);
bool nd_cpm_is_any_mark(const uint8_t slot[ND_CPM_SLOT_SIZE]);

#endif
