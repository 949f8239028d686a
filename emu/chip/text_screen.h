/*
 * A screen of character cells: what --interactive shows, and what a terminal's control codes work
 * on. It knows no control codes itself.
 */
#ifndef EMU_CHIP_TEXT_SCREEN_H
#define EMU_CHIP_TEXT_SCREEN_H

#include "base/picture.h"

enum { TEXT_SCREEN_MOST_COLUMNS = 80, TEXT_SCREEN_MOST_ROWS = 25 };

/* In dots. There is a line above the letter, and one for underlining. */
enum { TEXT_CELL_WIDTH = 6, TEXT_CELL_HEIGHT = 10 };

/* In the order of both ANSI terminals and the ABC 806. */
typedef enum text_colour {
    TEXT_BLACK,
    TEXT_RED,
    TEXT_GREEN,
    TEXT_YELLOW,
    TEXT_BLUE,
    TEXT_MAGENTA,
    TEXT_CYAN,
    TEXT_WHITE,
} text_colour;

typedef struct text_style {
    text_colour foreground;
    text_colour background;
    bool inverse;
    bool underlined;
} text_style;

typedef struct text_cell {
    uint32_t character; /* Unicode */
    text_style style;
} text_cell;

typedef struct text_screen {
    unsigned columns;
    unsigned rows;
    unsigned cursor_column;
    unsigned cursor_row;
    text_style style; /* of what is put next */
    text_cell cells[TEXT_SCREEN_MOST_ROWS][TEXT_SCREEN_MOST_COLUMNS];
} text_screen;

/* Blank, white on black, with the cursor at the top left. */
void text_screen_reset(text_screen *screen, unsigned columns, unsigned rows);

/* Puts a character at the cursor and moves on; past the last column, to a new line. */
void text_screen_put(text_screen *screen, uint32_t character);

/* One row down, scrolling at the bottom. */
void text_screen_line_feed(text_screen *screen);

/* Places the cursor, at the nearest edge if the place is outside the screen. */
void text_screen_move(text_screen *screen, int column, int row);
void text_screen_move_by(text_screen *screen, int columns, int rows);

void text_screen_erase_rest_of_row(text_screen *screen);
void text_screen_erase_rest_of_screen(text_screen *screen);

/* The rows below move down or up. At row 0 these scroll the screen. */
void text_screen_insert_row(text_screen *screen, unsigned row);
void text_screen_delete_row(text_screen *screen, unsigned row);

/* At the cursor; the rest of the row moves right or left. */
void text_screen_insert_cell(text_screen *screen);
void text_screen_delete_cell(text_screen *screen);

/* Draws the screen in our own font, on a picture with room for its cells. */
void text_screen_draw(const text_screen *screen, nd_picture *picture);

#endif
