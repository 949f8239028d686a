/* Images at paths of the host: finding, locking and writing them. The rest is in ops/image.h. */
#ifndef ND_HOST_IMAGE_H
#define ND_HOST_IMAGE_H

#include "host/source.h"
#include "ops/image.h"

/*
 * Opens what nd_source_find_image finds, or else a file of another image, by the host's clock. An
 * access that writes waits for other writers, and keeps them out until the image is closed. Leaves
 * nothing to close when it fails.
 */
bool nd_image_open(nd_image *image, const char *path, const nd_image_options *options,
                   nd_error *error);

/*
 * Opens the disk or library that holds the file at a path such as disks.zip/one.dsk/X.LBR/READ.ME,
 * for its files, and finds that file. For when the host has no such path: `error`, which says so,
 * stays as it is if the path leads into no image.
 */
bool nd_image_open_holder(nd_image *image, const char *path, const nd_image_options *options,
                          nd_entry *entry, nd_error *error);

/* nd_image_format by the host's clock. */
bool nd_image_create(nd_image *image, const char *path, const nd_type *type, nd_error *error);

/*
 * Writes what nd_image_store gives to the image's path, all or nothing; an opened image only if it
 * has changed. `replace` matters only for the first save of a created one. It may be saved again.
 */
bool nd_image_save(nd_image *image, bool replace, nd_error *error);

/*
 * Copies the image's file as it was opened to IMAGE.bak, or else IMAGE.bak2 and so on, and fills
 * `backup` with that path. The copy is no easier to read than the image.
 */
bool nd_image_back_up(const nd_image *image, nd_buffer *backup, nd_error *error);

/* As nd_host_write, but first waits for whoever is changing the image that is there. */
bool nd_image_replace(const char *path, nd_span bytes, bool replace, nd_error *error);

#endif
