/* Hardware tests for the FLEX machines: the DAT, the memory behind it and the DC4 card's sockets.
 */
#ifndef EMU_SYSTEM_FLEX_SELF_TEST_H
#define EMU_SYSTEM_FLEX_SELF_TEST_H

#include "system/machine.h"

/* The self_test of a flex_board. Every access is made by 6809 code. */
bool flex_self_test(machine *machine);

#endif
