/*
 * Finding lines in the readable form of files. A national letter and the ASCII character that it
 * is stored as match each other, so that `A$` finds `A¤` on an ABC disk.
 */
#ifndef ND_CONTENT_SEARCH_H
#define ND_CONTENT_SEARCH_H

#include "content/kind.h"

typedef enum nd_syntax { ND_SYNTAX_BASIC, ND_SYNTAX_EXTENDED, ND_SYNTAX_FIXED } nd_syntax;

/* Threads may share a pattern. */
typedef struct nd_pattern nd_pattern;

/* From text as typed: a POSIX regular expression, or a fixed string. NULL on failure. */
nd_pattern *nd_pattern_make(const char *typed, nd_syntax syntax, bool ignores_case,
                            nd_error *error);
void nd_pattern_free(nd_pattern *pattern);

enum { ND_MOST_MARKS = 32 };

typedef struct nd_hit {
    size_t number;                /* of the line, from 1 */
    nd_span line;                 /* as nd_content_read gives it, without its LF */
    nd_span marks[ND_MOST_MARKS]; /* the parts of it that match */
    size_t mark_count;
} nd_hit;

/* Returns false when it has seen enough of this file. */
typedef bool nd_hit_visitor(const nd_hit *hit, void *context);

/* For a file whose kind has a `read`. ND_DAMAGED comes after the hits in what could be read. */
bool nd_content_search(const nd_pattern *pattern, const nd_content *file,
                       const nd_content_kind *kind, nd_hit_visitor *visit, void *context,
                       nd_error *error);

#endif
