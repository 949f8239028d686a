#include "host/image.h"

#include "host/clock.h"
#include "host/file.h"
#include "ops/inner.h"

enum { MOST_BACKUPS = 100 };

static bool is_image(const nd_source *source, const void *hints)
{
    return nd_image_is_likely(source, hints);
}

/* Every page of a capture would be touched, and stay in memory. */
static bool map_source(const char *path, nd_source *source)
{
    if (nd_source_map(path, source) && nd_container_detect_parts(source) == NULL) {
        return true;
    }
    nd_source_free(source);
    return false;
}

/* The longest start of the path that leads to bytes, and how long that is. */
static bool find_outer(const char *path, const nd_hints *hints, nd_source *source, size_t *length)
{
    nd_error error = {.status = ND_NOT_FOUND};
    nd_buffer start = {0};
    bool is_found = false;
    for (size_t end = strlen(path); !is_found && error.status == ND_NOT_FOUND && end-- > 1;) {
        if (path[end] == '/') {
            start.size = 0;
            nd_buffer_append(&start, path, end);
            is_found =
                nd_source_find_image(nd_buffer_text(&start), is_image, hints, source, &error);
            *length = end;
        }
    }
    /* An archive that stands for its only image is not meant here. */
    if (is_found && strcmp(source->path, nd_buffer_text(&start)) != 0) {
        nd_source_free(source);
        is_found = false;
    }
    nd_buffer_free(&start);
    return is_found;
}

bool nd_image_open_holder(nd_image *image, const char *path, const nd_image_options *options,
                          nd_entry *entry, nd_error *error)
{
    nd_source source;
    size_t length = 0;
    nd_image_options outer = *options;
    outer.access = ND_ACCESS_READ_FILES;
    *image = (nd_image){0};
    return find_outer(path, &options->hints, &source, &length) &&
           nd_image_open_source(image, &source, &outer, error) &&
           nd_image_follow(image, path + length + 1, &outer, entry, error);
}

bool nd_image_open(nd_image *image, const char *path, const nd_image_options *options,
                   nd_error *error)
{
    *image = (nd_image){0};
    bool writes = nd_access_writes(options->access);
    nd_lock lock = {0};
    if (writes && !nd_host_lock_file(path, &lock, error)) {
        return false;
    }
    nd_source source;
    nd_image_options timed = *options;
    timed.clock = nd_date_now;
    bool is_found = (options->may_map && !writes && map_source(path, &source)) ||
                    nd_source_find_image(path, is_image, &options->hints, &source, error);
    if (!is_found && error->status == ND_NOT_FOUND) {
        nd_entry entry;
        nd_lock_release(&lock);
        return nd_image_open_holder(image, path, &timed, &entry, error) &&
               nd_image_enter(image, &entry, &timed, error);
    }
    if (!is_found || !nd_image_open_source(image, &source, &timed, error)) {
        nd_lock_release(&lock);
        return false;
    }
    image->lock = lock;
    return true;
}

bool nd_image_create(nd_image *image, const char *path, const nd_type *type, nd_error *error)
{
    return nd_image_format(image, path, type, nd_date_now, error);
}

/* Whoever asks for that most likely means one slice, and would lose all the others. */
static bool spare_card(const char *path, size_t new_size, nd_error *error)
{
    int64_t size = nd_host_examine(path).size;
    if (size <= (int64_t)new_size) {
        return true;
    }
    nd_cpm_slice slices[ND_CPM_MOST_SLICES];
    nd_input old =
        nd_host_input(path, size < ND_MOST_INPUT_BYTES ? (size_t)size : ND_MOST_INPUT_BYTES);
    return nd_cpm_find_slices(&old, slices, ND_COUNT(slices)) <= 1 ||
           ND_FAIL(error, ND_READ_ONLY,
                   "%s: a card image is not replaced by one disk; copy the files to a slice, or "
                   "remove the card image first",
                   path);
}

bool nd_image_replace(const char *path, nd_span bytes, bool replace, nd_error *error)
{
    nd_lock lock = {0};
    bool done = (!replace ||
                 (nd_host_lock_file(path, &lock, error) && spare_card(path, bytes.size, error))) &&
                nd_host_write(path, bytes, replace, error);
    nd_lock_release(&lock);
    return done;
}

/* The image's file, with these bytes for its disk. */
static nd_new_file file_with(const nd_image *image, nd_span bytes)
{
    const nd_card *card = &image->card;
    return (nd_new_file){
        .bytes = bytes,
        .around = card->whole,
        .offset = card->open == NULL ? 0 : card->open->offset,
    };
}

static bool write_changes(nd_image *image, nd_span bytes, bool replace, nd_error *error)
{
    const char *path = image->source.path;
    if (nd_span_equal(bytes, nd_buffer_span(&image->source.bytes))) {
        return true;
    }
    const nd_cpm_slice *slice = image->card.open;
    if (slice != NULL && (bytes.size != slice->size || !nd_lock_is_held(&image->lock))) {
        return ND_FAIL(error, ND_UNSUPPORTED,
                       "%s: the disk does not fit its slice; nothing was written", path);
    }
    if (!nd_lock_is_held(&image->lock)) {
        return nd_image_replace(path, bytes, replace || !image->is_new, error);
    }
    nd_new_file file = file_with(image, bytes);
    file.replaces = true;
    file.lock = &image->lock;
    return nd_host_write_file(path, &file, error);
}

bool nd_image_save(nd_image *image, bool replace, nd_error *error)
{
    if (!image->is_new && !image->disk.changed) {
        return true;
    }
    nd_buffer bytes = {0};
    bool done = nd_image_store(image, &bytes, error) &&
                write_changes(image, nd_buffer_span(&bytes), replace, error);
    if (done) {
        nd_image_mark_saved(image, &bytes);
    }
    nd_buffer_free(&bytes);
    return done;
}

bool nd_image_back_up(const nd_image *image, nd_buffer *backup, nd_error *error)
{
    nd_new_file file = file_with(image, nd_buffer_span(&image->source.bytes));
    file.like = image->source.path;
    for (unsigned number = 1; number <= MOST_BACKUPS; number++) {
        backup->size = 0;
        nd_buffer_printf(backup, "%s.bak%.0u", image->source.path, number == 1 ? 0 : number);
        if (nd_host_write_file(nd_buffer_text(backup), &file, error)) {
            return true;
        }
        if (error->status != ND_EXISTS) {
            break;
        }
    }
    return false;
}
