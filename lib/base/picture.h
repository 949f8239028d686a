/* Pictures for screenshots and maps. Colours are 0xRRGGBB; (0, 0) is the top left corner. */
#ifndef ND_BASE_PICTURE_H
#define ND_BASE_PICTURE_H

#include "base/buffer.h"

typedef struct nd_picture {
    unsigned width;
    unsigned height;
    uint32_t *pixels;
} nd_picture;

/* A black picture. */
bool nd_picture_create(nd_picture *picture, unsigned width, unsigned height, nd_error *error);
void nd_picture_free(nd_picture *picture);

/* Fills a rectangle, as far as it lies inside the picture. */
void nd_picture_fill(nd_picture *picture, unsigned x, unsigned y, unsigned width, unsigned height,
                     uint32_t colour);

/* Draws UTF-8 text in the font of base/font.h, with its top left corner at (x, y). */
void nd_picture_text(nd_picture *picture, unsigned x, unsigned y, const char *text,
                     uint32_t colour);

/* Appends the picture as a PNG file. */
bool nd_picture_encode(const nd_picture *picture, nd_buffer *png, nd_error *error);

#endif
