/* The way back: from a disk to the bytes of a container. */
#include "ops/image.h"

#include "base/path.h"
#include "base/text.h"

static bool is_shorter(const nd_track_format *first, const nd_track_format *usual)
{
    return first->sector_size == usual->sector_size && first->sector_count > 0 &&
           first->sector_count < usual->sector_count;
}

bool nd_image_plan(const char *path, const nd_container **container, nd_geometry *geometry,
                   nd_error *error)
{
    const char *extension = nd_path_extension(path);
    *container = nd_container_for_path(path);
    if (nd_text_has_word("gz bz2 xz zst zip 7z tar tgz lha lzh", extension)) {
        return ND_FAIL(error, ND_READ_ONLY,
                       "images are not written compressed or into archives; pack it afterwards");
    }
    if ((*container)->write == NULL) {
        return ND_FAIL(error, ND_READ_ONLY,
                       "%s images are read-only; .imd or .hfe keeps as much of a disk",
                       (*container)->name);
    }
    /* By the custom of FLEX emulators, .ima leaves a short track 0 short and .dsk pads it. */
    if (nd_text_has_word("ima dsk", extension) && geometry->has_first_tracks &&
        is_shorter(&geometry->first_tracks[0], &geometry->track)) {
        geometry->raw.pads_first_cylinder = nd_text_has_word("dsk", extension);
    }
    return true;
}

static bool same_layout(const nd_raw_layout *left, const nd_raw_layout *right)
{
    return left->header_size == right->header_size && left->order == right->order &&
           left->pads_first_cylinder == right->pads_first_cylinder;
}

bool nd_image_encode(nd_image *image, const nd_container *container, const nd_geometry *geometry,
                     nd_buffer *bytes, nd_report *report, nd_error *error)
{
    bool stays_in_kind = container == image->container;
    nd_span original = stays_in_kind ? nd_buffer_span(&image->source.bytes) : (nd_span){0};
    if (container == &nd_raw_container) {
        bool stays_as_it_is = stays_in_kind && same_layout(&geometry->raw, &image->geometry.raw);
        original = stays_as_it_is ? nd_buffer_span(&image->disk.flat) : (nd_span){0};
        if (stays_as_it_is && nd_disk_is_flat(&image->disk)) {
            nd_buffer_append(bytes, original.data, original.size);
            return nd_buffer_check(bytes, error);
        }
    }
    image->disk.clock = image->clock;
    return nd_image_shape(image, error) &&
           (container->write(&image->disk, geometry, original, bytes, report, error) ||
            ND_FAIL_IN(error, "%s", image->source.path));
}

bool nd_image_store(nd_image *image, nd_buffer *bytes, nd_error *error)
{
    nd_report losses = {0};
    bool done = nd_image_encode(image, image->container, &image->geometry, bytes, &losses, error);
    if (done && !nd_report_check(&losses, error)) {
        done =
            ND_FAIL(error, ND_UNSUPPORTED, "%s: %s cannot hold this disk (%s); nothing was written",
                    image->source.path, image->container->name, error->message);
    }
    nd_report_free(&losses);
    return done;
}

void nd_image_mark_saved(nd_image *image, nd_buffer *bytes)
{
    nd_buffer_free(&image->source.bytes);
    image->source.bytes = *bytes;
    *bytes = (nd_buffer){0};
    image->is_new = false;
    image->disk.changed = false;
}
