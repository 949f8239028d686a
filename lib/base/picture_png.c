/* Pictures as PNG files: apart from the rest, so that only its callers need libpng. */
#include "base/picture.h"

#include <png.h>

static bool compress(png_image *image, const uint8_t *rgb, nd_buffer *png, nd_error *error)
{
    size_t start = png->size;
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(*image);
    uint8_t *room = nd_buffer_extend(png, size);
    if (!room) {
        return ND_FAIL_MEMORY(error);
    }
    bool written = png_image_write_to_memory(image, room, &size, 0, rgb, 0, NULL);
    png->size = written ? start + size : start;
    return written || ND_FAIL(error, ND_SYSTEM, "cannot make a PNG file: %s", image->message);
}

bool nd_picture_encode(const nd_picture *picture, nd_buffer *png, nd_error *error)
{
    nd_buffer rgb = {0};
    for (size_t i = 0; i < (size_t)picture->width * picture->height; i++) {
        uint32_t colour = picture->pixels[i];
        uint8_t parts[] = {(uint8_t)(colour >> 16), (uint8_t)(colour >> 8), (uint8_t)colour};
        nd_buffer_append(&rgb, parts, sizeof parts);
    }
    png_image image = {
        .version = PNG_IMAGE_VERSION,
        .width = picture->width,
        .height = picture->height,
        .format = PNG_FORMAT_RGB,
    };
    bool encoded = nd_buffer_check(&rgb, error) && compress(&image, rgb.data, png, error);
    nd_buffer_free(&rgb);
    return encoded;
}
