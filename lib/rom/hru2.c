/* The rule behind HRU II's contents, and the files that describe the PROM. */
#include "rom/hru2.h"

#include "base/text.h"
#include "rom/table.h"

#include <stdio.h>

enum { BLACK = 0, WHITE = 7, COLOURS = 8, NIBBLE = 0x0F, PACKED_SIZE = ND_HRU2_SIZE / 2 };

/* English, Swedish, and other spellings that people type. A row ends in NULL. */
static const char *const colour_names[COLOURS][5] = {
    {"black", "svart"},
    {"red", "röd", "rod", "rött"},
    {"green", "grön", "gron", "grönt"},
    {"yellow", "gul", "gult"},
    {"blue", "blå", "bla", "blått"},
    {"magenta", "violett", "lila", "purple"},
    {"cyan", "turkos"},
    {"white", "vit", "vitt"},
};

/* The rule: a pen is opaque exactly when its colour is not that of pen 0, the background. */
static uint8_t by_rule(unsigned colour, unsigned background)
{
    colour &= ND_HRU2_COLOUR;
    return (uint8_t)(colour == (background & ND_HRU2_COLOUR) ? colour : colour | ND_HRU2_OPAQUE);
}

static uint8_t *put_row(uint8_t *row, unsigned background, unsigned first, unsigned second,
                        unsigned third)
{
    row[0] = by_rule(background, background);
    row[1] = by_rule(first, background);
    row[2] = by_rule(second, background);
    row[3] = by_rule(third, background);
    return row + ND_HRU2_PENS;
}

void nd_hru2_factory(uint8_t prom[ND_HRU2_SIZE])
{
    uint8_t *row = put_row(prom, BLACK, BLACK, BLACK, BLACK);
    row = put_row(row, BLACK, WHITE, WHITE, WHITE);
    /* Every choice of four colours. */
    for (unsigned a = 0; a < COLOURS; a++) {
        for (unsigned b = a + 1; b < COLOURS; b++) {
            for (unsigned c = b + 1; c < COLOURS; c++) {
                for (unsigned d = c + 1; d < COLOURS; d++) {
                    row = put_row(row, a, b, c, d);
                }
            }
        }
    }
    /* Every pair, showing one bit of each pixel and then the other: two pictures, to animate. */
    for (unsigned a = 0; a < COLOURS; a++) {
        for (unsigned b = a + 1; b < COLOURS; b++) {
            row = put_row(row, a, b, a, b);
            row = put_row(row, a, a, b, b);
        }
    }
}

void nd_hru2_paint(uint8_t prom[ND_HRU2_SIZE], size_t row, size_t pen, unsigned colour)
{
    uint8_t *pens = prom + row * ND_HRU2_PENS;
    pens[pen] = (uint8_t)colour;
    put_row(pens, pens[0], pens[1], pens[2], pens[3]);
}

static bool follows_rule(const uint8_t *prom, size_t address)
{
    return prom[address] == by_rule(prom[address], prom[address - address % ND_HRU2_PENS]);
}

const char *nd_hru2_pen_text(const uint8_t prom[ND_HRU2_SIZE], size_t row, size_t pen,
                             char text[ND_HRU2_PEN_TEXT_SIZE])
{
    size_t address = row * ND_HRU2_PENS + pen;
    const char *mark = prom[address] & ND_HRU2_OPAQUE ? "+" : "-";
    snprintf(text, ND_HRU2_PEN_TEXT_SIZE, "%s%s", colour_names[prom[address] & ND_HRU2_COLOUR][0],
             follows_rule(prom, address) ? "" : mark);
    return text;
}

typedef struct loading {
    uint8_t *prom;
    size_t line_of_row[ND_HRU2_ROWS]; /* 0 until the table has given the row */
} loading;

/* Returns how many of the values follow the rule. */
static size_t unpack(nd_span packed, bool high_first, uint8_t *prom)
{
    size_t regular = 0;
    for (size_t address = 0; address < ND_HRU2_SIZE; address++) {
        bool high = (address % 2 == 0) == high_first;
        prom[address] = (packed.data[address / 2] >> (high ? 4 : 0)) & NIBBLE;
        regular += follows_rule(prom, address);
    }
    return regular;
}

