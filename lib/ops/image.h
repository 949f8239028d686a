/*
 * An image ties the steps together: bytes, disk, volume, and the way back. It points into itself,
 * so it must not be moved once it is open. Messages name its path, which here is only a name: for
 * the host's files, see host/image.h.
 */
#ifndef ND_OPS_IMAGE_H
#define ND_OPS_IMAGE_H

#include "base/lock.h"
#include "container/container.h"
#include "fs/cpm/slices.h"
#include "fs/volume.h"

typedef enum nd_access {
    ND_ACCESS_READ,
    ND_ACCESS_READ_FILES,    /* a library opens too, though it has no sectors */
    ND_ACCESS_READ_SECTORS,  /* a disk with no known file system opens too */
    ND_ACCESS_WRITE,         /* refuses a damaged file system */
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
    nd_read_options reading;
    nd_clock *clock;       /* dates what is written; NULL leaves it undated */
    bool takes_whole_card; /* a card image opens with no slice named, to have its slices listed */
    bool may_map;          /* for a caller that handles SIGBUS; see nd_host_map */
} nd_image_options;

/* See ops/card.h. */
typedef struct nd_card {
    nd_cpm_slice *slices;
    size_t slice_count;       /* 0 if the image is no card */
    const nd_cpm_slice *open; /* NULL if the image is the whole card, which has no disk */
    nd_input whole;           /* around the open slice, if the card is on the host */
} nd_card;

typedef struct nd_image {
    /* As it was opened or last saved. A raw image that is only read gives its bytes to its disk. */
    nd_source source;
    const nd_container *container;
    nd_disk disk;
    bool is_new; /* formatted, and not yet saved */
    bool has_volume;
    bool has_geometry;  /* false for a flat disk that nothing recognises */
    nd_error no_volume; /* why has_volume is false */
    nd_volume volume;
    nd_geometry geometry;
    nd_report report;         /* what the container had to say */
    nd_image_options options; /* with which its new bytes are read back */
    nd_card card;
    nd_lock lock;
} nd_image;

static inline bool nd_image_is_whole_card(const nd_image *image)
{
    return image->card.slice_count > 0 && image->card.open == NULL;
}

static inline bool nd_image_is_capture(const nd_image *image)
{
    return image->container->open_capture != NULL;
}

/*
 * Each of these three leaves nothing to close when it fails. This one takes the source over, and
 * zeroes the original.
 */
bool nd_image_open_source(nd_image *image, nd_source *source, const nd_image_options *options,
                          nd_error *error);

/* Opens a copy of the bytes. */
bool nd_image_open_memory(nd_image *image, const char *path, nd_span bytes,
                          const nd_image_options *options, nd_error *error);

/* Takes over a disk that has tracks and no file, and zeroes the original. It is only to be read. */
bool nd_image_open_disk(nd_image *image, const char *path, nd_disk *disk,
                        const nd_image_options *options, nd_error *error);

/* A freshly formatted image. The extension picks the container. `clock` may be NULL. */
bool nd_image_format(nd_image *image, const char *path, const nd_type *type, nd_clock *clock,
                     nd_error *error);

/* Whether a source is an image by its content, as when one is picked from an archive. */
bool nd_image_is_likely(const nd_source *source, const nd_hints *hints);

/* Gives an image that was opened for its sectors the volume of its library, if it is one. */
bool nd_image_mount_library(nd_image *image, nd_error *error);

/* Makes sure that the disk has tracks; fails if its geometry is not known. */
bool nd_image_shape(nd_image *image, nd_error *error);

/* Fills the empty `bytes` with the image's file as it now is, unless that would lose anything. */
bool nd_image_store(nd_image *image, nd_buffer *bytes, nd_error *error);

/* Takes over what nd_image_store gave, once it is in its place, and zeroes the original. */
void nd_image_mark_saved(nd_image *image, nd_buffer *bytes);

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

/*
 * Fills the empty `bytes` with a file of any writable container. `written` is the image's disk, or
 * a copy that holds the same files. What the container loses goes into `losses`; if that is
 * nothing, the bytes are read back, and refused unless they give the same type and files.
 */
bool nd_image_encode(const nd_image *image, const nd_container *container, nd_view written,
                     nd_buffer *bytes, nd_report *losses, nd_error *error);

void nd_image_close(nd_image *image);

#endif
