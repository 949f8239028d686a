#include "host/picture_file.h"

#include "host/file.h"

bool nd_picture_save(const nd_picture *picture, const char *path, bool replace, nd_error *error)
{
    nd_buffer png = {0};
    bool done = nd_picture_encode(picture, &png, error) &&
                nd_host_write(path, nd_buffer_span(&png), replace, error);
    nd_buffer_free(&png);
    return done;
}
