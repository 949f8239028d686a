/* Finding a skew that follows no rule, from which sector of a track runs on into which. */
#ifndef ND_FS_CPM_SKEW_H
#define ND_FS_CPM_SKEW_H

#include "fs/cpm/traces.h"

enum { ND_CPM_MOST_SOLVED = 64 };

/*
 * Gives a definition of up to so many sectors a track the skew that makes the best seams on the
 * tracks from `start` on. Logical sector 0 has the place `first`.
 */
void nd_cpm_solve_skew(const nd_cpm_medium *medium, nd_cpm_seams *seams, size_t start, size_t first,
                       nd_cpm_definition *definition);

#endif
