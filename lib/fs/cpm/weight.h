/*
 * How well a layout explains a disk: its directory, and the data that the directory leads to. Known
 * types and guessed ones are put on the same scales. docs/formats/cpm.md gives the method in words.
 */
#ifndef ND_FS_CPM_WEIGHT_H
#define ND_FS_CPM_WEIGHT_H

#include "fs/cpm/evidence.h"
#include "fs/cpm/seams.h"

/* What the files' data says under one layout. */
typedef struct nd_cpm_weight {
    long evidence;   /* means something only beside that of another layout */
    uint64_t digest; /* layouts that give the same files have the same */
    size_t records;  /* of files */
    size_t hollow;   /* those of them that were never written, or are not there */
    size_t ended;    /* files that end in a mark just where their counts say */
} nd_cpm_weight;

/* What a layout's own seams say of it, with no other to compare. */
typedef enum nd_cpm_support {
    ND_CPM_BELIED,
    ND_CPM_SHAKY, /* some speak against it, but may be too few */
    ND_CPM_UNPROVEN,
    ND_CPM_PROVEN,
} nd_cpm_support;

typedef struct nd_cpm_proof {
    nd_cpm_support support;
    size_t smooth; /* sector ends across which the data runs on */
    size_t broken; /* and where it seems not to */
} nd_cpm_proof;

long nd_cpm_weigh_directory(const nd_cpm_layout *layout, const nd_cpm_evidence *evidence);

/* Looks at about `sample` bytes of the files; or with 0 at everything, free space included. */
nd_cpm_weight nd_cpm_weigh_data(const nd_cpm_layout *layout, nd_cpm_seams *seams, size_t sample);

/* proof.c */

nd_cpm_proof nd_cpm_prove(const nd_cpm_layout *layout, nd_cpm_seams *seams);

/* A mere glance: whether files begin and end in written records, and the blocks of texts are text.
 */
bool nd_cpm_looks_right(const nd_cpm_layout *layout);

#endif
