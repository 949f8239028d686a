/*
 * The 6809's instructions that move whole registers: stacks, transfers and interrupts. Private to
 * execute.c. They are too long to inline, so they work on the saved state and not on a `core`.
 */
#ifndef EMU_CPU_M6809_CONTROL_H
#define EMU_CPU_M6809_CONTROL_H

#include "cpu/m6809.h"
#include "program/m6809_opcodes.h"

/* `postbyte` is that of PSH, PUL, EXG, TFR and CWAI. */
void m6809_control(m6809 *cpu, const m6809_opcode *opcode, uint8_t postbyte);

#endif
