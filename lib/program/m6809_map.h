/*
 * The opcode map of the MC6809 data sheet. An instruction's modes lie at fixed distances in it.
 * The disassembler and the emulated processor both go by it. It is a header because the compiler
 * has to see the rows to fold them into the latter.
 */
#ifndef ND_PROGRAM_M6809_MAP_H
#define ND_PROGRAM_M6809_MAP_H

#include "program/m6809_opcodes.h"

/* clang-format off */

/* Direct, indexed and extended, from the direct form's code and cycles. */
#define MEMORY(code, name, operation, target, cycles)                     \
    [(code)]        = {operation, MODE_DIRECT,   target, (cycles), name}, \
    [(code) + 0x10] = {operation, MODE_INDEXED,  target, (cycles), name}, \
    [(code) + 0x20] = {operation, MODE_EXTENDED, target, (cycles) + 1, name}

/* The same and an immediate byte or word, from the immediate form's code and cycles. */
#define READS_BYTE(code, name, operation, target)            \
    [(code)] = {operation, MODE_IMMEDIATE, target, 2, name}, \
    MEMORY((code) + 0x10, name, operation, target, 4)

#define READS_WORD(code, name, operation, target, cycles)                \
    [(code)] = {operation, MODE_IMMEDIATE_WORD, target, (cycles), name}, \
    MEMORY((code) + 0x10, name, operation, target, (cycles) + 2)

#define MODIFIES(code, name, operation)                                    \
    [(code)]        = {operation, MODE_DIRECT,   0,          6, name},     \
    [(code) + 0x40] = {operation, MODE_INHERENT, REGISTER_A, 2, name "A"}, \
    [(code) + 0x50] = {operation, MODE_INHERENT, REGISTER_B, 2, name "B"}, \
    [(code) + 0x60] = {operation, MODE_INDEXED,  0,          6, name},     \
    [(code) + 0x70] = {operation, MODE_EXTENDED, 0,          7, name}

/* The commonest short branches have an operation of their own, for speed. */
#define BRANCHES(code, name, operation)                                            \
    [(code)]                 = {operation, MODE_RELATIVE,      (code), 3, name},   \
    [(code) + OPCODE_PAGE_2] = {OP_BRANCH, MODE_LONG_RELATIVE, (code), 5, "L" name}

