/* A file that is to be read, wherever it came from: its path, and a way to its bytes. */
#ifndef ND_BASE_SOURCE_H
#define ND_BASE_SOURCE_H

#include "base/date.h"
#include "base/input.h"
#include "base/limits.h"

typedef struct nd_source {
    char *path; /* as the user would type it to reach these bytes */
    nd_buffer bytes;
    nd_input file; /* in place of the bytes, if it has a `fetch`: they are still on the host */
    bool packed;   /* compressed or in an archive, and so not to be written */
    nd_date date;  /* of a member's last change */

    /* Files that make one image together, in name order. The whole then has no bytes of its own. */
    struct nd_source *parts;
    size_t part_count;
} nd_source;

/* A source with a copy of the bytes. Leaves nothing to free when it fails. */
bool nd_source_of_memory(const char *path, nd_span bytes, nd_source *source, nd_error *error);

/* The bytes, wherever they are. It is good as long as the source. */
nd_input nd_source_input(const nd_source *source);

/* Brings them into `bytes`, up to ND_MOST_BYTES. The message leaves out the path. */
bool nd_source_load(nd_source *source, nd_error *error);

void nd_source_free(nd_source *source);

#endif
