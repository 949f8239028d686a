/* What the machines with a Z80 have in common. */
#ifndef EMU_SYSTEM_Z80_MACHINE_H
#define EMU_SYSTEM_Z80_MACHINE_H

#include "cpu/z80.h"
#include "system/machine.h"

/*
 * As z80_run, but feeds the machine's tracer if it has one, and brings the machine's `cycles` up
 * to the CPU's afterwards. Inside callbacks only the CPU's count is current.
 */
void z80_machine_run(machine *machine, z80 *cpu, uint64_t deadline);

#endif
