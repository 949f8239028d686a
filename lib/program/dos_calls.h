/* The names of the routines that each system offers to programs, for listings and traces. */
#ifndef ND_PROGRAM_DOS_CALLS_H
#define ND_PROGRAM_DOS_CALLS_H

#include "program/instruction.h"

typedef struct nd_dos_call {
    uint16_t address;
    bool never_returns;
    const char *name;
    const char *const *functions; /* if it has several, by number; NULL marks a gap */
    size_t function_count;
} nd_dos_call;

typedef struct nd_dos {
    const nd_processor *processor;
    const nd_dos_call *calls;
    size_t count;
} nd_dos;

/* A BDOS function's number is in C. That of an FMS function is in the byte that X points to. */
extern const nd_dos nd_dos_cpm, nd_dos_flex, nd_dos_abc;

/* The routine that the instruction calls or jumps to; NULL if it is none of the system's. */
const nd_dos_call *nd_dos_find_call(const nd_dos *dos, const nd_instruction *instruction);

enum { ND_DOS_FUNCTION_UNKNOWN = -1, ND_DOS_CALL_TEXT_SIZE = 48 };

/* "PSTRNG", "BDOS" or "BDOS 9 print string". Returns `text`. */
const char *nd_dos_describe_call(const nd_dos_call *call, int function,
                                 char text[ND_DOS_CALL_TEXT_SIZE]);

#endif
