/* ABC .ABS files: blocks of code, each with its address, in records of 253 bytes. */
#ifndef ND_PROGRAM_ABC_ABS_H
#define ND_PROGRAM_ABC_ABS_H

#include "program/program.h"

/* Fills an empty program, which the caller frees either way. An error names the record. */
bool nd_abc_abs_decode(nd_span stored, nd_program *program, nd_error *error);

/* Appends whole records. A program with no entry point starts at its lowest address. */
bool nd_abc_abs_encode(const nd_program *program, nd_buffer *stored, nd_report *report,
                       nd_error *error);

#endif
