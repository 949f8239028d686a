/* WordStar documents, as WordStar prints them with page formatting off. */
#include "base/text.h"
#include "content/kinds.h"

enum { SOFT_BIT = 0x80, END_OF_TEXT = 0x1A, TAB_WIDTH = 8 };
enum { BOLD = 0x02, OVERSTRIKE = 0x08, HARD_SPACE = 0x0F, UNDERLINE = 0x13, SOFT_HYPHEN = 0x1F };
enum { LEAST_MARKS = 3, CODES_PER_CONTROL = 8, GRACE = 16, LONGEST_TAIL = 2048 };

static nd_span text_of(nd_span bytes)
{
    const uint8_t *end = memchr(bytes.data, END_OF_TEXT, bytes.size);
    bytes.size = end == NULL ? bytes.size : (size_t)(end - bytes.data);
    while (bytes.size > 0 && bytes.data[bytes.size - 1] == '\0') {
        bytes.size--;
    }
    return bytes;
}

static uint8_t code_at(nd_span text, size_t offset)
{
    return offset < text.size ? text.data[offset] & (uint8_t)~SOFT_BIT : '\r';
}

/* There is no signature, but bit 7 is set on soft spaces and line ends, and where a word ends. */
static unsigned probe(const nd_content *file)
{
    nd_span text = text_of(file->bytes);
    size_t soft = 0;
    size_t fitting = 0;
    size_t controls = 0;
    size_t styles = 0;
    size_t lines = 0;
    for (size_t i = 0; i < text.size; i++) {
        i += nd_text_printable_length(nd_span_from(text, i));
        if (i == text.size) {
            break;
        }
        uint8_t code = code_at(text, i);
        uint8_t next = code_at(text, i + 1);
        if (text.data[i] >= SOFT_BIT) {
            soft++;
            fitting += code <= ' ' || next <= ' ';
        }
        lines += code == '\r' && next == '\n';
        styles += code == BOLD || code == UNDERLINE;
        controls += code < ' ' && code != '\r' && code != '\n' && code != '\t';
        if (text.data[i] == '\0' || controls > GRACE + i / CODES_PER_CONTROL) {
            return 0;
        }
    }
    bool is_marked = soft >= LEAST_MARKS ? 4 * fitting >= 3 * soft : styles >= 2;
    bool is_most = file->bytes.size - text.size <= nd_max(text.size, LONGEST_TAIL);
    return is_marked && is_most && lines > 0 && controls <= text.size / CODES_PER_CONTROL
               ? ND_CONTENT_LIKELY - ND_CONTENT_NAME_BONUS
               : 0;
}

static void drop_trailing(nd_buffer *codes, size_t start, uint8_t code)
{
    while (codes->size > start && codes->data[codes->size - 1] == code) {
        codes->size--;
    }
}

static bool read_document(const nd_content *file, nd_buffer *codes, nd_report *report,
                          nd_error *error)
{
    (void)report;
    nd_span text = text_of(file->bytes);
    size_t start = codes->size;
    size_t line = start;
    for (size_t i = 0; i < text.size; i++) {
        uint8_t code = code_at(text, i);
        if (code == '\n') {
            drop_trailing(codes, line, ' ');
            nd_buffer_append_byte(codes, code);
            line = codes->size;
        } else if (code == '\t') {
            nd_buffer_fill(codes, ' ', TAB_WIDTH - (codes->size - line) % TAB_WIDTH);
        } else if (code == OVERSTRIKE) {
            i += code_at(text, i + 1) >= ' ';
        } else if (code == HARD_SPACE || code == SOFT_HYPHEN) {
            nd_buffer_append_byte(codes, code == HARD_SPACE ? ' ' : '-');
        } else if (code >= ' ' && code <= '~') {
            nd_buffer_append_byte(codes, code);
        }
    }
    drop_trailing(codes, line, ' ');
    drop_trailing(codes, start, '\n');
    nd_buffer_append_byte(codes, '\n');
    return nd_buffer_check(codes, error);
}

const nd_content_kind nd_wordstar_content = {
    .name = "wordstar",
    .title = "WordStar document",
    .form = ND_FORM_TEXT,
    .probe = probe,
    .read = read_document,
};
