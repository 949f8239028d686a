/* Making a file readable, whatever it is. Messages leave out its name. */
#ifndef ND_CONTENT_CONTENT_H
#define ND_CONTENT_CONTENT_H

#include "base/limits.h"
#include "content/kind.h"

/* A few files of an image may each unpack to the limit, but a disk full of them is refused. */
enum { ND_MOST_BYTES_IN_ALL = 4 * ND_MOST_BYTES };

/* A file of a volume. `entry` and `bytes` must outlive it. */
nd_content nd_content_of_entry(const nd_volume *volume, const nd_entry *entry, nd_span bytes);

/* A file with its packing undone. It points into itself, so it must not be moved. */
typedef struct nd_unpacked {
    nd_content file; /* the one that was given, if that was not packed */
    const nd_content_kind *kind;
    const nd_content_kind *stored_kind;
    size_t work;             /* bytes that were unpacked, even if they were refused */
    char name[ND_NAME_SIZE]; /* as the packer stored it; may be empty */
    nd_buffer bytes;
} nd_unpacked;

/*
 * Undoes squeeze, crunch and CrLZH, several times over if need be. More than `most` bytes give
 * ND_TOO_LARGE; ND_DAMAGED leaves as much as could be unpacked. The caller frees it either way.
 */
bool nd_content_unpack(const nd_content *file, size_t most, nd_unpacked *unpacked, nd_error *error);
void nd_unpacked_free(nd_unpacked *unpacked);

/*
 * Appends a file whose kind has a `read` as UTF-8 with LF line ends. Control codes are written as
 * %XX, but for tabs and form feeds and, in a BASIC listing, those that no terminal acts on.
 * ND_DAMAGED leaves as much as could be read.
 */
bool nd_content_read(const nd_content *file, const nd_content_kind *kind, nd_buffer *utf8,
                     nd_report *report, nd_error *error);

/* Likewise for any file: unpacked first, a library as its list of members, and the rest in hex. */
bool nd_content_show(const nd_content *file, nd_buffer *utf8, nd_report *report, nd_error *error);

#endif
