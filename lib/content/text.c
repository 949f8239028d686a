/* Plain text, as each system stores it. A file that has left its disk is known by its layout. */
#include "base/text.h"
#include "base/limits.h"
#include "content/kinds.h"

enum { END_OF_RECORD = 0x03, PACKED_SPACES = 0x09, CANCEL = 0x18, END_OF_TEXT = 0x1A };
enum { ABC_RECORD_SIZE = 253, FLEX_RECORD_SIZE = 252, CPM_BLOCK_SIZE = 1024, BLANK_BYTE = 0xE5 };

/* Real text has a stray code here and there, and may have letters above 127. */
enum { CONTROL_WEIGHT = 24, HIGH_WEIGHT = 6, GRACE = 4 * CONTROL_WEIGHT };

typedef struct tally {
    size_t size;  /* once spaces are unpacked */
    size_t doubt; /* the weights of what is not plain */
    size_t returns;
    size_t feeds;
} tally;

typedef enum layout { PLAIN, AS_ON_FLEX, AS_ON_ABC } layout;

/* Adds bytes to a tally. False as soon as they are plainly no text. */
static bool count(nd_span bytes, layout layout, tally *tally)
{
    size_t plain = 0;
    for (size_t i = 0; i < bytes.size; i++) {
        uint8_t code = bytes.data[i];
        if (code >= ' ' && code <= '~') {
            size_t run = nd_text_printable_length(nd_span_from(bytes, i));
            plain += run;
            i += run - 1;
            continue;
        }
        if (layout == AS_ON_ABC && code == END_OF_RECORD) {
            break;
        }
        if (layout != PLAIN && code == PACKED_SPACES && i + 1 < bytes.size) {
            plain += bytes.data[++i];
        } else if (code == '\r' || code == '\n' || code == '\t' || code == '\f') {
            tally->returns += code == '\r';
            tally->feeds += code == '\n';
            plain++;
        } else if (layout != AS_ON_FLEX || (code != '\0' && code != CANCEL)) {
            tally->doubt += code > '~' ? HIGH_WEIGHT : CONTROL_WEIGHT;
            if (tally->doubt > 4 * (tally->size + plain + GRACE)) {
                return false;
            }
        }
    }
    tally->size += plain;
    return true;
}

static bool is_text(const tally *tally)
{
    return tally->doubt <= tally->size && tally->size <= ND_MOST_BYTES;
}

static bool is_filler(nd_span bytes)
{
    for (size_t i = 0; i < bytes.size; i++) {
        if (bytes.data[i] != END_OF_TEXT && bytes.data[i] != '\0' && bytes.data[i] != BLANK_BYTE) {
            return false;
        }
    }
    return true;
}

/* This is also the layout of a host's text, which may lie on any disk. */
static unsigned probe_cpm(const nd_content *file)
{
    nd_span text = file->bytes;
    const uint8_t *end = memchr(text.data, END_OF_TEXT, text.size);
    text.size = end == NULL ? text.size : (size_t)(end - text.data);
    nd_span tail = nd_span_from(file->bytes, text.size);
    while (text.size > 0 && text.data[text.size - 1] == '\0') {
        text.size--;
    }
    tally tally = {0};
    if (!count(text, PLAIN, &tally) || !is_text(&tally) || (text.size == 0 && end != text.data)) {
        return 0;
    }
    /* An editor leaves what its buffer held after the end mark, but a program can start so too. */
    bool is_excused = tally.returns > 0 && tail.size <= nd_max(text.size, CPM_BLOCK_SIZE);
    return is_excused || is_filler(tail) ? ND_CONTENT_POSSIBLE : 0;
}

static unsigned probe_flex(const nd_content *file)
{
    bool is_at_home = file->filesystem == &nd_flex_filesystem;
    tally tally = {0};
    if ((!is_at_home && (file->filesystem != NULL || file->bytes.size % FLEX_RECORD_SIZE != 0)) ||
        !count(file->bytes, AS_ON_FLEX, &tally) || !is_text(&tally) || tally.size == 0) {
        return 0;
    }
    /* Elsewhere, line feeds suggest that a tab is a tab. */
    return is_at_home || 2 * tally.feeds < tally.returns ? ND_CONTENT_POSSIBLE
                                                         : ND_CONTENT_POSSIBLE - 1;
}

