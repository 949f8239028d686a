/* Works out how a text was saved, and makes it plain UTF-8. */
#include "base/text.h"

enum {
    ASCII_LIMIT = 0x80,
    CONTROL_Z = 0x1A,
    BYTE_ORDER_MARK = 0xFEFF,
    HIGH_SURROGATE = 0xD800,
    LOW_SURROGATE = 0xDC00,
    SURROGATE_MASK = 0xFC00,
    SURROGATE_BITS = 10,
    FIRST_PAIRED_CHARACTER = 0x10000,
    ANGSTROM_SIGN = 0x212B,
    COMBINING_ACUTE = 0x301,
    COMBINING_DIAERESIS = 0x308,
    COMBINING_RING = 0x30A,
    SAMPLE_BYTES = 512,
};

/* Each takes one character off the front of a span that is not empty. */
typedef uint32_t decoder(nd_span *rest);

static uint32_t next_windows_1252(nd_span *rest)
{
    /* Elsewhere it is Latin-1. */
    static const uint16_t from_80[] = u"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
    uint8_t byte = rest->data[0];
    *rest = nd_span_from(*rest, 1);
    bool differs = byte >= ASCII_LIMIT && byte < ASCII_LIMIT + ND_COUNT(from_80) - 1;
    return differs ? from_80[byte - ASCII_LIMIT] : byte;
}

static uint32_t next_utf16(nd_span *rest, uint16_t (*get)(const uint8_t *))
{
    if (rest->size < 2) {
        return next_windows_1252(rest); /* a Ctrl-Z or line end that another program added */
    }
    uint32_t unit = get(rest->data);
    *rest = nd_span_from(*rest, 2);
    uint32_t next = rest->size >= 2 ? get(rest->data) : 0;
    if ((unit & SURROGATE_MASK) == HIGH_SURROGATE && (next & SURROGATE_MASK) == LOW_SURROGATE) {
        *rest = nd_span_from(*rest, 2);
        return FIRST_PAIRED_CHARACTER +
               ((unit - HIGH_SURROGATE) << SURROGATE_BITS | (next - LOW_SURROGATE));
    }
    bool is_lone =
        (unit & SURROGATE_MASK) == HIGH_SURROGATE || (unit & SURROGATE_MASK) == LOW_SURROGATE;
    return is_lone ? ND_REPLACEMENT_CHARACTER : unit;
}

static uint32_t next_utf16_little(nd_span *rest)
{
    return next_utf16(rest, nd_get_le16);
}

static uint32_t next_utf16_big(nd_span *rest)
{
    return next_utf16(rest, nd_get_be16);
}

/* Western text in UTF-16 has a zero in nearly every high byte and in no low one. */
static bool looks_like_utf16(nd_span saved, size_t high_byte)
{
    size_t units = nd_min(saved.size, SAMPLE_BYTES) / 2;
    size_t plain = 0;
    for (size_t i = 0; i < units; i++) {
        plain += saved.data[2 * i + high_byte] == 0 && saved.data[2 * i + 1 - high_byte] != 0;
    }
    return 2 * plain > units;
}

static decoder *choose_decoder(nd_span saved)
{
    if (nd_span_starts_with(saved, "\xFF\xFE") || looks_like_utf16(saved, 1)) {
        return next_utf16_little;
    }
    if (nd_span_starts_with(saved, "\xFE\xFF") || looks_like_utf16(saved, 0)) {
        return next_utf16_big;
    }
    bool is_utf8 = nd_span_starts_with(saved, "\xEF\xBB\xBF") || nd_utf8_is_valid(saved);
    return is_utf8 ? nd_utf8_next : next_windows_1252;
}

/* Only the letters that some disk can hold; 0 for other pairs. */
static uint32_t compose(uint32_t letter, uint32_t accent)
{
    static const struct {
        uint16_t accent;
        const char *letters;
        const uint16_t *composed;
    } rows[] = {
        {COMBINING_ACUTE, "Ee", u"Éé"},
        {COMBINING_DIAERESIS, "AOUaou", u"ÄÖÜäöü"},
        {COMBINING_RING, "Aa", u"Åå"},
    };
    for (size_t row = 0; row < ND_COUNT(rows); row++) {
        for (size_t i = 0; rows[row].accent == accent && rows[row].letters[i] != '\0'; i++) {
            if ((uint32_t)rows[row].letters[i] == letter) {
                return rows[row].composed[i];
            }
        }
    }
    return 0;
}

static void transcode(nd_span saved, nd_buffer *utf8)
{
    decoder *next = choose_decoder(saved);
    uint32_t previous = 0;
    while (saved.size > 0) {
        uint32_t character = next(&saved);
        uint32_t composed = compose(previous, character);
        if (composed != 0 && !utf8->failed) {
            utf8->size--;
            character = composed;
        }
        if (character != BYTE_ORDER_MARK) {
            nd_utf8_append(utf8, character == ANGSTROM_SIGN ? u'Å' : character);
        }
        previous = character;
    }
}

/* The usual case, which needs no transcoding and may be megabytes of hex records. */
static bool is_plain_ascii(nd_span saved)
{
    uint64_t bits = 0;
    size_t done = 0;
    for (; done + sizeof bits <= saved.size; done += sizeof bits) {
        uint64_t word = 0;
        memcpy(&word, saved.data + done, sizeof word);
        bits |= word;
    }
    for (; done < saved.size; done++) {
        bits |= saved.data[done];
    }
    return (bits & UINT64_MAX / UINT8_MAX * ASCII_LIMIT) == 0 && !looks_like_utf16(saved, 0) &&
           !looks_like_utf16(saved, 1);
}

/* In place; returns the new size. CR CR LF, the mark of a file converted twice, is one line end. */
static size_t unify_line_ends(uint8_t *text, size_t size)
{
    nd_span rest = {text, size};
    uint8_t *end = text;
    while (rest.size > 0) {
        const uint8_t *found = memchr(rest.data, '\r', rest.size);
        size_t length = found == NULL ? rest.size : (size_t)(found - rest.data);
        memmove(end, rest.data, length);
        end += length;
        rest = nd_span_from(rest, length);
        if (found != NULL) {
            size_t mark = nd_span_starts_with(rest, "\r\r\n") ? 3
                          : nd_span_starts_with(rest, "\r\n") ? 2
                                                              : 1;
            rest = nd_span_from(rest, mark);
            *end++ = '\n';
        }
    }
    return (size_t)(end - text);
}

bool nd_text_normalise(nd_span saved, nd_buffer *utf8, nd_error *error)
{
    size_t start = utf8->size;
    if (is_plain_ascii(saved)) {
        nd_buffer_append(utf8, saved.data, saved.size);
    } else {
        transcode(saved, utf8);
    }
    if (utf8->size > start) {
        utf8->size = start + unify_line_ends(utf8->data + start, utf8->size - start);
    }
    while (utf8->size > start &&
           (utf8->data[utf8->size - 1] == CONTROL_Z || utf8->data[utf8->size - 1] == '\0')) {
        utf8->size--;
    }
    return nd_buffer_check(utf8, error);
}
