/* From drawn characters to text. drawn_text.h says what is kept out of the stream, and why. */
#include "system/ndr/drawn_text.h"

enum { BLANK = ' ', DELETE = 0x7F };

static const uint32_t GOLDEN_RATIO = 0x9E3779B1;

static bool has_slot(const ef9366_symbol *symbol)
{
    return !symbol->upward && symbol->x < EF9366_WIDTH && symbol->y < EF9366_HEIGHT;
}

/* A row's checksum is the sum of these, so it can follow each change. */
static uint32_t checksum_of(drawn_letter letter, unsigned slot)
{
    uint32_t spread = (slot << 8 | letter.character) * GOLDEN_RATIO;
    return letter.character == 0 ? 0 : (spread ^ spread >> 15) * GOLDEN_RATIO;
}

static void set_letter(drawn_page *page, unsigned slot, unsigned y, drawn_letter letter)
{
    page->count -= page->letters[y][slot].character != 0;
    page->count += letter.character != 0;
    page->rows[y] += checksum_of(letter, slot) - checksum_of(page->letters[y][slot], slot);
    page->letters[y][slot] = letter;
}

/* Scrolling */

static void suspect_scrolling(drawn_page *page)
{
    memcpy(page->old_rows, page->rows, sizeof page->rows);
    memset(page->fails_distance, 0, sizeof page->fails_distance);
    page->may_be_scrolling = true;
    page->last_moved_row = EF9366_HEIGHT;
}

/* Rules out each distance that does not explain the row, and says whether any is left. */
static bool has_moved_up(drawn_page *page, unsigned y)
{
    uint32_t checksum = page->rows[y];
    bool explained = false;
    for (unsigned distance = 1; distance < EF9366_HEIGHT; distance++) {
        page->fails_distance[distance] |= distance > y || page->old_rows[y - distance] != checksum;
        explained |= !page->fails_distance[distance];
    }
    page->last_moved_row = y;
    return explained && checksum != 0;
}

static bool line_is_scrolled(drawn_text *text)
{
    const drawn_line *line = &text->line;
    drawn_page *page = &text->pages[line->page];
    return page->may_be_scrolling && !line->begun && !line->upward && line->base < EF9366_HEIGHT &&
           has_moved_up(page, line->base);
}

/* The stream */

static bool holds_letters(const drawn_line *line)
{
    return !nd_all_equal((const uint8_t *)line->held, line->held_count, BLANK);
}

static void pass_on(drawn_text *text)
{
    drawn_line *line = &text->line;
    if (!line->begun) {
        text->reader('\n', text->context);
    }
    for (size_t i = 0; i < line->held_count; i++) {
        text->reader((uint8_t)line->held[i], text->context);
    }
    line->begun = true;
    for (unsigned page = 0; page < DRAWN_TEXT_PAGES; page++) {
        text->pages[page].may_be_scrolling = false;
    }
}

void drawn_text_flush(drawn_text *text)
{
    if (holds_letters(&text->line)) {
        if (!line_is_scrolled(text)) {
            pass_on(text);
        }
        text->line.held_count = 0;
    }
}

void drawn_text_end_line(drawn_text *text)
{
    drawn_text_flush(text);
    if (text->line.begun) {
        text->reader('\n', text->context);
    }
    text->line.begun = false;
    text->line.held_count = 0;
    text->line.base = EF9366_COORDINATES;
}

static void hold(drawn_text *text, char character)
{
    if (text->line.held_count == DRAWN_TEXT_HELD) {
        pass_on(text);
        text->line.held_count = 0;
    }
    text->line.held[text->line.held_count++] = character;
}

/* Blanks come from the gaps between letters, since programs also draw them to rub a cursor out. */
static void add_to_stream(drawn_text *text, unsigned page, const ef9366_symbol *symbol)
{
    drawn_line *line = &text->line;
    unsigned base = symbol->upward ? symbol->x : symbol->y;
    unsigned start = symbol->upward ? symbol->y : symbol->x;
    if (symbol->upward != line->upward || base != line->base || start < line->end) {
        drawn_text_end_line(text);
        *line = (drawn_line){.upward = symbol->upward, .base = base, .end = start};
    }
    if (symbol->code != BLANK) {
        for (; line->end + symbol->width <= start; line->end += symbol->width) {
            hold(text, BLANK);
        }
        hold(text, (char)symbol->code);
        line->page = page;
        line->end = start + symbol->width;
    }
}

static bool is_twin_of_last(const drawn_text *text, unsigned page, const ef9366_symbol *symbol)
{
    return page != text->last_page && symbol->code == text->last.code &&
           symbol->x == text->last.x && symbol->y == text->last.y;
}

/* The pages */

