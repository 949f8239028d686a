/*
 * The control codes of the Kontiki-100's standard screen driver. The machine has no text memory,
 * so under either monitor this follows what is printed, to keep a text screen and the transcript.
 * Left out: the sizes and codes of other drivers, and graphic characters, which show as a shade.
 */
#ifndef EMU_SYSTEM_KONTIKI_CONSOLE_H
#define EMU_SYSTEM_KONTIKI_CONSOLE_H

#include "system/wiring.h"

enum { KONTIKI_COLUMNS = 80, KONTIKI_ROWS = 25 };

/* The codes that the built-in monitor must act on as well. */
enum { KONTIKI_BELL = 0x07, KONTIKI_CLEAR_SCREEN = 0x19, KONTIKI_ASK_SIZE = 0x1F };

typedef struct kontiki_console {
    machine *machine;
    text_screen screen;
    nd_charset charset;
    bool hides_cursor;
    unsigned awaited; /* how many coordinates of a cursor address are still to come */
    uint8_t origin;   /* the code for row or column 0 in that address */
    uint8_t command;  /* the last code if it was a control code, else 0 */
    /* Where the screen would go on if it were paper, like the transcript. */
    unsigned paper_row;
    unsigned paper_column;
} kontiki_console;

void kontiki_console_start(kontiki_console *console, machine *machine);
void kontiki_console_put(kontiki_console *console, uint8_t code);

/* Paints the text over a picture of the display, in our own font and the driver's places. */
void kontiki_console_draw(const kontiki_console *console, nd_picture *picture);

#endif
