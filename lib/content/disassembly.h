/* A program as a listing: its load map, the code that can be reached, and the rest as data. */
#ifndef ND_CONTENT_DISASSEMBLY_H
#define ND_CONTENT_DISASSEMBLY_H

#include "base/charset.h"
#include "program/dos_calls.h"
#include "program/program.h"

/* Stored text appears in a listing only between two of these. */
enum { ND_DISASSEMBLY_QUOTE = '"' };

/* Appends UTF-8. With no `dos`, there is no disassembler for it, and all is data. */
bool nd_disassembly_write(const nd_program *program, const nd_dos *dos, nd_charset charset,
                          nd_buffer *utf8, nd_error *error);

/*
 * Appends every word that a listing can have outside its quotes, hexadecimal numbers aside. A
 * search for any other word need not disassemble a program whose bytes do not hold it.
 */
void nd_disassembly_vocabulary(nd_buffer *words);

#endif
