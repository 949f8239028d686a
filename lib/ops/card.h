/*
 * A card image holds many disks, its slices. An image of one slice has only that slice's bytes as
 * its source, and so is read, changed and read back like any other.
 */
#ifndef ND_OPS_CARD_H
#define ND_OPS_CARD_H

#include "ops/image.h"

/*
 * A step in opening: if the source is a card, fills the image's `card` and narrows the source to
 * the slice that its hints name, if they name one. The message leaves out the path.
 */
bool nd_image_find_slices(nd_image *image, nd_error *error);

/* Opens a slice of a whole card for reading, with the card's options. */
bool nd_image_open_slice(nd_image *image, const nd_image *card, size_t number, const char *path,
                         nd_error *error);

#endif
