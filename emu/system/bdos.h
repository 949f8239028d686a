/* Has the BDOS of a CP/M that is running on any Z80 machine read a file. */
#ifndef EMU_SYSTEM_BDOS_H
#define EMU_SYSTEM_BDOS_H

#include "cpu/z80.h"
#include "system/machine.h"

/*
 * Does what machine_type's `read_file` promises; unit 0 is drive A. It takes the processor from
 * the program that waits, which must not be in an interrupt routine, and drives the machine with
 * its own `run`. That must no longer count the guest as waiting: if it says so again, the BDOS has
 * stopped at an error message. The program is lost; a later `run` goes on with a warm start.
 */
bool bdos_read_file(machine *machine, z80 *cpu, unsigned unit, const nd_entry *entry,
                    nd_buffer *bytes, nd_error *error);

#endif
