/* Text from the host: every file or word that a person typed is read through here. */
#ifndef ND_BASE_TEXT_H
#define ND_BASE_TEXT_H

#include "base/buffer.h"

/*
 * Appends `saved` as UTF-8 with LF line ends and composed accents. It may be UTF-8, UTF-16 or
 * Windows-1252, with a byte-order mark or without, with any line ends. Ctrl-Z and NUL
 * padding at its end is dropped.
 */
bool nd_text_normalise(nd_span saved, nd_buffer *utf8, nd_error *error);

/* Takes the next line, without its LF, off the front of `rest`. False when none is left. */
bool nd_text_next_line(nd_span *rest, nd_span *line);

/* Takes the next word off the front of `rest`; blanks and any of `separators` divide words. */
bool nd_text_next_word(nd_span *rest, const char *separators, nd_span *word);

/* How many bytes at the start are printable ASCII. Long runs of text go quickest through this. */
size_t nd_text_printable_length(nd_span bytes);

/* Moves those bytes from the front of `rest` to `text`. False when `rest` is then empty. */
bool nd_text_pass_printable(nd_span *rest, nd_buffer *text);

/* Whether a word is `text`, in any letter case. */
bool nd_text_is(nd_span word, const char *text);

/* Whether `word` is among `words`, which are divided by spaces and may be NULL. */
bool nd_text_has_word(const char *words, const char *word);

/* Decimal, or hexadecimal as 0x1F, $1F or 1Fh; a decimal may end in K for 1024. */
bool nd_text_number(nd_span word, uint32_t *value);

/* Takes what stands for one letter off the front of a pattern, and says whether `letter` fits. */
typedef bool nd_letter_taker(const char **pattern, char letter, const void *context);

/* Matches all of a name, with * for any run. Returns what is left of the pattern, or NULL. */
const char *nd_text_match(const char *pattern, const char *name, nd_letter_taker *takes,
                          const void *context);

enum { ND_UTF8_MOST_BYTES = 4, ND_REPLACEMENT_CHARACTER = 0xFFFD };

/* Takes one character off the front of `rest`, which is not empty; U+FFFD for a bad byte. */
uint32_t nd_utf8_next(nd_span *rest);

/* Returns how many bytes it wrote; they end in no NUL. */
size_t nd_utf8_encode(uint32_t character, char bytes[ND_UTF8_MOST_BYTES]);
bool nd_utf8_is_valid(nd_span bytes);
void nd_utf8_append(nd_buffer *utf8, uint32_t character);

/* Finds the nearest match for a mistyped word. Start as {.typed = word}, then offer candidates. */
typedef struct nd_nearest {
    const char *typed;
    char best[64]; /* empty until a candidate has been offered */
    size_t distance;
} nd_nearest;

void nd_nearest_offer(nd_nearest *nearest, const char *candidate);
/* Whether the best is like enough to have been meant. */
bool nd_nearest_is_close(const nd_nearest *nearest);

#endif
