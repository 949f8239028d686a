#include "ops/image.h"

#include "base/way_out.h"
#include "content/content.h"
#include "content/library.h"
#include "ops/card.h"

#include <stdlib.h>

static const nd_content_kind *library_kind(const nd_image *image)
{
    const nd_content_kind *kind = nd_content_detect_wrapper(nd_buffer_span(&image->disk.flat));
    return image->container == &nd_raw_container && kind != NULL && kind->library != NULL ? kind
                                                                                          : NULL;
}

bool nd_image_mount_library(nd_image *image, nd_error *error)
{
    const nd_content_kind *kind = library_kind(image);
    if (image->has_volume || kind == NULL) {
        return true;
    }
    nd_content file = {.bytes = nd_buffer_span(&image->disk.flat), .name = ""};
    image->has_volume = nd_library_mount(&image->volume, &file, kind, error);
    return image->has_volume;
}

static bool find_library(nd_image *image, nd_access access, nd_error *error)
{
    if (access == ND_ACCESS_READ_FILES) {
        return nd_image_mount_library(image, error);
    }
    nd_error_set(&image->no_volume, nd_access_writes(access) ? ND_READ_ONLY : ND_BAD_FORMAT,
                 "is an %s and not a disk; its files can only be listed and read",
                 library_kind(image)->title);
    *error = image->no_volume;
    return access == ND_ACCESS_READ_SECTORS;
}

/* A reading that is in doubt, and gives nothing sound, must not hide what the disk is. */
static void name_foreign_disk(nd_image *image)
{
    nd_error ignored;
    nd_volume_info info = {0};
    if (image->has_volume) {
        image->volume.type.filesystem->describe(&image->volume, &info);
        if (info.free_bytes < info.total_bytes && nd_image_is_sound(image, &ignored)) {
            return;
        }
    }
    const char *name = nd_foreign_name(&image->disk);
    if (name != NULL) {
        nd_volume_unmount(&image->volume);
        image->has_volume = false;
        nd_error_set(&image->no_volume, ND_BAD_FORMAT,
                     "no FLEX, CP/M or ABC file system found; it seems to be %s", name);
    }
}

static bool refuse_whole_card(nd_image *image, nd_error *error)
{
    size_t count = image->card.slice_count;
    (void)ND_FAIL_WITH(ND_WAY_NAME_SLICE, &image->no_volume, ND_AMBIGUOUS,
                       "a card image with %zu slice%s", count, count == 1 ? "" : "s");
    *error = image->no_volume;
    return image->options.takes_whole_card;
}

static bool find_volume(nd_image *image, const nd_image_options *options, nd_error *error)
{
    if (nd_image_is_whole_card(image)) {
        return refuse_whole_card(image, error);
    }
    if (library_kind(image) != NULL) {
        return find_library(image, options->access, error);
    }
    nd_type type;
    nd_hints hints = options->hints;
    hints.for_writing = options->access == ND_ACCESS_WRITE || options->access == ND_ACCESS_REPAIR;
    image->has_volume = nd_type_detect(&image->disk, &hints, &type, &image->no_volume) &&
                        nd_volume_mount(&image->volume, &image->disk, &type, &image->no_volume);
    if (hints.type == NULL && (image->has_volume ? type.certainty != ND_CERTAIN
                                                 : image->no_volume.way_out != ND_WAY_ANY_SYSTEM)) {
        name_foreign_disk(image);
    }
    bool has_type =
        image->has_volume ||
        (hints.type != NULL && nd_type_find(hints.type, &hints, &image->volume.type, error));
    /* The caller's name for the type may not last as long as the image. */
    image->options.hints.type = has_type && hints.type != NULL ? image->volume.type.name : NULL;
    if (image->has_volume && type.certainty != ND_CERTAIN) {
        nd_report_add(&image->report, ND_ODDITY, "doubtful-type", NULL, "%s", type.doubt);
    }
    if (image->has_volume) {
        image->has_geometry = true;
        image->geometry = image->volume.view.geometry;
        return true;
    }
    image->has_geometry = nd_disk_observe(&image->disk, &image->geometry);
    if (!image->has_geometry && has_type) {
        image->has_geometry = true;
        image->geometry = image->volume.type.geometry;
    }
    *error = image->no_volume;
    return options->access == ND_ACCESS_READ_SECTORS || options->access == ND_ACCESS_WRITE_SECTORS;
}

