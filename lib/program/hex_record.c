/* What Intel HEX and S-records do alike. */
#include "program/hex_record.h"

void nd_hex_remark(nd_hex_reader *reader, const char *kind, const char *message)
{
    if (reader->report != NULL && nd_report_find(reader->report, kind) == NULL) {
        nd_report_add(reader->report, ND_ODDITY, kind, NULL, "line %zu: %s", reader->line, message);
    }
}

bool nd_hex_load(nd_hex_reader *reader, uint32_t address, nd_span data, nd_error *error)
{
    if (reader->entry_in_doubt) {
        reader->program->has_entry = false;
        reader->entry_in_doubt = false;
    } else if (reader->ended && reader->program->count > 0) {
        nd_hex_remark(reader, "after-end", "data follows the end record, and is read too");
    }
    reader->ended = false;
    reader->counted = false;
    return nd_program_add(reader->program, address, data, error);
}

void nd_hex_end(nd_hex_reader *reader, uint32_t entry)
{
    if (entry != 0) {
        reader->program->has_entry = true;
        reader->program->entry = entry;
    }
    reader->ended = true;
    reader->data_records = 0;
}

bool nd_hex_forgive(nd_hex_reader *reader, const char *kind, const nd_error *error)
{
    if (reader->salvage) {
        nd_report_add(reader->report, ND_ODDITY, kind, NULL, "line %zu: %s", reader->line,
                      error->message);
    }
    return reader->salvage;
}

uint32_t nd_hex_number(const uint8_t *bytes, size_t size)
{
    uint32_t number = 0;
    for (size_t i = 0; i < size; i++) {
        number = number << 8 | bytes[i];
    }
    return number;
}

/* Returns the sum of the bytes. */
static uint8_t append_digits(nd_buffer *file, nd_span bytes)
{
    static const char digits[] = "0123456789ABCDEF";
    uint8_t *text = nd_buffer_extend(file, 2 * bytes.size);
    uint8_t sum = 0;
    for (size_t i = 0; text != NULL && i < bytes.size; i++) {
        text[2 * i] = (uint8_t)digits[bytes.data[i] >> 4];
        text[2 * i + 1] = (uint8_t)digits[bytes.data[i] & 0x0F];
        sum += bytes.data[i];
    }
    return sum;
}

void nd_hex_append_record(nd_buffer *file, const char *mark, nd_span head, nd_span data,
                          uint8_t total)
{
    nd_buffer_append_text(file, mark);
    total -= append_digits(file, head);
    total -= append_digits(file, data);
    append_digits(file, (nd_span){&total, 1});
    nd_buffer_append_byte(file, '\n');
}
