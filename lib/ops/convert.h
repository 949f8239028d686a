/* The same disk in another container, in another sector order, or with other sector IDs. */
#ifndef ND_OPS_CONVERT_H
#define ND_OPS_CONVERT_H

#include "ops/image.h"

/* What is to differ from the disk as it was read. All of it may be left zero. */
typedef struct nd_conversion {
    bool has_order;
    nd_raw_order order; /* of a raw image; physical also mends IDs that are in logical order */
    bool has_side_byte;
    nd_side_byte side_byte;
} nd_conversion;

/*
 * Fills the empty `bytes` with the image as a file named `path`, whose extension picks the
 * container. What that cannot hold goes into `losses`.
 */
bool nd_image_convert(nd_image *image, const char *path, const nd_conversion *conversion,
                      nd_buffer *bytes, nd_report *losses, nd_error *error);

#endif
