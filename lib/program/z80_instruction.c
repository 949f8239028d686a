/*
 * The Z80's disassembler. An opcode picks a pattern, whose capitals stand for themselves and whose
 * small letters for operands:
 *
 *   d, s  the register in bits 5-3, 2-0     p, q  the pair in bits 5-4, with SP or AF
 *   c, j  the condition of JP, JR           h     HL, IX or IY
 *   o, r  the operation, shift              b, t  the bit number, RST address
 *   n, w  a byte, word that follows         e     a relative address that follows
 *   m     (HL), (IX+d) or (IY+d)
 */
#include "base/error.h"
#include "program/instruction.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { AT_HL = 6, PAIR_HL = 2, LOAD_BC = 0x01, LOAD_C = 0x0E, RESTART_ADDRESS_BITS = 0x38 };

/* clang-format off */
static const char *const first_quarter[64] = {
    "NOP",       "LD p,w",  "LD (BC),A", "INC p", "INC d", "DEC d", "LD d,n", "RLCA",
    "EX AF,AF'", "ADD h,p", "LD A,(BC)", "DEC p", "INC d", "DEC d", "LD d,n", "RRCA",
    "DJNZ e",    "LD p,w",  "LD (DE),A", "INC p", "INC d", "DEC d", "LD d,n", "RLA",
    "JR e",      "ADD h,p", "LD A,(DE)", "DEC p", "INC d", "DEC d", "LD d,n", "RRA",
    "JR j,e",    "LD p,w",  "LD (w),h",  "INC p", "INC d", "DEC d", "LD d,n", "DAA",
    "JR j,e",    "ADD h,p", "LD h,(w)",  "DEC p", "INC d", "DEC d", "LD d,n", "CPL",
    "JR j,e",    "LD p,w",  "LD (w),A",  "INC p", "INC d", "DEC d", "LD d,n", "SCF",
    "JR j,e",    "ADD h,p", "LD A,(w)",  "DEC p", "INC d", "DEC d", "LD d,n", "CCF",
};

static const char *const last_quarter[64] = {
    "RET c", "POP q",   "JP c,w", "JP w",      "CALL c,w", "PUSH q", "on", "RST t",
    "RET c", "RET",     "JP c,w", "",          "CALL c,w", "CALL w", "on", "RST t",
    "RET c", "POP q",   "JP c,w", "OUT (n),A", "CALL c,w", "PUSH q", "on", "RST t",
    "RET c", "EXX",     "JP c,w", "IN A,(n)",  "CALL c,w", "",       "on", "RST t",
    "RET c", "POP q",   "JP c,w", "EX (SP),h", "CALL c,w", "PUSH q", "on", "RST t",
    "RET c", "JP (h)",  "JP c,w", "EX DE,HL",  "CALL c,w", "",       "on", "RST t",
    "RET c", "POP q",   "JP c,w", "DI",        "CALL c,w", "PUSH q", "on", "RST t",
    "RET c", "LD SP,h", "JP c,w", "EI",        "CALL c,w", "",       "on", "RST t",
};

/* ED 40 to ED 7F. */
static const char *const extended[64] = {
    "IN d,(C)", "OUT (C),d", "SBC HL,p", "LD (w),p", "NEG", "RETN", "IM 0", "LD I,A",
    "IN d,(C)", "OUT (C),d", "ADC HL,p", "LD p,(w)", "NEG", "RETI", "IM 0", "LD R,A",
    "IN d,(C)", "OUT (C),d", "SBC HL,p", "LD (w),p", "NEG", "RETN", "IM 1", "LD A,I",
    "IN d,(C)", "OUT (C),d", "ADC HL,p", "LD p,(w)", "NEG", "RETN", "IM 2", "LD A,R",
    "IN d,(C)", "OUT (C),d", "SBC HL,p", "LD (w),p", "NEG", "RETN", "IM 0", "RRD",
    "IN d,(C)", "OUT (C),d", "ADC HL,p", "LD p,(w)", "NEG", "RETN", "IM 0", "RLD",
    "IN F,(C)", "OUT (C),0", "SBC HL,p", "LD (w),p", "NEG", "RETN", "IM 1", "NOP*",
    "IN d,(C)", "OUT (C),d", "ADC HL,p", "LD p,(w)", "NEG", "RETN", "IM 2", "NOP*",
};

