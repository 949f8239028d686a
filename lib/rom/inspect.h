/* What can be told from a dump's bytes alone. */
#ifndef ND_ROM_INSPECT_H
#define ND_ROM_INSPECT_H

#include "base/bytes.h"
#include "base/report.h"

/* The sum of the bytes. Labels and programmers show its last two or four hexadecimal digits. */
uint64_t nd_rom_sum(nd_span bytes);

/* Whether only the low nibbles carry data, as in a dump of a four-bit PROM. */
bool nd_rom_is_four_bits_wide(nd_span bytes);

/*
 * Reports signs of a bad read as oddities: "blank", "repeats", "stuck-address-line",
 * "stuck-data-line" and "joined-data-lines". They are no proof, since a font has unused bits too.
 */
void nd_rom_inspect(nd_span bytes, nd_report *report);

#endif
