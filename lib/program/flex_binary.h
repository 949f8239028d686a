/* FLEX's binary files (.CMD, .SYS, .BIN): load records and a start address. */
#ifndef ND_PROGRAM_FLEX_BINARY_H
#define ND_PROGRAM_FLEX_BINARY_H

#include "program/program.h"

/* Whether the bytes begin as a binary file does, after the map if they are a random file's. */
bool nd_flex_binary_detect(nd_span file);

/*
 * Reads into an empty program, which the caller frees whatever the result. Stray bytes between
 * records, which FLEX skips, go into the report.
 */
bool nd_flex_binary_read(nd_span file, nd_program *program, nd_report *report, nd_error *error);

bool nd_flex_binary_write(const nd_program *program, nd_buffer *file, nd_error *error);

#endif
