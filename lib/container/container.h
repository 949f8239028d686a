/* A container is a file format that holds a disk. Each exports one record, listed in table.c. */
#ifndef ND_CONTAINER_CONTAINER_H
#define ND_CONTAINER_CONTAINER_H

#include "base/report.h"
#include "disk/disk.h"

enum {
    ND_CONTAINER_FALLBACK = 1,   /* raw: anything could be one */
    ND_CONTAINER_PLAUSIBLE = 50, /* no signature, but the header agrees with the file */
    ND_CONTAINER_SIGNED = 100,
};

typedef struct nd_container {
    const char *name;
    const char *description;
    const char *extensions; /* those that pick it for a new image, divided by spaces */

    /* 0 if the bytes are not of this format, else one of the scores above. */
    unsigned (*probe)(nd_span bytes);

    /* Fills an empty disk. What is wrong but can be read past goes into the report. */
    bool (*read)(nd_span bytes, nd_disk *disk, nd_report *report, nd_error *error);

    /*
     * NULL if the format is only read. The disk has tracks, and `geometry` is what its file system
     * says or else what was observed. `original` is the file that the disk was read from, if it is
     * of this format, so that what the disk model leaves out can be kept. Whatever the format
     * cannot hold is reported as ND_DAMAGE, by track and sector, and the rest is written.
     */
    bool (*write)(const nd_disk *disk, const nd_geometry *geometry, nd_span original,
                  nd_buffer *bytes, nd_report *report, nd_error *error);
} nd_container;

extern const nd_container nd_raw_container;
extern const nd_container nd_flx_container;
extern const nd_container nd_imd_container;
extern const nd_container nd_td0_container;
extern const nd_container nd_edsk_container;
extern const nd_container nd_dsk_container;
extern const nd_container nd_dmk_container;
extern const nd_container nd_hfe_container;

/* The table, for listing; NULL past its end. */
const nd_container *nd_container_at(size_t position);

/* The container with the best score; raw if no other bids. */
const nd_container *nd_container_detect(nd_span bytes);

/* The container that a new image's extension picks; raw for one that picks none. */
const nd_container *nd_container_for_path(const char *path);

#endif
