/* The memory and latches of the GDP64HS. gdp64hs.h says what is left out. */
#include "system/ndr/gdp64hs.h"

enum { PAGE_DRAWN_SHIFT = 6, PAGE_SHOWN_SHIFT = 4, READ_MODIFY_WRITE = 0x01 };
enum { SCROLL_BITS = 0xFE, LEFTMOST_DOT = 0x80, WHITE = 0xFFFFFF };

static bool is_lit(const gdp64hs *card, unsigned page, unsigned x, unsigned y)
{
    return card->dots[page][y][x / 8] & LEFTMOST_DOT >> x % 8;
}

static void set_dot(gdp64hs *card, unsigned page, unsigned x, unsigned y, bool lit)
{
    uint8_t *byte = &card->dots[page][y][x / 8];
    unsigned bit = (unsigned)LEFTMOST_DOT >> x % 8;
    *byte = (uint8_t)(lit ? *byte | bit : *byte & ~bit);
}

static void draw_dot(void *context, unsigned x, unsigned y, bool with_pen)
{
    gdp64hs *card = context;
    bool darkens = card->inverts && is_lit(card, card->page_drawn, x, y);
    set_dot(card, card->page_drawn, x, y, with_pen && !darkens);
}

static void fill(void *context, bool with_pen)
{
    gdp64hs *card = context;
    uint8_t *bytes = (uint8_t *)&card->dots[card->page_drawn];
    if (with_pen && card->inverts) {
        for (size_t i = 0; i < sizeof card->dots[0]; i++) {
            bytes[i] = (uint8_t)~bytes[i];
        }
    } else {
        memset(bytes, with_pen ? UINT8_MAX : 0, sizeof card->dots[0]);
        drawn_text_clear(&card->text, card->page_drawn);
    }
}

/* In the card's memory a lit dot is a 0. */
static void read_back(void *context, unsigned x, unsigned y)
{
    gdp64hs *card = context;
    card->read_back = (uint8_t)~card->dots[card->page_drawn][y][x / 8];
}

/* Tells text that is drawn, light on dark or dark on light, from text that is rubbed out. */
static void note_symbol(void *context, const ef9366_symbol *symbol)
{
    gdp64hs *card = context;
    unsigned page = card->page_drawn;
    if (symbol->code < EF9366_FIRST_CHARACTER) {
        if (symbol->with_pen) { /* the ROMs' cursor is a block */
            card->text.cursor_x = symbol->x;
            card->text.cursor_y = symbol->y;
        } else {
            drawn_text_erase(&card->text, page, symbol);
        }
    } else if (drawn_text_has(&card->text, page, symbol) && (!symbol->with_pen || card->inverts)) {
        drawn_text_erase(&card->text, page, symbol);
    } else if (symbol->with_pen ||
               is_lit(card, page, symbol->x % EF9366_WIDTH, symbol->y % EF9366_HEIGHT)) {
        drawn_text_add(&card->text, page, symbol);
    }
}

void gdp64hs_start(gdp64hs *card, uint32_t clock_rate, drawn_text_reader *reader, void *context)
{
    static const ef9366_card wiring = {
        .dot = draw_dot,
        .fill = fill,
        .read_back = read_back,
        .symbol = note_symbol,
    };
    ef9366_start(&card->chip, &wiring, card, clock_rate);
    card->text.reader = reader;
    card->text.context = context;
    card->read_back = UINT8_MAX;
}

void gdp64hs_write_pages(gdp64hs *card, uint8_t value)
{
    card->page_drawn = (unsigned)value >> PAGE_DRAWN_SHIFT;
    card->page_shown = ((unsigned)value >> PAGE_SHOWN_SHIFT) % GDP64HS_PAGES;
    card->inverts = value & READ_MODIFY_WRITE;
}

void gdp64hs_write_scroll(gdp64hs *card, uint8_t value)
{
    card->scroll = value & SCROLL_BITS;
}

void gdp64hs_clear(gdp64hs *card, unsigned page)
{
    memset(card->dots[page], 0, sizeof card->dots[page]);
    drawn_text_clear(&card->text, page);
}

void gdp64hs_stamp(gdp64hs *card, unsigned page, unsigned x, unsigned y, uint8_t latin_1)
{
    for (unsigned row = 0; row < ND_FONT_HEIGHT; row++) {
        for (unsigned column = 0; column < ND_FONT_WIDTH; column++) {
            set_dot(card, page, x + column, y + ND_FONT_HEIGHT - 1 - row,
                    nd_font_dot(latin_1, column, row));
        }
    }
    drawn_text_place(&card->text, page, x, y, latin_1);
}

void gdp64hs_draw(const gdp64hs *card, nd_picture *picture)
{
    for (unsigned y = 0; y < EF9366_HEIGHT; y++) {
        for (unsigned x = 0; x < EF9366_WIDTH; x++) {
            if (is_lit(card, card->page_shown, x, (y + card->scroll) % EF9366_HEIGHT)) {
                nd_picture_fill(picture, x, EF9366_HEIGHT - 1 - y, 1, 1, WHITE);
            }
        }
    }
}
