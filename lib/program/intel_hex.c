/* Intel HEX: what its records mean, and writing them. */
#include "program/hex.h"
#include "program/hex_record.h"

enum { COUNT_AT = 0, OFFSET_AT = 1, TYPE_AT = 3, HEAD_SIZE = 4, BANK_SIZE = 0x10000 };

enum record_type { DATA, END, SEGMENT_BASE, SEGMENT_START, LINEAR_BASE, LINEAR_START, TYPES };

static bool apply_data(nd_hex_reader *reader, uint16_t offset, nd_span data, nd_error *error)
{
    if (data.size == 0) {
        /* CP/M's assembler ends a file so, but others write the same at each ORG. */
        if (!reader->program->has_entry || reader->entry_in_doubt) {
            reader->entry_in_doubt = true;
            nd_hex_end(reader, offset);
        }
        reader->ended = true;
        return true;
    }
    size_t first = reader->base_is_segment ? nd_min(data.size, BANK_SIZE - offset) : data.size;
    nd_span wrapped = {data.data + first, data.size - first};
    return nd_hex_load(reader, reader->base + offset, (nd_span){data.data, first}, error) &&
           nd_program_add(reader->program, reader->base, wrapped, error);
}

bool nd_intel_hex_apply(nd_hex_reader *reader, const nd_hex_record *record, nd_error *error)
{
    static const uint8_t data_sizes[TYPES] = {
        [SEGMENT_BASE] = 2, [SEGMENT_START] = 4, [LINEAR_BASE] = 2, [LINEAR_START] = 4};
    nd_span data = {record->bytes + HEAD_SIZE, record->bytes[COUNT_AT]};
    uint16_t offset = nd_get_be16(record->bytes + OFFSET_AT);
    uint8_t type = record->bytes[TYPE_AT];
    if (type == DATA) {
        return apply_data(reader, offset, data, error);
    }
    if (type >= TYPES || data.size != data_sizes[type]) {
        return ND_FAIL(error, ND_BAD_FORMAT, "Intel HEX has no record of type %02X and length %zu",
                       type, data.size);
    }
    uint32_t value = nd_hex_number(data.data, data.size);
    if (type == END) {
        reader->entry_in_doubt = false;
        reader->base = 0;
        reader->base_is_segment = false;
        nd_hex_end(reader, offset);
    } else if (type == SEGMENT_BASE || type == LINEAR_BASE) {
        reader->base_is_segment = type == SEGMENT_BASE;
        reader->base = value << (type == SEGMENT_BASE ? 4 : 16);
    } else {
        reader->entry_in_doubt = false;
        reader->program->has_entry = true;
        reader->program->entry =
            type == LINEAR_START ? value : (value >> 16 << 4) + value % BANK_SIZE;
    }
    return true;
}

static void append_record(nd_buffer *file, enum record_type type, uint32_t address, nd_span data)
{
    uint8_t head[HEAD_SIZE] = {[COUNT_AT] = (uint8_t)data.size, [TYPE_AT] = (uint8_t)type};
    nd_put_be16(head + OFFSET_AT, address);
    nd_hex_append_record(file, ":", (nd_span){head, sizeof head}, data, 0);
}

static void append_segment(nd_buffer *file, const nd_segment *segment, uint32_t *bank)
{
    size_t size = 0;
    for (size_t done = 0; done < segment->bytes.size; done += size) {
        uint32_t address = segment->address + (uint32_t)done;
        if (address / BANK_SIZE != *bank) {
            *bank = address / BANK_SIZE;
            uint8_t base[2];
            nd_put_be16(base, *bank);
            append_record(file, LINEAR_BASE, 0, (nd_span){base, sizeof base});
        }
        size = nd_min(ND_HEX_DATA_PER_LINE, segment->bytes.size - done);
        size = nd_min(size, BANK_SIZE - address % BANK_SIZE);
        append_record(file, DATA, address, (nd_span){segment->bytes.data + done, size});
    }
}

bool nd_intel_hex_write(const nd_program *program, nd_buffer *file, nd_error *error)
{
    nd_program merged = {0};
    bool done = nd_program_merge(program, &merged, NULL, error);
    uint32_t bank = 0;
    for (size_t i = 0; done && i < merged.count; i++) {
        append_segment(file, &merged.segments[i], &bank);
    }
    nd_program_free(&merged);
    if (program->has_entry) {
        uint8_t start[4];
        nd_put_be16(start, program->entry >> 16);
        nd_put_be16(start + 2, program->entry);
        append_record(file, LINEAR_START, 0, (nd_span){start, sizeof start});
    }
    append_record(file, END, 0, (nd_span){0});
    return done && nd_buffer_check(file, error);
}
