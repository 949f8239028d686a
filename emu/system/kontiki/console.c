#include "system/kontiki/console.h"

#include "base/font.h"

enum control_code {
    HIDE_CURSOR = 0x01,
    ERASE_ROW = 0x04,
    ERASE_REST_OF_ROW = 0x05,
    NEXT_COLOUR = 0x06,
    CURSOR_LEFT = 0x08,
    LINE_FEED = 0x0A,
    CURSOR_DOWN = 0x0B,
    SCROLL_UP = 0x0C,
    CARRIAGE_RETURN = 0x0D,
    UNDERLINE = 0x0E,
    NORMAL = 0x0F,
    ADDRESS_FROM_ZERO = 0x10,
    ADDRESS_FROM_SPACE = 0x11,
    INVERSE = 0x12,
    INSERT_ROW = 0x14,
    ASCII_LETTERS = 0x15,
    NORWEGIAN_LETTERS = 0x16,
    SCROLL_DOWN = 0x17,
    CURSOR_RIGHT = 0x18,
    ERASE_REST_OF_SCREEN = 0x1A,
    CURSOR_UP = 0x1C,
    CURSOR_HOME = 0x1D,
    DELETE_ROW = 0x1E,
};

enum { FIRST_GRAPHIC = 0x7F, SECOND_BELL = 0xFF, SHADE = 0x2592 };

/* In pixels of the finest mode, which are half as wide as the driver's. */
enum { LEFT_MARGIN = 40, DOT_WIDTH = 2, CELL_COLUMNS = 6, CELL_ROWS = 10, UNDERLINE_ROW = 8 };

void kontiki_console_start(kontiki_console *console, machine *machine)
{
    *console = (kontiki_console){.machine = machine, .charset = ND_CHARSET_NORWEGIAN};
    text_screen_reset(&console->screen, KONTIKI_COLUMNS, KONTIKI_ROWS);
}

static void end_line(kontiki_console *console)
{
    machine_print(console->machine, '\n');
    console->paper_row = console->screen.cursor_row;
    console->paper_column = 0;
}

/* Keeps apart in the transcript what a jump of the cursor has put apart on the screen. */
static void follow_cursor(kontiki_console *console)
{
    const text_screen *screen = &console->screen;
    if (screen->cursor_row != console->paper_row && console->paper_column > 0) {
        end_line(console);
    }
    for (; console->paper_column < screen->cursor_column; console->paper_column++) {
        machine_print(console->machine, ' ');
    }
}

static void put_character(kontiki_console *console, uint32_t character)
{
    text_screen *screen = &console->screen;
    follow_cursor(console);
    machine_print(console->machine, character);
    text_screen_put(screen, character);
    console->paper_row = screen->cursor_row;
    console->paper_column = screen->cursor_column;
}

static void move_left(text_screen *screen)
{
    bool wraps = screen->cursor_column == 0;
    text_screen_move_by(screen, wraps ? KONTIKI_COLUMNS : -1, wraps ? -1 : 0);
}

static void move_right(text_screen *screen)
{
    if (screen->cursor_column == KONTIKI_COLUMNS - 1) {
        screen->cursor_column = 0;
        text_screen_line_feed(screen);
    } else {
        screen->cursor_column++;
    }
}

static void take_coordinate(kontiki_console *console, uint8_t code)
{
    text_screen *screen = &console->screen;
    int place = code - console->origin;
    if (--console->awaited > 0) {
        text_screen_move(screen, (int)screen->cursor_column, place);
    } else {
        text_screen_move(screen, place, (int)screen->cursor_row);
    }
}

static text_colour next_colour(text_colour colour)
{
    if (colour == TEXT_WHITE) {
        return TEXT_YELLOW;
    }
    return colour == TEXT_YELLOW ? TEXT_CYAN : TEXT_WHITE;
}

/* Each of these three heeds its own kind of control code and passes over the others. */

static void change_style(kontiki_console *console, uint8_t code)
{
    text_style *style = &console->screen.style;
    switch (code) {
    case HIDE_CURSOR:
        console->hides_cursor = true;
        break;
    case NEXT_COLOUR:
        style->foreground = next_colour(style->foreground);
        break;
    case UNDERLINE:
        style->underlined = true;
        break;
    case INVERSE:
        style->inverse = true;
        break;
    case NORMAL:
        console->hides_cursor = false;
        *style = (text_style){.foreground = TEXT_WHITE, .background = TEXT_BLACK};
        break;
    case ASCII_LETTERS:
    case NORWEGIAN_LETTERS:
        console->charset = code == ASCII_LETTERS ? ND_CHARSET_ASCII : ND_CHARSET_NORWEGIAN;
        break;
    default:
        break;
    }
}

