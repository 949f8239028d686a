/* What every write and conversion passes through, by way of nd_image_encode. */
#ifndef ND_OPS_READ_BACK_H
#define ND_OPS_READ_BACK_H

#include "ops/image.h"

/*
 * Opens the new bytes as the next command would. Fails unless they are of the container, hold the
 * sectors of `written`, and give the image's type and files; and unless, after a change, they are
 * sound and every file that was not touched is as the old bytes have it.
 */
bool nd_image_read_back(const nd_image *image, const nd_container *container, nd_view written,
                        nd_span bytes, nd_error *error);

#endif
