#include "program/flex_binary.h"

enum {
    PADDING = 0x00,
    LOAD_RECORD = 0x02,
    START_RECORD = 0x16,

    RECORD_ADDRESS = 1,
    RECORD_COUNT = 3,
    START_RECORD_SIZE = 3,
    LOAD_HEADER_SIZE = 4,
    MOST_RECORD_BYTES = 255,
    ADDRESS_SPACE = 0x10000,

    /* A random file opens with two sectors of runs: track, sector, length. */
    SECTOR_PAYLOAD = 252,
    MAP_SIZE = 2 * SECTOR_PAYLOAD,
    RUN_SIZE = 3,
};

/* A file that has left its disk is not marked as random, but a map adds up to the file's size. */
static size_t map_size(nd_span file)
{
    if (file.size <= MAP_SIZE) {
        return 0;
    }
    size_t sectors = 0;
    size_t offset = 0;
    for (; offset < MAP_SIZE && file.data[offset + RUN_SIZE - 1] > 0; offset += RUN_SIZE) {
        sectors += file.data[offset + RUN_SIZE - 1];
    }
    bool is_map = file.size == MAP_SIZE + sectors * SECTOR_PAYLOAD &&
                  nd_all_equal(file.data + offset, MAP_SIZE - offset, 0);
    return is_map ? MAP_SIZE : 0;
}

bool nd_flex_binary_detect(nd_span file)
{
    size_t offset = map_size(file);
    while (offset < file.size && file.data[offset] == PADDING) {
        offset++;
    }
    return offset < file.size &&
           (file.data[offset] == LOAD_RECORD || file.data[offset] == START_RECORD);
}

/* Reads the record at the front of `rest` and gives its size. */
static bool read_record(nd_span rest, nd_program *program, size_t *size, nd_error *error)
{
    bool is_start = rest.data[0] == START_RECORD;
    size_t count = !is_start && rest.size > RECORD_COUNT ? rest.data[RECORD_COUNT] : 0;
    *size = is_start ? START_RECORD_SIZE : LOAD_HEADER_SIZE + count;
    if (*size > rest.size) {
        return ND_FAIL(error, ND_DAMAGED, "the file ends within a record");
    }
    uint32_t address = nd_get_be16(rest.data + RECORD_ADDRESS);
    if (is_start) {
        program->has_entry = true;
        program->entry = address;
        return true;
    }
    if (address + count > ADDRESS_SPACE) {
        return ND_FAIL(error, ND_BAD_FORMAT, "the record at $%04X loads past $FFFF", address);
    }
    return count == 0 ||
           nd_program_add(program, address, (nd_span){rest.data + LOAD_HEADER_SIZE, count}, error);
}

bool nd_flex_binary_read(nd_span file, nd_program *program, nd_report *report, nd_error *error)
{
    if (!nd_flex_binary_detect(file)) {
        return ND_FAIL(error, ND_BAD_FORMAT, "not a FLEX binary file");
    }
    size_t stray_count = 0;
    size_t first_stray = 0;
    for (size_t offset = map_size(file), size = 0; offset < file.size; offset += size) {
        uint8_t kind = file.data[offset];
        size = 1;
        if (kind == LOAD_RECORD || kind == START_RECORD) {
            if (!read_record(nd_span_from(file, offset), program, &size, error)) {
                return ND_FAIL_IN(error, "byte %zu", offset);
            }
        } else if (kind != PADDING && stray_count++ == 0) {
            first_stray = offset;
        }
    }
    if (stray_count > 0) {
        nd_report_add(report, ND_ODDITY, "stray-bytes", NULL,
                      "skipped bytes that are in no record, from byte %zu on (%zu in all)",
                      first_stray, stray_count);
    }
    return true;
}

static void write_header(nd_buffer *file, uint8_t kind, size_t address)
{
    uint8_t header[START_RECORD_SIZE] = {kind};
    nd_put_be16(header + RECORD_ADDRESS, address);
    nd_buffer_append(file, header, sizeof header);
}

bool nd_flex_binary_write(const nd_program *program, nd_buffer *file, nd_error *error)
{
    if (!nd_program_check_16_bits(program, error)) {
        return false;
    }
    for (size_t i = 0; i < program->count; i++) {
        const nd_segment *segment = &program->segments[i];
        for (size_t offset = 0; offset < segment->bytes.size; offset += MOST_RECORD_BYTES) {
            size_t count = nd_min(segment->bytes.size - offset, MOST_RECORD_BYTES);
            write_header(file, LOAD_RECORD, segment->address + offset);
            nd_buffer_append_byte(file, (uint8_t)count);
            nd_buffer_append(file, segment->bytes.data + offset, count);
        }
    }
    if (program->has_entry) {
        write_header(file, START_RECORD, program->entry);
    }
    return nd_buffer_check(file, error);
}
