/* Making pictures and drawing in them. */
#include "base/picture.h"

#include "base/font.h"
#include "base/text.h"

#include <stdlib.h>

bool nd_picture_create(nd_picture *picture, unsigned width, unsigned height, nd_error *error)
{
    *picture = (nd_picture){0};
    if (width == 0 || height == 0) {
        return ND_FAIL(error, ND_INVALID, "there is nothing to draw");
    }
    uint32_t *pixels = calloc((size_t)width * height, sizeof *pixels);
    if (!pixels) {
        return ND_FAIL_MEMORY(error);
    }
    *picture = (nd_picture){.width = width, .height = height, .pixels = pixels};
    return true;
}

void nd_picture_free(nd_picture *picture)
{
    free(picture->pixels);
    *picture = (nd_picture){0};
}

void nd_picture_fill(nd_picture *picture, unsigned x, unsigned y, unsigned width, unsigned height,
                     uint32_t colour)
{
    for (size_t row = y; row < picture->height && row - y < height; row++) {
        for (size_t column = x; column < picture->width && column - x < width; column++) {
            picture->pixels[row * picture->width + column] = colour;
        }
    }
}

void nd_picture_text(nd_picture *picture, unsigned x, unsigned y, const char *text, uint32_t colour)
{
    for (nd_span rest = nd_span_of_text(text); rest.size > 0; x += ND_FONT_ADVANCE) {
        uint32_t character = nd_utf8_next(&rest);
        for (unsigned row = 0; row < ND_FONT_HEIGHT; row++) {
            for (unsigned column = 0; column < ND_FONT_WIDTH; column++) {
                if (nd_font_dot(character, column, row)) {
                    nd_picture_fill(picture, x + column, y + row, 1, 1, colour);
                }
            }
        }
    }
}
