/* Working through folders and archives of images on all cores. */
#ifndef CLI_COLLECTION_H
#define CLI_COLLECTION_H

#include "cli/images.h"

/*
 * The work on one image, on any thread. `image` is NULL if it could not be opened, and `failure`
 * then says why, with no path in front. It may have no file system. All output goes to `results`.
 */
typedef cli_status cli_collection_work(const char *path, nd_image *image, const nd_error *failure,
                                       FILE *results, const void *context);

/*
 * Does the work on every image at or below the arguments, passing over files that are plainly no
 * images. Prints the results in the order of the walk, and holds only a few images at a time.
 */
cli_status cli_work_through(const cli_call *call, cli_collection_work *work, const void *context);

#endif
