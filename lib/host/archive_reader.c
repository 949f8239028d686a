#include "host/archive_reader.h"

#include "base/text.h"
#include "host/libarchive.h"

#include <iconv.h>
#include <stdlib.h>

enum { BLOCK_SIZE = 32 << 10 };

struct nd_archive_reader {
    nd_stream stream;
    nd_stream *packed;
    nd_libarchive library;
    struct archive *archive;
    size_t member_count;
    nd_error failure_below; /* says more than libarchive can, if the stream below has failed */
    uint8_t block[BLOCK_SIZE];
};

static la_ssize_t supply(struct archive *archive, void *context, const void **block)
{
    (void)archive;
    nd_archive_reader *reader = context;
    *block = reader->block;
    return reader->packed->read(reader->packed, reader->block, BLOCK_SIZE, &reader->failure_below);
}

static la_int64_t seek(struct archive *archive, void *context, la_int64_t offset, int whence)
{
    (void)archive;
    nd_stream *packed = ((nd_archive_reader *)context)->packed;
    int64_t position = packed->seek(packed, offset, whence);
    return position < 0 ? ARCHIVE_FATAL : position;
}

static bool fail(const nd_archive_reader *reader, nd_error *error)
{
    if (reader->failure_below.status != ND_OK) {
        *error = reader->failure_below;
    } else {
        nd_libarchive_blame(&reader->library, reader->archive, "cannot unpack", error);
    }
    return false;
}

static ssize_t read_member(nd_stream *stream, uint8_t *bytes, size_t size, nd_error *error)
{
    nd_archive_reader *reader = (nd_archive_reader *)stream;
    la_ssize_t count = reader->library.read_data(reader->archive, bytes, size);
    return count >= 0 || fail(reader, error) ? count : -1;
}

static void close_reader(nd_stream *stream)
{
    nd_archive_reader *reader = (nd_archive_reader *)stream;
    if (reader->archive != NULL) {
        reader->library.read_free(reader->archive);
    }
    nd_libarchive_unload(&reader->library);
    free(reader);
}

/* Only what the magic named is enabled: other formats misjudge, and some filters run programs. */
static bool start(nd_archive_reader *reader, const nd_packing *packing)
{
    const nd_libarchive *library = &reader->library;
    reader->archive = library->read_new();
    if (reader->archive == NULL ||
        !nd_libarchive_call(library, packing->enabler, reader->archive)) {
        return false;
    }
    if (!nd_packing_is_archive(packing)) {
        library->read_support_format_raw(reader->archive);
    }
    if (reader->packed->seek != NULL) {
        library->read_set_seek_callback(reader->archive, seek);
    }
    return library->read_open(reader->archive, reader, NULL, supply, NULL) == ARCHIVE_OK;
}

nd_archive_reader *nd_archive_open(nd_stream *packed, const nd_packing *packing, nd_error *error)
{
    nd_archive_reader *reader = calloc(1, sizeof *reader);
    if (reader == NULL) {
        (void)ND_FAIL_MEMORY(error);
        return NULL;
    }
    reader->stream = (nd_stream){.read = read_member, .close = close_reader};
    reader->packed = packed;
    if (!nd_libarchive_load(&reader->library, error) ||
        !(start(reader, packing) || fail(reader, error))) {
        close_reader(&reader->stream);
        return NULL;
    }
    return reader;
}

/* A name that is not UTF-8 comes from DOS. */
static void append_name(const char *stored, nd_buffer *name)
{
    size_t left = strlen(stored);
    if (!nd_utf8_is_valid(nd_span_of_text(stored))) {
        iconv_t converter = iconv_open("UTF-8", "CP437");
        size_t room = left * ND_UTF8_MOST_BYTES;
        char *next = (intptr_t)converter == -1 ? NULL : (char *)nd_buffer_extend(name, room);
        if (next != NULL) {
            iconv(converter, (char **)&stored, &left, &next, &room);
            name->size -= room;
        }
        if ((intptr_t)converter != -1) {
            iconv_close(converter);
        }
    }
    nd_buffer_append(name, stored, left);
}

static void describe(nd_archive_reader *reader, struct archive_entry *entry, nd_member *member)
{
    const nd_libarchive *library = &reader->library;
    const char *stored = library->entry_pathname(entry);
    while (stored != NULL && (stored[0] == '/' || strncmp(stored, "./", 2) == 0)) {
        stored++;
    }
    member->name.size = 0;
    reader->member_count++;
    if (stored == NULL || stored[0] == '\0') {
        nd_buffer_printf(&member->name, "member-%zu", reader->member_count);
    } else {
        append_name(stored, &member->name);
    }
    member->is_file = library->entry_filetype(entry) == AE_IFREG;
    member->size = library->entry_size(entry);
    member->date = nd_date_from_time(library->entry_mtime(entry));
}

bool nd_archive_next(nd_archive_reader *reader, nd_member *member, nd_error *error)
{
    struct archive_entry *entry = NULL;
    locale_t before = uselocale(reader->library.utf8);
    int result = reader->library.read_next_header(reader->archive, &entry);
    bool has_entry = result == ARCHIVE_OK || result == ARCHIVE_WARN;
    if (has_entry) {
        describe(reader, entry, member);
    }
    uselocale(before);
    member->is_past_end = result == ARCHIVE_EOF;
    return (has_entry || member->is_past_end || fail(reader, error)) &&
           nd_buffer_check(&member->name, error);
}

nd_stream *nd_archive_stream(nd_archive_reader *reader)
{
    return &reader->stream;
}

nd_stream *nd_stream_decompress(nd_stream *packed, const nd_packing *packing, nd_error *error)
{
    if (packing->kind == ND_PACKING_GZIP) {
        return nd_stream_gunzip(packed, error);
    }
    nd_archive_reader *reader = nd_archive_open(packed, packing, error);
    nd_member member = {0};
    if (reader != NULL && !nd_archive_next(reader, &member, error)) {
        close_reader(&reader->stream);
        reader = NULL;
    }
    nd_buffer_free(&member.name);
    return reader == NULL ? NULL : &reader->stream;
}
