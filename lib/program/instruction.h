/* Disassembly: what one instruction of either processor says, and where it leads. */
#ifndef ND_PROGRAM_INSTRUCTION_H
#define ND_PROGRAM_INSTRUCTION_H

#include "base/bytes.h"

enum { ND_LONGEST_INSTRUCTION = 5, ND_INSTRUCTION_TEXT_SIZE = 40 };

typedef enum nd_flow {
    ND_FLOW_NEXT,   /* goes on; so does a conditional return, which has no target to follow */
    ND_FLOW_BRANCH, /* jumps or goes on */
    ND_FLOW_CALL,   /* conditional or not; also RST and SWI */
    ND_FLOW_JUMP,
    ND_FLOW_RETURN,
    ND_FLOW_ILLEGAL, /* undefined, or cut off by the end of the bytes */
} nd_flow;

typedef struct nd_instruction {
    char text[ND_INSTRUCTION_TEXT_SIZE]; /* an address is written "$1234" */
    unsigned length;
    nd_flow flow;
    bool has_target; /* false where a register or memory says where to go */
    uint16_t target;
    bool has_reference; /* data that it reads, writes or points to, or a 16-bit constant */
    uint16_t reference;
    bool has_selector; /* it loads a constant where DOS functions are chosen: C, or the 6809's A */
    uint8_t selector;
} nd_instruction;

typedef struct nd_processor {
    const char *name;
    /* For nd_disassemble, which has zeroed `instruction`. */
    void (*decode)(const uint8_t bytes[ND_LONGEST_INSTRUCTION], uint16_t address,
                   nd_instruction *instruction);
} nd_processor;

/* Zilog's syntax. A prefix without effect, or a gap after ED, is an instruction: "NOP*". */
extern const nd_processor nd_processor_z80;

/* Motorola's syntax. An undefined opcode is "???". */
extern const nd_processor nd_processor_6809;

/* The instruction that starts `bytes`, which lie at `address`. It never runs past their end. */
nd_instruction nd_disassemble(const nd_processor *processor, nd_span bytes, uint16_t address);

#endif
