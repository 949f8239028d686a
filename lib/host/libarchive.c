#include "host/libarchive.h"

#include "host/system.h"

#define FUNCTION(member) "archive_" #member, offsetof(nd_libarchive, member)

static const struct {
    const char *name;
    size_t offset;
} functions[] = {
    {FUNCTION(error_string)},
    {FUNCTION(format)},
    {FUNCTION(filter_bytes)},
    {FUNCTION(read_new)},
    {FUNCTION(read_support_format_raw)},
    {FUNCTION(read_set_seek_callback)},
    {FUNCTION(read_open)},
    {FUNCTION(read_next_header)},
    {FUNCTION(read_data)},
    {FUNCTION(read_free)},
    {FUNCTION(write_new)},
    {FUNCTION(write_set_format_filter_by_ext)},
    {FUNCTION(write_set_bytes_in_last_block)},
    {FUNCTION(write_set_options)},
    {FUNCTION(write_open)},
    {FUNCTION(write_header)},
    {FUNCTION(write_data)},
    {FUNCTION(write_close)},
    {FUNCTION(write_free)},
    {FUNCTION(entry_new)},
    {FUNCTION(entry_free)},
    {FUNCTION(entry_pathname)},
    {FUNCTION(entry_filetype)},
    {FUNCTION(entry_size)},
    {FUNCTION(entry_mtime)},
    {FUNCTION(entry_set_pathname)},
    {FUNCTION(entry_set_mode)},
    {FUNCTION(entry_set_size)},
    {FUNCTION(entry_set_mtime)},
};

bool nd_libarchive_load(nd_libarchive *library, nd_error *error)
{
    *library = (nd_libarchive){.handle = nd_system_load(ND_LIBARCHIVE, error)};
    if (library->handle == NULL) {
        return ND_FAIL_IN(error, "archives need libarchive");
    }
    for (size_t i = 0; i < ND_COUNT(functions); i++) {
        if (!nd_system_find(library->handle, functions[i].name,
                            (char *)library + functions[i].offset)) {
            return ND_FAIL(error, ND_SYSTEM, "archives need a libarchive that has %s",
                           functions[i].name);
        }
    }
    return true;
}

bool nd_libarchive_call(const nd_libarchive *library, const char *name, struct archive *archive)
{
    int (*function)(struct archive *) = NULL;
    return nd_system_find(library->handle, name, &function) && function(archive) == ARCHIVE_OK;
}

void nd_libarchive_blame(const nd_libarchive *library, struct archive *archive, const char *what,
                         nd_error *error)
{
    const char *reason = archive == NULL ? "out of memory" : library->error_string(archive);
    if (reason == NULL) {
        reason = "damaged or cut short";
    }
    nd_error_set(error, ND_BAD_FORMAT, "%s: %.*s", what, (int)strcspn(reason, "\n"), reason);
}
