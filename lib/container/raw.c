/* Raw images: the sectors' data and nothing else, placed as a geometry says. */
#include "container/container.h"

#include "base/limits.h"
#include "container/track_loss.h"
#include "disk/ids.h"

enum { MISSING_FILL = 0xE5 };

static unsigned probe(nd_span bytes)
{
    (void)bytes;
    return ND_CONTAINER_FALLBACK;
}

static bool read_raw(nd_span bytes, nd_disk *disk, nd_report *report, nd_error *error)
{
    (void)report;
    nd_buffer_append(&disk->flat, bytes.data, bytes.size);
    return nd_buffer_check(&disk->flat, error);
}

/* What a raw image cannot say of a sector that it has a place for; NULL if nothing. */
static const char *loss_in(const nd_sector *sector, size_t size)
{
    if (sector == NULL) {
        return "missing; filled with E5";
    }
    if (sector->status == ND_SECTOR_NO_DATA) {
        return "no data; filled with E5";
    }
    if (sector->size != size) {
        return "its size differs from the others'; cut or filled to fit";
    }
    if (sector->status == ND_SECTOR_BAD_CRC) {
        return "CRC error, which a raw image cannot show; the data is kept as read";
    }
    return sector->deleted ? "deleted-data mark, which a raw image cannot show" : NULL;
}

static void store_sector(const nd_disk *disk, const nd_geometry *geometry, nd_place place,
                         nd_buffer *image, nd_report *report)
{
    const nd_sector *sector = nd_disk_locate(disk, geometry, place);
    size_t size = nd_geometry_track(geometry, place.cylinder, place.head)->sector_size;
    size_t offset = nd_geometry_raw_offset(geometry, place);
    if (sector == NULL && offset + size > image->size) {
        return; /* a short image stays short */
    }
    if (offset + size > image->size) {
        nd_buffer_fill(image, MISSING_FILL, offset + size - image->size);
    }
    if (image->failed) {
        return;
    }
    memset(image->data + offset, MISSING_FILL, size);
    if (sector != NULL && sector->status != ND_SECTOR_NO_DATA) {
        memcpy(image->data + offset, sector->data, nd_min(size, sector->size));
    }
    const char *loss = loss_in(sector, size);
    if (loss != NULL) {
        nd_report_sector_loss(report, place, loss);
    }
}

static void report_surplus(const nd_disk *disk, const nd_geometry *geometry, unsigned cylinder,
                           unsigned head, nd_report *report)
{
    const nd_track *track = nd_disk_track(disk, cylinder, head);
    if (cylinder == 0 && head == 0 && nd_geometry_omits_first_track(geometry) &&
        nd_disk_first_track_is_blank(disk)) {
        return;
    }
    const nd_sector *boot = nd_disk_locate(disk, geometry, (nd_place){.number = 1});
    for (size_t i = 0; i < track->count; i++) {
        const nd_sector *sector = &track->sectors[i];
        nd_place stored = {cylinder, head, sector->number};
        nd_place place = {geometry->double_stepped ? cylinder / 2 : cylinder, head, sector->number};
        const nd_sector *kept = nd_disk_find(disk, stored);
        size_t index = 0;
        if (sector != boot && !nd_geometry_index(geometry, place, &index)) {
            nd_report_sector_loss(report, stored, "a raw image has no place for it; left out");
        } else if (!nd_span_equal((nd_span){sector->data, sector->size},
                                  (nd_span){kept->data, kept->size})) {
            nd_report_sector_loss(report, stored, "a second sector of this number; left out");
        }
    }
}

static bool write_raw(const nd_disk *disk, const nd_geometry *geometry, nd_span original,
                      nd_buffer *bytes, nd_report *report, nd_error *error)
{
    if (nd_geometry_raw_size(geometry) > ND_MOST_BYTES) {
        return ND_FAIL(error, ND_TOO_LARGE, "a raw image would pass the limit of %d MiB",
                       ND_MOST_BYTES >> 20);
    }
    if (original.size > 0) {
        nd_buffer_append(bytes, original.data, original.size);
    } else {
        nd_buffer_fill(bytes, 0, nd_geometry_raw_size(geometry));
    }
    nd_place place;
    for (size_t index = 0; nd_geometry_place(geometry, index, &place); index++) {
        store_sector(disk, geometry, place, bytes, report);
    }
    /* The odd cylinders of a double-stepped image hold only what the head heard from next door. */
    unsigned step = geometry->double_stepped ? 2 : 1;
    for (unsigned cylinder = 0; cylinder < disk->cylinders; cylinder += step) {
        for (unsigned head = 0; head < disk->heads; head++) {
            report_surplus(disk, geometry, cylinder, head, report);
        }
    }
    return nd_buffer_check(bytes, error);
}

const nd_container nd_raw_container = {
    .name = "raw",
    .description = "sector data and nothing else",
    .extensions = "dsk img ima raw",
    .probe = probe,
    .read = read_raw,
    .write = write_raw,
};
