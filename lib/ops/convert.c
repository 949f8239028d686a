#include "ops/convert.h"

#include "base/way_out.h"
#include "disk/ids.h"
#include "ops/yield.h"

enum { SHORTEST_SECTOR = 128, MOST_CYLINDERS = UINT8_MAX + 1 /* that an ID can count */ };

static bool put_in_order(nd_disk *disk, const nd_container *container, nd_raw_order order,
                         nd_geometry *geometry, nd_error *error)
{
    bool mends_ids = order == ND_ORDER_PHYSICAL && geometry->missed_order != NULL;
    if (container != &nd_raw_container && !mends_ids) {
        return ND_FAIL(error, ND_INVALID, "only a raw image has an order of sectors to choose");
    }
    geometry->raw.order = order;
    if (mends_ids) {
        nd_disk_renumber(disk, geometry);
    }
    /* What writes a disk from a file in physical order expects every track in it. */
    if (order == ND_ORDER_PHYSICAL && nd_geometry_omits_first_track(geometry)) {
        geometry->has_first_tracks = false;
    }
    return true;
}

static bool set_side_bytes(nd_disk *disk, const nd_container *container, nd_side_byte rule,
                           nd_error *error)
{
    if (container == &nd_raw_container || container == &nd_flx_container) {
        return ND_FAIL(error, ND_INVALID, "%s images have no sector IDs, and so no side bytes",
                       container->name);
    }
    nd_disk_set_side_bytes(disk, rule);
    return true;
}

static size_t size_of_tracks(const nd_geometry *geometry)
{
    return nd_geometry_raw_size(geometry) - geometry->raw.header_size;
}

/* A type says what a disk is, and is easily mistaken for what it is to become. */
static bool check_named_type(nd_image *image, nd_error *error)
{
    bool is_flat = nd_disk_is_flat(&image->disk);
    size_t size = nd_geometry_raw_size(&image->geometry);
    if (image->options.hints.type == NULL) {
        return true;
    }
    bool is_sound = image->has_volume && nd_image_is_sound(image, error);
    if (is_sound && size == image->disk.flat.size) {
        return true;
    }
    nd_type own;
    nd_hints open_minded = {.diskdefs = image->options.hints.diskdefs};
    if (nd_type_detect(&image->disk, &open_minded, &own, error) && own.certainty == ND_CERTAIN &&
        (!is_flat || nd_geometry_raw_size(&own.geometry) == image->disk.flat.size) &&
        (!image->has_volume || size_of_tracks(&own.geometry) != size_of_tracks(&image->geometry))) {
        return ND_FAIL_WITH(ND_WAY_RESIZE, error, ND_INVALID,
                            "is a disk of type %s, which converting does not change", own.name);
    }
    /* A trailer is usual, but whole cylinders may be left behind only if no file can lie there. */
    if (is_flat && !is_sound && image->disk.flat.size >= size + size / image->geometry.cylinders) {
        return ND_FAIL_WITH(ND_WAY_RESIZE, error, ND_INVALID,
                            "has %zu bytes, and a disk of that type only %zu",
                            image->disk.flat.size, size);
    }
    return true;
}

/* What a type's own offset passes over belongs to the disk. Any other header is an emulator's. */
static bool has_offset(const nd_image *image)
{
    nd_error ignored;
    nd_type type;
    return image->has_volume && image->container == &nd_raw_container &&
           image->geometry.raw.header_size > 0 &&
           (!nd_type_find(image->volume.type.name, &image->options.hints, &type, &ignored) ||
            type.geometry.raw.header_size > 0);
}

/* Makes tracks of an offset. One that is no whole number of them has a first track of its own. */
static void take_in_offset(nd_geometry *geometry)
{

    size_t track_size = (size_t)geometry->track.sector_count * geometry->track.sector_size;
    size_t offset = geometry->raw.header_size;
    if (offset % track_size > 0) {
        geometry->has_first_tracks = true;
        geometry->first_tracks[1] = geometry->track;
        geometry->first_tracks[0] = (nd_track_format){
            .sector_count = (unsigned)(offset % track_size / SHORTEST_SECTOR),
            .sector_size = SHORTEST_SECTOR,
            .density = ND_FM,
        };
    }
    geometry->cylinders +=
        (unsigned)nd_divide_up(nd_divide_up(offset, track_size), geometry->heads);
    geometry->raw.header_size = 0;
    if (geometry->cylinders > MOST_CYLINDERS && geometry->heads == 1) {
        geometry->cylinders = (unsigned)nd_divide_up(geometry->cylinders, 2);
        geometry->heads = 2;
    }
}

static bool shape(const nd_image *image, nd_view *copy, nd_error *error)
{
    nd_geometry stored = image->geometry;
    if (!image->has_geometry) {
        *error = image->no_volume;
        return false;
    }
    if (!nd_disk_is_flat(copy->disk)) {
        return true;
    }
    if (has_offset(image)) {
        take_in_offset(&stored);
        copy->geometry = stored;
        if (stored.cylinders > MOST_CYLINDERS) {
            return ND_FAIL(error, ND_UNSUPPORTED,
                           "with its offset it has more tracks than any floppy disk, and fits only "
                           "a raw image");
        }
        if (!nd_disk_complete(copy->disk, &stored, image->volume.type.filesystem->blank_byte,
                              error)) {
            return false;
        }
    }
    return nd_disk_shape(copy->disk, &stored, error);
}

static bool convert(const nd_image *image, const char *path, const nd_conversion *conversion,
                    nd_disk *disk, nd_buffer *bytes, nd_report *losses, nd_error *error)
{
    const nd_container *container = NULL;
    nd_view copy = {disk, image->geometry};
    nd_geometry *geometry = &copy.geometry;
    geometry->raw.header_size = has_offset(image) ? geometry->raw.header_size : 0;
    if (!nd_image_plan(path, &container, geometry, error)) {
        return ND_FAIL_IN(error, "%s", path);
    }
    bool needs_tracks = conversion->has_order || conversion->has_side_byte ||
                        !nd_disk_is_flat(disk) ||
                        (geometry->raw.header_size > 0 && container != &nd_raw_container);
    if (needs_tracks && !shape(image, &copy, error)) {
        return ND_FAIL_IN(error, "%s", image->source.path);
    }
    if ((needs_tracks && !nd_disk_add_first_track(disk, geometry, error)) ||
        (conversion->has_order &&
         !put_in_order(disk, container, conversion->order, geometry, error)) ||
        (conversion->has_side_byte &&
         !set_side_bytes(disk, container, conversion->side_byte, error))) {
        return ND_FAIL_IN(error, "%s", path);
    }
    /* Who chooses a raw image's order has a use for it, even if its type is never stored so. */
    nd_image expected = *image;
    expected.has_volume =
        image->has_volume && !(conversion->has_order && container == &nd_raw_container);
    return nd_image_encode(&expected, container, copy, bytes, losses, error);
}

bool nd_image_convert(nd_image *image, const char *path, const nd_conversion *conversion,
                      nd_buffer *bytes, nd_report *losses, nd_error *error)
{
    if (!check_named_type(image, error)) {
        return ND_FAIL_IN(error, "%s", image->source.path);
    }
    /* The image stays as it was read, for the new bytes to be held against. */
    nd_disk disk;
    if (!nd_disk_copy(&image->disk, &disk, error)) {
        return false;
    }
    bool done = convert(image, path, conversion, &disk, bytes, losses, error);
    nd_disk_free(&disk);
    return done &&
           (!nd_image_is_capture(image) || nd_image_report_yield(image, ND_DAMAGE, losses, error));
}
