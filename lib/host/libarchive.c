#include "host/libarchive.h"

#include "base/bytes.h"

#include <dlfcn.h>

#define FUNCTION(member) "archive_" #member, offsetof(nd_libarchive, member)

static const struct {
    const char *name;
    size_t offset;
} functions[] = {
    {FUNCTION(error_string)},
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

/* C has no cast from dlsym's result to a function pointer; POSIX promises the same bytes. */
static bool find_function(void *handle, const char *name, void *pointer)
{
    void *address = dlsym(handle, name);
    memcpy(pointer, &address, sizeof address);
    return address != NULL;
}

bool nd_libarchive_load(nd_libarchive *library, nd_error *error)
{
    /* NODELETE keeps it in memory, so that a walk through many archives loads it once. */
    *library = (nd_libarchive){.handle = dlopen(ND_LIBARCHIVE, RTLD_LAZY | RTLD_NODELETE)};
    bool found = library->handle != NULL;
    for (size_t i = 0; found && i < ND_COUNT(functions); i++) {
        found = find_function(library->handle, functions[i].name,
                              (char *)library + functions[i].offset);
    }
    if (!found) {
        nd_error_set(error, ND_SYSTEM, "archives need libarchive: %s", dlerror());
        nd_libarchive_unload(library);
        return false;
    }
    library->utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    return true;
}

void nd_libarchive_unload(nd_libarchive *library)
{
    if (library->utf8 != (locale_t)0) {
        freelocale(library->utf8);
    }
    if (library->handle != NULL) {
        dlclose(library->handle);
    }
    *library = (nd_libarchive){0};
}

bool nd_libarchive_call(const nd_libarchive *library, const char *name, struct archive *archive)
{
    int (*function)(struct archive *) = NULL;
    return find_function(library->handle, name, &function) && function(archive) == ARCHIVE_OK;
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
