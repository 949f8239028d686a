#include "system/flex/ct82.h"

#include "base/charset.h"

enum {
    HOME_DOWN = 0x03,
    ERASE_ROW = 0x06,
    BACKSPACE = 0x08,
    LINE_FEED = 0x0A,
    MOVE_TO_COLUMN_AND_ROW = 0x0B,
    FORM_FEED = 0x0C,
    RETURN = 0x0D,
    SCROLL_UP = 0x0E,
    SCROLL_DOWN = 0x0F,
    SWAP_LETTERS = 0x11,
    EXTENSION = 0x14,
    ERASE_SCREEN = 0x16,
    CANCEL = 0x18,
    INSERT_ROW_UPWARDS = 0x19,
    DELETE_ROW_UPWARDS = 0x1A,
    FIRST_PREFIX = 0x1C,
    LAST_PREFIX = 0x1F,
    MOVE_TO_ROW = 0x1C07,
    DELETE_CELL = 0x1C08,
    MOVE_TO_ROW_AND_COLUMN = 0x1C0B,
    GRAPHICS_OFF = 0x1C11,
    MOVE_TO_COLUMN = 0x1C17,
    INSERT_CELL = 0x1C18,
    INSERT_ROW_DOWNWARDS = 0x1C19,
    DELETE_ROW_DOWNWARDS = 0x1C1A,
    GRAPHICS_ON = 0x1D16,
    RESET = 0x1F01,
    STORE_CURSOR = 0x1F06,
    RECALL_CURSOR = 0x1F07,
};

enum { LAST_COLUMN = CT82_COLUMNS - 1, LAST_ROW = CT82_ROWS - 1, CELLS = CT82_COLUMNS * CT82_ROWS };
enum { RUB_OUT = 0x7F, GRAPHIC = 0x80, FIRST_BRACKET_CELL = 0xF8 };

/* Where the character generator has Swedish letters, it has these in its last places but two. */
static const char brackets[] = "[\\]{|}";

static unsigned parameters_of(unsigned code)
{
    /* clang-format off */
    static const struct {
        uint16_t first, last, count;
    } ranges[] = {
        {MOVE_TO_COLUMN_AND_ROW, MOVE_TO_COLUMN_AND_ROW, 2}, {EXTENSION, EXTENSION, 2},
        {MOVE_TO_ROW_AND_COLUMN, MOVE_TO_ROW_AND_COLUMN, 2}, {MOVE_TO_ROW, MOVE_TO_ROW, 1},
        {MOVE_TO_COLUMN, INSERT_CELL, 1},
        /* Those that do nothing here */
        {0x1C01, 0x1C02, 1}, {0x1C04, 0x1C04, 1}, {0x1C09, 0x1C09, 1}, {0x1C1B, 0x1C1B, 1},
        {0x1D03, 0x1D05, 4}, {0x1D0C, 0x1D10, 1}, {0x1D11, 0x1D15, 2}, {0x1D17, 0x1D17, 2},
        {0x1D18, 0x1D18, 1}, {0x1D1B, 0x1D1B, 1}, {0x1D1C, 0x1D1C, 2}, {0x1D1D, 0x1D1D, 1},
        {0x1F04, 0x1F05, 1}, {0x1F0A, 0x1F0A, 1}, {0x1F0B, 0x1F0B, 2},
    };
    /* clang-format on */
    for (size_t i = 0; i < ND_COUNT(ranges); i++) {
        if (code >= ranges[i].first && code <= ranges[i].last) {
            return ranges[i].count;
        }
    }
    return 0;
}

void ct82_reset(ct82 *terminal, uint8_t *cells, bool has_swedish)
{
    *terminal = (ct82){.cells = cells, .has_swedish = has_swedish};
    memset(cells, ' ', CELLS);
}

/* These move the cells from `first` up to `end` by `distance`, and blank what they leave. */
static void shift_back(ct82 *terminal, size_t first, size_t end, size_t distance)
{
    memmove(terminal->cells + first, terminal->cells + first + distance, end - first - distance);
    memset(terminal->cells + end - distance, ' ', distance);
}

static void shift_on(ct82 *terminal, size_t first, size_t end, size_t distance)
{
    memmove(terminal->cells + first + distance, terminal->cells + first, end - first - distance);
    memset(terminal->cells + first, ' ', distance);
}

/* A place outside the screen is ignored; so is one that has wrapped below 0. */
static void move_to(ct82 *terminal, unsigned column, unsigned row)
{
    if (column <= LAST_COLUMN && row <= LAST_ROW) {
        terminal->cursor = (ct82_cursor){column, row};
    }
}

static void feed_line(ct82 *terminal)
{
    if (terminal->cursor.row == LAST_ROW) {
        shift_back(terminal, 0, CELLS, CT82_COLUMNS);
    } else {
        terminal->cursor.row++;
    }
}

static void move_cursor(ct82 *terminal, unsigned code)
{
    const uint8_t *parameters = terminal->parameters;
    unsigned column = terminal->cursor.column;
    unsigned row = terminal->cursor.row;
    /* clang-format off */
    switch (code) {
    case CT82_UP:                move_to(terminal, column, row - 1); break;
    case CT82_DOWN:              move_to(terminal, column, row + 1); break;
    case CT82_LEFT:
    case BACKSPACE:              move_to(terminal, column - 1, row); break;
    case CT82_RIGHT:             move_to(terminal, column + 1, row); break;
    case CT82_HOME:
    case FORM_FEED:
    case RESET:                  move_to(terminal, 0, 0); break;
    case HOME_DOWN:              move_to(terminal, 0, LAST_ROW); break;
    case RETURN:
    case CANCEL:                 move_to(terminal, 0, row); break;
    case MOVE_TO_COLUMN_AND_ROW: move_to(terminal, parameters[0], parameters[1]); break;
    case MOVE_TO_ROW_AND_COLUMN: move_to(terminal, parameters[1], parameters[0]); break;
    case MOVE_TO_COLUMN:         move_to(terminal, parameters[0], row); break;
    case MOVE_TO_ROW:            move_to(terminal, column, parameters[0]); break;
    case LINE_FEED:              feed_line(terminal); break;
    case STORE_CURSOR:           terminal->stored_cursor = terminal->cursor; break;
    case RECALL_CURSOR:          terminal->cursor = terminal->stored_cursor; break;
    default:                     break;
    }
    /* clang-format on */
}

