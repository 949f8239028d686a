/*
 * Bytes that are read a piece at a time, so that an archive may be larger than memory. Streams
 * stack: a decompressor or an archive reads from the stream below it. Messages leave out the path.
 */
#ifndef ND_HOST_STREAM_H
#define ND_HOST_STREAM_H

#include "base/buffer.h"

#include <sys/types.h>

typedef struct nd_stream nd_stream;

struct nd_stream {
    /* How many bytes it gave: 0 at the end, -1 on failure. */
    ssize_t (*read)(nd_stream *stream, uint8_t *bytes, size_t size, nd_error *error);
    /* As lseek. NULL but for stored bytes. */
    int64_t (*seek)(nd_stream *stream, int64_t offset, int whence);
    void (*close)(nd_stream *stream);
};

/* An open regular file, or else memory; it owns neither. */
typedef struct nd_stored_stream {
    nd_stream stream;
    int file;
    const uint8_t *memory;
    int64_t size;
    int64_t position;
} nd_stored_stream;

nd_stored_stream nd_stream_of_file(int file, int64_t size);
nd_stored_stream nd_stream_of_memory(nd_span bytes);

/* What gzip data unpacks to. Its CRC is checked when the end is read. NULL on failure. */
nd_stream *nd_stream_gunzip(nd_stream *packed, nd_error *error);

/* Appends until `bytes` holds `size` or the stream ends. */
bool nd_stream_read_to(nd_stream *stream, size_t size, nd_buffer *bytes, nd_error *error);

/* Appends all the rest, of which `expected` (perhaps 0) is a guess, up to ND_MOST_BYTES. */
bool nd_stream_read_all(nd_stream *stream, int64_t expected, nd_buffer *bytes, nd_error *error);

/* Reads to the end, for the checksum's sake. */
bool nd_stream_drain(nd_stream *stream, nd_error *error);

#endif
