/* The Z80 routines of the ABC 806's self-test. Each can run at any address, and ends with RET. */
#ifndef EMU_SYSTEM_ABC_ABC806_TESTS_H
#define EMU_SYSTEM_ABC_ABC806_TESTS_H

#include "base/bytes.h"

/* Writes E to port BC. */
extern const nd_span abc806_port_out;

/* Reads port BC into A. */
extern const nd_span abc806_port_in;

/* Copies the HRU II PROM to HL, and sums it in IX. */
extern const nd_span abc806_read_hru2;

/* The three movers copy BC bytes from HL to DE. This one with A in the MAP register at port IX. */
extern const nd_span abc806_move_4k;

/* With A in the bank register, and the keyboard channel's DTR on. */
extern const nd_span abc806_move_32k;

/* With A in the bank register, by the routine that the option PROM has beside the screen. */
extern const nd_span abc806_move_30k;

/* That routine, for address 7FFD. */
extern const nd_span abc806_rom_mover;

/* Compares BC bytes at HL and DE. Zero flag if they are the same; else HL is past the odd one. */
extern const nd_span abc806_compare;

/* Sends the clock the top twelve bits of DE, a command and a value, and reads its answer into L. */
extern const nd_span abc806_clock_transfer;

#endif
