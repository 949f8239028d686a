/* Looking over disks: what each sector is used for, and how two disks differ. */
#ifndef ND_OPS_SURVEY_H
#define ND_OPS_SURVEY_H

#include "ops/image.h"

typedef struct nd_sector_facts {
    nd_place place;
    nd_sector_status status;
    nd_sector_origin origin;
    nd_sector_use use;
    size_t owner; /* of a file's or folder's sector: 1 + its position among the owners; else 0 */
} nd_sector_facts;

/* Starts as {0}. */
typedef struct nd_survey {
    const nd_image *image;
    nd_sector_facts *sectors; /* by their index in the image's geometry */
    size_t count;
    nd_entry_list owners; /* in the order in which they were met */
} nd_survey;

/* Fails for a disk whose geometry is not known. */
bool nd_survey_take(nd_survey *survey, nd_image *image, nd_error *error);
void nd_survey_free(nd_survey *survey);

/* A file's name, or else the name of the use. Good until `shown` changes. */
const char *nd_survey_owner(const nd_survey *survey, const nd_sector_facts *sector,
                            char shown[ND_SHOWN_PATH_SIZE]);

enum { ND_DIFF_SIDES = 2 };

typedef struct nd_difference {
    const nd_place *place;                  /* NULL for a file */
    const nd_entry *entries[ND_DIFF_SIDES]; /* of a file; NULL on the side that lacks it */
    bool has_same_bytes;                    /* only its date or attributes differ */
    const char *name;                       /* of the file, or of what uses the sector */
    const char *how;
} nd_difference;

typedef void nd_difference_visitor(const nd_difference *difference, void *context);

/* `names` are what a difference calls the two volumes. The maps of random files do not count. */
bool nd_diff_files(const nd_volume *const volumes[ND_DIFF_SIDES],
                   const char *const names[ND_DIFF_SIDES], nd_difference_visitor *visit,
                   void *context, nd_error *error);

/* The containers, the order of sectors on a track and their density do not count. */
bool nd_diff_sectors(nd_image *left, nd_image *right, nd_difference_visitor *visit, void *context,
                     nd_error *error);

#endif
