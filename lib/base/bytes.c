#include "base/bytes.h"

const uint8_t *nd_span_find(nd_span span, nd_span wanted)
{
    if (wanted.size == 0) {
        return span.data;
    }
    while (span.size >= wanted.size) {
        const uint8_t *start = memchr(span.data, wanted.data[0], span.size - wanted.size + 1);
        if (start == NULL || memcmp(start, wanted.data, wanted.size) == 0) {
            return start;
        }
        span = nd_span_from(span, (size_t)(start - span.data) + 1);
    }
    return NULL;
}
