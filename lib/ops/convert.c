#include "ops/convert.h"

#include "disk/ids.h"

static bool put_in_order(nd_image *image, const nd_container *container, nd_raw_order order,
                         nd_geometry *geometry, nd_error *error)
{
    bool mends_ids = order == ND_ORDER_PHYSICAL && geometry->missed_order != NULL;
    if (container != &nd_raw_container && !mends_ids) {
        return ND_FAIL(error, ND_INVALID, "only a raw image has an order of sectors to choose");
    }
    geometry->raw.order = order;
    if (mends_ids) {
        nd_disk_renumber(&image->disk, geometry);
    }
    /* What writes a disk from a file in physical order expects every track in it. */
    if (order == ND_ORDER_PHYSICAL && nd_geometry_omits_first_track(geometry)) {
        geometry->has_first_tracks = false;
    }
    return true;
}

static bool set_side_bytes(nd_image *image, const nd_container *container, nd_side_byte rule,
                           nd_error *error)
{
    if (container == &nd_raw_container || container == &nd_flx_container) {
        return ND_FAIL(error, ND_INVALID, "%s images have no sector IDs, and so no side bytes",
                       container->name);
    }
    nd_disk_set_side_bytes(&image->disk, rule);
    return true;
}

bool nd_image_convert(nd_image *image, const char *path, const nd_conversion *conversion,
                      nd_buffer *bytes, nd_report *losses, nd_error *error)
{
    const nd_container *container = NULL;
    nd_geometry geometry = image->geometry;
    geometry.raw.header_size = 0;
    if (!nd_image_plan(path, &container, &geometry, error)) {
        return ND_FAIL_IN(error, "%s", path);
    }
    bool needs_tracks =
        conversion->has_order || conversion->has_side_byte || !nd_disk_is_flat(&image->disk);
    if (needs_tracks && !nd_image_shape(image, error)) {
        return false;
    }
    if ((needs_tracks && !nd_disk_add_first_track(&image->disk, &geometry, error)) ||
        (conversion->has_order &&
         !put_in_order(image, container, conversion->order, &geometry, error)) ||
        (conversion->has_side_byte &&
         !set_side_bytes(image, container, conversion->side_byte, error))) {
        return ND_FAIL_IN(error, "%s", path);
    }
    return nd_image_encode(image, container, &geometry, bytes, losses, error);
}
