/* Opening the image that a command line names, with the options that bear on it. */
#ifndef CLI_IMAGES_H
#define CLI_IMAGES_H

#include "cli/cli.h"
#include "cli/output.h"
#include "host/image.h"

extern const cli_option cli_type_option;
extern const cli_option cli_diskdefs_option;
extern const cli_option cli_slice_option;
extern const cli_option cli_mend_option;
extern const cli_option cli_code_page_option;
extern const cli_option cli_charset_option;

/* The options of every verb that opens an image, for its table. */
#define CLI_IMAGE_OPTIONS                                                        \
    &cli_type_option, &cli_diskdefs_option, &cli_slice_option, &cli_mend_option, \
        &cli_code_page_option

/* From --type, --diskdefs and the program. The hints are good until the program ends. */
bool cli_hints(const cli_call *call, nd_hints *hints, nd_error *error);

/* All that the call says of how to open an image. For the main thread, as it shows progress. */
bool cli_image_options(const cli_call *call, nd_access access, nd_image_options *options,
                       nd_error *error);

/* Opens an image with those options and --charset, and warns of what its container reported. */
bool cli_open(const cli_call *call, const char *path, nd_access access, nd_image *image,
              nd_error *error);

/* Likewise, with the options given in full. */
bool cli_open_with(const cli_call *call, const char *path, const nd_image_options *options,
                   nd_image *image, nd_error *error);

/* What is read from a cut or garbled capture may be all right, but is not all there was. */
static inline cli_status cli_status_of_opening(const nd_image *image)
{
    return nd_image_is_capture(image) && image->report.damage_count > 0 ? CLI_NO : CLI_DONE;
}

/* Adds the keys that say how an image's sectors were got. */
void cli_yield_json(cli_json *json, const nd_image *image);

/* Says an error of the file system's, with the image's path in front. Returns CLI_FAILED. */
cli_status cli_fail_on(const cli_call *call, const nd_image *image, nd_error *error);

/* Fails if writing to `output` would replace the image, which not even --force allows. */
bool cli_spare_image(const char *image, const char *output, nd_error *error);

/* A verb's work on one image. It says its own errors. */
typedef cli_status cli_image_work(const cli_call *call, nd_image *image);

/* Opens the first argument and does the work; saves unless that only reads or has CLI_FAILED. */
cli_status cli_with_image(const cli_call *call, nd_access access, cli_image_work *work);

#endif