/* Undoes squeeze, crunch and CrLZH, as the host has undone gzip. */
static bool unpack_source(nd_image *image, nd_error *error)
{
    nd_source *source = &image->source;
    nd_content file = {.bytes = nd_buffer_span(&source->bytes), .name = ""};
    const nd_content_kind *kind = nd_content_detect_wrapper(file.bytes);
    if (kind == NULL || kind->unpack == NULL) {
        return true;
    }
    nd_unpacked unpacked;
    bool done = nd_content_unpack(&file, ND_MOST_BYTES, &unpacked, error);
    if (!done && error->status == ND_DAMAGED && unpacked.bytes.size > 0) {
        nd_report_add(&image->report, ND_DAMAGE, "bad-packing", NULL, "%s", error->message);
        done = true;
    }
    nd_buffer_free(&source->bytes);
    source->bytes = unpacked.bytes;
    source->packed = true;
    return done;
}

static bool read_disk(nd_image *image, const nd_image_options *options, nd_error *error)
{
    nd_source *source = &image->source;
    image->container = nd_container_detect_parts(source);
    if (image->container != NULL) {
        return nd_container_read(image->container, source, &options->reading, &image->disk,
                                 &image->report, error);
    }
    if (!nd_image_find_slices(image, error)) {
        return false;
    }
    if (nd_image_is_whole_card(image)) {
        image->container = &nd_raw_container;
        return true;
    }
    if (!nd_source_load(source, error) || !unpack_source(image, error)) {
        return false;
    }
    nd_span bytes = nd_buffer_span(&source->bytes);
    if (bytes.size == 0) {
        return ND_FAIL(error, ND_BAD_FORMAT, "the file is empty");
    }
    image->container = image->card.open != NULL ? &nd_raw_container : nd_container_detect(bytes);
    if (image->container == &nd_raw_container && !nd_access_writes(options->access)) {
        image->disk.flat = source->bytes;
        source->bytes = (nd_buffer){0};
        return true;
    }
    return image->container->read(bytes, &image->disk, &image->report, error);
}

bool nd_image_is_likely(const nd_source *source, const nd_hints *hints)
{
    nd_span bytes = nd_buffer_span(&source->bytes);
    if (nd_container_detect_parts(source) != NULL ||
        nd_container_detect(bytes) != &nd_raw_container) {
        return true;
    }
    nd_error error;
    nd_image image;
    nd_image_options options = {.hints = *hints, .access = ND_ACCESS_READ};
    options.hints.type = NULL; /* almost anything passes for a type that is insisted on */
    bool has_opened = nd_image_open_memory(&image, source->path, bytes, &options, &error);
    nd_image_close(&image);
    return has_opened || error.status == ND_AMBIGUOUS;
}

bool nd_image_check_writable(const nd_image *image, nd_error *error)
{
    if (image->source.packed) {
        return ND_FAIL_WITH(ND_WAY_CONVERT, error, ND_READ_ONLY,
                            "compressed or in an archive, and so read-only");
    }
    if (image->container->write == NULL || image->container->open_capture != NULL) {
        return ND_FAIL_WITH(ND_WAY_CONVERT, error, ND_READ_ONLY, "%s images are read-only",
                            image->container->name);
    }
    /* What the reader passed over would be gone once the file was written anew. */
    return nd_report_check(&image->report, error) || ND_SUGGEST(ND_WAY_CONVERT, error);
}

bool nd_image_is_sound(const nd_image *image, nd_error *error)
{
    nd_report report = {0};
    bool is_sound = image->volume.type.filesystem->check(&image->volume, &report, error) &&
                    nd_report_check(&report, error) && nd_report_check(&image->report, error);
    nd_report_free(&report);
    return is_sound;
}

static bool prepare_volume(nd_image *image, nd_access access, nd_error *error)
{
    nd_volume *volume = &image->volume;
    nd_clock *clock = image->options.clock;
    const nd_filesystem *filesystem = volume->type.filesystem;
    if (volume->type.certainty == ND_GUESSED) {
        return ND_FAIL_WITH(ND_WAY_CHOOSE_TYPE, error, ND_READ_ONLY,
                            "%s; a write needs a named type, be it '%s' or another",
                            volume->type.doubt, volume->type.name);
    }
    if ((clock != NULL && !clock(&volume->today, error)) ||
        (filesystem->check_writable != NULL && !filesystem->check_writable(volume, error))) {
        return false;
    }
    return access == ND_ACCESS_REPAIR || nd_image_is_sound(image, error) ||
           ND_FAIL_WITH(ND_WAY_REPAIR, error, error->status, "the disk is damaged (%s)",
                        error->message);
}

