/* HRU II's 128 rows as a picture. */
#include "rom/hru2.h"

#include "base/font.h"
#include "base/picture.h"

#include <stdio.h>

enum {
    COLUMNS = 8,
    ROWS_IN_COLUMN = ND_HRU2_ROWS / COLUMNS,
    MARGIN = 8,
    LABEL_WIDTH = 4 * ND_FONT_ADVANCE,
    PEN_SIZE = 14,
    PEN_STEP = PEN_SIZE + 1,
    CELL_WIDTH = LABEL_WIDTH + ND_HRU2_PENS * PEN_STEP + MARGIN,
    CELL_HEIGHT = PEN_SIZE + 4,
    WIDTH = MARGIN + COLUMNS * CELL_WIDTH,
    HEIGHT = 2 * MARGIN + ROWS_IN_COLUMN * CELL_HEIGHT,
    PAPER = 0x505050, /* grey, so that both black and white pens show */
    INK = 0xE0E0E0,
};

static void draw_row(nd_picture *picture, const uint8_t *pens, unsigned row)
{
    static const uint32_t colours[ND_HRU2_COLOUR + 1] = {
        0x000000, 0xFF0000, 0x00FF00, 0xFFFF00, 0x0000FF, 0xFF00FF, 0x00FFFF, 0xFFFFFF,
    };
    unsigned x = MARGIN + row / ROWS_IN_COLUMN * CELL_WIDTH;
    unsigned y = MARGIN + row % ROWS_IN_COLUMN * CELL_HEIGHT;
    char label[sizeof "4294967295"];
    snprintf(label, sizeof label, "%3u", row);
    nd_picture_text(picture, x, y + (PEN_SIZE - ND_FONT_HEIGHT) / 2, label, INK);
    for (unsigned pen = 0; pen < ND_HRU2_PENS; pen++) {
        nd_picture_fill(picture, x + LABEL_WIDTH + pen * PEN_STEP, y, PEN_SIZE, PEN_SIZE,
                        colours[pens[pen] & ND_HRU2_COLOUR]);
    }
}

bool nd_hru2_draw(const uint8_t prom[ND_HRU2_SIZE], nd_buffer *png, nd_error *error)
{
    nd_picture picture;
    if (!nd_picture_create(&picture, WIDTH, HEIGHT, error)) {
        return false;
    }
    nd_picture_fill(&picture, 0, 0, WIDTH, HEIGHT, PAPER);
    for (unsigned row = 0; row < ND_HRU2_ROWS; row++) {
        draw_row(&picture, prom + row * ND_HRU2_PENS, row);
    }
    bool done = nd_picture_encode(&picture, png, error);
    nd_picture_free(&picture);
    return done;
}
