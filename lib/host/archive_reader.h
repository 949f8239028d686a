/* Reading an archive, or what a compressor packed, through libarchive. */
#ifndef ND_HOST_ARCHIVE_READER_H
#define ND_HOST_ARCHIVE_READER_H

#include "base/date.h"
#include "host/packing.h"
#include "host/stream.h"

typedef struct nd_archive_reader nd_archive_reader;

typedef struct nd_member {
    bool is_past_end;
    bool is_file;
    nd_buffer name; /* UTF-8, with no leading slash; never to be used as a path of the host */
    int64_t size;   /* as the archive claims; 0 if it does not say */
    nd_date date;
} nd_member;

/* NULL on failure. */
nd_archive_reader *nd_archive_open(nd_stream *packed, const nd_packing *packing, nd_error *error);

/* Moves on to the next member. `member` starts as {0}; its name is the caller's to free. */
bool nd_archive_next(nd_archive_reader *reader, nd_member *member, nd_error *error);

/* The present member's bytes. Closing this stream closes the reader. */
nd_stream *nd_archive_stream(nd_archive_reader *reader);

/* What any compressor's data unpacks to; NULL on failure. */
nd_stream *nd_stream_decompress(nd_stream *packed, const nd_packing *packing, nd_error *error);

#endif
