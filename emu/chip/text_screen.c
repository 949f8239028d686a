/* Editing a screen of character cells, and drawing it. */
#include "chip/text_screen.h"

#include "base/font.h"

static const uint32_t palette[] = {
    [TEXT_BLACK] = 0x000000,  [TEXT_RED] = 0xFF0000,   [TEXT_GREEN] = 0x00FF00,
    [TEXT_YELLOW] = 0xFFFF00, [TEXT_BLUE] = 0x0000FF,  [TEXT_MAGENTA] = 0xFF00FF,
    [TEXT_CYAN] = 0x00FFFF,   [TEXT_WHITE] = 0xFFFFFF,
};

static const text_cell blank = {.character = ' ', .style = {.foreground = TEXT_WHITE}};

static void erase(text_screen *screen, unsigned row, unsigned first_column)
{
    for (unsigned column = first_column; column < TEXT_SCREEN_MOST_COLUMNS; column++) {
        screen->cells[row][column] = blank;
    }
}

static unsigned nearest_inside(int place, unsigned count)
{
    return place < 0 ? 0 : (unsigned)nd_min((size_t)place, count - 1);
}

void text_screen_reset(text_screen *screen, unsigned columns, unsigned rows)
{
    screen->columns = (unsigned)nd_min(columns, TEXT_SCREEN_MOST_COLUMNS);
    screen->rows = (unsigned)nd_min(rows, TEXT_SCREEN_MOST_ROWS);
    screen->cursor_column = 0;
    screen->cursor_row = 0;
    screen->style = blank.style;
    for (unsigned row = 0; row < TEXT_SCREEN_MOST_ROWS; row++) {
        erase(screen, row, 0);
    }
}

void text_screen_put(text_screen *screen, uint32_t character)
{
    screen->cells[screen->cursor_row][screen->cursor_column] =
        (text_cell){.character = character, .style = screen->style};
    if (++screen->cursor_column == screen->columns) {
        screen->cursor_column = 0;
        text_screen_line_feed(screen);
    }
}

void text_screen_line_feed(text_screen *screen)
{
    if (screen->cursor_row + 1 < screen->rows) {
        screen->cursor_row++;
    } else {
        text_screen_delete_row(screen, 0);
    }
}

void text_screen_move(text_screen *screen, int column, int row)
{
    screen->cursor_column = nearest_inside(column, screen->columns);
    screen->cursor_row = nearest_inside(row, screen->rows);
}

void text_screen_move_by(text_screen *screen, int columns, int rows)
{
    text_screen_move(screen, (int)screen->cursor_column + columns, (int)screen->cursor_row + rows);
}

void text_screen_erase_rest_of_row(text_screen *screen)
{
    erase(screen, screen->cursor_row, screen->cursor_column);
}

void text_screen_erase_rest_of_screen(text_screen *screen)
{
    text_screen_erase_rest_of_row(screen);
    for (unsigned row = screen->cursor_row + 1; row < screen->rows; row++) {
        erase(screen, row, 0);
    }
}

void text_screen_insert_row(text_screen *screen, unsigned row)
{
    if (row < screen->rows) {
        memmove(screen->cells + row + 1, screen->cells + row,
                (screen->rows - 1 - row) * sizeof screen->cells[0]);
        erase(screen, row, 0);
    }
}

void text_screen_delete_row(text_screen *screen, unsigned row)
{
    if (row < screen->rows) {
        memmove(screen->cells + row, screen->cells + row + 1,
                (screen->rows - 1 - row) * sizeof screen->cells[0]);
        erase(screen, screen->rows - 1, 0);
    }
}

void text_screen_insert_cell(text_screen *screen)
{
    text_cell *cell = &screen->cells[screen->cursor_row][screen->cursor_column];
    memmove(cell + 1, cell, (screen->columns - 1 - screen->cursor_column) * sizeof *cell);
    *cell = blank;
}

void text_screen_delete_cell(text_screen *screen)
{
    text_cell *cell = &screen->cells[screen->cursor_row][screen->cursor_column];
    memmove(cell, cell + 1, (screen->columns - 1 - screen->cursor_column) * sizeof *cell);
    erase(screen, screen->cursor_row, screen->columns - 1);
}

static bool is_lit(const text_cell *cell, unsigned x, unsigned y)
{
    bool inked = (cell->style.underlined && y == TEXT_CELL_HEIGHT - 1) ||
                 (y > 0 && nd_font_dot(cell->character, x, y - 1));
    return inked != cell->style.inverse;
}

void text_screen_draw(const text_screen *screen, nd_picture *picture)
{
    for (unsigned y = 0; y < screen->rows * TEXT_CELL_HEIGHT; y++) {
        for (unsigned x = 0; x < screen->columns * TEXT_CELL_WIDTH; x++) {
            const text_cell *cell = &screen->cells[y / TEXT_CELL_HEIGHT][x / TEXT_CELL_WIDTH];
            bool lit = is_lit(cell, x % TEXT_CELL_WIDTH, y % TEXT_CELL_HEIGHT);
            picture->pixels[y * picture->width + x] =
                palette[lit ? cell->style.foreground : cell->style.background];
        }
    }
}
