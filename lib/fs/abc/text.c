/* Text files: lines that end in CR, packed spaces, an end mark in each record and an end record. */
#include "base/text.h"
#include "fs/abc/chain.h"
#include "fs/abc/operations.h"

enum {
    END_OF_RECORD = 0x03,
    SPACES = 0x09, /* followed by how many */
    END_OF_LINE = 0x0D,
    TEXT_PER_RECORD = ND_ABC_RECORD_SIZE - 1,
    TAB_WIDTH = 8,
};

static const uint8_t end_record[] = {0, 0, 0, 0, 0, 0, END_OF_RECORD};

static bool is_end_record(nd_span rest)
{
    return rest.size >= sizeof end_record && memcmp(rest.data, end_record, sizeof end_record) == 0;
}

bool nd_abc_is_text(nd_span stored)
{
    return stored.size >= ND_ABC_RECORD_SIZE &&
           is_end_record(nd_span_from(stored, stored.size - ND_ABC_RECORD_SIZE));
}

static void decode_record(nd_span record, nd_buffer *text)
{
    while (nd_text_pass_printable(&record, text) && record.data[0] != END_OF_RECORD) {
        bool is_packed = record.data[0] == SPACES && record.size > 1;
        if (is_packed) {
            nd_buffer_fill(text, ' ', record.data[1]);
        } else {
            nd_buffer_append_byte(text, record.data[0] == END_OF_LINE ? '\n' : record.data[0]);
        }
        record = nd_span_from(record, is_packed ? 2 : 1);
    }
}

void nd_abc_decode_text(nd_span stored, nd_buffer *text)
{
    while (stored.size > 0 && !is_end_record(stored)) {
        nd_span record = {stored.data, nd_min(stored.size, ND_ABC_RECORD_SIZE)};
        decode_record(record, text);
        stored = nd_span_from(stored, record.size);
    }
}

typedef struct packer {
    nd_buffer *stored;
    size_t used; /* of the current record */
} packer;

static void end_the_record(packer *packer)
{
    nd_buffer_append_byte(packer->stored, END_OF_RECORD);
    nd_buffer_fill(packer->stored, 0, TEXT_PER_RECORD - packer->used);
    packer->used = 0;
}

static void pack_byte(packer *packer, uint8_t byte)
{
    nd_buffer_append_byte(packer->stored, byte);
    if (++packer->used == TEXT_PER_RECORD) {
        end_the_record(packer);
    }
}

static void pack_spaces(packer *packer, size_t count)
{
    while (count > 0) {
        /* The pair may not straddle two records. */
        size_t run = packer->used + 2 > TEXT_PER_RECORD ? 1 : nd_min(count, UINT8_MAX);
        if (run > 1) {
            pack_byte(packer, SPACES);
        }
        pack_byte(packer, run > 1 ? (uint8_t)run : ' ');
        count -= run;
    }
}

static bool pack_line(packer *packer, nd_span line, nd_error *error)
{
    size_t column = 0;
    size_t spaces = 0;
    for (size_t i = 0; i < line.size; i++) {
        uint8_t code = line.data[i];
        size_t width = code == '\t' ? TAB_WIDTH - column % TAB_WIDTH : 1;
        column += width;
        if (code == ' ' || code == '\t') {
            spaces += width;
        } else if (code == '\0' || code == END_OF_RECORD) {
            return ND_FAIL(error, ND_INVALID, "ABC text cannot hold the control code %02X", code);
        } else {
            pack_spaces(packer, spaces);
            pack_byte(packer, code);
            spaces = 0;
        }
    }
    pack_spaces(packer, spaces);
    pack_byte(packer, END_OF_LINE);
    return true;
}

bool nd_abc_encode_text(nd_span text, nd_buffer *stored, nd_error *error)
{
    packer packer = {.stored = stored};
    nd_span line;
    for (size_t number = 1; nd_text_next_line(&text, &line); number++) {
        if (!pack_line(&packer, line, error)) {
            return ND_FAIL_IN(error, "line %zu", number);
        }
    }
    if (packer.used > 0) {
        end_the_record(&packer);
    }
    nd_buffer_append(stored, end_record, sizeof end_record);
    nd_buffer_fill(stored, 0, ND_ABC_RECORD_SIZE - sizeof end_record);
    return nd_buffer_check(stored, error);
}
