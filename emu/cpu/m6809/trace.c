/* 6809 instructions as text, in Motorola's syntax. */
#include "cpu/m6809.h"
#include "cpu/m6809/opcodes.h"

#include <stdio.h>

enum { OPERAND_SIZE = 32, LONGEST_INSTRUCTION = 5 };

typedef struct reader {
    const m6809 *cpu;
    uint16_t address;
} reader;

static unsigned next_byte(reader *code)
{
    return m6809_peek(code->cpu, code->address++);
}

static unsigned next_word(reader *code)
{
    unsigned high = next_byte(code);
    return high << 8 | next_byte(code);
}

static unsigned next_relative(reader *code, bool is_word)
{
    unsigned offset = is_word ? next_word(code) : (unsigned)(int8_t)next_byte(code);
    return (code->address + offset) & 0xFFFF;
}

static void show_indexed(reader *code, char operand[OPERAND_SIZE])
{
    static const char *const before[POSTBYTE_FORM + 1] = {",", ",",  ",-", ",--",
                                                          ",", "B,", "A,", [INDEXED_BY_D] = "D,"};
    static const char *const after[] = {"+", "++", ""};
    unsigned postbyte = next_byte(code);
    unsigned form = postbyte & POSTBYTE_FORM;
    char base = "XYUS"[postbyte >> 5 & 3];
    char inner[OPERAND_SIZE - 2] = "?";
    if (!(postbyte & POSTBYTE_LONG_FORM)) {
        snprintf(operand, OPERAND_SIZE, "%d,%c", (int)form - (int)(postbyte & 0x10), base);
        return;
    }
    if (before[form] != NULL) {
        snprintf(inner, sizeof inner, "%s%c%s", before[form], base, after[nd_min(form, 2)]);
    } else if (form == INDEXED_BY_BYTE) {
        snprintf(inner, sizeof inner, "%d,%c", (int8_t)next_byte(code), base);
    } else if (form == INDEXED_BY_WORD) {
        snprintf(inner, sizeof inner, "$%04X,%c", next_word(code), base);
    } else if (form == INDEXED_PC_BY_BYTE || form == INDEXED_PC_BY_WORD) {
        snprintf(inner, sizeof inner, "$%04X,PCR", next_relative(code, form == INDEXED_PC_BY_WORD));
    } else if (form == INDEXED_ABSOLUTE) {
        snprintf(inner, sizeof inner, "$%04X", next_word(code));
    }
    snprintf(operand, OPERAND_SIZE, postbyte & POSTBYTE_INDIRECT ? "[%s]" : "%s", inner);
}

static void show_stacked(unsigned postbyte, unsigned stack, char operand[OPERAND_SIZE])
{
    const char *names[] = {"CC", "A", "B", "DP", "X", "Y", stack == REGISTER_S ? "U" : "S", "PC"};
    int length = 0;
    for (unsigned bit = 0; bit < ND_COUNT(names); bit++) {
        if (postbyte >> bit & 1) {
            length += snprintf(operand + length, OPERAND_SIZE - (size_t)length, "%s%s",
                               length > 0 ? "," : "", names[bit]);
        }
    }
}

static void show_immediate(const m6809_opcode *opcode, unsigned byte, char operand[OPERAND_SIZE])
{
    static const char names[16][3] = {"D", "X", "Y",  "U",  "S", "PC", "?", "?",
                                      "A", "B", "CC", "DP", "?", "?",  "?", "?"};
    if (opcode->operation == OP_PSH || opcode->operation == OP_PUL) {
        show_stacked(byte, opcode->target, operand);
    } else if (opcode->operation == OP_EXG || opcode->operation == OP_TFR) {
        snprintf(operand, OPERAND_SIZE, "%s,%s", names[byte >> 4], names[byte & 0x0F]);
    } else {
        snprintf(operand, OPERAND_SIZE, "#$%02X", byte);
    }
}

static void show_operand(reader *code, const m6809_opcode *opcode, char operand[OPERAND_SIZE])
{
    switch ((m6809_mode)opcode->mode) {
    case MODE_INHERENT:
        break;
    case MODE_IMMEDIATE:
        show_immediate(opcode, next_byte(code), operand);
        break;
    case MODE_IMMEDIATE_WORD:
        snprintf(operand, OPERAND_SIZE, "#$%04X", next_word(code));
        break;
    case MODE_DIRECT:
        snprintf(operand, OPERAND_SIZE, "<$%02X", next_byte(code));
        break;
    case MODE_INDEXED:
        show_indexed(code, operand);
        break;
    case MODE_EXTENDED:
        snprintf(operand, OPERAND_SIZE, "$%04X", next_word(code));
        break;
    case MODE_RELATIVE:
    case MODE_LONG_RELATIVE:
        snprintf(operand, OPERAND_SIZE, "$%04X",
                 next_relative(code, opcode->mode == MODE_LONG_RELATIVE));
        break;
    }
}

unsigned m6809_disassemble(const m6809 *cpu, uint16_t address, char text[M6809_TEXT_SIZE])
{
    reader code = {cpu, address};
    char operand[OPERAND_SIZE] = "";
    const m6809_opcode *opcode = &m6809_opcodes[next_byte(&code)];
    if (opcode->operation == OP_PREFIX) {
        opcode = &m6809_opcodes[opcode->target * OPCODE_PAGE_2 + next_byte(&code)];
    }
    show_operand(&code, opcode, operand);
    snprintf(text, M6809_TEXT_SIZE, "%-*s%s", operand[0] ? 6 : 0,
             opcode->operation == OP_ILLEGAL ? "???" : opcode->mnemonic, operand);
    return (uint16_t)(code.address - address);
}

const char *m6809_trace(const m6809 *cpu, char text[M6809_TEXT_SIZE])
{
    const m6809_registers *now = &cpu->registers;
    char instruction[M6809_TEXT_SIZE];
    char bytes[3 * LONGEST_INSTRUCTION + 1] = "";
    unsigned length = m6809_disassemble(cpu, now->pc, instruction);
    for (size_t i = 0; i < length; i++) {
        snprintf(bytes + 3 * i, 4, "%02X ", m6809_peek(cpu, (uint16_t)(now->pc + i)));
    }
    snprintf(text, M6809_TEXT_SIZE,
             "%04X  %-15s %-18.30s A=%02X B=%02X X=%04X Y=%04X U=%04X S=%04X DP=%02X CC=%02X",
             now->pc, bytes, instruction, now->a, now->b, now->x, now->y, now->u, now->s, now->dp,
             now->cc);
    return text;
}
