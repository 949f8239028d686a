/* The best disk from several reads of one. */
#ifndef ND_OPS_MERGE_H
#define ND_OPS_MERGE_H

#include "ops/image.h"

enum { ND_MERGE_MOST = ND_CAPTURE_MOST };

/*
 * Opens `merged`, which is called `path`, on the surest copy of each sector. Tracks that no read
 * has whole are decoded again from the flux of all captures together. A sector whose good copies
 * disagree is in conflict. The reads are open for their sectors, and `merged` gets the options of
 * the first. Reads of different disks are refused with ND_INVALID.
 */
bool nd_image_merge(nd_image *reads, size_t count, const char *path, nd_image *merged,
                    nd_error *error);

#endif
