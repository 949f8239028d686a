#include "host/archive_writer.h"

#include "host/libarchive.h"
#include "host/system.h"

#include <stdlib.h>

enum { FILE_MODE = AE_IFREG | 0644, FOLDER_MODE = AE_IFDIR | 0755 };

struct nd_archive_writer {
    nd_libarchive library;
    struct archive *archive;
};

static la_ssize_t collect(struct archive *archive, void *context, const void *block, size_t size)
{
    (void)archive;
    nd_buffer *bytes = context;
    nd_buffer_append(bytes, block, size);
    return bytes->failed ? -1 : (la_ssize_t)size;
}

static bool fail(const nd_archive_writer *writer, nd_error *error)
{
    nd_libarchive_blame(&writer->library, writer->archive, "cannot pack", error);
    return false;
}

/* Otherwise a zip from Windows would not say that its names are UTF-8. */
static bool declare_utf8(void *context)
{
    const nd_archive_writer *writer = context;
    return writer->library.write_set_options(writer->archive, "zip:hdrcharset=UTF-8") == ARCHIVE_OK;
}

static bool start(nd_archive_writer *writer, const char *path, nd_buffer *bytes, nd_error *error)
{
    const nd_libarchive *library = &writer->library;
    writer->archive = library->write_new();
    if (writer->archive == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    if (library->write_set_format_filter_by_ext(writer->archive, path) != ARCHIVE_OK) {
        return ND_FAIL(error, ND_INVALID,
                       "the name must end in .zip, .7z, .tar, .tar.gz, .tar.bz2 or .tar.xz");
    }
    /* No padding, and no time of day in a gzip header; other formats decline the options. */
    library->write_set_bytes_in_last_block(writer->archive, 1);
    library->write_set_options(writer->archive, "gzip:!timestamp");
    nd_system_in_utf8(declare_utf8, writer);
    return library->write_open(writer->archive, bytes, NULL, collect, NULL) == ARCHIVE_OK ||
           fail(writer, error);
}

nd_archive_writer *nd_archive_create(const char *path, nd_buffer *bytes, nd_error *error)
{
    nd_archive_writer *writer = calloc(1, sizeof *writer);
    if (writer == NULL) {
        (void)ND_FAIL_MEMORY(error);
        return NULL;
    }
    if (!nd_libarchive_load(&writer->library, error) || !start(writer, path, bytes, error)) {
        nd_archive_writer_free(writer);
        return NULL;
    }
    return writer;
}

typedef struct header {
    nd_archive_writer *writer;
    struct archive_entry *entry;
    const char *name;
} header;

static bool write_header(void *context)
{
    const header *header = context;
    const nd_libarchive *library = &header->writer->library;
    library->entry_set_pathname(header->entry, header->name);
    return library->write_header(header->writer->archive, header->entry) >= ARCHIVE_WARN;
}

bool nd_archive_add(nd_archive_writer *writer, const char *name, nd_span contents, time_t changed,
                    nd_error *error)
{
    const nd_libarchive *library = &writer->library;
    struct archive_entry *entry = library->entry_new();
    if (entry == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    library->entry_set_mode(entry, name[strlen(name) - 1] == '/' ? FOLDER_MODE : FILE_MODE);
    library->entry_set_size(entry, (la_int64_t)contents.size);
    library->entry_set_mtime(entry, changed, 0);
    bool done =
        nd_system_in_utf8(write_header, &(header){writer, entry, name}) &&
        (contents.size == 0 || library->write_data(writer->archive, contents.data, contents.size) ==
                                   (la_ssize_t)contents.size);
    library->entry_free(entry);
    return done || fail(writer, error);
}

bool nd_archive_finish(nd_archive_writer *writer, nd_error *error)
{
    return writer->library.write_close(writer->archive) == ARCHIVE_OK || fail(writer, error);
}

void nd_archive_writer_free(nd_archive_writer *writer)
{
    if (writer->archive != NULL) {
        writer->library.write_free(writer->archive);
    }
    free(writer);
}
