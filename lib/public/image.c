/* nordisk.h: opening, checking, saving and closing an image. */
#include "public/face.h"

#include "host/clock.h"
#include "host/diskdefs.h"
#include "ops/upkeep.h"

#include <stdio.h>
#include <stdlib.h>

bool nd_public_tell(bool done, const nd_error *cause, nordisk_error *error)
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

void *nd_public_give(bool done, nd_buffer *bytes, size_t *size, nd_error *cause,
                     nordisk_error *error)
{
    nd_buffer_append_byte(bytes, '\0');
    if (!nd_public_tell(done && nd_buffer_check(bytes, cause), cause, error)) {
        nd_buffer_free(bytes);
        *size = 0;
        return NULL;
    }
    *size = bytes->size - 1;
    return bytes->data;
}

bool nd_public_check_writable(const nordisk_image *image, nd_error *error)
{
    return image->is_writable ||
           ND_FAIL(error, ND_READ_ONLY, "%s: not open for changing", image->image.source.path);
}

const char *nordisk_version(void)
{
    return ND_VERSION;
}

void nordisk_free(void *bytes)
{
    free(bytes);
}

/* NULL on failure. Fills in the options for opening. */
static nordisk_image *start(const char *type, unsigned flags, nd_image_options *options,
                            nd_error *error)
{
    nordisk_image *image = calloc(1, sizeof *image);
    nd_public_stock *stock = calloc(1, sizeof *stock);
    nd_diskdefs *diskdefs = nd_diskdefs_load(NULL, error);
    if (image == NULL || stock == NULL || diskdefs == NULL) {
        if (diskdefs != NULL) {
            (void)ND_FAIL_MEMORY(error);
        }
        nd_diskdefs_free(diskdefs);
        free(stock);
        free(image);
        return NULL;
    }
    image->stock = stock;
    image->diskdefs = diskdefs;
    image->is_writable = (flags & NORDISK_WRITE) != 0;
    *options = (nd_image_options){
        .hints = {.type = type, .diskdefs = diskdefs},
        .access = image->is_writable ? ND_ACCESS_WRITE : ND_ACCESS_READ,
        .clock = nd_date_now,
    };
    return image;
}

static nordisk_image *finish(nordisk_image *image, bool done, nd_error *cause, nordisk_error *error)
{
    if (!done || !nd_public_take_stock(image, cause)) {
        nd_public_tell(false, cause, error);
        nordisk_close(image);
        return NULL;
    }
    const nd_volume *volume = &image->image.volume;
    nd_volume_info info = {0};
    volume->type.filesystem->describe(volume, &info);
    nd_charset_show_name(volume->charset, info.label, image->label, sizeof image->label);
    for (size_t i = 0; i < image->image.report.count; i++) {
        const nd_finding *found = &image->image.report.findings[i];
        nd_report_add(&image->findings, found->severity, found->kind, found->file, "%s",
                      found->message);
    }
    return image;
}

nordisk_image *nordisk_open(const char *path, const char *type, unsigned flags,
                            nordisk_error *error)
{
    nd_error cause;
    nd_image_options options;
    nordisk_image *image = start(type, flags, &options, &cause);
    bool done = image != NULL && nd_image_open(&image->image, path, &options, &cause);
    return finish(image, done, &cause, error);
}

nordisk_image *nordisk_open_memory(const void *bytes, size_t size, const char *type, unsigned flags,
                                   nordisk_error *error)
{
    nd_error cause;
    nd_image_options options;
    nordisk_image *image = start(type, flags, &options, &cause);
    if (image == NULL) {
        return finish(NULL, false, &cause, error);
    }
    image->is_in_memory = true;
    bool done =
        nd_image_open_memory(&image->image, "the image", (nd_span){bytes, size}, &options, &cause);
    return finish(image, done, &cause, error);
}

nordisk_image *nordisk_format(const char *path, const char *type, nordisk_error *error)
{
    nd_error cause;
    if (type == NULL) {
        return finish(NULL, ND_FAIL(&cause, ND_INVALID, "a new disk needs a type"), &cause, error);
    }
    nd_type found;
    nd_image_options options;
    nordisk_image *image = start(type, NORDISK_WRITE, &options, &cause);
    bool done = image != NULL && nd_type_find(type, &options.hints, &found, &cause) &&
                nd_image_create(&image->image, path, &found, &cause);
    return finish(image, done, &cause, error);
}

static bool save(nordisk_image *image, unsigned flags, nd_error *error)
{
    if (image->is_in_memory) {
        return ND_FAIL(error, ND_INVALID, "the image came from memory, and has no path");
    }
    if (!nd_public_check_writable(image, error) ||
        !nd_image_save(&image->image, (flags & NORDISK_REPLACE) != 0, error)) {
        return false;
    }
    if ((flags & NORDISK_KEEP_OPEN) == 0) {
        image->is_writable = false;
        nd_lock_release(&image->image.lock);
    }
    return true;
}

bool nordisk_save(nordisk_image *image, unsigned flags, nordisk_error *error)
{
    nd_error cause;
    return nd_public_tell(save(image, flags, &cause), &cause, error);
}

void *nordisk_save_memory(nordisk_image *image, size_t *size, nordisk_error *error)
{
    nd_error cause;
    nd_buffer bytes = {0};
    bool done =
        nd_public_check_writable(image, &cause) && nd_image_store(&image->image, &bytes, &cause);
    return nd_public_give(done, &bytes, size, &cause, error);
}

void nordisk_close(nordisk_image *image)
{
    if (image != NULL) {
        nd_public_drop_stock(image->stock);
        free(image->stock);
        nd_report_free(&image->findings);
        nd_image_close(&image->image);
        nd_diskdefs_free(image->diskdefs);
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

bool nordisk_check(const nordisk_image *image, nordisk_error *error)
{
    nd_error cause;
    return nd_public_tell(nd_image_is_sound(&image->image, &cause), &cause, error);
}

bool nordisk_examine(nordisk_image *image, nordisk_error *error)
{
    nd_error cause;
    nd_report_free(&image->findings);
    return nd_public_tell(nd_image_examine(&image->image, &image->findings, &cause), &cause, error);
}

bool nd_public_finding_at(const nd_report *report, size_t position, nordisk_finding *finding)
{
    static const int severities[] = {
        [ND_NOTE] = NORDISK_NOTE,
        [ND_ODDITY] = NORDISK_ODDITY,
        [ND_DAMAGE] = NORDISK_DAMAGE,
    };
    if (position >= report->count) {
        return false;
    }
    const nd_finding *found = &report->findings[position];
    *finding =
        (nordisk_finding){severities[found->severity], found->kind, found->file, found->message};
    return true;
}

bool nordisk_finding_at(const nordisk_image *image, size_t position, nordisk_finding *finding)
{
    return nd_public_finding_at(&image->findings, position, finding);
}
