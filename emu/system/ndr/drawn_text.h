/*
 * Reads the characters that an EF9366 draws back as text: as a stream, in the order of drawing, and
 * as what each page holds.
 *
 * Programs draw much that they do not mean to say again. They keep two pages alike, to blink a
 * cursor by changing between them, and they scroll by drawing every line anew. The stream leaves
 * both out, so it holds a line back until it can tell. Letters made of vectors are not read.
 */
#ifndef EMU_SYSTEM_NDR_DRAWN_TEXT_H
#define EMU_SYSTEM_NDR_DRAWN_TEXT_H

#include "base/font.h"
#include "chip/ef9366.h"
#include "chip/text_screen.h"

enum {
    DRAWN_TEXT_PAGES = 4,
    DRAWN_TEXT_SLOTS = EF9366_WIDTH / ND_FONT_ADVANCE + 1, /* no two letters start in one */
    DRAWN_TEXT_LINE_PITCH = 10,                            /* of the smallest letters */
    DRAWN_TEXT_HELD = 256,
};

/* Receives the stream. LF comes before and after each line, and means: be at a line's start. */
typedef void drawn_text_reader(uint32_t character, void *context);

typedef struct drawn_letter {
    uint8_t character; /* Latin-1; 0 for none */
    uint8_t slots;     /* its width */
} drawn_letter;

typedef struct drawn_page {
    drawn_letter letters[EF9366_HEIGHT][DRAWN_TEXT_SLOTS]; /* by their bottom left corners */
    size_t count;
    uint32_t rows[EF9366_HEIGHT]; /* checksums; 0 for an empty row */

    /* Since letters began to go, all new lines have been old ones, moved up by one distance. */
    bool may_be_scrolling;
    uint32_t old_rows[EF9366_HEIGHT];
    bool fails_distance[EF9366_HEIGHT];
    unsigned last_moved_row;
} drawn_page;

typedef struct drawn_line {
    unsigned page;
    bool upward;
    unsigned base; /* its Y, or X if it runs upward */
    unsigned end;
    bool begun; /* some of it has been passed on */
    char held[DRAWN_TEXT_HELD];
    size_t held_count;
} drawn_line;

/* Starts as {0} with a reader. */
typedef struct drawn_text {
    drawn_text_reader *reader;
    void *context;
    size_t letter_count;         /* how many have been drawn */
    unsigned cursor_x, cursor_y; /* after the last letter, unless the card knows better */

    /* The rest is its own. */
    drawn_page pages[DRAWN_TEXT_PAGES];
    drawn_line line;
    ef9366_symbol last;
    unsigned last_page;
} drawn_text;

/* A character has appeared. */
void drawn_text_add(drawn_text *text, unsigned page, const ef9366_symbol *symbol);

/* Whether a page has that character in that place. */
bool drawn_text_has(const drawn_text *text, unsigned page, const ef9366_symbol *symbol);

/* The letters that start inside the symbol's box, or all letters, have gone. */
void drawn_text_erase(drawn_text *text, unsigned page, const ef9366_symbol *symbol);
void drawn_text_clear(drawn_text *text, unsigned page);

/* Sets one small letter, or a blank, of a page and keeps it out of the stream. */
void drawn_text_place(drawn_text *text, unsigned page, unsigned x, unsigned y, uint8_t character);

/* Passes on what is held back of the line, which may yet go on; or ends the line. */
void drawn_text_flush(drawn_text *text);
void drawn_text_end_line(drawn_text *text);

/* A page as 80 x 25 cells, moved down by `scroll` dots. */
void drawn_text_read_page(const drawn_text *text, unsigned page, unsigned scroll,
                          text_screen *screen);

#endif
