/* What info says of a whole card image: its slices. */
#ifndef CLI_SLICES_H
#define CLI_SLICES_H

#include "cli/images.h"

void cli_print_slices(const cli_call *call, const nd_image *card);

#endif
