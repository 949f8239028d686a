/*
 * The control codes of SWTPC's CT-82 terminal, as far as the EPCUF's monitor has them, working on a
 * byte for each place of an 80 x 24 screen. The parameters of other codes are skipped. Left out:
 * scroll protection, the status row, the cursor's shapes and pixel graphics.
 */
#ifndef EMU_SYSTEM_FLEX_CT82_H
#define EMU_SYSTEM_FLEX_CT82_H

#include "chip/text_screen.h"

enum { CT82_COLUMNS = 80, CT82_ROWS = 24, CT82_MOST_PARAMETERS = 4 };

/* The codes that move the cursor, which its keys send too. */
enum { CT82_UP = 0x01, CT82_DOWN = 0x02, CT82_LEFT = 0x04, CT82_RIGHT = 0x09, CT82_HOME = 0x10 };

typedef struct ct82_cursor {
    unsigned column, row;
} ct82_cursor;

typedef struct ct82 {
    uint8_t *cells;
    bool has_swedish; /* the character generator has Ä, Ö and Å in place of brackets */
    bool shows_brackets;
    bool shows_graphics;
    ct82_cursor cursor, stored_cursor;
    unsigned code; /* the unfinished one; a code of two bytes has its prefix in the high byte */
    uint8_t parameters[CT82_MOST_PARAMETERS];
    unsigned parameter_count;
} ct82;

/* Blanks `cells`, which outlive the terminal. */
void ct82_reset(ct82 *terminal, uint8_t *cells, bool has_swedish);

/*
 * Returns what a transcript should get: the Unicode character that was shown, LF for a move to
 * another row, or 0.
 */
uint32_t ct82_put(ct82 *terminal, uint8_t byte);

/* Fills a screen from `rows` rows of cells, which need not be the terminal's own. */
void ct82_read(const ct82 *terminal, const uint8_t *cells, unsigned rows, text_screen *screen);

#endif
