/* The control codes of the NDR console, which are those of a TeleVideo terminal. */
#include "system/ndr/console.h"

enum { COLUMNS = 80, ROWS = 24, SCROLLED_ROWS = 8, TOP_ROW_Y = 246, CONSOLE_PAGES = 2 };

enum control_code {
    LEFT = 0x08,
    TAB = 0x09,
    LINE_FEED = 0x0A,
    UP = 0x0B,
    RIGHT = 0x0C,
    RETURN = 0x0D,
    DOWN = 0x16,
    CLEAR = 0x1A,
    ESCAPE = 0x1B,
    HOME = 0x1E,
    DELETE = 0x7F,
};

static void paint_cell(ndr_console *console, unsigned column, unsigned row)
{
    for (unsigned page = 0; page < CONSOLE_PAGES; page++) {
        gdp64hs_stamp(&console->cards->graphics, page, column * ND_FONT_ADVANCE,
                      TOP_ROW_Y - row * DRAWN_TEXT_LINE_PITCH,
                      (uint8_t)console->screen.cells[row][column].character);
    }
}

/* Paints the cells that differ from `old`, and so spares what was drawn between the letters. */
static void paint_changes(ndr_console *console, const text_screen *old)
{
    for (unsigned row = 0; row < ROWS; row++) {
        for (unsigned column = 0; column < COLUMNS; column++) {
            if (console->screen.cells[row][column].character != old->cells[row][column].character) {
                paint_cell(console, column, row);
            }
        }
    }
}

static void paint_anew(ndr_console *console)
{
    text_screen blank;
    text_screen_reset(&blank, COLUMNS, ROWS);
    for (unsigned page = 0; page < CONSOLE_PAGES; page++) {
        gdp64hs_clear(&console->cards->graphics, page);
    }
    paint_changes(console, &blank);
}

static void jump_to(ndr_console *console, int column, int row)
{
    if (row != (int)console->screen.cursor_row) {
        machine_start_line(&console->cards->machine);
    }
    text_screen_move(&console->screen, column, row);
}

static void line_feed(ndr_console *console)
{
    text_screen *screen = &console->screen;
    if (screen->cursor_row + 1 < ROWS) {
        text_screen_move_by(screen, 0, 1);
        return;
    }
    for (unsigned i = 0; i < SCROLLED_ROWS; i++) {
        text_screen_delete_row(screen, 0);
    }
    text_screen_move_by(screen, 0, 1 - SCROLLED_ROWS);
    paint_anew(console);
}

static void print(ndr_console *console, uint32_t character)
{
    text_screen *screen = &console->screen;
    machine_print(&console->cards->machine, character);
    screen->cells[screen->cursor_row][screen->cursor_column].character = character;
    paint_cell(console, screen->cursor_column, screen->cursor_row);
    if (++screen->cursor_column == COLUMNS) {
        screen->cursor_column = 0;
        line_feed(console);
    }
}

static void obey_control_code(ndr_console *console, uint8_t code)
{
    text_screen *screen = &console->screen;
    switch (code) {
    case LEFT:
        text_screen_move_by(screen, -1, 0);
        break;
    case TAB:
    case RIGHT:
        text_screen_move_by(screen, 1, 0);
        break;
    case UP:
    case DOWN:
        text_screen_move_by(screen, 0, code == UP ? -1 : 1);
        break;
    case LINE_FEED:
        machine_print(&console->cards->machine, '\n');
        line_feed(console);
        break;
    case RETURN:
        screen->cursor_column = 0;
        break;
    case HOME:
        jump_to(console, 0, 0);
        break;
    case CLEAR:
        machine_start_line(&console->cards->machine);
        text_screen_reset(screen, COLUMNS, ROWS);
        paint_anew(console);
        break;
    default:
        break;
    }
}

static void edit(ndr_console *console, uint8_t code)
{
    text_screen *screen = &console->screen;
    text_screen old = *screen;
    switch (code) {
    case 'T':
        text_screen_erase_rest_of_row(screen);
        break;
    case 'Y':
        text_screen_erase_rest_of_screen(screen);
        break;
    case 'Q':
        text_screen_insert_cell(screen);
        break;
    case 'W':
        text_screen_delete_cell(screen);
        break;
    case 'E':
        text_screen_insert_row(screen, screen->cursor_row);
        break;
    case 'R':
        text_screen_delete_row(screen, screen->cursor_row);
        break;
    default:
        return;
    }
    paint_changes(console, &old);
}

static ndr_console_state take_text(ndr_console *console, uint8_t code)
{
    if (code == ESCAPE) {
        return NDR_CONSOLE_ESCAPE;
    }
    drawn_text_end_line(&console->cards->graphics.text);
    if (code >= ' ' && code != DELETE) {
        print(console, nd_charset_decode(console->charset, code));
    } else {
        obey_control_code(console, code);
    }
    return NDR_CONSOLE_TEXT;
}

static ndr_console_state take_escape(ndr_console *console, uint8_t code)
{
    switch (code) {
    case ESCAPE:
        return NDR_CONSOLE_SECOND_ESCAPE;
    case '=':
        return NDR_CONSOLE_ROW;
    case 'z':
        return NDR_CONSOLE_CHARSET;
    default:
        edit(console, code);
        return NDR_CONSOLE_TEXT;
    }
}

/* Returns the state for the next code. */
static ndr_console_state take(ndr_console *console, uint8_t code)
{
    gdp64hs *graphics = &console->cards->graphics;
    switch (console->state) {
    case NDR_CONSOLE_TEXT:
        return take_text(console, code);
    case NDR_CONSOLE_ESCAPE:
        return take_escape(console, code);
    case NDR_CONSOLE_SECOND_ESCAPE:
        if (code == 'G') {
            ndr_drawing_begin(graphics);
            return NDR_CONSOLE_GRAPHICS;
        }
        break;
    case NDR_CONSOLE_ROW:
        console->new_row = code - ' ';
        return NDR_CONSOLE_COLUMN;
    case NDR_CONSOLE_COLUMN:
        jump_to(console, code - ' ', console->new_row);
        break;
    case NDR_CONSOLE_CHARSET:
        console->charset = code == '1' ? ND_CHARSET_GERMAN : ND_CHARSET_ASCII;
        break;
    case NDR_CONSOLE_GRAPHICS:
        if (ndr_drawing_take(&console->drawing, graphics, code)) {
            return NDR_CONSOLE_GRAPHICS;
        }
        break;
    }
    return NDR_CONSOLE_TEXT;
}

void ndr_console_start(ndr_console *console, ndr_cards *cards)
{
    *console = (ndr_console){.cards = cards};
    text_screen_reset(&console->screen, COLUMNS, ROWS);
}

void ndr_console_write(ndr_console *console, uint8_t code)
{
    console->state = take(console, code & DELETE);
}
