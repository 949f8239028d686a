/* Any text as a pattern, of the syntax that the first byte picks. A fixed one must find itself. */
#include "base/text.h"
#include "content/search.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The C library takes time and memory without bound for long, repeated or referring patterns. */
enum { LONGEST = 24, SYNTAX_COUNT = 3 };

static bool note_hit(const nd_hit *hit, void *found)
{
    *(bool *)found = hit->number == 1;
    return false;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char typed[LONGEST + 1] = {0};
    size_t repeats = 0;
    bool is_plain = size > 1;
    for (size_t i = 1; i < size && i <= LONGEST; i++) {
        typed[i - 1] = (char)(data[i] >= '1' && data[i] <= '9' ? '0' : data[i]);
        repeats += data[i] == '+' || data[i] == '*' || data[i] == '{';
        is_plain &= data[i] >= ' ' && data[i] <= '~';
    }
    if (size == 0 || repeats > SYNTAX_COUNT) {
        return 0;
    }
    nd_error error;
    nd_syntax syntax = (nd_syntax)(data[0] % SYNTAX_COUNT);
    nd_pattern *pattern = nd_pattern_make(typed, syntax, data[0] > INT8_MAX, &error);
    nd_content file = {.bytes = nd_span_of_text(typed), .name = "", .charset = ND_CHARSET_SWEDISH};
    const nd_content_kind *kind = nd_content_detect(&file);
    bool is_found = false;
    if (pattern != NULL && kind->read != NULL) {
        (void)nd_content_search(pattern, &file, kind, note_hit, &is_found, &error);
    }
    if (is_plain && syntax == ND_SYNTAX_FIXED && !is_found) {
        abort();
    }
    nd_pattern_free(pattern);
    return 0;
}
