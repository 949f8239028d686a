/*
 * Between pattern.c and search.c. Matching is done on keys, one byte to a character, so that it
 * is quick and owes nothing to the host's locale.
 */
#ifndef ND_CONTENT_PATTERN_H
#define ND_CONTENT_PATTERN_H

#include "content/search.h"

#include <regex.h>

enum { ND_CHARSET_COUNT = ND_CHARSET_GERMAN + 1, ND_MOST_WIDE_CHARACTERS = 31 };

/* A pattern as it applies to the files of one character set. */
typedef struct nd_pattern_form {
    uint8_t keys[UINT8_MAX + 1]; /* of Latin-1 */
    nd_buffer expression;
    /* A line can match only if it holds one of these lines; empty if that is not known. */
    nd_buffer needs;
    /* Likewise for the bytes of a program, since the disassembler's own words cannot match. */
    nd_buffer program_needs;
    bool is_literal; /* what it needs is all that it is */
} nd_pattern_form;

struct nd_pattern {
    int flags;           /* for regcomp */
    nd_charset national; /* the set to read ASCII as, if the pattern is a word with its letters */
    uint32_t wide[ND_MOST_WIDE_CHARACTERS]; /* its characters beyond Latin-1 */
    size_t wide_count;
    nd_pattern_form forms[ND_CHARSET_COUNT];
};

uint8_t nd_pattern_key(const nd_pattern *pattern, const nd_pattern_form *form, uint32_t character);

#endif
