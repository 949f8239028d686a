/*
 * Which compressor or archive format a file has. We judge that ourselves, by its first bytes,
 * because libarchive takes a disk that starts with zeros for an empty tar, and text for an mtree.
 */
#ifndef ND_HOST_PACKING_H
#define ND_HOST_PACKING_H

#include "base/bytes.h"

enum { ND_PACKING_HEAD_SIZE = 512 };

typedef enum nd_packing_kind {
    ND_PACKING_GZIP, /* zlib's job: libarchive does not check the CRC */
    ND_PACKING_COMPRESSOR,
    ND_PACKING_TAR, /* the one archive format that is read as it is decompressed */
    ND_PACKING_ARCHIVE,
    ND_PACKING_PROGRAM, /* which may be an archive that unpacks itself */
    ND_PACKING_FOREIGN, /* an archive that can only be named */
} nd_packing_kind;

typedef struct nd_packing {
    nd_packing_kind kind;
    size_t offset;
    const char *magic; /* ? stands for any byte */
    size_t magic_size;
    /* The functions that tell libarchive to expect it, each without "archive_read_support_". */
    const char *enablers;
    const char *name; /* of one that is foreign */
} nd_packing;

/* From a file's first ND_PACKING_HEAD_SIZE bytes, or all of a shorter one. NULL if it is plain. */
const nd_packing *nd_packing_detect(nd_span head);

bool nd_packing_is_archive(const nd_packing *packing);

#endif
