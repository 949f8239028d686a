#include "system/abc/abc_screen.h"

#include "base/charset.h"

/* The ABC 80 keeps three rows, eight apart, in each 128 bytes. */
enum { ABC80_COLUMNS = 40, ABC80_GROUP_SIZE = 128, ABC80_GROUPS = 8, USUAL_ROWS = 24 };

enum {
    CODE_FLAG = 0x80, /* the cursor on the ABC 80, inverse on the 802, blocks on the 806 */
    CODE_TEXT_FIRST = 0x01,
    CODE_TEXT_LAST = 0x07,
    CODE_BLOCKS_FIRST = 0x11,
    CODE_BLOCKS_LAST = 0x17,
    CODE_IS_BLOCKS = 0x20, /* capitals stay letters among block graphics */
    CODE_FIRST_BLOCKS = 0x1F,
    CODE_LAST_BLOCK = 0x40,
    CODE_SOLID = 0x7F,
};

/* An attribute whose two colours are the same is a command. */
enum {
    ATTRIBUTE_COLOUR = 0x07,
    ATTRIBUTE_BACKGROUND_SHIFT = 3,
    ATTRIBUTE_UNDERLINED = 0x40,
    ATTRIBUTE_COMMAND = 0xC0,
    COMMAND_BLANK = 0x80,
    COMMAND_WIDE = 0xC0,
    ATTRIBUTE_UPPER_HALF = 0xF6,
    ATTRIBUTE_LOWER_HALF = 0xED,
};

/* Unicode's sextants lack the patterns that it already had as half and full blocks. */
enum {
    LEFT_BLOCKS = 0x15,
    RIGHT_BLOCKS = 0x2A,
    ALL_BLOCKS = 0x3F,
    FULL_BLOCK = 0x2588,
    LEFT_HALF_BLOCK = 0x258C,
    RIGHT_HALF_BLOCK = 0x2590,
    FIRST_SEXTANT = 0x1FB00,
};

unsigned abc_screen_columns(const abc_screen *screen)
{
    return screen->kind == ABC80_SCREEN ? ABC80_COLUMNS : TEXT_SCREEN_MOST_COLUMNS;
}

unsigned abc_screen_rows(const abc_screen *screen)
{
    return screen->kind == ABC806_SCREEN ? TEXT_SCREEN_MOST_ROWS : USUAL_ROWS;
}

static size_t row_offset(const abc_screen *screen, size_t row)
{
    if (screen->kind == ABC80_SCREEN) {
        return row % ABC80_GROUPS * ABC80_GROUP_SIZE + row / ABC80_GROUPS * ABC80_COLUMNS;
    }
    return row * TEXT_SCREEN_MOST_COLUMNS;
}

bool abc_screen_place(const abc_screen *screen, size_t offset, unsigned *row, unsigned *column)
{
    if (screen->kind == ABC80_SCREEN) {
        size_t in_group = offset % ABC80_GROUP_SIZE;
        *row = (unsigned)(offset / ABC80_GROUP_SIZE + in_group / ABC80_COLUMNS * ABC80_GROUPS);
        *column = (unsigned)(in_group % ABC80_COLUMNS);
    } else {
        *row = (unsigned)(offset / TEXT_SCREEN_MOST_COLUMNS);
        *column = (unsigned)(offset % TEXT_SCREEN_MOST_COLUMNS);
    }
    return *row < abc_screen_rows(screen);
}

uint8_t abc_screen_read(abc_screen *screen, size_t offset)
{
    screen->attribute = screen->attributes[offset];
    return screen->codes[offset];
}

void abc_screen_write(abc_screen *screen, size_t offset, uint8_t code)
{
    screen->attributes[offset] = screen->attribute;
    screen->codes[offset] = code;
}

static uint32_t sextant(unsigned blocks)
{
    switch (blocks) {
    case 0:
        return ' ';
    case LEFT_BLOCKS:
        return LEFT_HALF_BLOCK;
    case RIGHT_BLOCKS:
        return RIGHT_HALF_BLOCK;
    case ALL_BLOCKS:
        return FULL_BLOCK;
    default:
        return FIRST_SEXTANT + blocks - 1 - (blocks > LEFT_BLOCKS) - (blocks > RIGHT_BLOCKS);
    }
}

