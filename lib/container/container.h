/* A container is a file format that holds a disk. Each exports one record, listed in table.c. */
#ifndef ND_CONTAINER_CONTAINER_H
#define ND_CONTAINER_CONTAINER_H

#include "flux/capture.h"

enum {
    ND_CONTAINER_FALLBACK = 1,   /* raw: anything could be one */
    ND_CONTAINER_PLAUSIBLE = 50, /* no signature, but the header agrees with the file */
    ND_CONTAINER_SIGNED = 100,
};

enum { ND_CONTAINER_HEAD_SIZE = 64 << 10 };

typedef struct nd_container {
    const char *name;
    const char *description;
    const char *extensions; /* those that pick it for a new image, divided by spaces */

    /* 0 if the bytes are not of this format, else one of the scores above. */
    unsigned (*probe)(nd_span bytes);

    /* Fills an empty disk. What is wrong but can be read past goes into the report. */
    bool (*read)(nd_span bytes, nd_disk *disk, nd_report *report, nd_error *error);

    /*
     * In place of `read`, for flux, whose files need not fit in memory or come in sets: finds the
     * tracks, for nd_capture_read. Its probe is shown no more than ND_CONTAINER_HEAD_SIZE bytes.
     * Such an image is never changed in place.
     */
    bool (*open_capture)(const nd_source *source, nd_capture *capture, nd_report *report,
                         nd_error *error);

    /*
     * For a format that comes in sets: where the number starts in the path of one of its files, or
     * else NULL. Files whose paths agree up to there are one set.
     */
    const char *(*find_number)(const char *path);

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
extern const nd_container nd_scp_container;
extern const nd_container nd_kryoflux_container;

/* The table, for listing; NULL past its end. */
const nd_container *nd_container_at(size_t position);

/* Of those with `read`, the container with the best score; raw if no other bids. */
const nd_container *nd_container_detect(nd_span bytes);

/* The container with `open_capture` that knows a source, or any one of its parts; or NULL. */
const nd_container *nd_container_detect_parts(const nd_source *source);

/* Fills an empty disk, by whichever way the container has. But for flux, the source is in memory.
 */
bool nd_container_read(const nd_container *container, const nd_source *source,
                       const nd_read_options *options, nd_disk *disk, nd_report *report,
                       nd_error *error);

/* Whether two paths, by their names alone, are of files of one set. */
bool nd_container_same_set(const char *left, const char *right);

/* The container that a new image's extension picks; raw for one that picks none. */
const nd_container *nd_container_for_path(const char *path);

#endif
