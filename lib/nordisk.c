/* The public interface: a thin, stable face on lib/image. All else is hidden from the linker. */
#pragma GCC visibility push(default)
#include "nordisk.h"
#pragma GCC visibility pop

#include "host/diskdefs.h"
#include "host/image.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct listed_file {
    char path[ND_SHOWN_PATH_SIZE];
    size_t size;
} listed_file;

struct nordisk_image {
    nd_image image;
    nd_diskdefs *diskdefs;
    bool is_writable;
    char label[ND_SHOWN_PATH_SIZE];
    listed_file *files;
    size_t file_count;
};

/* Passes `done` on, and with it the cause of a failure. */
static bool tell(bool done, const nd_error *cause, nordisk_error *error)
{
    static const int codes[] = {
        [ND_NOT_FOUND] = NORDISK_NOT_FOUND, [ND_EXISTS] = NORDISK_EXISTS,
        [ND_FULL] = NORDISK_FULL,           [ND_DAMAGED] = NORDISK_DAMAGED,
        [ND_READ_ONLY] = NORDISK_READ_ONLY,
    };
    if (!done && error != NULL) {
        bool has_code = cause->status < ND_COUNT(codes) && codes[cause->status] != 0;
        error->code = has_code ? codes[cause->status] : NORDISK_FAILED;
        snprintf(error->message, sizeof error->message, "%s", cause->message);
    }
    return done;
}

static bool take_stock(nordisk_image *image, nd_error *error)
{
    const nd_volume *volume = &image->image.volume;
    nd_volume_info info = {0};
    volume->type.filesystem->describe(volume, &info);
    nd_charset_show_name(volume->charset, info.label, image->label, sizeof image->label);

    nd_entry_list list = {0};
    bool done = volume->type.filesystem->list(volume, &list, NULL, error);
    free(image->files);
    image->file_count = 0;
    image->files = calloc(list.count + 1, sizeof *image->files);
    done = done && (image->files != NULL || ND_FAIL_MEMORY(error));
    for (size_t i = 0; done && i < list.count; i++) {
        if (!list.entries[i].is_folder) {
            listed_file *file = &image->files[image->file_count++];
            nd_entry_show(&list.entries[i], volume->charset, file->path);
            file->size = list.entries[i].size;
        }
    }
    nd_entry_list_free(&list);
    return done;
}

static nordisk_image *start(bool is_writable, nd_error *error)
{
    nordisk_image *image = calloc(1, sizeof *image);
    if (image == NULL) {
        (void)ND_FAIL_MEMORY(error);
        return NULL;
    }
    image->is_writable = is_writable;
    image->diskdefs = nd_diskdefs_load(NULL, error);
    if (image->diskdefs == NULL) {
        free(image);
        return NULL;
    }
    return image;
}

static nordisk_image *finish(nordisk_image *image, bool done, nd_error *cause, nordisk_error *error)
{
    if (tell(done && take_stock(image, cause), cause, error)) {
        return image;
    }
    nordisk_close(image);
    return NULL;
}

const char *nordisk_version(void)
{
    return ND_VERSION;
}

nordisk_image *nordisk_open(const char *path, const char *type, unsigned flags,
                            nordisk_error *error)
{
    nd_error cause;
    nordisk_image *image = start((flags & NORDISK_WRITE) != 0, &cause);
    nd_image_options options = {
        .hints = {.type = type, .diskdefs = image == NULL ? NULL : image->diskdefs},
        .access = (flags & NORDISK_WRITE) != 0 ? ND_ACCESS_WRITE : ND_ACCESS_READ,
    };
    return finish(image, image != NULL && nd_image_open(&image->image, path, &options, &cause),
                  &cause, error);
}

nordisk_image *nordisk_format(const char *path, const char *type, nordisk_error *error)
{
    nd_error cause;
    nd_type found;
    nordisk_image *image = start(true, &cause);
    bool done = image != NULL &&
                (type != NULL || ND_FAIL(&cause, ND_INVALID, "a new disk needs a type")) &&
                nd_type_find(type, &(nd_hints){.diskdefs = image->diskdefs}, &found, &cause) &&
                nd_image_create(&image->image, path, &found, &cause);
    return finish(image, done, &cause, error);
}

static bool check_writable(const nordisk_image *image, nd_error *error)
{
    return image->is_writable ||
           ND_FAIL(error, ND_READ_ONLY, "%s: not open for changing", image->image.source.path);
}

