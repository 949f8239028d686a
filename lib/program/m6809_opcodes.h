/* The 6809's instruction set: the terms in which m6809_map.h describes it. */
#ifndef ND_PROGRAM_M6809_OPCODES_H
#define ND_PROGRAM_M6809_OPCODES_H

#include <stdint.h>

/* clang-format off */
typedef enum m6809_operation {
    OP_ILLEGAL, OP_PREFIX,
    /* An accumulator and a byte of memory */
    OP_ADC, OP_ADD, OP_AND, OP_BIT, OP_CMP, OP_EOR, OP_LD, OP_OR, OP_SBC, OP_ST, OP_SUB,
    /* An accumulator or a byte of memory */
    OP_ASL, OP_ASR, OP_CLR, OP_COM, OP_DEC, OP_INC, OP_LSR, OP_NEG, OP_ROL, OP_ROR, OP_TST,
    /* 16 bits */
    OP_ADDD, OP_CMPD, OP_LDD, OP_STD, OP_SUBD, OP_CMP16, OP_LD16, OP_ST16, OP_LEA, OP_LEA_STACK,
    /* Jumps */
    OP_BCC, OP_BCS, OP_BEQ, OP_BNE, OP_BRANCH, OP_JMP, OP_JSR, OP_RTS,
    /* The rest */
    OP_ABX, OP_ANDCC, OP_CWAI, OP_DAA, OP_EXG, OP_MUL, OP_NOP, OP_ORCC, OP_PSH, OP_PUL, OP_RTI,
    OP_SEX, OP_SWI, OP_SYNC, OP_TFR,
} m6809_operation;
/* clang-format on */

typedef enum m6809_mode {
    MODE_INHERENT,
    MODE_IMMEDIATE, /* also the postbyte of PSH, PUL, EXG and TFR */
    MODE_IMMEDIATE_WORD,
    MODE_DIRECT,
    MODE_INDEXED,
    MODE_EXTENDED,
    MODE_RELATIVE,
    MODE_LONG_RELATIVE,
} m6809_mode;

/* Places in m6809_registers' `accumulators` and `pointers`. */
enum { REGISTER_A, REGISTER_B };
enum { REGISTER_X, REGISTER_Y, REGISTER_U, REGISTER_S };

/* The parts of an indexed postbyte. Without POSTBYTE_LONG_FORM its low five bits are an offset. */
enum { POSTBYTE_LONG_FORM = 0x80, POSTBYTE_INDIRECT = 0x10, POSTBYTE_FORM = 0x0F };

enum m6809_indexed_form {
    INDEXED_INCREMENT,
    INDEXED_INCREMENT_2,
    INDEXED_DECREMENT,
    INDEXED_DECREMENT_2,
    INDEXED_PLAIN,
    INDEXED_BY_B,
    INDEXED_BY_A,
    INDEXED_BY_BYTE = 8,
    INDEXED_BY_WORD,
    INDEXED_BY_D = 11,
    INDEXED_PC_BY_BYTE,
    INDEXED_PC_BY_WORD,
    INDEXED_ABSOLUTE = 15,
};

typedef struct m6809_opcode {
    uint8_t operation;
    uint8_t mode;
    uint8_t target; /* a register; a branch's condition; a prefix's page; an SWI's vector */
    uint8_t cycles; /* with the prefix, but without indexing and stacked bytes */
    char mnemonic[12];
} m6809_opcode;

/* Opcodes after the prefixes $10 and $11 are on pages of their own. */
enum { OPCODE_PAGE_2 = 0x100, OPCODE_PAGE_3 = 0x200, OPCODE_COUNT = 0x300 };

#endif
