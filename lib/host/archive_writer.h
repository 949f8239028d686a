/* Making an archive in memory, through libarchive. */
#ifndef ND_HOST_ARCHIVE_WRITER_H
#define ND_HOST_ARCHIVE_WRITER_H

#include "base/buffer.h"

#include <time.h>

typedef struct nd_archive_writer nd_archive_writer;

/* The extension of `path` picks the format. The archive is appended to `bytes`. NULL on failure. */
nd_archive_writer *nd_archive_create(const char *path, nd_buffer *bytes, nd_error *error);

/* A name that ends in a slash is a folder's. */
bool nd_archive_add(nd_archive_writer *writer, const char *name, nd_span contents, time_t changed,
                    nd_error *error);

bool nd_archive_finish(nd_archive_writer *writer, nd_error *error);
void nd_archive_writer_free(nd_archive_writer *writer);

#endif
