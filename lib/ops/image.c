#include "ops/image.h"

#include "host/file.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static bool find_volume(nd_image *image, const nd_image_options *options, nd_error *error)
{
    nd_type type;
    nd_hints hints = options->hints;
    hints.for_writing = options->access == ND_ACCESS_WRITE || options->access == ND_ACCESS_REPAIR;
    image->has_volume = nd_type_detect(&image->disk, &hints, &type, &image->no_volume) &&
                        nd_volume_mount(&image->volume, &image->disk, &type, &image->no_volume);
    if (image->has_volume) {
        image->has_geometry = true;
        image->geometry = image->volume.view.geometry;
        return true;
    }
    image->has_geometry = nd_disk_observe(&image->disk, &image->geometry);
    if (!image->has_geometry && hints.type != NULL &&
        nd_type_find(hints.type, &hints, &type, error)) {
        image->has_geometry = true;
        image->geometry = type.geometry;
    }
    *error = image->no_volume;
    return options->access == ND_ACCESS_READ_SECTORS || options->access == ND_ACCESS_WRITE_SECTORS;
}

static bool read_disk(nd_image *image, nd_span bytes, const nd_image_options *options,
                      nd_error *error)
{
    if (bytes.size == 0) {
        return ND_FAIL(error, ND_BAD_FORMAT, "the file is empty");
    }
    image->container = nd_container_detect(bytes);
    if (image->container == &nd_raw_container && bytes.data == image->source.bytes.data &&
        !nd_access_writes(options->access)) {
        image->disk.flat = image->source.bytes;
        image->source.bytes = (nd_buffer){0};
        return find_volume(image, options, error);
    }
    return image->container->read(bytes, &image->disk, &image->report, error) &&
           find_volume(image, options, error);
}

/* Picks the image among the members of an archive. */
static bool is_image(nd_span bytes, const void *context)
{
    nd_error error;
    nd_image image = {.lock = -1};
    nd_image_options options = {.hints = *(const nd_hints *)context};
    options.hints.type = NULL; /* almost anything passes for a type that is insisted on */
    bool has_opened = read_disk(&image, bytes, &options, &error);
    bool is_wrapped = image.container != NULL && image.container != &nd_raw_container;
    nd_image_close(&image);
    return has_opened || is_wrapped || error.status == ND_AMBIGUOUS;
}

bool nd_image_check_writable(const nd_image *image, nd_error *error)
{
    const char *way_out = "make a copy with 'diskimg convert' and change that";
    if (image->source.packed) {
        return ND_FAIL(error, ND_READ_ONLY, "compressed or in an archive, and so read-only; %s",
                       way_out);
    }
    if (image->container->write == NULL) {
        return ND_FAIL(error, ND_READ_ONLY, "%s images are read-only; %s", image->container->name,
                       way_out);
    }
    /* What the reader passed over would be gone once the file was written anew. */
    return nd_report_check(&image->report, error) ||
           ND_FAIL(error, ND_DAMAGED, "%s; %s", error->message, way_out);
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
    const nd_filesystem *filesystem = volume->type.filesystem;
    if (!nd_date_now(&volume->today, error) ||
        (filesystem->check_writable != NULL && !filesystem->check_writable(volume, error))) {
        return false;
    }
    return access == ND_ACCESS_REPAIR || nd_image_is_sound(image, error) ||
           ND_FAIL(error, error->status,
                   "the disk is damaged (%s); run 'check --repair' before changing it",
                   error->message);
}

static bool finish_opening(nd_image *image, const nd_image_options *options, nd_error *error)
{
    bool done = read_disk(image, nd_buffer_span(&image->source.bytes), options, error);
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

bool nd_image_open(nd_image *image, const char *path, const nd_image_options *options,
                   nd_error *error)
{
    *image = (nd_image){.lock = -1};
    /* A path that is no file gets its message from what follows. */
    if (nd_access_writes(options->access) && access(path, F_OK) == 0) {
        image->lock = nd_host_lock(path, error);
        if (image->lock < 0) {
            return false;
        }
    }
    bool is_mapped = options->may_map && !nd_access_writes(options->access) &&
                     nd_source_map(path, &image->source);
    if (!is_mapped && !nd_source_read(path, is_image, &options->hints, &image->source, error)) {
        nd_image_close(image);
        return false;
    }
    return finish_opening(image, options, error);
}

bool nd_image_open_source(nd_image *image, nd_source *source, const nd_image_options *options,
                          nd_error *error)
{
    *image = (nd_image){.source = *source, .lock = -1};
    *source = (nd_source){0};
    return finish_opening(image, options, error);
}

bool nd_image_create(nd_image *image, const char *path, const nd_type *type, nd_error *error)
{
    nd_date today;
    nd_type laid_out = *type;
    *image = (nd_image){.source.path = strdup(path), .has_geometry = true, .lock = -1};
    bool done = (image->source.path != NULL || ND_FAIL_MEMORY(error)) &&
                nd_image_plan(path, &image->container, &laid_out.geometry, error) &&
                nd_date_now(&today, error) &&
                nd_volume_format(&image->volume, &image->disk, &laid_out, today, error);
    if (!done) {
        nd_image_close(image);
        return ND_FAIL_IN(error, "%s", path);
    }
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
    if (image->lock >= 0) {
        close(image->lock);
    }
    *image = (nd_image){.lock = -1};
}
