/* What can be seen of a CP/M disk before anything is known of its layout. */
#ifndef ND_FS_CPM_TRACES_H
#define ND_FS_CPM_TRACES_H

#include "fs/cpm/seams.h"

enum { ND_CPM_MOST_TRACES = 3, ND_CPM_MOST_STARTS = 48, ND_CPM_MOST_BLOCKINGS = 10 };

/* A disk as a row of bytes: a raw image as it is, or tracks as if all were like the usual one. */
typedef struct nd_cpm_medium {
    nd_view view; /* a raw image has no geometry */
    size_t size;
} nd_cpm_medium;

/* One way to read the block numbers of an entry. */
typedef struct nd_cpm_blocking {
    uint32_t block_size;
    uint32_t extents_per_slot; /* 0 for as many as a slot's blocks hold */
    bool has_wide_numbers;
} nd_cpm_blocking;

/* Directory entries that lie close together. Places are offsets in the medium. */
typedef struct nd_cpm_trace {
    size_t starts[ND_CPM_MOST_STARTS]; /* of each run of records with entries, rising */
    size_t start_count;
    size_t oldest; /* the start whose run names the lowest block: the likeliest first */
    size_t end;
    size_t entry_count;
    size_t reach; /* about how many bytes from the directory on its files have had */
    nd_cpm_blocking blockings[ND_CPM_MOST_BLOCKINGS]; /* those that most entries agree with */
    size_t blocking_count;
} nd_cpm_trace;

/* False if the disk has no tracks that CP/M could use. */
bool nd_cpm_medium_of(nd_disk *disk, nd_cpm_medium *medium);

/* NULL if it is not there. */
const uint8_t *nd_cpm_medium_record(const nd_cpm_medium *medium, size_t offset);

/* Finds the largest traces, and returns how many. */
size_t nd_cpm_find_traces(const nd_cpm_medium *medium, nd_cpm_trace traces[ND_CPM_MOST_TRACES]);

/* Learns from all that has been written on it. NULL for lack of memory. */
nd_cpm_seams *nd_cpm_learn_medium(const nd_cpm_medium *medium);

#endif
