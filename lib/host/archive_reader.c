#include "host/archive_reader.h"

#include "base/text.h"
#include "host/code_page.h"
#include "host/libarchive.h"
#include "host/system.h"

#include <stdio.h>
#include <stdlib.h>
#include <zlib.h>

enum { BLOCK_SIZE = 32 << 10, FUNCTION_NAME_SIZE = 64 };

/* A member's header in a RAR before version 5. */
enum { RAR_TYPE = 2, RAR_SIZE = 5, RAR_CRC = 16, RAR_LEAST_SIZE = 32, RAR_MOST_SIZE = 8 << 10 };
enum { RAR_TYPE_FILE = 0x74 };

struct nd_archive_reader {
    nd_stream stream;
    nd_stream *packed;
    nd_libarchive library;
    struct archive *archive;
    size_t member_count;
    bool has_crc; /* for us to check */
    uint32_t expected_crc;
    uLong crc;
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
    if (count < 0) {
        fail(reader, error);
        return -1;
    }
    if (reader->has_crc) {
        reader->crc = crc32_z(reader->crc, bytes, (size_t)count);
        if (count == 0 && reader->crc != reader->expected_crc) {
            nd_error_set(error, ND_BAD_FORMAT, "cannot unpack: its CRC is wrong");
            return -1;
        }
    }
    return count;
}

static void close_reader(nd_stream *stream)
{
    nd_archive_reader *reader = (nd_archive_reader *)stream;
    if (reader->archive != NULL) {
        reader->library.read_free(reader->archive);
    }
    free(reader);
}

/* Only what the magic named is enabled: other formats misjudge, and some filters run programs. */
static bool start(nd_archive_reader *reader, const nd_packing *packing)
{
    const nd_libarchive *library = &reader->library;
    reader->archive = library->read_new();
    if (reader->archive == NULL) {
        return false;
    }
    nd_span enablers = nd_span_of_text(packing->enablers);
    for (nd_span word; nd_text_next_word(&enablers, "", &word);) {
        char name[FUNCTION_NAME_SIZE];
        snprintf(name, sizeof name, "archive_read_support_%.*s", (int)word.size,
                 (const char *)word.data);
        if (!nd_libarchive_call(library, name, reader->archive)) {
            return false;
        }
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
    if (packing->kind == ND_PACKING_FOREIGN) {
        nd_error_set(error, ND_UNSUPPORTED, "%s archives are not opened; unpack it first",
                     packing->name);
        return NULL;
    }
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

typedef struct header {
    nd_archive_reader *reader;
    struct archive_entry *entry;
    const char *name; /* may be NULL */
    int result;
} header;

static bool read_header(void *context)
{
    header *header = context;
    const nd_libarchive *library = &header->reader->library;
    header->result = library->read_next_header(header->reader->archive, &header->entry);
    bool has_entry = header->result == ARCHIVE_OK || header->result == ARCHIVE_WARN;
    header->name = has_entry ? library->entry_pathname(header->entry) : NULL;
    return has_entry;
}

/*
 * libarchive neither checks the CRC of what an old RAR holds uncompressed, nor tells it. It has
 * just read the header, which is therefore the one that ends where it stands.
 */
static bool find_rar_crc(nd_archive_reader *reader, nd_error *error)
{
    nd_stream *packed = reader->packed;
    int64_t end = reader->library.filter_bytes(reader->archive, 0);
    size_t size = end < RAR_MOST_SIZE ? (size_t)end : RAR_MOST_SIZE;
    int64_t position = packed->seek(packed, 0, SEEK_CUR);
    nd_buffer before = {0};
    packed->seek(packed, end - (int64_t)size, SEEK_SET);
    bool done = nd_stream_read_to(packed, size, &before, error);
    packed->seek(packed, position, SEEK_SET);
    for (size_t back = RAR_LEAST_SIZE; !reader->has_crc && back <= before.size; back++) {
        const uint8_t *header = before.data + before.size - back;
        reader->has_crc =
            header[RAR_TYPE] == RAR_TYPE_FILE && nd_get_le16(header + RAR_SIZE) == back;
        reader->expected_crc = nd_get_le32(header + RAR_CRC);
    }
    nd_buffer_free(&before);
    return done;
}

static bool describe(nd_archive_reader *reader, const header *header, nd_member *member,
                     nd_error *error)
{
    const nd_libarchive *library = &reader->library;
    const char *stored = header->name == NULL ? "" : header->name;
    while (stored[0] == '/' || strncmp(stored, "./", 2) == 0) {
        stored++;
    }
    member->is_file = library->entry_filetype(header->entry) == AE_IFREG;
    member->size = library->entry_size(header->entry);
    member->date = nd_date_from_time(library->entry_mtime(header->entry));
    member->name.size = 0;
    reader->member_count++;
    reader->has_crc = false;
    reader->crc = 0;
    if (library->format(reader->archive) == ARCHIVE_FORMAT_RAR && !find_rar_crc(reader, error)) {
        return false;
    }
    if (stored[0] == '\0') {
        nd_buffer_printf(&member->name, "member-%zu", reader->member_count);
    }
    return nd_code_page_decode(nd_span_of_text(stored), &member->name, error) &&
           nd_buffer_check(&member->name, error);
}

bool nd_archive_next(nd_archive_reader *reader, nd_member *member, nd_error *error)
{
    header header = {.reader = reader};
    bool has_entry = nd_system_in_utf8(read_header, &header);
    member->is_past_end = header.result == ARCHIVE_EOF;
    return has_entry ? describe(reader, &header, member, error)
                     : member->is_past_end || fail(reader, error);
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
