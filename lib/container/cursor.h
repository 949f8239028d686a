/* Reading a container whose records follow each other, without running past its end. */
#ifndef ND_CONTAINER_CURSOR_H
#define ND_CONTAINER_CURSOR_H

#include "base/bytes.h"

/* Takes `count` bytes off the front of `rest`; NULL, with nothing left, if it has fewer. */
static inline const uint8_t *nd_take(nd_span *rest, size_t count)
{
    const uint8_t *taken = count <= rest->size ? rest->data : NULL;
    *rest = nd_span_from(*rest, nd_min(count, rest->size));
    return taken;
}

#endif