static const char *const blocks[4][4] = {
    {"LDI",  "CPI",  "INI",  "OUTI"},
    {"LDD",  "CPD",  "IND",  "OUTD"},
    {"LDIR", "CPIR", "INIR", "OTIR"},
    {"LDDR", "CPDR", "INDR", "OTDR"},
};
/* clang-format on */

typedef struct decoder {
    const uint8_t *bytes;
    unsigned length; /* of what has been taken */
    uint16_t address;
    uint8_t opcode;
    const char *hl; /* or the index register that stands in for it */
    bool indexed;
    bool index_used;
    bool displaced; /* (IX+d) is an operand, so H and L are themselves */
    int8_t displacement;
    uint16_t number; /* the last one that was written */
    char *text;
} decoder;

ND_PRINTF(2) static void append(decoder *decoder, const char *format, ...)
{
    size_t used = strlen(decoder->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(decoder->text + used, ND_INSTRUCTION_TEXT_SIZE - used, format, arguments);
    va_end(arguments);
}

static uint8_t take(decoder *decoder)
{
    return decoder->bytes[decoder->length++];
}

static void append_hl(decoder *decoder)
{
    append(decoder, "%s", decoder->hl);
    decoder->index_used = true;
}

static void append_register(decoder *decoder, unsigned number)
{
    char letter = "BCDEHL-A"[number];
    if (number == AT_HL) {
        append(decoder, "(");
        append_hl(decoder);
        if (decoder->indexed) {
            int distance = (int)decoder->displacement;
            append(decoder, "%c$%02X", distance < 0 ? '-' : '+',
                   (unsigned)(distance < 0 ? -distance : distance));
        }
        append(decoder, ")");
        return;
    }
    if (decoder->indexed && !decoder->displaced && (letter == 'H' || letter == 'L')) {
        append_hl(decoder);
    }
    append(decoder, "%c", letter);
}

static void append_pair(decoder *decoder, const char *last)
{
    const char *const names[] = {"BC", "DE", "HL", last};
    unsigned number = decoder->opcode >> 4 & 3;
    if (number == PAIR_HL) {
        append_hl(decoder);
    } else {
        append(decoder, "%s", names[number]);
    }
}

static void append_number(decoder *decoder, char kind)
{
    uint8_t first = take(decoder);
    if (kind == 'n') {
        decoder->number = first;
    } else if (kind == 'w') {
        decoder->number = (uint16_t)(take(decoder) << 8 | first);
    } else {
        decoder->number = (uint16_t)(decoder->address + (int)decoder->length + (int8_t)first);
    }
    append(decoder, "$%0*X", kind == 'n' ? 2 : 4, decoder->number);
}

static void append_symbol(decoder *decoder, char symbol)
{
    static const char *const conditions[] = {"NZ", "Z", "NC", "C", "PO", "PE", "P", "M"};
    static const char *const shifts[] = {"RLC", "RRC", "RL", "RR", "SLA", "SRA", "SLL", "SRL"};
    static const char *const operations[] = {"ADD A,", "ADC A,", "SUB ", "SBC A,",
                                             "AND ",   "XOR ",   "OR ",  "CP "};
    unsigned field = decoder->opcode >> 3 & 7;
    /* clang-format off */
    switch (symbol) {
    case 'd': append_register(decoder, field); break;
    case 's': append_register(decoder, decoder->opcode & 7); break;
    case 'm': append_register(decoder, AT_HL); break;
    case 'p': append_pair(decoder, "SP"); break;
    case 'q': append_pair(decoder, "AF"); break;
    case 'h': append_hl(decoder); break;
    case 'c': append(decoder, "%s", conditions[field]); break;
    case 'j': append(decoder, "%s", conditions[field % 4]); break;
    case 'o': append(decoder, "%s", operations[field]); break;
    case 'r': append(decoder, "%s", shifts[field]); break;
    case 'b': append(decoder, "%u", field); break;
    case 't': append(decoder, "$%02X", field * 8); break;
    case 'n': case 'w': case 'e': append_number(decoder, symbol); break;
    default: append(decoder, "%c", symbol);
    }
    /* clang-format on */
}

static void take_displacement(decoder *decoder)
{
    decoder->displaced = true;
    decoder->displacement = (int8_t)take(decoder);
}

static const char *bit_pattern(decoder *decoder)
{
    static const char *const plain[] = {"r s", "BIT b,s", "RES b,s", "SET b,s"};
    static const char *const copying[] = {"r m,s", "BIT b,m", "RES b,m,s", "SET b,m,s"};
    if (decoder->indexed) {
        take_displacement(decoder);
    }
    decoder->opcode = take(decoder);
    bool copies = decoder->indexed && (decoder->opcode & 7) != AT_HL;
    return (copies ? copying : plain)[decoder->opcode >> 6];
}

static const char *extended_pattern(decoder *decoder)
{
    uint8_t opcode = decoder->opcode = take(decoder);
    if ((opcode & 0xE4) == 0xA0) {
        return blocks[opcode >> 3 & 3][opcode & 3];
    }
    return opcode >> 6 == 1 ? extended[opcode & 0x3F] : "NOP*";
}

static const char *main_pattern(decoder *decoder)
{
    uint8_t opcode = decoder->opcode;
    const char *const quarters[] = {first_quarter[opcode & 0x3F], "LD d,s", "os",
                                    last_quarter[opcode & 0x3F]};
    const char *pattern = opcode == 0x76 ? "HALT" : quarters[opcode >> 6];
    if (decoder->indexed && ((strchr(pattern, 'd') != NULL && (opcode >> 3 & 7) == AT_HL) ||
                             (strchr(pattern, 's') != NULL && (opcode & 7) == AT_HL))) {
        take_displacement(decoder);
    }
    return pattern;
}

static const char *find_pattern(decoder *decoder)
{
    decoder->opcode = take(decoder);
    if (decoder->opcode == 0xED) {
        return extended_pattern(decoder);
    }
    if (decoder->opcode == 0xDD || decoder->opcode == 0xFD) {
        decoder->hl = decoder->opcode == 0xDD ? "IX" : "IY";
        decoder->indexed = true;
        decoder->opcode = take(decoder);
    }
    return decoder->opcode == 0xCB ? bit_pattern(decoder) : main_pattern(decoder);
}

static nd_flow flow_of(const char *pattern)
{
    static const struct {
        const char *start;
        nd_flow flow;
    } flows[] = {
        {"JP c", ND_FLOW_BRANCH}, {"JR j", ND_FLOW_BRANCH}, {"DJNZ", ND_FLOW_BRANCH},
        {"JP", ND_FLOW_JUMP},     {"JR", ND_FLOW_JUMP},     {"CALL", ND_FLOW_CALL},
        {"RST", ND_FLOW_CALL},    {"RET c", ND_FLOW_NEXT},  {"RET", ND_FLOW_RETURN},
    };
    for (size_t i = 0; i < ND_COUNT(flows); i++) {
        if (nd_span_starts_with(nd_span_of_text(pattern), flows[i].start)) {
            return flows[i].flow;
        }
    }
    return ND_FLOW_NEXT;
}

static void decode(const uint8_t bytes[ND_LONGEST_INSTRUCTION], uint16_t address,
                   nd_instruction *instruction)
{
    decoder decoder = {.bytes = bytes, .address = address, .hl = "HL", .text = instruction->text};
    const char *pattern = find_pattern(&decoder);
    for (const char *symbol = pattern; *symbol; symbol++) {
        append_symbol(&decoder, *symbol);
    }
    if (decoder.indexed && !decoder.index_used) {
        *instruction = (nd_instruction){.text = "NOP*", .length = 1};
        return;
    }
    instruction->length = decoder.length;
    instruction->flow = flow_of(pattern);
    if (instruction->flow != ND_FLOW_NEXT) {
        instruction->has_target = strpbrk(pattern, "wet") != NULL;
        instruction->target =
            strchr(pattern, 't') != NULL ? decoder.opcode & RESTART_ADDRESS_BITS : decoder.number;
        return;
    }
    instruction->has_reference = strchr(pattern, 'w') != NULL;
    instruction->reference = decoder.number;
    instruction->has_selector = bytes[0] == LOAD_C || bytes[0] == LOAD_BC;
    instruction->selector = bytes[1];
}

const nd_processor nd_processor_z80 = {.name = "Z80", .decode = decode};
