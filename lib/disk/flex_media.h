/* How FLEX's disks are recorded, which neither a raw image nor a .flx says. */
#ifndef ND_DISK_FLEX_MEDIA_H
#define ND_DISK_FLEX_MEDIA_H

#include "disk/geometry.h"

typedef struct nd_flex_medium {
    nd_track_format track;
    unsigned rate;
    unsigned first_track_sectors; /* 0 if track 0 is like the others */
    const char *descriptions[ND_MOST_HEADS];
} nd_flex_medium;

/* The standard medium with such a side, or else the slowest that would hold one. */
nd_flex_medium nd_flex_medium_for(unsigned sector_count, unsigned sector_size);

/* A disk whose tracks are all alike, with the IDs that FLEX gives them. */
nd_geometry nd_flex_geometry(unsigned cylinders, unsigned heads, const nd_flex_medium *medium);

#endif
