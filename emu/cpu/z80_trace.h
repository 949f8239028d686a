/* Z80 instructions and registers as text. */
#ifndef EMU_CPU_Z80_TRACE_H
#define EMU_CPU_Z80_TRACE_H

#include "cpu/z80.h"

enum { Z80_LONGEST_INSTRUCTION = 4, Z80_MNEMONIC_SIZE = 24, Z80_TRACE_SIZE = 128 };

/*
 * Writes the instruction in Zilog's syntax, with hexadecimal numbers, and returns its length.
 * A prefix without effect counts as an instruction of its own, as does a gap after ED: "NOP*".
 */
unsigned z80_disassemble(const uint8_t bytes[Z80_LONGEST_INSTRUCTION], uint16_t address,
                         char text[Z80_MNEMONIC_SIZE]);

/* The address, bytes and mnemonic of the instruction at the PC, and the registers. */
void z80_trace_line(const z80 *cpu, char line[Z80_TRACE_SIZE]);

#endif
