/* What a directory on the disk says of each block under some layout, without mounting it. */
#ifndef ND_FS_CPM_CLAIMS_H
#define ND_FS_CPM_CLAIMS_H

#include "fs/cpm/evidence.h"

typedef struct nd_cpm_claim {
    uint16_t previous; /* the block before it in its file; 0 for none, or none that is known */
    uint8_t records;   /* of the file; 0 in a free block */
    uint8_t byte_count;
    bool is_first;
    bool is_last;
    bool is_text; /* by the file's extension */
} nd_cpm_claim;

typedef struct nd_cpm_claims {
    nd_cpm_claim *of_block; /* NULL for lack of memory; the caller frees it */
    size_t count;           /* of blocks with records */
    size_t blocks_off_disk;
    size_t records_off_disk;
    uint64_t digest; /* of the files' names and lengths */
} nd_cpm_claims;

/* Erased files are heard if there are no others. */
nd_cpm_claims nd_cpm_gather_claims(const nd_cpm_layout *layout);

/* Whether a file's last record ends in Ctrl-Z, or is filled from where its byte count says. */
bool nd_cpm_has_end_mark(const uint8_t *record, const nd_cpm_claim *claim);

static inline uint64_t nd_cpm_mix(uint64_t left, uint64_t right)
{
    uint64_t mixed = (left * 0x9E3779B97F4A7C15U + right) * 0xD6E8FEB86659FD93U;
    return mixed ^ mixed >> 32;
}

#endif
