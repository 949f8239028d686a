/* The picture of an ABC screen: text in our own font, block graphics, and the ABC 806's graphics.
 */
#include "base/font.h"
#include "system/abc/abc_screen.h"

enum {
    CELL_WIDTH = TEXT_CELL_WIDTH,
    CELL_HEIGHT = TEXT_CELL_HEIGHT,
    TEXT_WIDTH = TEXT_SCREEN_MOST_COLUMNS * CELL_WIDTH,
};

static uint32_t rgb(unsigned colour)
{
    return (colour & TEXT_RED ? 0xFF0000U : 0) | (colour & TEXT_GREEN ? 0x00FF00U : 0) |
           (colour & TEXT_BLUE ? 0x0000FFU : 0);
}

/* From a dot of a cell to the dot of the character that it shows. */
static unsigned magnify(unsigned dot, unsigned size, abc_half half)
{
    return half == ABC_WHOLE ? dot : (dot + (half == ABC_SECOND_HALF ? size : 0)) / 2;
}

static bool is_inked(const abc_cell *cell, unsigned x, unsigned y)
{
    static const unsigned block_row[CELL_HEIGHT] = {0, 0, 0, 1, 1, 1, 1, 2, 2, 2};
    if (cell->blocks) {
        return cell->blocks >> (block_row[y] * 2 + x / (CELL_WIDTH / 2)) & 1;
    }
    if (y == CELL_HEIGHT - 1) {
        return cell->text.style.underlined;
    }
    return y > 0 && nd_font_dot(cell->text.character, x, y - 1);
}

static unsigned text_dot(const abc_cell *cells, unsigned x, unsigned y)
{
    const abc_cell *cell = &cells[x / CELL_WIDTH];
    const text_style *style = &cell->text.style;
    bool inked = is_inked(cell, magnify(x % CELL_WIDTH, CELL_WIDTH, cell->across),
                          magnify(y % CELL_HEIGHT, CELL_HEIGHT, cell->down));
    return inked != style->inverse ? style->foreground : style->background;
}

static unsigned mix(unsigned text, unsigned graphic)
{
    bool shows = graphic & ABC806_DOT_COVERS_TEXT || text == TEXT_BLACK;
    return shows ? graphic & ABC806_DOT_COLOUR : text;
}

void abc_screen_draw(const abc_screen *screen, const abc806_graphics *graphics, nd_picture *picture)
{
    unsigned width = picture->width;
    unsigned margin = (width - TEXT_WIDTH) / 2;
    unsigned stretch = TEXT_SCREEN_MOST_COLUMNS / abc_screen_columns(screen);
    abc_cell cells[TEXT_SCREEN_MOST_COLUMNS];
    for (unsigned y = 0; y < picture->height; y++) {
        if (y % CELL_HEIGHT == 0) {
            abc_screen_show_row(screen, y / CELL_HEIGHT, cells);
        }
        for (unsigned x = 0; x < width; x++) {
            bool in_text = x >= margin && x < margin + TEXT_WIDTH;
            unsigned colour = in_text ? text_dot(cells, (x - margin) / stretch, y) : TEXT_BLACK;
            if (graphics != NULL && y < ABC806_GRAPHICS_HEIGHT) {
                colour = mix(colour, abc806_graphics_dot(graphics, x, y));
            }
            picture->pixels[y * width + x] = rgb(colour);
        }
    }
}
