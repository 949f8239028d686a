/* The way from a path down to files: through folders, compressors and archives. */
#ifndef ND_HOST_WALK_H
#define ND_HOST_WALK_H

#include "host/source.h"

typedef struct nd_walk {
    nd_source_visitor *visit;
    void *context;
    bool unpacks_all;  /* also what is found in a folder or an archive */
    bool leaves_files; /* a plain file is not read, and may have up to ND_MOST_INPUT_BYTES */

    /* If not NULL, whatever lies below the start is passed over unless this admits its path. */
    bool (*admits)(const char *path, void *context);
} nd_walk;

/* An empty `path` is the present folder, if there is `admits`. False if the visitor ended it. */
bool nd_walk_from(const nd_walk *plan, const char *path);

#endif
