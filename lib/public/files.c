/* nordisk.h: listing, reading and changing the files of an image. */
#include "public/face.h"

#include "ops/files.h"

#include <stdlib.h>

_Static_assert((int)NORDISK_WRITE_PROTECTED == ND_WRITE_PROTECTED &&
                   (int)NORDISK_DELETE_PROTECTED == ND_DELETE_PROTECTED &&
                   (int)NORDISK_READ_PROTECTED == ND_READ_PROTECTED &&
                   (int)NORDISK_HIDDEN == ND_HIDDEN && (int)NORDISK_ARCHIVED == ND_ARCHIVED,
               "attributes pass through as they are");

void nd_public_drop_stock(nd_public_stock *stock)
{
    nd_index_free(&stock->index);
    nd_buffer_free(&stock->last_bytes);
    free(stock->items);
    *stock = (nd_public_stock){0};
}

static size_t add_items(const nd_index *index, bool folders, nd_public_item *items)
{
    size_t count = 0;
    for (size_t i = 0; i < index->list.count; i++) {
        const nd_entry *entry = &index->list.entries[i];
        if (entry->is_folder == folders) {
            items[count].entry = entry;
            nd_entry_show(entry, index->volume->charset, items[count++].path);
        }
    }
    return count;
}

bool nd_public_take_stock(const nordisk_image *image, nd_error *error)
{
    nd_public_stock *stock = image->stock;
    if (stock->items != NULL) {
        return true;
    }
    nd_index_free(&stock->index);
    if (!nd_volume_index(&image->image.volume, &stock->index, NULL, error)) {
        return false;
    }
    stock->items = calloc(stock->index.list.count + 1, sizeof *stock->items);
    if (stock->items == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    stock->file_count = add_items(&stock->index, false, stock->items);
    stock->folder_count = add_items(&stock->index, true, stock->items + stock->file_count);
    return true;
}

/* Empty if memory ran out. */
static const nd_public_stock *stock_of(const nordisk_image *image)
{
    nd_error ignored;
    nd_public_take_stock(image, &ignored);
    return image->stock;
}

size_t nordisk_file_count(const nordisk_image *image)
{
    return stock_of(image)->file_count;
}

static const nd_entry *entry_at(const nordisk_image *image, size_t position)
{
    static const nd_entry none;
    return position < nordisk_file_count(image) ? image->stock->items[position].entry : &none;
}

const char *nordisk_file_path(const nordisk_image *image, size_t position)
{
    return position < nordisk_file_count(image) ? image->stock->items[position].path : NULL;
}

size_t nordisk_file_size(const nordisk_image *image, size_t position)
{
    return entry_at(image, position)->size;
}

unsigned nordisk_file_attributes(const nordisk_image *image, size_t position)
{
    return entry_at(image, position)->attributes;
}

bool nordisk_file_date(const nordisk_image *image, size_t position, nordisk_date *date)
{
    nd_date own = entry_at(image, position)->date;
    if (!nd_date_is_valid(own)) {
        return false;
    }
    *date = (nordisk_date){own.year, own.month, own.day, own.has_time, own.hour, own.minute};
    return true;
}

const char *nordisk_folder_path(const nordisk_image *image, size_t position)
{
    const nd_public_stock *stock = stock_of(image);
    return position < stock->folder_count ? stock->items[stock->file_count + position].path : NULL;
}

/* NULL on failure. */
static const nd_entry *find(const nordisk_image *image, const char *path, nd_error *error)
{
    return nd_public_take_stock(image, error)
               ? nd_index_find_path(&image->stock->index, path, error)
               : NULL;
}

static bool read_file(const nordisk_image *image, const nd_entry *entry, unsigned flags,
                      nd_buffer *bytes, nd_error *error)
{
    const nd_volume *volume = &image->image.volume;
    if (entry->is_folder) {
        nd_error_set(error, ND_INVALID, "is a folder");
        return nd_file_blame(volume, entry, error);
    }
    nd_report report = {0};
    bool done = nd_file_read(volume, entry, (flags & NORDISK_TEXT) != 0 ? ND_FILE_TEXT : 0, bytes,
                             &report, error);
    if (done && report.count > 0) {
        done = ND_FAIL(error, ND_BAD_FORMAT, "%s: is not text", report.findings[0].file);
    }
    nd_report_free(&report);
    return done;
}

void *nordisk_read(const nordisk_image *image, const char *path, unsigned flags, size_t *size,
                   nordisk_error *error)
{
    nd_error cause;
    nd_buffer bytes = {0};
    const nd_entry *entry = find(image, path, &cause);
    bool done = entry != NULL && read_file(image, entry, flags, &bytes, &cause);
    return nd_public_give(done, &bytes, size, &cause, error);
}

bool nordisk_read_range(nordisk_image *image, const char *path, size_t offset, void *bytes,
                        size_t *size, nordisk_error *error)
{
    nd_error cause;
    nd_public_stock *stock = image->stock;
    const nd_entry *entry = find(image, path, &cause);
    if (entry != NULL && entry != stock->last_read) {
        nd_buffer_free(&stock->last_bytes);
        entry = read_file(image, entry, 0, &stock->last_bytes, &cause) ? entry : NULL;
        stock->last_read = entry;
    }
    size_t rest = stock->last_bytes.size - nd_min(offset, stock->last_bytes.size);
    *size = entry == NULL ? 0 : nd_min(*size, rest);
    if (*size > 0) {
        memcpy(bytes, stock->last_bytes.data + offset, *size);
    }
    return nd_public_tell(entry != NULL, &cause, error);
}

/* The findings of a change take the place of the earlier ones. */
static bool begin_change(nordisk_image *image, nd_error *error)
{
    nd_report_free(&image->findings);
    return nd_public_check_writable(image, error);
}

/* For a change to what is there. NULL on failure. */
static const nd_entry *begin_with(nordisk_image *image, const char *path, nd_error *error)
{
    return begin_change(image, error) ? find(image, path, error) : NULL;
}

static bool end_change(nordisk_image *image, bool done, const nd_error *cause, nordisk_error *error)
{
    if (done) {
        nd_public_drop_stock(image->stock);
    }
    return nd_public_tell(done, cause, error);
}

bool nordisk_set_date(nordisk_image *image, const nordisk_date *date, nordisk_error *error)
{
    nd_error cause;
    nd_date own = {date->year, date->month, date->day, date->has_time, date->hour, date->minute};
    if (!nd_date_is_valid(own)) {
        return nd_public_tell(ND_FAIL(&cause, ND_INVALID, "there is no such date"), &cause, error);
    }
    image->image.volume.today = own;
    return true;
}

bool nordisk_write(nordisk_image *image, const char *path, const void *bytes, size_t size,
                   unsigned flags, nordisk_error *error)
{
    nd_error cause;
    nd_volume *volume = &image->image.volume;
    nd_entry model = {.date = volume->today};
    nd_span given = {size == 0 ? (const void *)"" : bytes, size};
    unsigned own_flags = ((flags & NORDISK_REPLACE) != 0 ? ND_FILE_FORCE : 0U) |
                         ((flags & NORDISK_TEXT) != 0 ? ND_FILE_TEXT : 0U);
    bool done = begin_change(image, &cause) && nd_volume_name(volume, path, &model, &cause) &&
                nd_file_write(volume, &model, given, own_flags, &image->findings, &cause);
    return end_change(image, done, &cause, error);
}

bool nordisk_remove(nordisk_image *image, const char *path, nordisk_error *error)
{
    nd_error cause;
    const nd_entry *entry = begin_with(image, path, &cause);
    bool done = entry != NULL && nd_file_remove(&image->image.volume, entry, ND_FILE_FORCE, &cause);
    return end_change(image, done, &cause, error);
}

bool nordisk_rename(nordisk_image *image, const char *path, const char *new_path, unsigned flags,
                    nordisk_error *error)
{
    nd_error cause;
    nd_volume *volume = &image->image.volume;
    const nd_entry *found = begin_with(image, path, &cause);
    if (found == NULL) {
        return nd_public_tell(false, &cause, error);
    }
    nd_entry target = *found;
    target.folder[0] = '\0';
    nd_entry unprotected = *found;
    unprotected.attributes = 0;
    bool done =
        nd_volume_name(volume, new_path, &target, &cause) &&
        nd_file_move(volume, &unprotected, &target,
                     (flags & NORDISK_REPLACE) != 0 ? ND_FILE_FORCE : 0, &image->findings, &cause);
    return end_change(image, done, &cause, error);
}

bool nordisk_set_attributes(nordisk_image *image, const char *path, unsigned attributes,
                            nordisk_error *error)
{
    nd_error cause;
    const nd_entry *entry = begin_with(image, path, &cause);
    bool done =
        entry != NULL && nd_file_set_attributes(&image->image.volume, entry, attributes, &cause);
    return end_change(image, done, &cause, error);
}

bool nordisk_make_folder(nordisk_image *image, const char *path, nordisk_error *error)
{
    nd_error cause;
    bool done = begin_change(image, &cause) &&
                nd_file_make_folder(&image->image.volume, path, &image->findings, &cause);
    return end_change(image, done, &cause, error);
}
