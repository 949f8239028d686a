/*
 * The console of the built-in NDR monitor: 80 x 24 letters on pages 0 and 1, with FLOMON's control
 * codes and its graphics mode. Left out: the cursor.
 */
#ifndef EMU_SYSTEM_NDR_CONSOLE_H
#define EMU_SYSTEM_NDR_CONSOLE_H

#include "system/ndr/cards.h"
#include "system/ndr/drawing.h"

typedef enum ndr_console_state {
    NDR_CONSOLE_TEXT,
    NDR_CONSOLE_ESCAPE,
    NDR_CONSOLE_SECOND_ESCAPE,
    NDR_CONSOLE_ROW,
    NDR_CONSOLE_COLUMN,
    NDR_CONSOLE_CHARSET,
    NDR_CONSOLE_GRAPHICS,
} ndr_console_state;

typedef struct ndr_console {
    ndr_cards *cards;
    ndr_console_state state;
    nd_charset charset;
    int new_row; /* of a cursor address whose column is still to come */
    text_screen screen;
    ndr_drawing drawing;
} ndr_console;

void ndr_console_start(ndr_console *console, ndr_cards *cards);
void ndr_console_write(ndr_console *console, uint8_t code);

#endif
