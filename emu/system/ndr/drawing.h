/* The built-in NDR monitor's drawing: its calls for lines, and the console's graphics mode. */
#ifndef EMU_SYSTEM_NDR_DRAWING_H
#define EMU_SYSTEM_NDR_DRAWING_H

#include "system/ndr/gdp64hs.h"

enum { NDR_DRAWING_LINE_SIZE = 256 };

/* Starts as {0}. */
typedef struct ndr_drawing {
    char line[NDR_DRAWING_LINE_SIZE]; /* the command so far */
    size_t length;
    unsigned frames_a_page; /* while the pages are shown in turn; else 0 */
    uint64_t frames_shown;
} ndr_drawing;

/* Coordinates run from -2048 to 2047, as the chip's do. */
void ndr_drawing_move(gdp64hs *card, int x, int y);
void ndr_drawing_line(gdp64hs *card, int x, int y);

void ndr_drawing_clear_all(gdp64hs *card);

/* Enters graphics mode; takes one of its characters, and says whether the mode goes on. */
void ndr_drawing_begin(gdp64hs *card);
bool ndr_drawing_take(ndr_drawing *drawing, gdp64hs *card, uint8_t code);

void ndr_drawing_pass_frames(ndr_drawing *drawing, gdp64hs *card, uint64_t frames);

#endif