static const m6809_opcode m6809_opcodes[OPCODE_COUNT] = {
    MODIFIES(0x00, "NEG", OP_NEG),
    MODIFIES(0x03, "COM", OP_COM),
    MODIFIES(0x04, "LSR", OP_LSR),
    MODIFIES(0x06, "ROR", OP_ROR),
    MODIFIES(0x07, "ASR", OP_ASR),
    MODIFIES(0x08, "ASL", OP_ASL),
    MODIFIES(0x09, "ROL", OP_ROL),
    MODIFIES(0x0A, "DEC", OP_DEC),
    MODIFIES(0x0C, "INC", OP_INC),
    MODIFIES(0x0D, "TST", OP_TST),
    MODIFIES(0x0F, "CLR", OP_CLR),

    READS_BYTE(0x80, "SUBA", OP_SUB, REGISTER_A),
    READS_BYTE(0x81, "CMPA", OP_CMP, REGISTER_A),
    READS_BYTE(0x82, "SBCA", OP_SBC, REGISTER_A),
    READS_BYTE(0x84, "ANDA", OP_AND, REGISTER_A),
    READS_BYTE(0x85, "BITA", OP_BIT, REGISTER_A),
    READS_BYTE(0x86, "LDA",  OP_LD,  REGISTER_A),
    READS_BYTE(0x88, "EORA", OP_EOR, REGISTER_A),
    READS_BYTE(0x89, "ADCA", OP_ADC, REGISTER_A),
    READS_BYTE(0x8A, "ORA",  OP_OR,  REGISTER_A),
    READS_BYTE(0x8B, "ADDA", OP_ADD, REGISTER_A),
    READS_BYTE(0xC0, "SUBB", OP_SUB, REGISTER_B),
    READS_BYTE(0xC1, "CMPB", OP_CMP, REGISTER_B),
    READS_BYTE(0xC2, "SBCB", OP_SBC, REGISTER_B),
    READS_BYTE(0xC4, "ANDB", OP_AND, REGISTER_B),
    READS_BYTE(0xC5, "BITB", OP_BIT, REGISTER_B),
    READS_BYTE(0xC6, "LDB",  OP_LD,  REGISTER_B),
    READS_BYTE(0xC8, "EORB", OP_EOR, REGISTER_B),
    READS_BYTE(0xC9, "ADCB", OP_ADC, REGISTER_B),
    READS_BYTE(0xCA, "ORB",  OP_OR,  REGISTER_B),
    READS_BYTE(0xCB, "ADDB", OP_ADD, REGISTER_B),

    READS_WORD(0x83,                 "SUBD", OP_SUBD,  0,          4),
    READS_WORD(0xC3,                 "ADDD", OP_ADDD,  0,          4),
    READS_WORD(0x83 + OPCODE_PAGE_2, "CMPD", OP_CMPD,  0,          5),
    READS_WORD(0x8C,                 "CMPX", OP_CMP16, REGISTER_X, 4),
    READS_WORD(0x8C + OPCODE_PAGE_2, "CMPY", OP_CMP16, REGISTER_Y, 5),
    READS_WORD(0x83 + OPCODE_PAGE_3, "CMPU", OP_CMP16, REGISTER_U, 5),
    READS_WORD(0x8C + OPCODE_PAGE_3, "CMPS", OP_CMP16, REGISTER_S, 5),
    READS_WORD(0xCC,                 "LDD",  OP_LDD,   0,          3),
    READS_WORD(0x8E,                 "LDX",  OP_LD16,  REGISTER_X, 3),
    READS_WORD(0x8E + OPCODE_PAGE_2, "LDY",  OP_LD16,  REGISTER_Y, 4),
    READS_WORD(0xCE,                 "LDU",  OP_LD16,  REGISTER_U, 3),
    READS_WORD(0xCE + OPCODE_PAGE_2, "LDS",  OP_LD16,  REGISTER_S, 4),

    MEMORY(0x97,                 "STA", OP_ST,   REGISTER_A, 4),
    MEMORY(0xD7,                 "STB", OP_ST,   REGISTER_B, 4),
    MEMORY(0xDD,                 "STD", OP_STD,  0,          5),
    MEMORY(0x9F,                 "STX", OP_ST16, REGISTER_X, 5),
    MEMORY(0x9F + OPCODE_PAGE_2, "STY", OP_ST16, REGISTER_Y, 6),
    MEMORY(0xDF,                 "STU", OP_ST16, REGISTER_U, 5),
    MEMORY(0xDF + OPCODE_PAGE_2, "STS", OP_ST16, REGISTER_S, 6),
    MEMORY(0x9D,                 "JSR", OP_JSR,  0,          7),

    BRANCHES(0x21, "BRN", OP_BRANCH),
    BRANCHES(0x22, "BHI", OP_BRANCH),
    BRANCHES(0x23, "BLS", OP_BRANCH),
    BRANCHES(0x24, "BCC", OP_BCC),
    BRANCHES(0x25, "BCS", OP_BCS),
    BRANCHES(0x26, "BNE", OP_BNE),
    BRANCHES(0x27, "BEQ", OP_BEQ),
    BRANCHES(0x28, "BVC", OP_BRANCH),
    BRANCHES(0x29, "BVS", OP_BRANCH),
    BRANCHES(0x2A, "BPL", OP_BRANCH),
    BRANCHES(0x2B, "BMI", OP_BRANCH),
    BRANCHES(0x2C, "BGE", OP_BRANCH),
    BRANCHES(0x2D, "BLT", OP_BRANCH),
    BRANCHES(0x2E, "BGT", OP_BRANCH),
    BRANCHES(0x2F, "BLE", OP_BRANCH),

    [0x0E] = {OP_JMP,       MODE_DIRECT,        0,           3, "JMP"},
    [0x6E] = {OP_JMP,       MODE_INDEXED,       0,           3, "JMP"},
    [0x7E] = {OP_JMP,       MODE_EXTENDED,      0,           4, "JMP"},
    [0x20] = {OP_JMP,       MODE_RELATIVE,      0,           3, "BRA"},
    [0x16] = {OP_JMP,       MODE_LONG_RELATIVE, 0,           5, "LBRA"},
    [0x8D] = {OP_JSR,       MODE_RELATIVE,      0,           7, "BSR"},
    [0x17] = {OP_JSR,       MODE_LONG_RELATIVE, 0,           9, "LBSR"},
    [0x10] = {OP_PREFIX,    MODE_INHERENT,      1,           0, ""},
    [0x11] = {OP_PREFIX,    MODE_INHERENT,      2,           0, ""},
    [0x12] = {OP_NOP,       MODE_INHERENT,      0,           2, "NOP"},
    [0x13] = {OP_SYNC,      MODE_INHERENT,      0,           4, "SYNC"},
    [0x19] = {OP_DAA,       MODE_INHERENT,      0,           2, "DAA"},
    [0x1A] = {OP_ORCC,      MODE_IMMEDIATE,     0,           3, "ORCC"},
    [0x1C] = {OP_ANDCC,     MODE_IMMEDIATE,     0,           3, "ANDCC"},
    [0x1D] = {OP_SEX,       MODE_INHERENT,      0,           2, "SEX"},
    [0x1E] = {OP_EXG,       MODE_IMMEDIATE,     0,           8, "EXG"},
    [0x1F] = {OP_TFR,       MODE_IMMEDIATE,     0,           6, "TFR"},
    [0x30] = {OP_LEA,       MODE_INDEXED,       REGISTER_X,  4, "LEAX"},
    [0x31] = {OP_LEA,       MODE_INDEXED,       REGISTER_Y,  4, "LEAY"},
    [0x32] = {OP_LEA_STACK, MODE_INDEXED,       REGISTER_S,  4, "LEAS"},
    [0x33] = {OP_LEA_STACK, MODE_INDEXED,       REGISTER_U,  4, "LEAU"},
    [0x34] = {OP_PSH,       MODE_IMMEDIATE,     REGISTER_S,  5, "PSHS"},
    [0x35] = {OP_PUL,       MODE_IMMEDIATE,     REGISTER_S,  5, "PULS"},
    [0x36] = {OP_PSH,       MODE_IMMEDIATE,     REGISTER_U,  5, "PSHU"},
    [0x37] = {OP_PUL,       MODE_IMMEDIATE,     REGISTER_U,  5, "PULU"},
    [0x39] = {OP_RTS,       MODE_INHERENT,      0,           5, "RTS"},
    [0x3A] = {OP_ABX,       MODE_INHERENT,      0,           3, "ABX"},
    [0x3B] = {OP_RTI,       MODE_INHERENT,      0,           3, "RTI"},
    [0x3C] = {OP_CWAI,      MODE_IMMEDIATE,     0,           5, "CWAI"},
    [0x3D] = {OP_MUL,       MODE_INHERENT,      0,          11, "MUL"},

    [0x3F]                 = {OP_SWI, MODE_INHERENT, 0xFA, 7, "SWI"},
    [0x3F + OPCODE_PAGE_2] = {OP_SWI, MODE_INHERENT, 0xF4, 8, "SWI2"},
    [0x3F + OPCODE_PAGE_3] = {OP_SWI, MODE_INHERENT, 0xF2, 8, "SWI3"},
};
/* clang-format on */

#endif
