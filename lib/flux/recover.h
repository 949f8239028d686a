/* Getting the bytes of one field from all its passes under the head. */
#ifndef ND_FLUX_RECOVER_H
#define ND_FLUX_RECOVER_H

#include "flux/marks.h"

typedef struct nd_recovery {
    /* What is asked: an ID field, or a data field of this size with its mark and CRC. */
    bool is_id;
    size_t size;
    bool mend;
    uint8_t *bytes;

    /* What came of it. Bytes that are not good are the best guess. */
    nd_sector_status status;
    nd_sector_origin origin;
} nd_recovery;

/* With the plain loop alone: whether one pass is that kind of field, and flawless. */
bool nd_recover_plainly(const nd_mark *mark, bool is_id, uint8_t *bytes, size_t size);

/* The marks are of one density. False if memory ran out. */
bool nd_recover(nd_recovery *recovery, const nd_mark *const *marks, size_t count);

#endif
