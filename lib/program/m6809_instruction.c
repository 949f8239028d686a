/* The 6809's disassembler. */
#include "program/instruction.h"
#include "program/m6809_map.h"

#include <stdio.h>

enum { OPERAND_SIZE = 24, CODE_PC = 5, STACKED_PC = 0x80, LOAD_A = 0x86, BRANCH_NEVER = 0x21 };

typedef struct reader {
    const uint8_t *bytes;
    unsigned length; /* of what has been taken */
    uint16_t start;
    bool has_address; /* in the operand */
    uint16_t address;
    bool is_indirect;
    bool is_illegal;
} reader;

static unsigned next_byte(reader *code)
{
    return code->bytes[code->length++];
}

static unsigned next_word(reader *code)
{
    unsigned high = next_byte(code);
    return high << 8 | next_byte(code);
}

static unsigned note_address(reader *code, unsigned address)
{
    code->has_address = true;
    code->address = (uint16_t)address;
    return code->address;
}

static unsigned next_address(reader *code)
{
    return note_address(code, next_word(code));
}

static unsigned next_relative(reader *code, bool is_word)
{
    unsigned offset = is_word ? next_word(code) : (unsigned)(int8_t)next_byte(code);
    return note_address(code, code->start + code->length + offset);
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
        snprintf(inner, sizeof inner, "$%04X", next_address(code));
    } else {
        code->is_illegal = true;
    }
    code->is_indirect = postbyte & POSTBYTE_INDIRECT;
    snprintf(operand, OPERAND_SIZE, code->is_indirect ? "[%s]" : "%s", inner);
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
        snprintf(operand, OPERAND_SIZE, "#$%04X", next_address(code));
        break;
    case MODE_DIRECT:
        snprintf(operand, OPERAND_SIZE, "<$%02X", next_byte(code));
        break;
    case MODE_INDEXED:
        show_indexed(code, operand);
        break;
    case MODE_EXTENDED:
        snprintf(operand, OPERAND_SIZE, "$%04X", next_address(code));
        break;
    case MODE_RELATIVE:
    case MODE_LONG_RELATIVE:
        snprintf(operand, OPERAND_SIZE, "$%04X",
                 next_relative(code, opcode->mode == MODE_LONG_RELATIVE));
        break;
    }
}

/* `last` is the instruction's last byte. */
static nd_flow flow_of(const m6809_opcode *opcode, unsigned last)
{
    switch (opcode->operation) {
    case OP_ILLEGAL:
        return ND_FLOW_ILLEGAL;
    case OP_BCC:
    case OP_BCS:
    case OP_BEQ:
    case OP_BNE:
    case OP_BRANCH:
        return opcode->target == BRANCH_NEVER ? ND_FLOW_NEXT : ND_FLOW_BRANCH;
    case OP_JMP:
        return ND_FLOW_JUMP;
    case OP_JSR:
    case OP_SWI:
        return ND_FLOW_CALL;
    case OP_RTS:
    case OP_RTI:
        return ND_FLOW_RETURN;
    case OP_PUL:
        return last & STACKED_PC ? ND_FLOW_RETURN : ND_FLOW_NEXT;
    case OP_TFR:
        return (last & 0x0F) == CODE_PC ? ND_FLOW_JUMP : ND_FLOW_NEXT;
    case OP_EXG:
        return (last & 0x0F) == CODE_PC || last >> 4 == CODE_PC ? ND_FLOW_CALL : ND_FLOW_NEXT;
    default:
        return ND_FLOW_NEXT;
    }
}

static void decode(const uint8_t bytes[ND_LONGEST_INSTRUCTION], uint16_t address,
                   nd_instruction *instruction)
{
    reader code = {.bytes = bytes, .start = address};
    char operand[OPERAND_SIZE] = "";
    const m6809_opcode *opcode = &m6809_opcodes[next_byte(&code)];
    if (opcode->operation == OP_PREFIX) {
        opcode = &m6809_opcodes[opcode->target * OPCODE_PAGE_2 + next_byte(&code)];
    }
    show_operand(&code, opcode, operand);
    snprintf(instruction->text, sizeof instruction->text, "%-*s%s", operand[0] ? 6 : 0,
             opcode->operation == OP_ILLEGAL ? "???" : opcode->mnemonic, operand);
    instruction->length = code.length;
    instruction->flow = code.is_illegal ? ND_FLOW_ILLEGAL : flow_of(opcode, bytes[code.length - 1]);
    bool leads_there = instruction->flow != ND_FLOW_NEXT && !code.is_indirect;
    instruction->has_target = code.has_address && leads_there;
    instruction->has_reference = code.has_address && !leads_there;
    instruction->target = instruction->reference = code.address;
    instruction->has_selector = bytes[0] == LOAD_A;
    instruction->selector = bytes[1];
}

const nd_processor nd_processor_6809 = {.name = "6809", .decode = decode};
