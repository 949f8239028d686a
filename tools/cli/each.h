/* --each: a verb's work on every image of a collection, with the results below one folder. */
#ifndef CLI_EACH_H
#define CLI_EACH_H

#include "cli/images.h"

extern const cli_option cli_each_option;
extern const cli_option cli_directory_option;

/* Puts the result for an image at `path`, whose parent exists. Says its own errors. */
typedef cli_status cli_each_work(const cli_call *call, nd_image *image, const char *path);

/*
 * Gives each image the place below -C that it has below its argument. With an `extension`, the
 * result is a disk with that in place of its own; without, a folder for the files of a disk or
 * library. Goes on past a bad image, and sums up.
 */
cli_status cli_each(const cli_call *call, const char *extension, cli_each_work *work);

#endif
