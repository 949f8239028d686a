#include "base/charset.h"

#include "base/text.h"
#include "base/way_out.h"

#include <stdio.h>

enum { CODE_COUNT = 128, DELETE = 0x7F, CASE_BIT = 0x20 };

typedef struct national_set {
    const char *name;
    uint16_t letters[CODE_COUNT]; /* 0 where the code means what it does in ASCII */
} national_set;

/* clang-format off */
static const national_set sets[] = {
    [ND_CHARSET_ASCII] = {.name = "ascii"},
    [ND_CHARSET_SWEDISH] = {.name = "se", .letters = {
        ['@'] = u'É', ['['] = u'Ä', ['\\'] = u'Ö', [']'] = u'Å', ['^'] = u'Ü', ['$'] = u'¤',
        ['`'] = u'é', ['{'] = u'ä', ['|'] = u'ö',  ['}'] = u'å', ['~'] = u'ü'}},
    [ND_CHARSET_NORWEGIAN] = {.name = "no", .letters = {
        ['['] = u'Æ', ['\\'] = u'Ø', [']'] = u'Å',
        ['{'] = u'æ', ['|'] = u'ø',  ['}'] = u'å'}},
    [ND_CHARSET_GERMAN] = {.name = "de", .letters = {
        ['['] = u'Ä', ['\\'] = u'Ö', [']'] = u'Ü', ['@'] = u'§',
        ['{'] = u'ä', ['|'] = u'ö',  ['}'] = u'ü', ['~'] = u'ß'}},
};
/* clang-format on */

bool nd_charset_find(const char *name, nd_charset *charset, nd_error *error)
{
    for (size_t i = 0; i < ND_COUNT(sets); i++) {
        if (nd_text_is(nd_span_of_text(name), sets[i].name)) {
            *charset = (nd_charset)i;
            return true;
        }
    }
    return ND_FAIL(error, ND_INVALID, "no character set '%s'; there are se, no, de and ascii",
                   name);
}

const char *nd_charset_name(nd_charset charset)
{
    return sets[charset].name;
}

uint32_t nd_charset_decode(nd_charset charset, uint8_t code)
{
    uint32_t letter = code < CODE_COUNT ? sets[charset].letters[code] : 0;
    return letter != 0 ? letter : code;
}

bool nd_charset_encode(nd_charset charset, uint32_t character, uint8_t *code)
{
    if (character < CODE_COUNT) {
        *code = (uint8_t)character;
        return true;
    }
    for (size_t i = 0; i < CODE_COUNT; i++) {
        if (sets[charset].letters[i] == character) {
            *code = (uint8_t)i;
            return true;
        }
    }
    return false;
}

uint8_t nd_charset_upper(nd_charset charset, uint8_t code)
{
    uint32_t character = nd_charset_decode(charset, code);
    bool is_lower = (character >= 'a' && character <= 'z') ||
                    (code < CODE_COUNT && character >= u'à' && character <= u'þ');
    return is_lower ? (uint8_t)(code - CASE_BIT) : code;
}

void nd_charset_decode_text(nd_charset charset, nd_span codes, nd_buffer *utf8)
{
    for (size_t i = 0; i < codes.size; i++) {
        nd_utf8_append(utf8, nd_charset_decode(charset, codes.data[i]));
    }
}

static bool refuse(nd_charset charset, uint32_t character, nd_error *error)
{
    char shown[ND_UTF8_MOST_BYTES + 1] = {0};
    nd_utf8_encode(character, shown);
    nd_error_set(error, ND_INVALID, "'%s' (U+%04X) is not in the character set %s", shown,
                 (unsigned)character, sets[charset].name);
    for (size_t i = 0; i < ND_COUNT(sets); i++) {
        uint8_t code = 0;
        if (nd_charset_encode((nd_charset)i, character, &code)) {
            return ND_FAIL_WITH(ND_WAY_OTHER_CHARSET, error, ND_INVALID, "%s, but in %s",
                                error->message, sets[i].name);
        }
    }
    return false;
}

static bool encode_line(nd_charset charset, nd_span line, nd_buffer *codes, nd_error *error)
{
    while (line.size > 0) {
        uint32_t character = nd_utf8_next(&line);
        uint8_t code = 0;
        if (!nd_charset_encode(charset, character, &code)) {
            return refuse(charset, character, error);
        }
        if (code == '\0') {
            return ND_FAIL(error, ND_INVALID, "a NUL byte; this does not look like text");
        }
        nd_buffer_append_byte(codes, code);
    }
    return true;
}

bool nd_charset_encode_text(nd_charset charset, nd_span utf8, nd_buffer *codes, nd_error *error)
{
    nd_span line;
    for (size_t number = 1; nd_text_next_line(&utf8, &line); number++) {
        if (!encode_line(charset, line, codes, error)) {
            return ND_FAIL_IN(error, "line %zu", number);
        }
        if (utf8.data > line.data + line.size) {
            nd_buffer_append_byte(codes, '\n');
        }
    }
    return nd_buffer_check(codes, error);
}

void nd_charset_show_name(nd_charset charset, const char *codes, char *shown, size_t size)
{
    size_t length = 0;
    for (; *codes != '\0'; codes++) {
        uint8_t code = (uint8_t)*codes;
        char piece[ND_UTF8_MOST_BYTES + 1];
        size_t count = code < ' ' || code >= DELETE
                           ? (size_t)snprintf(piece, sizeof piece, "%%%02X", code)
                           : nd_utf8_encode(nd_charset_decode(charset, code), piece);
        if (length + count >= size) {
            break;
        }
        memcpy(shown + length, piece, count);
        length += count;
    }
    shown[length] = '\0';
}

bool nd_charset_store_name(nd_charset charset, const char *typed, char *codes, size_t size,
                           nd_error *error)
{
    nd_buffer utf8 = {0};
    nd_buffer stored = {0};
    bool done = nd_text_normalise(nd_span_of_text(typed), &utf8, error) &&
                encode_line(charset, nd_buffer_span(&utf8), &stored, error) &&
                nd_buffer_check(&stored, error) &&
                (stored.size < size || ND_FAIL(error, ND_INVALID, "'%s' is too long", typed));
    if (done) {
        memcpy(codes, nd_buffer_text(&stored), stored.size + 1);
    }
    nd_buffer_free(&utf8);
    nd_buffer_free(&stored);
    return done;
}
