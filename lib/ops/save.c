/* The way back: from a disk to the bytes of a container. */
#include "ops/image.h"

#include "base/path.h"
#include "base/text.h"
#include "ops/read_back.h"

/* Raw sectors under one of these names would mislead whatever opens the file next. */
static const char packings[] =
    "gz bz2 xz zst lz lzma lz4 z zip 7z tar tgz txz lha lzh rar arj arc lbr";
static const char other_formats[] =
    "2mg 86f a2r adz afi atr cqm ctr d77 d88 dc42 dfi dms fdi g64 imz ipf jv3 "
    "ldbs mfi mfm moof msa nfd nib pfi pri psi qrst stx udi vdk woz";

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
    if (nd_text_has_word(packings, extension)) {
        return ND_FAIL(error, ND_READ_ONLY,
                       "images are not written compressed or into archives; pack it afterwards");
    }
    if (*container == &nd_raw_container && nd_text_has_word(other_formats, extension)) {
        return ND_FAIL(error, ND_UNSUPPORTED,
                       ".%s is a format that nordisk does not write; .imd or .hfe keeps a disk's "
                       "tracks, and .img its raw sectors",
                       extension);
    }
    if (nd_container_same_set(path, path)) {
        return ND_FAIL(
            error, ND_UNSUPPORTED,
            "that is the name of a KryoFlux stream, which is only read; .scp holds flux");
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

static bool write_disk(const nd_image *image, const nd_container *container, const nd_view *written,
                       nd_buffer *bytes, nd_report *losses, nd_error *error)
{
    nd_disk *disk = written->disk;
    bool stays_in_kind = container == image->container;
    nd_span original = stays_in_kind ? nd_buffer_span(&image->source.bytes) : (nd_span){0};
    if (container == &nd_raw_container) {
        bool stays_as_it_is =
            stays_in_kind && same_layout(&written->geometry.raw, &image->geometry.raw);
        original = stays_as_it_is ? nd_buffer_span(&disk->flat) : (nd_span){0};
        if (stays_as_it_is && nd_disk_is_flat(disk)) {
            nd_buffer_append(bytes, original.data, original.size);
            return nd_buffer_check(bytes, error);
        }
    }
    if (!image->has_geometry) {
        *error = image->no_volume;
        return false;
    }
    if (nd_disk_is_flat(disk) && !nd_disk_shape(disk, &image->geometry, error)) {
        return false;
    }
    disk->clock = image->options.clock;
    return container->write(disk, &written->geometry, original, bytes, losses, error);
}

bool nd_image_encode(const nd_image *image, const nd_container *container, nd_view written,
                     nd_buffer *bytes, nd_report *losses, nd_error *error)
{
    if (!write_disk(image, container, &written, bytes, losses, error) ||
        (losses->damage_count == 0 &&
         !nd_image_read_back(image, container, written, nd_buffer_span(bytes), error))) {
        return ND_FAIL_IN(error, "%s", image->source.path);
    }
    return true;
}

bool nd_image_store(nd_image *image, nd_buffer *bytes, nd_error *error)
{
    nd_report losses = {0};
    nd_view written = {&image->disk, image->geometry};
    bool done = nd_image_encode(image, image->container, written, bytes, &losses, error);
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
    nd_entry_list_free(&image->volume.touched);
    image->is_new = false;
    image->disk.changed = false;
}
