#include "host/stream.h"

#include "host/source.h"

#include <errno.h>
#include <unistd.h>

enum { READ_STEP = 64 << 10 };

static ssize_t read_stored(nd_stream *stream, uint8_t *bytes, size_t size, nd_error *error)
{
    nd_stored_stream *stored = (nd_stored_stream *)stream;
    if (stored->position >= stored->size) {
        return 0;
    }
    size = nd_min(size, (size_t)(stored->size - stored->position));
    ssize_t count = (ssize_t)size;
    if (stored->file < 0) {
        memcpy(bytes, stored->memory + stored->position, size);
    } else if (lseek(stored->file, stored->position, SEEK_SET) < 0) {
        count = -1;
    } else {
        do {
            count = read(stored->file, bytes, (unsigned)size);
        } while (count < 0 && errno == EINTR);
    }
    if (count < 0) {
        nd_error_set_errno(error, "cannot read");
    } else {
        stored->position += count;
    }
    return count;
}

static int64_t seek_stored(nd_stream *stream, int64_t offset, int whence)
{
    nd_stored_stream *stored = (nd_stored_stream *)stream;
    int64_t origin = whence == SEEK_END ? stored->size : whence == SEEK_CUR ? stored->position : 0;
    if (offset < -origin || offset > INT64_MAX - origin) {
        return -1;
    }
    stored->position = origin + offset;
    return stored->position;
}

nd_stored_stream nd_stream_of_file(int file, int64_t size)
{
    return (nd_stored_stream){
        .stream = {.read = read_stored, .seek = seek_stored},
        .file = file,
        .size = size,
    };
}

nd_stored_stream nd_stream_of_memory(nd_span bytes)
{
    nd_stored_stream stored = nd_stream_of_file(-1, (int64_t)bytes.size);
    stored.memory = bytes.data;
    return stored;
}

bool nd_stream_read_to(nd_stream *stream, size_t size, nd_buffer *bytes, nd_error *error)
{
    ssize_t count = 1;
    while (count > 0 && bytes->size < size) {
        size_t wanted = size - bytes->size;
        uint8_t *room = nd_buffer_extend(bytes, wanted);
        if (room == NULL) {
            return ND_FAIL_MEMORY(error);
        }
        count = stream->read(stream, room, wanted, error);
        bytes->size -= wanted - (count < 0 ? 0 : (size_t)count);
    }
    return count >= 0;
}

bool nd_stream_read_all(nd_stream *stream, int64_t expected, nd_buffer *bytes, nd_error *error)
{
    /* One byte more than expected finds the end without growing. */
    size_t goal = expected > 0 ? (size_t)expected + 1 : READ_STEP;
    while (expected <= ND_MOST_BYTES && bytes->size <= ND_MOST_BYTES) {
        if (!nd_stream_read_to(stream, goal, bytes, error)) {
            return false;
        }
        if (bytes->size < goal) {
            return true;
        }
        goal = nd_min(2 * goal, ND_MOST_BYTES + 1);
    }
    return ND_FAIL(error, ND_TOO_LARGE, "larger than the limit of %d MiB", ND_MOST_BYTES >> 20);
}

bool nd_stream_drain(nd_stream *stream, nd_error *error)
{
    nd_buffer rest = {0};
    bool done = nd_stream_read_all(stream, 0, &rest, error);
    nd_buffer_free(&rest);
    return done;
}
