/* Between the two halves of the 6809: its instruction loop, and all that is too rare for that. */
#ifndef EMU_CPU_M6809_CONTROL_H
#define EMU_CPU_M6809_CONTROL_H

#include "cpu/m6809.h"
#include "program/m6809_opcodes.h"

/* Runs one instruction, whatever its mark, and then others until `next_check` or a mark. */
m6809_stop m6809_execute(m6809 *cpu, uint64_t next_check);

/* The host's address of the instruction at the PC. If it is a copy, no other may follow it. */
const uint8_t *m6809_find_code(m6809 *cpu);

/* SWI, RTI, CWAI with its `mask`, and SYNC. They work on the saved state and not on a `core`. */
void m6809_control(m6809 *cpu, const m6809_opcode *opcode, uint8_t mask);

#endif
