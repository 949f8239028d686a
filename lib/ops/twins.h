/* Twin disks, twin files and versions of one name, among any number of images. */
#ifndef ND_OPS_TWINS_H
#define ND_OPS_TWINS_H

#include "ops/catalog.h"

/* A disk or a file. */
typedef struct nd_twin {
    const char *image;
    const char *path; /* on the image, safe to print; NULL for the disk itself */
    char sha1[ND_SHA1_TEXT_SIZE];
    size_t size;
    nd_date date;
    const struct nd_twin *disk; /* that a file is on */
    size_t order;
} nd_twin;

/* What is remembered of one image, in one block for free(). */
typedef struct nd_twin_sheet nd_twin_sheet;

/*
 * A disk is known by the paths and bytes of its files, whatever its container, layout and dates;
 * one with no files, by its sectors. NULL if memory runs out.
 */
nd_twin_sheet *nd_twin_sheet_make(const nd_catalog_record *record, nd_image *image);

/* Starts as {0}. */
typedef struct nd_twins {
    nd_twin_sheet *first;
    nd_twin_sheet *last;
    size_t count; /* of disks and files */
} nd_twins;

/* Takes the sheet over. */
void nd_twins_add(nd_twins *twins, nd_twin_sheet *sheet);

typedef enum nd_kinship {
    ND_TWIN_DISKS,
    ND_TWIN_FILES, /* whole and not empty, under any names */
    ND_VERSIONS,   /* of one name; those with the same bytes come together */
} nd_kinship;

typedef struct nd_twin_group {
    nd_kinship kinship;
    const nd_twin *const *members;
    size_t count;
    bool is_implied; /* twin files that are only one file of twin disks */
} nd_twin_group;

typedef void nd_twin_visitor(const nd_twin_group *group, void *context);

/* Visits the groups of each kinship in turn, in a stable order. */
bool nd_twins_find(const nd_twins *twins, nd_twin_visitor *visit, void *context, nd_error *error);

void nd_twins_free(nd_twins *twins);

#endif
