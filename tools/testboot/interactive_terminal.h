/*
 * Borrowing the user's terminal: raw keys and a screen of our own. It is given back whatever signal
 * ends or suspends the program, and taken again when that goes on.
 */
#ifndef TESTBOOT_INTERACTIVE_TERMINAL_H
#define TESTBOOT_INTERACTIVE_TERMINAL_H

#include "base/error.h"

typedef struct terminal_size {
    unsigned columns, rows;
} terminal_size;

/* Fails unless standard input and output are both a terminal. */
bool terminal_take(nd_error *error);
void terminal_give_back(void);

terminal_size terminal_measure(void);

/* Whether all must be drawn anew: at first, and after a change of size or a suspension. */
bool terminal_was_disturbed(void);

/* Sleeps until there is input, which it says, or until a signal comes or the time is up. */
bool terminal_await_input(int milliseconds);

#endif
