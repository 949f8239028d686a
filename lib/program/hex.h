/* Intel HEX and Motorola S-records. */
#ifndef ND_PROGRAM_HEX_H
#define ND_PROGRAM_HEX_H

#include "program/program.h"

/* Whether a file, in any text encoding, holds records of either kind. */
bool nd_hex_detect(nd_span file);

/* Reads either kind into an empty program. Errors name the line; overlaps go into the report. */
bool nd_hex_read(nd_span file, nd_program *program, nd_report *report, nd_error *error);

/* The same, but a wrong checksum or record count only goes into the report. */
bool nd_hex_salvage(nd_span file, nd_program *program, nd_report *report, nd_error *error);

/* Both write in address order, and each address once. */
bool nd_intel_hex_write(const nd_program *program, nd_buffer *file, nd_error *error);
bool nd_srecord_write(const nd_program *program, nd_buffer *file, nd_error *error);

#endif