static abc_cell show_code(uint8_t code, bool in_blocks, text_style style)
{
    abc_cell cell = {.text = {.character = ' ', .style = style}};
    code &= ABC_CODE_BITS;
    if (code == CODE_SOLID || (in_blocks && code & CODE_IS_BLOCKS)) {
        cell.blocks = (code & CODE_FIRST_BLOCKS) | (unsigned)(code & CODE_LAST_BLOCK) >> 1;
        cell.text.character = sextant(cell.blocks);
    } else if (code > ' ') {
        cell.text.character = nd_charset_decode(ND_CHARSET_SWEDISH, code);
    }
    return cell;
}

/* On the ABC 80 and 802, a control code in a cell switches the rest of the row. */
static abc_cell show_plain(uint8_t code, bool *in_blocks)
{
    unsigned control = code & ABC_CODE_BITS;
    if (control >= CODE_TEXT_FIRST && control <= CODE_TEXT_LAST) {
        *in_blocks = false;
    } else if (control >= CODE_BLOCKS_FIRST && control <= CODE_BLOCKS_LAST) {
        *in_blocks = true;
    }
    return show_code(code, *in_blocks,
                     (text_style){.foreground = TEXT_WHITE, .inverse = code & CODE_FLAG});
}

/* Takes the style from an attribute, unless it is a command; returns the command, or 0. */
static unsigned apply_attribute(uint8_t attribute, text_style *style)
{
    text_style given = {
        .foreground = (text_colour)(attribute & ATTRIBUTE_COLOUR),
        .background = (text_colour)(attribute >> ATTRIBUTE_BACKGROUND_SHIFT & ATTRIBUTE_COLOUR),
        .underlined = attribute & ATTRIBUTE_UNDERLINED,
    };
    if (given.foreground == given.background) {
        return attribute & ATTRIBUTE_COMMAND;
    }
    *style = given;
    return 0;
}

static abc_cell show_attributed(const abc_screen *screen, size_t offset, text_style *style)
{
    uint8_t attribute = screen->attributes[offset];
    unsigned command = apply_attribute(attribute, style);
    if (command == COMMAND_BLANK) {
        return show_code(' ', false, (text_style){.foreground = TEXT_WHITE});
    }
    if (command == COMMAND_WIDE) {
        apply_attribute(screen->attributes[offset + 1], style);
    }
    abc_cell cell = show_code(screen->codes[offset], screen->codes[offset] & CODE_FLAG, *style);
    cell.across = command == COMMAND_WIDE ? ABC_FIRST_HALF : ABC_WHOLE;
    if (attribute == ATTRIBUTE_UPPER_HALF) {
        cell.down = ABC_FIRST_HALF;
    } else if (attribute == ATTRIBUTE_LOWER_HALF) {
        cell.down = ABC_SECOND_HALF;
    }
    return cell;
}

void abc_screen_show_row(const abc_screen *screen, unsigned row,
                         abc_cell cells[TEXT_SCREEN_MOST_COLUMNS])
{
    size_t start = row_offset(screen, row);
    text_style style = {.foreground = TEXT_WHITE};
    bool in_blocks = false;
    for (unsigned column = 0; column < abc_screen_columns(screen); column++) {
        abc_cell *cell = &cells[column];
        if (column > 0 && cell[-1].across == ABC_FIRST_HALF) {
            *cell = cell[-1];
            cell->across = ABC_SECOND_HALF;
            continue;
        }
        *cell = screen->kind == ABC806_SCREEN
                    ? show_attributed(screen, start + column, &style)
                    : show_plain(screen->codes[start + column], &in_blocks);
        if (screen->wide) {
            cell->across = ABC_FIRST_HALF;
        }
    }
}

void abc_screen_show(const abc_screen *screen, text_screen *shown)
{
    text_screen_reset(shown, abc_screen_columns(screen), abc_screen_rows(screen));
    size_t cursor = nd_get_be16(screen->crtc + ABC_CRTC_CURSOR) % ABC_SCREEN_SIZE;
    text_screen_move(shown, (int)(cursor % shown->columns), (int)(cursor / shown->columns));
    for (unsigned row = 0; row < shown->rows; row++) {
        abc_cell cells[TEXT_SCREEN_MOST_COLUMNS];
        abc_screen_show_row(screen, row, cells);
        for (unsigned column = 0; column < shown->columns; column++) {
            text_cell *cell = &shown->cells[row][column];
            *cell = cells[column].text;
            if (cells[column].across == ABC_SECOND_HALF || cells[column].down == ABC_SECOND_HALF) {
                cell->character = ' ';
            }
            if (screen->kind == ABC80_SCREEN && cell->style.inverse) {
                cell->style.inverse = false;
                text_screen_move(shown, (int)column, (int)row);
            }
        }
    }
}
