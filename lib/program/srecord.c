/* Motorola S-records: what they mean, and writing them. */
#include "program/hex.h"
#include "program/hex_record.h"

#include <inttypes.h>

enum { ADDRESS_AT = 1, LONGEST_ADDRESS = 4, CHECKSUM_TOTAL = 0xFF };

enum meaning { HEADER, UNDEFINED, DATA, COUNT, END };

/* By the digit after the S. Some linkers put symbols in S4. */
static const struct record_type {
    enum meaning meaning;
    size_t address_size;
} types[] = {
    {HEADER, 2}, {DATA, 2},  {DATA, 3}, {DATA, 4}, {UNDEFINED, 0},
    {COUNT, 2},  {COUNT, 3}, {END, 4},  {END, 3},  {END, 2},
};

static bool apply_count(nd_hex_reader *reader, uint32_t count, nd_error *error)
{
    reader->counted = true;
    if (count == reader->data_records || count == (uint16_t)reader->data_records) {
        return true;
    }
    nd_error_set(error, ND_DAMAGED,
                 "the count record says %" PRIu32 " data records, but there are %zu", count,
                 reader->data_records);
    return nd_hex_forgive(reader, "record-count", error);
}

bool nd_srecord_apply(nd_hex_reader *reader, const nd_hex_record *record, nd_error *error)
{
    const struct record_type *type = &types[record->type - '0'];
    if (type->meaning == UNDEFINED) {
        nd_hex_remark(reader, "undefined", "S4 records have no meaning, and are passed over");
    }
    if (type->meaning == HEADER || type->meaning == UNDEFINED) {
        return true;
    }
    size_t data_at = ADDRESS_AT + type->address_size;
    if (record->size <= data_at) {
        return ND_FAIL(error, ND_BAD_FORMAT, "the S%c record is too short for its address",
                       record->type);
    }
    uint32_t address = nd_hex_number(record->bytes + ADDRESS_AT, type->address_size);
    nd_span data = {record->bytes + data_at, record->size - data_at - 1};
    if (type->meaning == DATA) {
        reader->data_records++;
        return nd_hex_load(reader, address, data, error);
    }
    if (type->meaning == COUNT) {
        return apply_count(reader, address, error);
    }
    nd_hex_end(reader, address);
    return true;
}

/* Some assemblers count one byte too many in the end record, with a checksum to match or not. */
static bool is_overcounted(const nd_hex_record *record, size_t address_size)
{
    return record->size == ADDRESS_AT + address_size + 1 && record->bytes[0] == record->size &&
           (record->sum == CHECKSUM_TOTAL || record->sum == (uint8_t)(CHECKSUM_TOTAL + 1));
}

bool nd_srecord_apply_short_end(nd_hex_reader *reader, const nd_hex_record *record)
{
    const struct record_type *type = &types[record->type - '0'];
    bool lacks_only_checksum =
        record->size == ADDRESS_AT + type->address_size && record->bytes[0] == record->size;
    bool has_count = lacks_only_checksum || is_overcounted(record, type->address_size);
    if (type->meaning != END ||
        (record->size != 0 && record->size != type->address_size && !has_count)) {
        return false;
    }
    nd_hex_end(reader, nd_hex_number(record->bytes + (has_count ? ADDRESS_AT : 0),
                                     record->size == 0 ? 0 : type->address_size));
    return true;
}

static void append_record(nd_buffer *file, enum meaning meaning, size_t address_size,
                          uint32_t address, nd_span data)
{
    char mark[] = "S0";
    for (const struct record_type *type = types;
         type->meaning != meaning || type->address_size != address_size; type++) {
        mark[1]++;
    }
    uint8_t head[ADDRESS_AT + LONGEST_ADDRESS] = {(uint8_t)(address_size + data.size + 1)};
    for (size_t i = address_size; i >= ADDRESS_AT; i--, address >>= 8) {
        head[i] = (uint8_t)address;
    }
    nd_hex_append_record(file, mark, (nd_span){head, ADDRESS_AT + address_size}, data,
                         CHECKSUM_TOTAL);
}

/* The narrowest address that will do for the whole file. */
static size_t address_size_for(const nd_program *program, uint32_t entry)
{
    uint32_t lowest = 0;
    uint32_t highest = 0;
    nd_program_range(program, &lowest, &highest);
    uint32_t bits = highest | entry;
    return bits >> 24 != 0 ? 4 : bits >> 16 != 0 ? 3 : 2;
}

bool nd_srecord_write(const nd_program *program, nd_buffer *file, nd_error *error)
{
    uint32_t entry = program->has_entry ? program->entry : 0;
    size_t address_size = address_size_for(program, entry);
    nd_program merged = {0};
    bool done = nd_program_merge(program, &merged, NULL, error);
    append_record(file, HEADER, 2, 0, (nd_span){0});
    for (size_t i = 0; done && i < merged.count; i++) {
        const nd_segment *segment = &merged.segments[i];
        for (size_t at = 0; at < segment->bytes.size; at += ND_HEX_DATA_PER_LINE) {
            nd_span data = {segment->bytes.data + at,
                            nd_min(ND_HEX_DATA_PER_LINE, segment->bytes.size - at)};
            append_record(file, DATA, address_size, segment->address + (uint32_t)at, data);
        }
    }
    append_record(file, END, address_size, entry, (nd_span){0});
    nd_program_free(&merged);
    return done && nd_buffer_check(file, error);
}
