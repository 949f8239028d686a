/* Showing a machine's screen in the terminal, above a status line. Only what changes is sent. */
#ifndef TESTBOOT_INTERACTIVE_DISPLAY_H
#define TESTBOOT_INTERACTIVE_DISPLAY_H

#include "chip/text_screen.h"
#include "testboot/interactive_terminal.h"

/* Starts as {0} with `has_colour` set as wanted. */
typedef struct display {
    bool has_colour;
    terminal_size size;
    unsigned first_column, first_row; /* a small terminal shows the part around the cursor */
    text_screen shown;
    char status[ND_MESSAGE_SIZE];
} display;

/* Makes the next update draw everything, for a terminal of this size. */
void display_reset(display *display, terminal_size size);

/* Appends what brings the terminal up to date: nothing, if it is. */
void display_update(display *display, const text_screen *screen, const char *status,
                    nd_buffer *output);

/* Appends the rows that are not blank, as plain lines. */
void display_as_text(const text_screen *screen, nd_buffer *text);

#endif
