/* Every file of an image: unpacked, and on through libraries and the disk images in those. */
#ifndef ND_OPS_EXPLORE_H
#define ND_OPS_EXPLORE_H

#include "content/content.h"
#include "ops/image.h"

typedef struct nd_find {
    const char *path;      /* from the image down, safe to print: "X.LBR/READ.MZ" */
    unsigned depth;        /* 0 for the image's own files */
    const nd_entry *entry; /* NULL for a file that is on no disk */
    nd_span stored;
    const nd_content_kind *stored_kind;
    const nd_content *file; /* unpacked */
    const nd_content_kind *kind;
    const nd_error *problem; /* NULL unless it could be read or unpacked only in part */
    nd_image *image;         /* if it is a disk image; its files come next */
} nd_find;

/* Returns false to end the exploring. */
typedef bool nd_find_visitor(const nd_find *find, void *context);

typedef struct nd_exploring {
    nd_find_visitor *visit;
    void *context;
    nd_hints hints;            /* for inner disks; a type among them is not used */
    const nd_charset *charset; /* as the user chose it, or NULL */
} nd_exploring;

/*
 * Visits a library before its members. What passes the limits, which hold for the image as a whole
 * too, is visited with a problem. Fails if the directory cannot be read whole.
 */
bool nd_explore_volume(const nd_volume *volume, const nd_exploring *plan, nd_error *error);

/* Likewise for one file, whose own path is "". */
void nd_explore_file(const nd_content *file, const nd_exploring *plan);

#endif
