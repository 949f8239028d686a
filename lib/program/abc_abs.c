#include "program/abc_abs.h"

enum {
    RECORD_SIZE = 253,
    BLOCK_MARK = 0x00,
    NEXT_RECORD = 0xFF, /* in place of the mark */
    COUNT_AT = 1,
    HIGH_AT = 3, /* each half of the address is followed by its complement */
    LOW_AT = 5,
    DATA_AT = 7,
    BLOCK_OVERHEAD = DATA_AT + 1, /* with the sum after the data */
    MOST_DATA = 243,              /* as in Luxor's own files */
    FIRST_RAM = 0x8000,
    DOS_BUFFERS = 0xF500,
};

static uint8_t sum_of(nd_span data)
{
    uint8_t sum = 0;
    for (size_t i = 0; i < data.size; i++) {
        sum = (uint8_t)(sum + data.data[i]);
    }
    return sum;
}

static bool decode_record(nd_span rest, nd_program *program, nd_error *error)
{
    while (rest.size > 0 && rest.data[0] != NEXT_RECORD) {
        const uint8_t *block = rest.data;
        if (rest.size < DATA_AT || block[0] != BLOCK_MARK ||
            (block[HIGH_AT] ^ block[HIGH_AT + 1]) != 0xFF ||
            (block[LOW_AT] ^ block[LOW_AT + 1]) != 0xFF) {
            return ND_FAIL(error, ND_BAD_FORMAT, "not a block of an .ABS file");
        }
        uint32_t address = (uint32_t)block[HIGH_AT] << 8 | block[LOW_AT];
        nd_span data = {block + DATA_AT, block[COUNT_AT]};
        if (data.size == 0) {
            program->has_entry = true;
            program->entry = address;
            return true;
        }
        if (rest.size < BLOCK_OVERHEAD + data.size || sum_of(data) != data.data[data.size]) {
            return ND_FAIL(error, ND_BAD_FORMAT, "the block for %04X has the wrong checksum",
                           (unsigned)address);
        }
        if (!nd_program_add(program, address, data, error)) {
            return false;
        }
        rest = nd_span_from(rest, BLOCK_OVERHEAD + data.size);
    }
    return true;
}

bool nd_abc_abs_decode(nd_span stored, nd_program *program, nd_error *error)
{
    for (size_t number = 1; stored.size > 0 && !program->has_entry; number++) {
        nd_span record = {stored.data, nd_min(stored.size, RECORD_SIZE)};
        if (!decode_record(record, program, error)) {
            return ND_FAIL_IN(error, "record %zu", number);
        }
        stored = nd_span_from(stored, record.size);
    }
    return program->has_entry || ND_FAIL(error, ND_BAD_FORMAT, "the .ABS file has no end block");
}

typedef struct writer {
    nd_buffer *stored;
    size_t used; /* of the current record */
} writer;

static void end_record(writer *writer)
{
    nd_buffer_fill(writer->stored, NEXT_RECORD, RECORD_SIZE - writer->used);
    writer->used = 0;
}

/* Writes a block with as much of the data as the record holds, and returns how much that was. */
static size_t write_block(writer *writer, uint32_t address, nd_span data)
{
    if (writer->used >= MOST_DATA) {
        end_record(writer);
    }
    data.size = nd_min(data.size, MOST_DATA - writer->used);
    const uint8_t head[DATA_AT] = {
        [0] = BLOCK_MARK,
        [COUNT_AT] = (uint8_t)data.size,
        [HIGH_AT] = (uint8_t)(address >> 8),
        [HIGH_AT + 1] = (uint8_t)(~address >> 8),
        [LOW_AT] = (uint8_t)address,
        [LOW_AT + 1] = (uint8_t)~address,
    };
    nd_buffer_append(writer->stored, head, sizeof head);
    nd_buffer_append(writer->stored, data.data, data.size);
    nd_buffer_append_byte(writer->stored, sum_of(data));
    writer->used += BLOCK_OVERHEAD + data.size;
    return data.size;
}

bool nd_abc_abs_encode(const nd_program *program, nd_buffer *stored, nd_report *report,
                       nd_error *error)
{
    uint32_t lowest = 0;
    uint32_t highest = 0;
    if (!nd_program_range(program, &lowest, &highest)) {
        return ND_FAIL(error, ND_INVALID, "the program has no bytes to load");
    }
    if (!nd_program_check_16_bits(program, error)) {
        return false;
    }
    if (lowest < FIRST_RAM || highest >= DOS_BUFFERS) {
        nd_report_add(report, ND_ODDITY, "load-address", NULL,
                      "loads at %04X-%04X, but an ABC's free memory lies within %04X-%04X",
                      (unsigned)lowest, (unsigned)highest, FIRST_RAM, DOS_BUFFERS - 1);
    }
    if (!program->has_entry) {
        nd_report_add(report, ND_NOTE, "no-entry-point", NULL,
                      "no entry point is given, so it starts at its lowest address, %04X",
                      (unsigned)lowest);
    }
    writer writer = {.stored = stored};
    for (size_t i = 0; i < program->count; i++) {
        const nd_segment *segment = &program->segments[i];
        for (size_t done = 0; done < segment->bytes.size;) {
            done += write_block(&writer, segment->address + (uint32_t)done,
                                nd_span_from(nd_buffer_span(&segment->bytes), done));
        }
    }
    write_block(&writer, program->has_entry ? program->entry : lowest, nd_span_of_text(""));
    end_record(&writer);
    return nd_buffer_check(stored, error);
}
