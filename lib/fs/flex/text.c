/* FLEX text: lines end in CR, and a run of spaces is packed into a tab code and a count. */
#include "base/text.h"
#include "fs/flex/operations.h"

enum {
    PADDING = 0x00,
    PACKED_SPACES = 0x09,
    CANCEL = 0x18, /* FLEX drops it on reading, like padding */
    MOST_PACKED = 127,
    TAB_WIDTH = 8,
};

void nd_flex_decode_text(nd_span stored, nd_buffer *text)
{
    uint8_t previous = PADDING;
    for (size_t i = 0; i < stored.size; i++) {
        uint8_t code = stored.data[i];
        if (code == PADDING || code == CANCEL) {
            continue;
        }
        size_t run = nd_text_printable_length(nd_span_from(stored, i));
        if (run > 0) {
            nd_buffer_append(text, stored.data + i, run);
            i += run - 1;
        } else if (code == PACKED_SPACES) {
            nd_buffer_fill(text, ' ', ++i < stored.size ? stored.data[i] : 0);
        } else if (code != '\n' || previous != '\r') {
            nd_buffer_append_byte(text, code == '\r' ? '\n' : code);
        }
        previous = code;
    }
}

static void pack_spaces(size_t count, nd_buffer *stored)
{
    while (count > 1) {
        uint8_t packed = (uint8_t)nd_min(count, MOST_PACKED);
        nd_buffer_append_byte(stored, PACKED_SPACES);
        nd_buffer_append_byte(stored, packed);
        count -= packed;
    }
    nd_buffer_fill(stored, ' ', count);
}

bool nd_flex_encode_text(nd_span text, nd_buffer *stored, nd_error *error)
{
    size_t line = 1;
    size_t column = 0;
    size_t spaces = 0;
    for (size_t i = 0; i < text.size; i++) {
        uint8_t code = text.data[i];
        if (code == PADDING || code == CANCEL) {
            return ND_FAIL(error, ND_INVALID, "line %zu: FLEX text cannot hold the code %02X", line,
                           code);
        }
        size_t width = code == '\t' ? TAB_WIDTH - column % TAB_WIDTH : 1;
        column = code == '\n' ? 0 : column + width;
        line += code == '\n';
        if (code == ' ' || code == '\t') {
            spaces += width;
            continue;
        }
        pack_spaces(spaces, stored);
        spaces = 0;
        nd_buffer_append_byte(stored, code == '\n' ? '\r' : code);
    }
    pack_spaces(spaces, stored);
    /* FLEX's own programs lose a last line that has no end. */
    if (column > 0) {
        nd_buffer_append_byte(stored, '\r');
    }
    return nd_buffer_check(stored, error);
}
