/*
 * An image ties the steps together: path, bytes, disk, volume, and the way back. It points into
 * itself, so it must not be moved once it is open. Messages name the path.
 */
#ifndef ND_OPS_IMAGE_H
#define ND_OPS_IMAGE_H

#include "container/container.h"
#include "fs/volume.h"
#include "host/source.h"

typedef enum nd_access {
    ND_ACCESS_READ,
    ND_ACCESS_READ_SECTORS,  /* a disk with no known file system opens too */
    ND_ACCESS_WRITE,         /* this and those below take the lock; refuses a damaged file system */
    ND_ACCESS_REPAIR,        /* whatever state the file system is in */
    ND_ACCESS_WRITE_SECTORS, /* whether or not there is a file system */
} nd_access;

static inline bool nd_access_writes(nd_access access)
{
    return access >= ND_ACCESS_WRITE;
}

typedef struct nd_image_options {
    nd_hints hints;
    nd_access access;
    bool may_map; /* for a caller that handles SIGBUS; see nd_host_map */
} nd_image_options;

typedef struct nd_image {
    nd_source source; /* the bytes as they were opened; a raw image that is only read gives them to
                         its disk */
    const nd_container *container;
    nd_disk disk;
    bool has_volume;
    bool has_geometry;  /* false for a flat disk that nothing recognises */
    nd_error no_volume; /* why has_volume is false */
    nd_volume volume;
    nd_geometry geometry;
    nd_report report; /* what the container had to say */
    int lock;
} nd_image;

/* Each of these three leaves nothing to close when it fails. */
bool nd_image_open(nd_image *image, const char *path, const nd_image_options *options,
                   nd_error *error);

/* For reading. Takes the source over, and zeroes the original. */
bool nd_image_open_source(nd_image *image, nd_source *source, const nd_image_options *options,
                          nd_error *error);

/* A freshly formatted image, in memory until it is saved. The extension picks the container. */
bool nd_image_create(nd_image *image, const char *path, const nd_type *type, nd_error *error);

/* Makes sure that the disk has tracks; fails if its geometry is not known. */
bool nd_image_shape(nd_image *image, nd_error *error);

/*
 * Writes the image to its path, all or nothing; an opened one only if it has changed. Refuses if
 * the container would lose anything. `replace` matters only for a created image.
 */
bool nd_image_save(nd_image *image, bool replace, nd_error *error);

/*
 * Takes over a changed copy of the image's disk, which was given its tracks by `geometry`, and
 * zeroes the original. If it has been formatted anew, the image follows. There is then no volume.
 */
void nd_image_adopt(nd_image *image, nd_disk *disk, const nd_geometry *geometry,
                    const nd_hints *hints);

/* Fails with ND_DAMAGED and the first finding, without the path, if container or volume is damaged.
 */
bool nd_image_is_sound(const nd_image *image, nd_error *error);

/* Fails if the image cannot be written where it is. The message leaves out the path. */
bool nd_image_check_writable(const nd_image *image, nd_error *error);

/*
 * Picks the container for a new image by its extension, and adjusts the raw layout to it. The
 * message leaves out the path.
 */
bool nd_image_plan(const char *path, const nd_container **container, nd_geometry *geometry,
                   nd_error *error);

/* Appends the disk as a file of any writable container. What that loses goes into the report. */
bool nd_image_encode(nd_image *image, const nd_container *container, const nd_geometry *geometry,
                     nd_buffer *bytes, nd_report *report, nd_error *error);

/* As nd_host_write, but first waits for whoever is changing the image that is there. */
bool nd_image_replace(const char *path, nd_span bytes, bool replace, nd_error *error);

void nd_image_close(nd_image *image);

#endif
