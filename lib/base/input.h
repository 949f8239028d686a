/*
 * Bytes that are read a part at a time, in any order and from any thread, so that a flux capture
 * or a card image need not fit in memory. An input owns nothing, and may be copied.
 */
#ifndef ND_BASE_INPUT_H
#define ND_BASE_INPUT_H

#include "base/buffer.h"

typedef struct nd_input nd_input;

struct nd_input {
    size_t size;           /* at most ND_MOST_INPUT_BYTES */
    const uint8_t *memory; /* all of it, if `fetch` is NULL */

    /* Fills `bytes` from a range that lies within the size. The message leaves out the path. */
    bool (*fetch)(const nd_input *input, size_t offset, uint8_t *bytes, size_t count,
                  nd_error *error);
    const void *context; /* for `fetch` */
};

static inline nd_input nd_input_of_memory(nd_span bytes)
{
    return (nd_input){.size = bytes.size, .memory = bytes.data};
}

/* Copies a range. One that passes the end fails with ND_BAD_FORMAT. */
bool nd_input_read(const nd_input *input, size_t offset, uint8_t *bytes, size_t count,
                   nd_error *error);

/*
 * Likewise, but with no copy of what is in memory already. Anything else replaces what `scratch`
 * holds, which the caller frees when it has done with the bytes.
 */
bool nd_input_view(const nd_input *input, size_t offset, size_t count, nd_buffer *scratch,
                   nd_span *bytes, nd_error *error);

#endif
