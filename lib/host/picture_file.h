/* Pictures as files of the host: apart from the rest, so that only its callers need libpng. */
#ifndef ND_HOST_PICTURE_FILE_H
#define ND_HOST_PICTURE_FILE_H

#include "base/picture.h"

/* Writes a PNG file, as nd_host_write does. */
bool nd_picture_save(const nd_picture *picture, const char *path, bool replace, nd_error *error);

#endif
