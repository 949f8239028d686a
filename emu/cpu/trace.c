/* A line of a trace, for either processor: address, bytes, instruction, registers, DOS call. */
#include "cpu/m6809.h"
#include "cpu/z80.h"
#include "program/dos_calls.h"

#include <stdio.h>

enum { HEX_SIZE = 3 * ND_LONGEST_INSTRUCTION + 1, REMARK_SIZE = ND_DOS_CALL_TEXT_SIZE + 4 };

typedef struct columns {
    nd_instruction instruction;
    char hex[HEX_SIZE];
    char remark[REMARK_SIZE];
} columns;

static columns describe(const nd_processor *processor, const uint8_t bytes[ND_LONGEST_INSTRUCTION],
                        uint16_t pc, const nd_dos *dos, uint8_t function)
{
    nd_span code = {bytes, ND_LONGEST_INSTRUCTION};
    columns columns = {.instruction = nd_disassemble(processor, code, pc)};
    for (size_t i = 0; i < columns.instruction.length; i++) {
        snprintf(columns.hex + 3 * i, 4, "%02X ", bytes[i]);
    }
    const nd_dos_call *call = dos != NULL ? nd_dos_find_call(dos, &columns.instruction) : NULL;
    if (call != NULL) {
        char name[ND_DOS_CALL_TEXT_SIZE];
        snprintf(columns.remark, REMARK_SIZE, "  ; %s", nd_dos_describe_call(call, function, name));
    }
    return columns;
}

void z80_trace_line(const z80 *cpu, char line[Z80_TRACE_SIZE])
{
    const z80_registers *now = &cpu->registers;
    uint8_t bytes[ND_LONGEST_INSTRUCTION];
    for (unsigned i = 0; i < sizeof bytes; i++) {
        bytes[i] = z80_peek(cpu, (uint16_t)(now->pc + i));
    }
    columns columns = describe(&nd_processor_z80, bytes, now->pc, cpu->dos, z80_low(now->bc));
    snprintf(line, Z80_TRACE_SIZE,
             "%04X  %-12s %-17s AF=%02X%02X BC=%04X DE=%04X HL=%04X IX=%04X IY=%04X SP=%04X%s",
             now->pc, columns.hex, columns.instruction.text, now->a, now->f, now->bc, now->de,
             now->hl, now->ix, now->iy, now->sp, columns.remark);
}

const char *m6809_trace(const m6809 *cpu, char text[M6809_TEXT_SIZE])
{
    const m6809_registers *now = &cpu->registers;
    uint8_t bytes[ND_LONGEST_INSTRUCTION];
    m6809_peek_bytes(cpu, now->pc, bytes, sizeof bytes);
    columns columns =
        describe(&nd_processor_6809, bytes, now->pc, cpu->dos, m6809_peek(cpu, now->x));
    snprintf(text, M6809_TEXT_SIZE,
             "%04X  %-15s %-18s A=%02X B=%02X X=%04X Y=%04X U=%04X S=%04X DP=%02X CC=%02X%s",
             now->pc, columns.hex, columns.instruction.text, now->a, now->b, now->x, now->y, now->u,
             now->s, now->dp, now->cc, columns.remark);
    return text;
}
