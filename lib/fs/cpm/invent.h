/* Every layout that the traces of a directory allow, each with how likely it is to exist. */
#ifndef ND_FS_CPM_INVENT_H
#define ND_FS_CPM_INVENT_H

#include "fs/cpm/guess.h"
#include "fs/cpm/traces.h"

typedef void nd_cpm_candidate_visitor(const nd_cpm_candidate *candidate, void *context);

/* Each is larger or more costly than the one before, and has none of its layouts. */
typedef enum nd_cpm_family {
    ND_CPM_USUAL,    /* a usual number of tracks fills the image, with no skew or an even one */
    ND_CPM_ODD_SIZE, /* any other tracks */
    ND_CPM_ODD_SKEW, /* any skew at all */
    ND_CPM_FAMILY_COUNT,
} nd_cpm_family;

void nd_cpm_invent(const nd_cpm_medium *medium, const nd_cpm_trace *trace, nd_cpm_seams *seams,
                   nd_cpm_family family, nd_cpm_candidate_visitor *visit, void *context);

#endif
