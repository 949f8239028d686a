/* A screen of cells as ANSI escape sequences. */
#include "testboot/interactive_display.h"

#include "base/text.h"

#include <stdio.h>

enum { FIRST_FOREGROUND = 30, FIRST_BACKGROUND = 40, DELETE = 0x7F, NO_BREAK_SPACE = 0xA0 };

static bool is_same_style(const text_style *one, const text_style *other)
{
    return one->foreground == other->foreground && one->background == other->background &&
           one->inverse == other->inverse && one->underlined == other->underlined;
}

static bool is_same_row(const text_cell *one, const text_cell *other, unsigned columns)
{
    for (unsigned i = 0; i < columns; i++) {
        if (one[i].character != other[i].character ||
            !is_same_style(&one[i].style, &other[i].style)) {
            return false;
        }
    }
    return true;
}

static void put_style(const display *display, const text_style *style, nd_buffer *output)
{
    nd_buffer_printf(output, "\033[0%s%s", style->inverse ? ";7" : "",
                     style->underlined ? ";4" : "");
    if (display->has_colour) {
        nd_buffer_printf(output, ";%u;%u", FIRST_FOREGROUND + (unsigned)style->foreground,
                         FIRST_BACKGROUND + (unsigned)style->background);
    }
    nd_buffer_append_byte(output, 'm');
}

/* No control code of the guest's reaches the terminal. */
static void put_character(uint32_t character, nd_buffer *output)
{
    bool is_control = character < ' ' || (character >= DELETE && character < NO_BREAK_SPACE);
    nd_utf8_append(output, is_control ? ' ' : character);
}

static void put_place(unsigned column, unsigned row, nd_buffer *output)
{
    nd_buffer_printf(output, "\033[%u;%uH", row + 1, column + 1);
}

static void put_row(const display *display, const text_cell *cells, unsigned count,
                    nd_buffer *output)
{
    for (unsigned i = 0; i < count; i++) {
        if (i == 0 || !is_same_style(&cells[i].style, &cells[i - 1].style)) {
            put_style(display, &cells[i].style, output);
        }
        put_character(cells[i].character, output);
    }
}

static void put_status(const display *display, unsigned row, nd_buffer *output)
{
    put_place(0, row, output);
    nd_buffer_append_text(output, "\033[0;7m");
    nd_span rest = nd_span_of_text(display->status);
    for (unsigned column = 0; column < display->size.columns; column++) {
        put_character(rest.size > 0 ? nd_utf8_next(&rest) : ' ', output);
    }
}

/* Moves a window of `room` cells as little as keeps the cursor inside; says if it moved. */
static bool follow(unsigned *first, unsigned room, unsigned cursor, unsigned total)
{
    unsigned old = *first;
    size_t least = cursor < room ? 0 : cursor + 1 - room;
    *first = (unsigned)nd_min(nd_max(old, least), nd_min(cursor, total - room));
    return *first != old;
}

void display_reset(display *display, terminal_size size)
{
    display->size = size;
    display->shown.columns = 0;
}

void display_update(display *display, const text_screen *screen, const char *status,
                    nd_buffer *output)
{
    const text_screen *shown = &display->shown;
    unsigned columns = (unsigned)nd_min(screen->columns, display->size.columns);
    unsigned rows = (unsigned)nd_min(screen->rows, nd_max(display->size.rows - 1, 1));
    bool is_new = screen->columns != shown->columns || screen->rows != shown->rows;
    bool has_moved =
        follow(&display->first_column, columns, screen->cursor_column, screen->columns);
    has_moved |= follow(&display->first_row, rows, screen->cursor_row, screen->rows);

    size_t start = output->size;
    nd_buffer_append_text(output, is_new ? "\033[?25l\033[m\033[2J" : "\033[?25l");
    size_t idle_size = output->size;
    for (unsigned row = 0; row < rows; row++) {
        const text_cell *cells = screen->cells[display->first_row + row];
        if (is_new || has_moved ||
            !is_same_row(cells, shown->cells[display->first_row + row], screen->columns)) {
            put_place(0, row, output);
            put_row(display, cells + display->first_column, columns, output);
        }
    }
    if (is_new || strcmp(status, display->status) != 0) {
        snprintf(display->status, sizeof display->status, "%s", status);
        put_status(display, display->size.rows - 1, output);
    }
    if (output->size == idle_size && screen->cursor_column == shown->cursor_column &&
        screen->cursor_row == shown->cursor_row) {
        output->size = start;
        return;
    }
    put_place(screen->cursor_column - display->first_column,
              screen->cursor_row - display->first_row, output);
    nd_buffer_append_text(output, "\033[m\033[?25h");
    display->shown = *screen;
}

void display_as_text(const text_screen *screen, nd_buffer *text)
{
    for (unsigned row = 0; row < screen->rows; row++) {
        unsigned length = screen->columns;
        while (length > 0 && screen->cells[row][length - 1].character <= ' ') {
            length--;
        }
        for (unsigned column = 0; column < length; column++) {
            put_character(screen->cells[row][column].character, text);
        }
        nd_buffer_append_text(text, length > 0 ? "\n" : "");
    }
}
