/* gzip through zlib, which unlike libarchive checks the CRC and the length. */
#include "host/stream.h"

#include <stdlib.h>
#include <zlib.h>

enum { GZIP_WINDOW_BITS = MAX_WBITS + 16, GZIP_FIRST_BYTE = 0x1F, INPUT_SIZE = 32 << 10 };

typedef struct gunzip {
    nd_stream stream;
    nd_stream *packed;
    z_stream inflater;
    bool between_parts; /* `cat a.gz b.gz` is a gzip file too */
    uint8_t input[INPUT_SIZE];
} gunzip;

static bool refill(gunzip *gunzip, nd_error *error)
{
    if (gunzip->inflater.avail_in > 0) {
        return true;
    }
    ssize_t count = gunzip->packed->read(gunzip->packed, gunzip->input, INPUT_SIZE, error);
    gunzip->inflater.next_in = gunzip->input;
    gunzip->inflater.avail_in = count < 0 ? 0 : (uInt)count;
    return count >= 0;
}

static ssize_t read_unpacked(nd_stream *stream, uint8_t *bytes, size_t size, nd_error *error)
{
    gunzip *gunzip = (struct gunzip *)stream;
    z_stream *inflater = &gunzip->inflater;
    inflater->next_out = bytes;
    inflater->avail_out = (uInt)size;
    while (inflater->avail_out == size) {
        if (!refill(gunzip, error)) {
            return -1;
        }
        /* Anything else after a whole part is padding, as XMODEM and tapes leave it. */
        if (gunzip->between_parts &&
            (inflater->avail_in == 0 || *inflater->next_in != GZIP_FIRST_BYTE)) {
            return 0;
        }
        int result = inflate(inflater, Z_NO_FLUSH);
        gunzip->between_parts = result == Z_STREAM_END;
        if (gunzip->between_parts) {
            inflateReset(inflater);
        } else if (result != Z_OK) {
            nd_error_set(error, ND_BAD_FORMAT, "cannot unpack: damaged gzip data (%s)",
                         inflater->msg != NULL ? inflater->msg : "cut short");
            return -1;
        }
    }
    return (ssize_t)(size - inflater->avail_out);
}

static void close_gunzip(nd_stream *stream)
{
    inflateEnd(&((gunzip *)stream)->inflater);
    free(stream);
}

nd_stream *nd_stream_gunzip(nd_stream *packed, nd_error *error)
{
    gunzip *gunzip = calloc(1, sizeof *gunzip);
    if (gunzip == NULL || inflateInit2(&gunzip->inflater, GZIP_WINDOW_BITS) != Z_OK) {
        free(gunzip);
        (void)ND_FAIL_MEMORY(error);
        return NULL;
    }
    gunzip->stream = (nd_stream){.read = read_unpacked, .close = close_gunzip};
    gunzip->packed = packed;
    return &gunzip->stream;
}
