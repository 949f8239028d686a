/* The known definitions that fit a disk and make sense of its directory, the best first. */
#ifndef ND_FS_CPM_READINGS_H
#define ND_FS_CPM_READINGS_H

#include "fs/cpm/evidence.h"

enum { ND_CPM_MOST_READINGS = 24 };

/* An image that fits loosely is cut short, or is longer by no whole number of cylinders. */
typedef enum nd_cpm_fit {
    ND_CPM_FITS_NOT,
    ND_CPM_FITS_LOOSELY,
    ND_CPM_FITS_WITH_SPARE,
    ND_CPM_FITS_EXACTLY
} nd_cpm_fit;

typedef struct nd_cpm_reading {
    nd_cpm_layout layout;
    nd_cpm_fit fit;
    nd_cpm_standing standing;
    nd_cpm_evidence evidence;
    bool has_own_boot_code;
    bool has_own_system;
    long merit;
} nd_cpm_reading;

/* It points into itself, and to the definitions that it was given. */
typedef struct nd_cpm_readings {
    nd_disk *disk;
    nd_geometry observed; /* unless the disk is flat */
    bool is_forced;       /* the user has named the type, which needs no believing */
    bool has_alternating;
    size_t count;
    nd_cpm_definition alternating;
    nd_cpm_reading best[ND_CPM_MOST_READINGS]; /* by falling merit */
} nd_cpm_readings;

/* False if the disk has neither bytes nor tracks to go by. */
bool nd_cpm_readings_start(nd_cpm_readings *readings, nd_disk *disk, bool is_forced);

/* Adds the believable readings of one definition. */
void nd_cpm_consider(nd_cpm_readings *readings, const nd_cpm_definition *definition);

/* Whether the disk itself names the type: by our mark, or by the tables of its own system. */
static inline bool nd_cpm_is_vouched_for(const nd_cpm_reading *reading)
{
    return reading->has_own_system || reading->evidence.has_mark;
}

#endif