bool nordisk_save(nordisk_image *image, unsigned flags, nordisk_error *error)
{
    nd_error cause;
    bool done = check_writable(image, &cause) &&
                nd_image_save(&image->image, (flags & NORDISK_REPLACE) != 0, &cause);
    /* The lock was on the file that has now been replaced. */
    image->is_writable = image->is_writable && !done;
    return tell(done, &cause, error);
}

void nordisk_close(nordisk_image *image)
{
    if (image != NULL) {
        nd_image_close(&image->image);
        nd_diskdefs_free(image->diskdefs);
        free(image->files);
        free(image);
    }
}

const char *nordisk_type(const nordisk_image *image)
{
    return image->image.volume.type.name;
}

const char *nordisk_label(const nordisk_image *image)
{
    return image->label;
}

size_t nordisk_file_count(const nordisk_image *image)
{
    return image->file_count;
}

const char *nordisk_file_path(const nordisk_image *image, size_t position)
{
    return position < image->file_count ? image->files[position].path : NULL;
}

size_t nordisk_file_size(const nordisk_image *image, size_t position)
{
    return position < image->file_count ? image->files[position].size : 0;
}

bool nordisk_check(const nordisk_image *image, nordisk_error *error)
{
    nd_error cause;
    return tell(nd_image_is_sound(&image->image, &cause), &cause, error);
}

void *nordisk_read(const nordisk_image *image, const char *path, unsigned flags, size_t *size,
                   nordisk_error *error)
{
    const nd_volume *volume = &image->image.volume;
    nd_error cause;
    nd_entry entry;
    nd_buffer bytes = {0};
    bool done = nd_volume_find(volume, path, &entry, &cause) &&
                (!entry.is_folder || ND_FAIL(&cause, ND_INVALID, "%s: is a folder", path)) &&
                ((flags & NORDISK_TEXT) != 0
                     ? nd_volume_read_text(volume, &entry, &bytes, &cause)
                     : volume->type.filesystem->read(volume, &entry, &bytes, &cause));
    *size = done ? bytes.size : 0;
    nd_buffer_append_byte(&bytes, '\0');
    if (!tell(done && nd_buffer_check(&bytes, &cause), &cause, error)) {
        nd_buffer_free(&bytes);
    }
    return bytes.data;
}

/* The new file may not fit once the old one is gone, so it is tried on a copy of the disk first. */
static bool replace_file(nd_volume *volume, const nd_entry *model, nd_span bytes, nd_error *error)
{
    const nd_filesystem *filesystem = volume->type.filesystem;
    nd_entry old;
    nd_disk disk = {0};
    nd_volume rehearsal = {0};
    bool done = nd_volume_find_twin(volume, model, &old, error) &&
                nd_disk_copy(volume->view.disk, &disk, error) &&
                nd_volume_mount(&rehearsal, &disk, &volume->type, error) &&
                filesystem->remove(&rehearsal, &old, error) &&
                filesystem->create(&rehearsal, model, bytes, error) &&
                filesystem->remove(volume, &old, error) &&
                filesystem->create(volume, model, bytes, error);
    nd_volume_unmount(&rehearsal);
    nd_disk_free(&disk);
    return done;
}

bool nordisk_write(nordisk_image *image, const char *path, const void *bytes, size_t size,
                   unsigned flags, nordisk_error *error)
{
    nd_volume *volume = &image->image.volume;
    nd_error cause;
    nd_entry model = {.date = volume->today};
    nd_span stored = {size == 0 ? (const void *)"" : bytes, size};
    nd_buffer text = {0};
    bool done = check_writable(image, &cause) && nd_volume_name(volume, path, &model, &cause);
    if (done && (flags & NORDISK_TEXT) != 0) {
        done = nd_volume_encode_text(volume, stored, &text, &cause);
        stored = nd_buffer_span(&text);
    }
    done = done &&
           (volume->type.filesystem->create(volume, &model, stored, &cause) ||
            (cause.status == ND_EXISTS && (flags & NORDISK_REPLACE) != 0 &&
             replace_file(volume, &model, stored, &cause))) &&
           take_stock(image, &cause);
    nd_buffer_free(&text);
    return tell(done, &cause, error);
}

bool nordisk_remove(nordisk_image *image, const char *path, nordisk_error *error)
{
    nd_volume *volume = &image->image.volume;
    nd_error cause;
    nd_entry entry;
    return tell(check_writable(image, &cause) && nd_volume_find(volume, path, &entry, &cause) &&
                    volume->type.filesystem->remove(volume, &entry, &cause) &&
                    take_stock(image, &cause),
                &cause, error);
}
