/* Working a layout out from a disk's content, and holding known ones against it. */
#ifndef ND_FS_CPM_GUESS_H
#define ND_FS_CPM_GUESS_H

#include "fs/cpm/weight.h"

typedef struct nd_cpm_candidate {
    nd_cpm_definition definition;
    nd_geometry geometry; /* on this disk */
    long prior; /* how likely it is before the disk is looked at, and with its directory */
    nd_cpm_weight weight;
    bool is_known;
    bool fits_size;
} nd_cpm_candidate;

typedef struct nd_cpm_verdict {
    nd_cpm_candidate best;
    nd_cpm_proof proof;
    bool has_rival;
    nd_cpm_candidate rival; /* the best of those that give other files */
    long lead;
} nd_cpm_verdict;

static inline nd_cpm_layout nd_cpm_candidate_layout(nd_disk *disk,
                                                    const nd_cpm_candidate *candidate)
{
    return nd_cpm_layout_of(&candidate->definition, (nd_view){disk, candidate->geometry});
}

/*
 * Finds the layout that explains the disk best. The known candidates take part, and get their
 * weights; the first of them that gives the winner's files stands for it. With `may_invent` false
 * there are no others. False if there is none that could be believed.
 */
bool nd_cpm_search(nd_disk *disk, nd_cpm_candidate *known, size_t known_count, bool may_invent,
                   nd_cpm_verdict *verdict);

/* verdict.c */

/* Says in `type` what the user has to know of the verdict. */
void nd_cpm_set_doubt(const nd_cpm_verdict *verdict, nd_type *type);

/* Appends the winner as a diskdef named guess, after the evidence and any doubt as comments. */
void nd_cpm_write_verdict(nd_disk *disk, const nd_cpm_verdict *verdict, nd_buffer *text);

#endif