static void move_cursor(kontiki_console *console, uint8_t code)
{
    text_screen *screen = &console->screen;
    switch (code) {
    case CURSOR_LEFT:
        move_left(screen);
        break;
    case CURSOR_RIGHT:
        move_right(screen);
        break;
    case CURSOR_UP:
    case CURSOR_DOWN:
        text_screen_move_by(screen, 0, code == CURSOR_UP ? -1 : 1);
        break;
    case LINE_FEED:
        text_screen_line_feed(screen);
        end_line(console);
        break;
    case CARRIAGE_RETURN:
    case ERASE_ROW:
    case INSERT_ROW:
    case DELETE_ROW:
        screen->cursor_column = 0;
        break;
    case CURSOR_HOME:
    case KONTIKI_CLEAR_SCREEN:
        text_screen_move(screen, 0, 0);
        break;
    case ADDRESS_FROM_ZERO:
    case ADDRESS_FROM_SPACE:
        console->awaited = 2;
        console->origin = code == ADDRESS_FROM_SPACE ? ' ' : 0;
        break;
    default:
        break;
    }
}

static void edit_screen(text_screen *screen, uint8_t code)
{
    switch (code) {
    case ERASE_ROW:
    case ERASE_REST_OF_ROW:
        text_screen_erase_rest_of_row(screen);
        break;
    case KONTIKI_CLEAR_SCREEN:
    case ERASE_REST_OF_SCREEN:
        text_screen_erase_rest_of_screen(screen);
        break;
    case SCROLL_UP:
    case DELETE_ROW:
        text_screen_delete_row(screen, code == SCROLL_UP ? 0 : screen->cursor_row);
        break;
    case SCROLL_DOWN:
    case INSERT_ROW:
        text_screen_insert_row(screen, code == SCROLL_DOWN ? 0 : screen->cursor_row);
        break;
    default:
        break;
    }
}

void kontiki_console_put(kontiki_console *console, uint8_t code)
{
    console->command = 0;
    if (code == SECOND_BELL) {
        return;
    }
    if (console->awaited > 0) {
        take_coordinate(console, code);
    } else if (code >= ' ') {
        bool is_text = code < FIRST_GRAPHIC;
        put_character(console, is_text ? nd_charset_decode(console->charset, code) : SHADE);
    } else {
        console->command = code;
        change_style(console, code);
        move_cursor(console, code);
        edit_screen(&console->screen, code);
    }
}

static void draw_cell(const text_cell *cell, bool has_cursor, unsigned x, unsigned y,
                      nd_picture *picture)
{
    static const uint32_t colours[] = {
        [TEXT_YELLOW] = 0xFFFF55, [TEXT_CYAN] = 0x6D91FF, [TEXT_WHITE] = 0xFFFFFF};
    for (unsigned row = 0; row < CELL_ROWS; row++) {
        bool ruled =
            row == UNDERLINE_ROW ? cell->style.underlined : has_cursor && row > UNDERLINE_ROW;
        for (unsigned column = 0; column < CELL_COLUMNS; column++) {
            bool in_glyph = column < ND_FONT_WIDTH && row < ND_FONT_HEIGHT;
            bool set = ruled || (in_glyph && nd_font_dot(cell->character, column, row));
            if (set != cell->style.inverse) {
                nd_picture_fill(picture, x + column * DOT_WIDTH, y + row, DOT_WIDTH, 1,
                                colours[cell->style.foreground]);
            }
        }
    }
}

void kontiki_console_draw(const kontiki_console *console, nd_picture *picture)
{
    const text_screen *screen = &console->screen;
    for (unsigned row = 0; row < KONTIKI_ROWS; row++) {
        for (unsigned column = 0; column < KONTIKI_COLUMNS; column++) {
            bool has_cursor = !console->hides_cursor && row == screen->cursor_row &&
                              column == screen->cursor_column;
            draw_cell(&screen->cells[row][column], has_cursor,
                      LEFT_MARGIN + column * CELL_COLUMNS * DOT_WIDTH, row * CELL_ROWS, picture);
        }
    }
}