static unsigned probe_abc(const nd_content *file)
{
    static const uint8_t end_record[] = {0, 0, 0, 0, 0, 0, END_OF_RECORD};
    if (file->filesystem != &nd_abc_filesystem &&
        (file->filesystem != NULL || file->bytes.size % ABC_RECORD_SIZE != 0)) {
        return 0;
    }
    tally tally = {0};
    for (nd_span rest = file->bytes; rest.size > 0;) {
        nd_span record = {rest.data, nd_min(rest.size, ABC_RECORD_SIZE)};
        if (nd_span_common_length(record, (nd_span){end_record, sizeof end_record}) ==
            sizeof end_record) {
            return is_text(&tally) ? ND_CONTENT_LIKELY : 0;
        }
        if (memchr(record.data, END_OF_RECORD, record.size) == NULL ||
            !count(record, AS_ON_ABC, &tally)) {
            return 0;
        }
        rest = nd_span_from(rest, record.size);
    }
    return is_text(&tally) && tally.returns > 0 ? ND_CONTENT_POSSIBLE : 0;
}

static unsigned probe_utf8(const nd_content *file)
{
    nd_span bytes = file->bytes;
    bool has_wide_mark =
        nd_span_starts_with(bytes, "\xFF\xFE") || nd_span_starts_with(bytes, "\xFE\xFF");
    if (file->filesystem != NULL || bytes.size == 0) {
        return 0;
    }
    if (has_wide_mark) {
        return bytes.size >= 4 && (bytes.data[2] == 0) != (bytes.data[3] == 0) ? ND_CONTENT_LIKELY
                                                                               : 0;
    }
    size_t doubt = 0;
    bool has_letters = false;
    for (size_t i = 0; i < bytes.size && doubt <= bytes.size; i++) {
        uint8_t code = bytes.data[i];
        has_letters |= code > INT8_MAX;
        doubt += code < ' ' && (code < '\t' || code > '\r') ? CONTROL_WEIGHT : 0;
    }
    return has_letters && doubt <= bytes.size && nd_utf8_is_valid(bytes) ? ND_CONTENT_LIKELY : 0;
}

static bool read_cpm(const nd_content *file, nd_buffer *codes, nd_report *report, nd_error *error)
{
    (void)report;
    nd_cpm_filesystem.decode_text(file->bytes, codes);
    return nd_buffer_check(codes, error);
}

static bool read_flex(const nd_content *file, nd_buffer *codes, nd_report *report, nd_error *error)
{
    (void)report;
    nd_flex_filesystem.decode_text(file->bytes, codes);
    return nd_buffer_check(codes, error);
}

static bool read_abc(const nd_content *file, nd_buffer *codes, nd_report *report, nd_error *error)
{
    (void)report;
    nd_abc_filesystem.decode_text(file->bytes, codes);
    return nd_buffer_check(codes, error);
}

static bool read_utf8(const nd_content *file, nd_buffer *utf8, nd_report *report, nd_error *error)
{
    (void)report;
    return nd_text_normalise(file->bytes, utf8, error);
}

const nd_content_kind nd_cpm_text_content = {
    .name = "text",
    .title = "text",
    .form = ND_FORM_TEXT,
    .probe = probe_cpm,
    .read = read_cpm,
};

const nd_content_kind nd_flex_text_content = {
    .name = "text",
    .title = "FLEX text",
    .form = ND_FORM_TEXT,
    .probe = probe_flex,
    .read = read_flex,
};

const nd_content_kind nd_abc_text_content = {
    .name = "text",
    .title = "ABC text",
    .charset = ND_CHARSET_SWEDISH,
    .form = ND_FORM_TEXT,
    .probe = probe_abc,
    .read = read_abc,
};

const nd_content_kind nd_utf8_text_content = {
    .name = "text",
    .title = "Unicode text",
    .form = ND_FORM_UTF8,
    .probe = probe_utf8,
    .read = read_utf8,
};