static void edit(ct82 *terminal, unsigned code)
{
    size_t row = terminal->cursor.row * CT82_COLUMNS;
    size_t next_row = row + CT82_COLUMNS;
    size_t here = row + terminal->cursor.column;
    /* clang-format off */
    switch (code) {
    case BACKSPACE:            terminal->cells[here] = ' '; break;
    case ERASE_ROW:            memset(terminal->cells + here, ' ', next_row - here); break;
    case ERASE_SCREEN:
    case FORM_FEED:            memset(terminal->cells + here, ' ', CELLS - here); break;
    case SCROLL_UP:            shift_back(terminal, 0, CELLS, CT82_COLUMNS); break;
    case SCROLL_DOWN:          shift_on(terminal, 0, CELLS, CT82_COLUMNS); break;
    case INSERT_ROW_UPWARDS:   shift_back(terminal, 0, next_row, CT82_COLUMNS); break;
    case DELETE_ROW_UPWARDS:   shift_back(terminal, row, CELLS, CT82_COLUMNS); break;
    case INSERT_ROW_DOWNWARDS: shift_on(terminal, row, CELLS, CT82_COLUMNS); break;
    case DELETE_ROW_DOWNWARDS: shift_on(terminal, 0, next_row, CT82_COLUMNS); break;
    case DELETE_CELL:          shift_back(terminal, here, next_row, 1); break;
    case INSERT_CELL:          shift_on(terminal, here, next_row, 1);
                               terminal->cells[here] = terminal->parameters[0]; break;
    case SWAP_LETTERS:         terminal->shows_brackets = !terminal->shows_brackets; break;
    case GRAPHICS_ON:
    case GRAPHICS_OFF:         terminal->shows_graphics = code == GRAPHICS_ON; break;
    default:                   break;
    }
    /* clang-format on */
}

/* Takes a byte of a control code; says if the code is now complete. */
static bool collect(ct82 *terminal, uint8_t byte)
{
    if (terminal->code == 0) {
        terminal->code = byte;
        terminal->parameter_count = 0;
        if (byte >= FIRST_PREFIX) {
            return false;
        }
    } else if (terminal->code >= FIRST_PREFIX && terminal->code <= LAST_PREFIX) {
        terminal->code = terminal->code << 8 | byte;
    } else {
        terminal->parameters[terminal->parameter_count++] = byte;
    }
    return terminal->parameter_count == parameters_of(terminal->code);
}

/* The graphic set's shapes are unknown, but for its brackets; the plain letter stands in. */
static uint32_t character_of(const ct82 *terminal, uint8_t cell)
{
    uint8_t code = cell & (uint8_t)~GRAPHIC;
    if (code < ' ' || code == RUB_OUT) {
        return ' ';
    }
    if (!terminal->has_swedish) {
        return code;
    }
    if (cell >= FIRST_BRACKET_CELL && cell < FIRST_BRACKET_CELL + sizeof brackets - 1) {
        return (uint8_t)brackets[cell - FIRST_BRACKET_CELL];
    }
    return strchr(brackets, code) != NULL ? nd_charset_decode(ND_CHARSET_SWEDISH, code) : code;
}

static uint32_t show(ct82 *terminal, uint8_t code)
{
    ct82_cursor *cursor = &terminal->cursor;
    uint8_t cell = terminal->shows_graphics ? code | GRAPHIC : code;
    const char *bracket = strchr(brackets, code);
    if (bracket != NULL && terminal->has_swedish && terminal->shows_brackets) {
        cell = (uint8_t)(FIRST_BRACKET_CELL + (bracket - brackets));
    }
    terminal->cells[cursor->row * CT82_COLUMNS + cursor->column] = cell;
    if (cursor->column++ == LAST_COLUMN) {
        cursor->column = 0;
        feed_line(terminal);
    }
    return character_of(terminal, cell);
}

uint32_t ct82_put(ct82 *terminal, uint8_t byte)
{
    byte &= (uint8_t)~GRAPHIC;
    if (terminal->code == 0 && byte >= ' ') {
        return byte == RUB_OUT ? 0 : show(terminal, byte);
    }
    if (!collect(terminal, byte)) {
        return 0;
    }
    unsigned code = terminal->code;
    unsigned row = terminal->cursor.row;
    terminal->code = 0;
    move_cursor(terminal, code);
    edit(terminal, code);
    return code == LINE_FEED || terminal->cursor.row != row ? '\n' : 0;
}

void ct82_read(const ct82 *terminal, const uint8_t *cells, unsigned rows, text_screen *screen)
{
    text_screen_reset(screen, CT82_COLUMNS, rows);
    for (unsigned row = 0; row < rows; row++) {
        for (unsigned column = 0; column < CT82_COLUMNS; column++) {
            screen->cells[row][column].character = character_of(terminal, *cells++);
        }
    }
    text_screen_move(screen, (int)terminal->cursor.column, (int)terminal->cursor.row);
}