static bool read_dump(nd_span bytes, void *context)
{
    uint8_t *prom = ((loading *)context)->prom;
    if (bytes.size == ND_HRU2_SIZE) {
        for (size_t address = 0; address < ND_HRU2_SIZE; address++) {
            prom[address] = bytes.data[address] & NIBBLE;
        }
    } else if (bytes.size == PACKED_SIZE) {
        /* The wrong order puts opaque pens in the background, which breaks the rule. */
        size_t with_low_first = unpack(bytes, false, prom);
        if (unpack(bytes, true, prom) < with_low_first) {
            unpack(bytes, false, prom);
        }
    }
    return bytes.size == ND_HRU2_SIZE || bytes.size == PACKED_SIZE;
}

static bool read_colour(nd_span word, uint32_t *colour, nd_error *error)
{
    if (nd_text_number(word, colour) && *colour < COLOURS) {
        return true;
    }
    for (*colour = 0; *colour < COLOURS; ++*colour) {
        for (const char *const *name = colour_names[*colour]; *name != NULL; name++) {
            if (nd_text_is(word, *name)) {
                return true;
            }
        }
    }
    char typed[ND_TABLE_WORD_SIZE];
    snprintf(typed, sizeof typed, "%.*s", (int)word.size, (const char *)word.data);
    nd_nearest nearest = {.typed = typed};
    for (size_t i = 0; i < COLOURS; i++) {
        for (const char *const *name = colour_names[i]; *name != NULL; name++) {
            nd_nearest_offer(&nearest, *name);
        }
    }
    return ND_FAIL(error, ND_BAD_FORMAT,
                   "'%s' is not a colour name or a number from 0 to 7; did you mean %s?", typed,
                   nearest.best);
}

static bool read_pen(const char *text, uint8_t *pens, size_t pen, nd_error *error)
{
    nd_span word = nd_span_of_text(text);
    bool opaque = word.size > 1 && text[word.size - 1] == '+';
    bool clear = word.size > 1 && text[word.size - 1] == '-';
    word.size -= opaque || clear;
    uint32_t colour = 0;
    if (!read_colour(word, &colour, error)) {
        return false;
    }
    if (opaque || clear) {
        pens[pen] = (uint8_t)(opaque ? colour | ND_HRU2_OPAQUE : colour);
    } else {
        pens[pen] = by_rule(colour, pen == 0 ? colour : pens[0]);
    }
    return true;
}

static bool read_row(const nd_table_row *row, void *context, nd_error *error)
{
    loading *state = context;
    uint32_t number = 0;
    if (!nd_text_number(nd_span_of_text(row->words[0]), &number) || number >= ND_HRU2_ROWS) {
        return ND_FAIL(error, ND_BAD_FORMAT, "'%s' is not a row; rows are numbered 0 to %d",
                       row->words[0], ND_HRU2_ROWS - 1);
    }
    if (state->line_of_row[number] != 0) {
        return ND_FAIL(error, ND_BAD_FORMAT, "row %u was already given on line %zu",
                       (unsigned)number, state->line_of_row[number]);
    }
    state->line_of_row[number] = row->line;
    for (size_t pen = 0; pen < ND_HRU2_PENS; pen++) {
        if (!read_pen(row->words[1 + pen], state->prom + number * ND_HRU2_PENS, pen, error)) {
            return false;
        }
    }
    return true;
}

bool nd_hru2_load(nd_span file, uint8_t prom[ND_HRU2_SIZE], nd_error *error)
{
    static const nd_table_form form = {
        .columns = 1 + ND_HRU2_PENS,
        .row_shape = "a row number and four colours",
        .dump_shape = "an HRU II dump of 512 bytes (256 if packed)",
        .read_row = read_row,
        .read_dump = read_dump,
    };
    loading state = {.prom = prom};
    nd_hru2_factory(prom);
    return nd_table_load(file, &form, &state, error);
}
