#include "ops/inner.h"

#include "content/library.h"

static bool take_out(const nd_image *image, const nd_entry *entry, nd_source *source,
                     nd_error *damage, nd_error *error)
{
    char shown[ND_SHOWN_PATH_SIZE];
    nd_buffer path = {0};
    nd_buffer_printf(&path, "%s/%s", image->source.path,
                     nd_entry_show(entry, image->volume.charset, shown));
    nd_buffer_append_byte(&path, '\0');
    *source = (nd_source){.path = (char *)path.data, .packed = true, .date = entry->date};
    if (path.failed) {
        return ND_FAIL_MEMORY(error);
    }
    if (entry->is_folder) {
        return ND_FAIL(error, ND_INVALID, "%s: is a folder", source->path);
    }
    if (image->volume.type.filesystem->read(&image->volume, entry, &source->bytes, damage)) {
        (void)nd_report_check(&image->report, damage);
        return true;
    }
    *error = *damage;
    return (damage->status == ND_DAMAGED && source->bytes.size > 0) ||
           ND_FAIL_IN(error, "%s", source->path);
}

bool nd_image_enter(nd_image *image, const nd_entry *entry, const nd_image_options *options,
                    nd_error *error)
{
    nd_source source;
    nd_error damage = {0};
    nd_charset charset = image->volume.charset;
    nd_image_options inner = *options;
    /* A type that was given is meant for the first disk on the way. */
    inner.hints.type = nd_volume_is_library(&image->volume) ? options->hints.type : NULL;
    bool done = take_out(image, entry, &source, &damage, error);
    nd_image_close(image);
    if (!done) {
        nd_source_free(&source);
        return false;
    }
    if (!nd_image_open_source(image, &source, &inner, error)) {
        return false;
    }
    if (nd_volume_is_library(&image->volume)) {
        image->volume.charset = charset;
    }
    if (damage.status != ND_OK) {
        nd_report_add(&image->report, ND_DAMAGE, "bad-holder", NULL, "%s", damage.message);
    }
    return true;
}

/* The shortest start of the path that names a file; its length, or 0. */
static size_t find_holder(const nd_volume *volume, const char *path, nd_entry *entry)
{
    nd_error ignored;
    char start[ND_SHOWN_PATH_SIZE] = {0};
    for (size_t length = 0; path[length] != '\0' && length + 1 < sizeof start; length++) {
        if (path[length] == '/' && length > 0 && nd_volume_find(volume, start, entry, &ignored) &&
            !entry->is_folder) {
            return length;
        }
        start[length] = path[length];
    }
    return 0;
}

bool nd_image_follow(nd_image *image, const char *path, const nd_image_options *options,
                     nd_entry *entry, nd_error *error)
{
    nd_image_options inner = *options;
    inner.access = ND_ACCESS_READ_FILES;
    for (unsigned depth = 0; !nd_volume_find(&image->volume, path, entry, error); depth++) {
        size_t length = find_holder(&image->volume, path, entry);
        if (length > 0 && depth == ND_MOST_NESTING) {
            nd_error_set(error, ND_TOO_LARGE, "packed more than %d times over", ND_MOST_NESTING);
        }
        if (length == 0 || depth == ND_MOST_NESTING) {
            nd_error_prefix(error, "%s", image->source.path);
            nd_image_close(image);
            return false;
        }
        if (!nd_image_enter(image, entry, &inner, error)) {
            return false;
        }
        path += length + 1;
    }
    return true;
}
