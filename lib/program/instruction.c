/* What the disassemblers share. */
#include "program/instruction.h"

nd_instruction nd_disassemble(const nd_processor *processor, nd_span bytes, uint16_t address)
{
    uint8_t padded[ND_LONGEST_INSTRUCTION] = {0};
    for (size_t i = 0; i < nd_min(bytes.size, sizeof padded); i++) {
        padded[i] = bytes.data[i];
    }
    nd_instruction instruction = {0};
    processor->decode(padded, address, &instruction);
    if (instruction.length > bytes.size) {
        return (nd_instruction){
            .text = "???", .length = (unsigned)bytes.size, .flow = ND_FLOW_ILLEGAL};
    }
    return instruction;
}
