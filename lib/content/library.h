/* A library is a file that holds others. It mounts as a volume that can only be read. */
#ifndef ND_CONTENT_LIBRARY_H
#define ND_CONTENT_LIBRARY_H

#include "content/kind.h"

extern const nd_filesystem nd_library_filesystem;

/* For a file whose kind has a `library`. Its bytes must outlive the volume. */
bool nd_library_mount(nd_volume *volume, const nd_content *file, const nd_content_kind *kind,
                      nd_error *error);

static inline bool nd_volume_is_library(const nd_volume *volume)
{
    return volume->type.filesystem == &nd_library_filesystem;
}

/* The rest is for the formats. */

typedef struct nd_library nd_library;

typedef struct nd_library_member {
    char name[ND_NAME_SIZE];
    nd_span packed; /* as much of it as is there */
    size_t size;    /* unpacked, as its header says */
    unsigned method;
    unsigned crc;
    nd_date date;
} nd_library_member;

struct nd_library_format {
    /* Adds each member. ND_DAMAGED, after those that could be found, tells what else is wrong. */
    bool (*list)(nd_span file, nd_library *library, nd_error *error);

    /* Fills the empty `bytes` with no more than the member's size, and checks its CRC. */
    bool (*extract)(const nd_library_member *member, nd_buffer *bytes, nd_error *error);
};

bool nd_library_add(nd_library *library, const nd_library_member *member, nd_error *error);

/* A day with a time in the word of MS-DOS, which both formats use. No date unless it is valid. */
nd_date nd_library_date(nd_date day, const uint8_t *time);

#endif
