/* What each sector of a disk is used for, and what state it is in. */
#ifndef DISKIMG_SURVEY_H
#define DISKIMG_SURVEY_H

#include "ops/image.h"

typedef struct sector_facts {
    nd_place place;
    nd_sector_status status;
    nd_sector_use use;
    size_t owner; /* of a file's or folder's sector: 1 + its position among the owners; else 0 */
} sector_facts;

/* Starts as {0}. */
typedef struct survey {
    const nd_image *image;
    sector_facts *sectors; /* by their index in the image's geometry */
    size_t count;
    nd_entry_list owners; /* in the order in which they were met */
    bool failed;
} survey;

/* Fails for a disk whose geometry is not known. */
bool survey_take(survey *survey, nd_image *image, nd_error *error);
void survey_free(survey *survey);

/* A file's name, or else the name of the use. Good until `shown` changes. */
const char *survey_owner(const survey *survey, const sector_facts *sector,
                         char shown[ND_SHOWN_PATH_SIZE]);

#endif
