/* --interactive: the machine in the terminal. */
#ifndef TESTBOOT_INTERACTIVE_H
#define TESTBOOT_INTERACTIVE_H

#include "judge/judge.h"

/*
 * Runs the machine at its own speed until the user leaves or it comes to a verdict. `keeps_writes`
 * is for the status line. Fails if there is no terminal. A signal ends the program as it would
 * elsewhere, once the terminal has been restored.
 */
bool interactive_run(judge *judge, bool keeps_writes, nd_error *error);

#endif
