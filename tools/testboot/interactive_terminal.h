/*
 * Borrowing the user's terminal: raw keys and a screen of our own. It is given back whatever signal
 * ends or suspends the program, and taken again when that goes on.
 */
#ifndef TESTBOOT_INTERACTIVE_TERMINAL_H
#define TESTBOOT_INTERACTIVE_TERMINAL_H

#include "base/bytes.h"
#include "base/error.h"

/* The alternate screen, without wrapping; and back, with plain text and the cursor shown. */
#define TERMINAL_ENTER_SCREEN "\033[?1049h\033[?7l"
#define TERMINAL_LEAVE_SCREEN "\033[m\033[?25h\033[?7h\033[?1049l"

#define TERMINAL_IS_NEEDED "--interactive needs a terminal; in a script, use --run and --expect"

typedef struct terminal_size {
    unsigned columns, rows;
} terminal_size;

/* Fails unless standard input and output are both a terminal. */
bool terminal_take(nd_error *error);
void terminal_give_back(void);

/*
 * Once the terminal has been taken, a request to end the program is put off, so that work can be
 * saved. This lets one that has come take effect.
 */
void terminal_yield_to_ending(void);

terminal_size terminal_measure(void);

/* Whether all must be drawn anew: at first, and after a change of size or a suspension. */
bool terminal_was_disturbed(void);

/*
 * Sleeps until there is input, a signal comes or the time is up, and reads what there is, as UTF-8.
 * False if the terminal has gone, or the program has been asked to end.
 */
bool terminal_read(int milliseconds, uint8_t *bytes, size_t size, size_t *count);

#endif
