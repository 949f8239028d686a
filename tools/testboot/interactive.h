/* --interactive: the machine in the terminal. */
#ifndef TESTBOOT_INTERACTIVE_H
#define TESTBOOT_INTERACTIVE_H

#include "judge/judge.h"

/*
 * Runs the machine at its own speed until the user leaves or it comes to a verdict. `keeps_writes`
 * is for the status line. Fails if there is no terminal. A signal or the loss of the terminal
 * counts as leaving, and sets `*was_cut_off`, but a guest that is then at work gets a bad verdict.
 */
bool interactive_run(judge *judge, bool keeps_writes, bool *was_cut_off, nd_error *error);

#endif
