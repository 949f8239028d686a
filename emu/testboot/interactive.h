/* --interactive: the machine in the terminal. */
#ifndef TESTBOOT_INTERACTIVE_H
#define TESTBOOT_INTERACTIVE_H

#include "machine/machine.h"

/*
 * Runs the machine at its own speed until the user leaves or it comes to a verdict. `keeps_writes`
 * is for the status line. Fails if there is no terminal, or if a signal ended it; the terminal is
 * restored either way.
 */
bool interactive_run(machine *machine, bool keeps_writes, nd_error *error);

#endif
