/* Lines, words and numbers. */
#include "base/text.h"

#include <ctype.h>
#include <stdio.h>

enum { KILO = 1024, LONGEST_COMPARED = 63 };

bool nd_text_next_line(nd_span *rest, nd_span *line)
{
    if (rest->size == 0) {
        return false;
    }
    const uint8_t *end = memchr(rest->data, '\n', rest->size);
    *line = (nd_span){rest->data, end == NULL ? rest->size : (size_t)(end - rest->data)};
    *rest = nd_span_from(*rest, line->size + (end != NULL));
    return true;
}

/* How many bytes at the front of `rest` are one separator. */
static size_t separator_length(nd_span rest, const char *separators)
{
    static const char no_break_space[] = "\u00A0";
    if (nd_span_starts_with(rest, no_break_space)) {
        return strlen(no_break_space);
    }
    uint8_t byte = rest.data[0];
    return byte <= ' ' || (separators != NULL && strchr(separators, byte) != NULL);
}

bool nd_text_next_word(nd_span *rest, const char *separators, nd_span *word)
{
    while (rest->size > 0 && separator_length(*rest, separators) > 0) {
        *rest = nd_span_from(*rest, separator_length(*rest, separators));
    }
    *word = (nd_span){rest->data, 0};
    while (rest->size > 0 && separator_length(*rest, separators) == 0) {
        *rest = nd_span_from(*rest, 1);
        word->size++;
    }
    return word->size > 0;
}

/* Lower case of ASCII and Latin-1, whatever the locale. */
static uint32_t fold(uint32_t character)
{
    bool is_upper = (character >= 'A' && character <= 'Z') ||
                    (character >= u'À' && character <= u'Þ' && character != u'×');
    return is_upper ? character + ('a' - 'A') : character;
}

/* Eight at a time: taking 20 from a byte, or adding 1, sets its top bit if it is out of range. */
size_t nd_text_printable_length(nd_span bytes)
{
    const uint64_t ones = UINT64_MAX / UINT8_MAX;
    size_t length = 0;
    for (uint64_t eight = 0; length + sizeof eight <= bytes.size; length += sizeof eight) {
        memcpy(&eight, bytes.data + length, sizeof eight);
        if (((eight | (eight - ' ' * ones) | (eight + ones)) & ones << 7) != 0) {
            break;
        }
    }
    while (length < bytes.size && bytes.data[length] >= ' ' && bytes.data[length] <= '~') {
        length++;
    }
    return length;
}

bool nd_text_pass_printable(nd_span *rest, nd_buffer *text)
{
    size_t length = nd_text_printable_length(*rest);
    if (length > 0) {
        nd_buffer_append(text, rest->data, length);
        *rest = nd_span_from(*rest, length);
    }
    return rest->size > 0;
}

bool nd_text_is(nd_span word, const char *text)
{
    nd_span other = nd_span_of_text(text);
    if (word.size != other.size) {
        return false;
    }
    while (word.size > 0 && other.size > 0) {
        if (fold(nd_utf8_next(&word)) != fold(nd_utf8_next(&other))) {
            return false;
        }
    }
    return word.size == other.size;
}

bool nd_text_has_word(const char *words, const char *word)
{
    nd_span rest = nd_span_of_text(words == NULL ? "" : words);
    nd_span candidate;
    while (nd_text_next_word(&rest, "", &candidate)) {
        if (nd_text_is(candidate, word)) {
            return true;
        }
    }
    return false;
}

static bool parse_digits(nd_span digits, unsigned base, uint32_t scale, uint32_t *value)
{
    uint64_t number = 0;
    for (size_t i = 0; i < digits.size; i++) {
        uint32_t character = fold(digits.data[i]);
        unsigned digit = isdigit((int)character) ? character - '0'
                         : character >= 'a'      ? character - 'a' + 10
                                                 : base;
        number = number * base + digit;
        if (digit >= base || number * scale > UINT32_MAX) {
            return false;
        }
    }
    *value = (uint32_t)(number * scale);
    return digits.size > 0;
}

bool nd_text_number(nd_span word, uint32_t *value)
{
    if (nd_span_starts_with(word, "0x") || nd_span_starts_with(word, "0X")) {
        return parse_digits(nd_span_from(word, 2), 16, 1, value);
    }
    if (nd_span_starts_with(word, "$")) {
        return parse_digits(nd_span_from(word, 1), 16, 1, value);
    }
    uint32_t suffix = word.size > 0 ? fold(word.data[word.size - 1]) : 0;
    if (suffix == 'h' || suffix == 'k') {
        word.size--;
    }
    return parse_digits(word, suffix == 'h' ? 16 : 10, suffix == 'k' ? KILO : 1, value);
}

const char *nd_text_match(const char *pattern, const char *name, nd_letter_taker *takes,
                          const void *context)
{
    const char *after_star = NULL;
    const char *retry = NULL;
    while (*name != '\0') {
        if (*pattern == '*') {
            after_star = ++pattern;
            retry = name;
        } else if (*pattern != '\0' && takes(&pattern, *name, context)) {
            name++;
        } else if (after_star != NULL) {
            pattern = after_star;
            name = ++retry;
        } else {
            return NULL;
        }
    }
    return pattern + strspn(pattern, "*");
}

/* Edits needed, where swapping two neighbours is one. */
static size_t edit_distance(const char *left, const char *right)
{
    size_t rows = strnlen(left, LONGEST_COMPARED);
    size_t columns = strnlen(right, LONGEST_COMPARED);
    uint8_t cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            size_t best = i + j;
            if (i > 0 && j > 0) {
                bool differs = fold((uint8_t)left[i - 1]) != fold((uint8_t)right[j - 1]);
                best = nd_min(nd_min(cost[i - 1][j], cost[i][j - 1]) + 1,
                              (size_t)cost[i - 1][j - 1] + differs);
            }
            if (i > 1 && j > 1 && left[i - 1] == right[j - 2] && left[i - 2] == right[j - 1]) {
                best = nd_min(best, (size_t)cost[i - 2][j - 2] + 1);
            }
            cost[i][j] = (uint8_t)best;
        }
    }
    return cost[rows][columns];
}

void nd_nearest_offer(nd_nearest *nearest, const char *candidate)
{
    size_t distance = edit_distance(nearest->typed, candidate);
    if (nearest->best[0] == '\0' || distance < nearest->distance) {
        snprintf(nearest->best, sizeof nearest->best, "%s", candidate);
        nearest->distance = distance;
    }
}

bool nd_nearest_is_close(const nd_nearest *nearest)
{
    return 2 * nearest->distance <= nd_max(strlen(nearest->typed), strlen(nearest->best));
}
