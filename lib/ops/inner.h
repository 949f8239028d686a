/* Libraries and disk images that are files of another image. They can only be read. */
#ifndef ND_OPS_INNER_H
#define ND_OPS_INNER_H

#include "ops/image.h"

/*
 * Closes an image, and opens one of its files in its place. Damage on the way there goes into the
 * new image's report. Like the next, it leaves nothing to close when it fails.
 */
bool nd_image_enter(nd_image *image, const nd_entry *entry, const nd_image_options *options,
                    nd_error *error);

/* Finds a file by a typed path, entering each library or image that the path leads through. */
bool nd_image_follow(nd_image *image, const char *path, const nd_image_options *options,
                     nd_entry *entry, nd_error *error);

#endif