void drawn_text_add(drawn_text *text, unsigned page, const ef9366_symbol *symbol)
{
    if (symbol->code == DELETE) {
        return;
    }
    if (!is_twin_of_last(text, page, symbol)) {
        add_to_stream(text, page, symbol);
    }
    if (symbol->code == BLANK) {
        return;
    }
    if (has_slot(symbol)) {
        set_letter(&text->pages[page], symbol->x / ND_FONT_ADVANCE, symbol->y,
                   (drawn_letter){symbol->code, (uint8_t)(symbol->width / ND_FONT_ADVANCE)});
    }
    text->last = *symbol;
    text->last_page = page;
    text->letter_count++;
    text->cursor_x = symbol->x + symbol->width;
    text->cursor_y = symbol->y;
}

bool drawn_text_has(const drawn_text *text, unsigned page, const ef9366_symbol *symbol)
{
    return has_slot(symbol) &&
           text->pages[page].letters[symbol->y][symbol->x / ND_FONT_ADVANCE].character ==
               symbol->code;
}

static void remove_letter(drawn_text *text, unsigned page_number, unsigned slot, unsigned y)
{
    drawn_page *page = &text->pages[page_number];
    if (text->line.base != y) {
        drawn_text_flush(text);
    }
    /* To take back a line that has just been moved is the start of another scroll. */
    if (!page->may_be_scrolling || y >= page->last_moved_row) {
        suspect_scrolling(page);
    }
    set_letter(page, slot, y, (drawn_letter){0});
    text->last.code = 0;
}

void drawn_text_erase(drawn_text *text, unsigned page, const ef9366_symbol *symbol)
{
    if (!has_slot(symbol)) {
        return;
    }
    size_t top = nd_min(symbol->y + symbol->height, EF9366_HEIGHT);
    size_t end = nd_min((symbol->x + symbol->width) / ND_FONT_ADVANCE, DRAWN_TEXT_SLOTS);
    for (unsigned y = symbol->y; y < top; y++) {
        for (unsigned slot = symbol->x / ND_FONT_ADVANCE; slot < end; slot++) {
            if (text->pages[page].letters[y][slot].character != 0) {
                remove_letter(text, page, slot, y);
            }
        }
    }
}

void drawn_text_clear(drawn_text *text, unsigned page)
{
    drawn_page *cleared = &text->pages[page];
    if (cleared->count > 0) {
        drawn_text_end_line(text);
        suspect_scrolling(cleared);
        memset(cleared->letters, 0, sizeof cleared->letters);
        memset(cleared->rows, 0, sizeof cleared->rows);
        cleared->count = 0;
        text->last.code = 0;
    }
}

void drawn_text_place(drawn_text *text, unsigned page, unsigned x, unsigned y, uint8_t character)
{
    set_letter(&text->pages[page], x / ND_FONT_ADVANCE, y,
               character == BLANK ? (drawn_letter){0} : (drawn_letter){character, 1});
}

/* As cells */

static int row_of(unsigned y, unsigned scroll)
{
    return (int)((EF9366_HEIGHT - 1 - (y - scroll) % EF9366_HEIGHT) / DRAWN_TEXT_LINE_PITCH);
}

/* A large letter takes one cell, so its row is drawn together to keep the words whole. */
static unsigned read_row(const drawn_letter *letters, text_cell *cells, unsigned cursor_slot)
{
    unsigned column = 0;
    unsigned cursor_column = 0;
    for (unsigned slot = 0, step = 1; slot < DRAWN_TEXT_SLOTS; column++) {
        if (slot <= cursor_slot) {
            cursor_column = column;
        }
        if (letters[slot].character != 0 && column < TEXT_SCREEN_MOST_COLUMNS) {
            cells[column].character = letters[slot].character;
            step = letters[slot].slots;
        }
        unsigned next = slot + step;
        do {
            slot++;
        } while (slot < next && slot < DRAWN_TEXT_SLOTS && letters[slot].character == 0);
    }
    return cursor_column;
}

void drawn_text_read_page(const drawn_text *text, unsigned page, unsigned scroll,
                          text_screen *screen)
{
    unsigned cursor_slot = text->cursor_x / ND_FONT_ADVANCE;
    text_screen_reset(screen, TEXT_SCREEN_MOST_COLUMNS, TEXT_SCREEN_MOST_ROWS);
    for (unsigned y = 0; y < EF9366_HEIGHT; y++) {
        int row = (int)nd_min((size_t)row_of(y, scroll), screen->rows - 1);
        unsigned column = read_row(text->pages[page].letters[y], screen->cells[row], cursor_slot);
        if (y == text->cursor_y) {
            text_screen_move(screen, (int)column, row);
        }
    }
}
