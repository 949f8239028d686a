/*
 * The GDP64HS graphics card of the NDR computer: an EF9366 and four pages of 512 x 256 dots, with
 * read-modify-write, read-back and hardware scroll. Left out: the interrupt jumper, and the EF9365
 * and EF9367 that the card can also take.
 */
#ifndef EMU_SYSTEM_NDR_GDP64HS_H
#define EMU_SYSTEM_NDR_GDP64HS_H

#include "system/ndr/drawn_text.h"

enum { GDP64HS_PAGES = DRAWN_TEXT_PAGES };

typedef struct gdp64hs {
    ef9366 chip;
    drawn_text text;
    unsigned page_drawn;
    unsigned page_shown;
    bool inverts; /* read-modify-write: the pen inverts what it touches */
    unsigned scroll;
    uint8_t read_back;
    uint8_t dots[GDP64HS_PAGES][EF9366_HEIGHT][EF9366_WIDTH / 8]; /* bit 7 is leftmost; 1 is lit */
} gdp64hs;

/* Starts a zeroed card. `reader` gets the text that is drawn. */
void gdp64hs_start(gdp64hs *card, uint32_t clock_rate, drawn_text_reader *reader, void *context);

/* The card's two latches. */
void gdp64hs_write_pages(gdp64hs *card, uint8_t value);
void gdp64hs_write_scroll(gdp64hs *card, uint8_t value);

/* For built-in firmware, which so leaves the chip's registers to the guest. */
void gdp64hs_clear(gdp64hs *card, unsigned page);
void gdp64hs_stamp(gdp64hs *card, unsigned page, unsigned x, unsigned y, uint8_t latin_1);

/* The page that is shown, on a black picture with a pixel for each dot. */
void gdp64hs_draw(const gdp64hs *card, nd_picture *picture);

#endif
