/* What CP/M keeps in text files and in programs. */
#include "base/text.h"
#include "fs/cpm/cpm.h"

enum { PROGRAM_START = 0x100 };

void nd_cpm_decode_text(nd_span stored, nd_buffer *text)
{
    const uint8_t *end = memchr(stored.data, ND_CPM_END_OF_TEXT, stored.size);
    stored.size = end == NULL ? stored.size : (size_t)(end - stored.data);
    while (stored.size > 0 && stored.data[stored.size - 1] == '\0') {
        stored.size--;
    }
    while (nd_text_pass_printable(&stored, text)) {
        nd_buffer_append_byte(text, stored.data[0] == '\r' ? '\n' : stored.data[0]);
        stored = nd_span_from(stored, nd_span_starts_with(stored, "\r\n") ? 2 : 1);
    }
}

bool nd_cpm_encode_text(nd_span text, nd_buffer *stored, nd_error *error)
{
    size_t start = stored->size;
    size_t line = 1;
    for (size_t i = 0; i < text.size; i++) {
        if (text.data[i] == ND_CPM_END_OF_TEXT) {
            return ND_FAIL(error, ND_INVALID, "line %zu: Ctrl-Z would end the text here", line);
        }
        if (text.data[i] == '\n') {
            nd_buffer_append_byte(stored, '\r');
            line++;
        }
        nd_buffer_append_byte(stored, text.data[i]);
    }
    size_t used = (stored->size - start) % ND_CPM_RECORD_SIZE;
    nd_buffer_fill(stored, ND_CPM_END_OF_TEXT, ND_CPM_RECORD_SIZE - used);
    return nd_buffer_check(stored, error);
}

bool nd_cpm_encode_program(const nd_program *program, nd_buffer *stored, nd_report *report,
                           nd_error *error)
{
    uint32_t lowest = 0;
    uint32_t highest = 0;
    if (!nd_program_range(program, &lowest, &highest)) {
        return ND_FAIL(error, ND_INVALID, "the program has no bytes");
    }
    if (lowest != PROGRAM_START) {
        return ND_FAIL(
            error, ND_INVALID,
            "the program starts at %04X, but CP/M loads it at %04X; assemble it for that",
            (unsigned)lowest, PROGRAM_START);
    }
    /* Assemblers write 0 for a program that names no entry point. */
    if (program->has_entry && program->entry != PROGRAM_START && program->entry != 0) {
        nd_report_add(report, ND_ODDITY, "entry-point", NULL,
                      "the entry point is %04X, but CP/M enters every program at %04X",
                      (unsigned)program->entry, PROGRAM_START);
    }
    return nd_program_check_16_bits(program, error) &&
           nd_program_flatten(program, PROGRAM_START, 0, stored, error);
}
