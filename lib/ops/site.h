/*
 * A catalogue as a static web site, which works from a folder as well as from a server: an index,
 * a page for each disk and a page for each readable file. All that comes from a disk is escaped,
 * and the paths are of plain ASCII.
 */
#ifndef ND_OPS_SITE_H
#define ND_OPS_SITE_H

#include "ops/catalog.h"

#define ND_SITE_INDEX "index.html"

typedef struct nd_site {
    /* Stores a file at a path below the site's folder. Called by whichever thread makes a disk. */
    bool (*write)(const char *path, nd_span bytes, void *context, nd_error *error);
    void *context;
    nd_hints hints;
} nd_site;

/* What the index is to say. Each disk gives a piece; start as {0}, and join them in order. */
typedef struct nd_site_index {
    nd_buffer rows;
    nd_buffer names; /* for the search */
    size_t disk_count;
    size_t file_count;
} nd_site_index;

/* Writes the pages of one disk, under `title`. `image` is NULL if it could not be opened. */
bool nd_site_write_disk(const nd_site *site, const nd_catalog_record *record, const char *title,
                        const nd_image *image, nd_site_index *piece, nd_error *error);

void nd_site_index_join(nd_site_index *index, const nd_site_index *piece);
void nd_site_index_free(nd_site_index *index);

/* Writes the index page, and the files that all pages share. */
bool nd_site_write_index(const nd_site *site, const nd_site_index *index, nd_error *error);

#endif