bool nd_image_open_source(nd_image *image, nd_source *source, const nd_image_options *options,
                          nd_error *error)
{
    *image = (nd_image){.source = *source, .options = *options};
    *source = (nd_source){0};
    bool done = read_disk(image, options, error) && find_volume(image, &image->options, error);
    if (done && nd_access_writes(options->access)) {
        done = nd_image_check_writable(image, error) &&
               (options->access == ND_ACCESS_WRITE_SECTORS ||
                prepare_volume(image, options->access, error));
    }
    if (!done) {
        nd_error_prefix(error, "%s", image->source.path);
        nd_image_close(image);
    }
    return done;
}

bool nd_image_open_memory(nd_image *image, const char *path, nd_span bytes,
                          const nd_image_options *options, nd_error *error)
{
    nd_source source;
    *image = (nd_image){0};
    return nd_source_of_memory(path, bytes, &source, error) &&
           nd_image_open_source(image, &source, options, error);
}

bool nd_image_open_disk(nd_image *image, const char *path, nd_disk *disk,
                        const nd_image_options *options, nd_error *error)
{
    *image = (nd_image){
        .source.path = strdup(path),
        .container = &nd_imd_container, /* as any that keeps tracks */
        .disk = *disk,
        .options = *options,
    };
    *disk = (nd_disk){0};
    bool done =
        (image->source.path != NULL || ND_FAIL_MEMORY(error)) && find_volume(image, options, error);
    if (!done) {
        nd_image_close(image);
    }
    return done || ND_FAIL_IN(error, "%s", path);
}

bool nd_image_format(nd_image *image, const char *path, const nd_type *type, nd_clock *clock,
                     nd_error *error)
{
    nd_date today = {0};
    nd_type laid_out = *type;
    *image = (nd_image){
        .source.path = strdup(path),
        .has_geometry = true,
        .options = {.access = ND_ACCESS_WRITE, .clock = clock},
        .is_new = true,
    };
    bool done = (image->source.path != NULL || ND_FAIL_MEMORY(error)) &&
                nd_image_plan(path, &image->container, &laid_out.geometry, error) &&
                (clock == NULL || clock(&today, error)) &&
                nd_volume_format(&image->volume, &image->disk, &laid_out, today, error);
    if (!done) {
        nd_image_close(image);
        return ND_FAIL_IN(error, "%s", path);
    }
    image->options.hints =
        (nd_hints){.type = image->volume.type.name, .named = &image->volume.type};
    image->has_volume = true;
    image->geometry = image->volume.view.geometry;
    return true;
}

bool nd_image_shape(nd_image *image, nd_error *error)
{
    if (!image->has_geometry) {
        *error = image->no_volume;
        return ND_FAIL_IN(error, "%s", image->source.path);
    }
    return !nd_disk_is_flat(&image->disk) || nd_disk_shape(&image->disk, &image->geometry, error) ||
           ND_FAIL_IN(error, "%s", image->source.path);
}

static bool has_outgrown(const nd_geometry *seen, const nd_geometry *old)
{
    return seen->track.sector_size != old->track.sector_size ||
           seen->track.sector_count != old->track.sector_count || seen->heads > old->heads ||
           seen->cylinders > old->cylinders;
}

void nd_image_adopt(nd_image *image, nd_disk *disk, const nd_geometry *geometry,
                    const nd_hints *hints)
{
    nd_volume_unmount(&image->volume);
    nd_disk_free(&image->disk);
    image->disk = *disk;
    *disk = (nd_disk){0};
    image->options.hints.type = NULL;
    image->has_volume = false;
    image->has_geometry = true;
    image->geometry = *geometry;

    nd_geometry seen;
    if (nd_disk_observe(&image->disk, &seen) && has_outgrown(&seen, geometry)) {
        nd_error ignored;
        nd_type type;
        nd_hints open_minded = {.diskdefs = hints->diskdefs};
        image->geometry =
            nd_type_detect(&image->disk, &open_minded, &type, &ignored) ? type.geometry : seen;
        image->disk.flat.size = 0; /* the old bytes have no place in the new layout */
    }
}

void nd_image_close(nd_image *image)
{
    nd_volume_unmount(&image->volume);
    nd_disk_free(&image->disk);
    nd_report_free(&image->report);
    nd_source_free(&image->source);
    free(image->card.slices);
    nd_lock_release(&image->lock);
    *image = (nd_image){0};
}
