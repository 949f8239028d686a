#include "disk/view.h"

#include "disk/ids.h"

/*
 * The usual case, and worth a short cut: past cylinder 0 of a flat disk in physical order, sectors
 * simply follow each other. Says if it applies.
 */
static bool locate_in_row(const nd_view *view, size_t index, uint8_t **data)
{
    const nd_geometry *geometry = &view->geometry;
    const nd_track_format *usual = &geometry->track;
    size_t usual_count = (size_t)geometry->heads * usual->sector_count;
    size_t first_count = geometry->has_first_tracks ? 0 : usual_count;
    for (unsigned head = 0; geometry->has_first_tracks && head < geometry->heads; head++) {
        if (geometry->first_tracks[head].sector_size != usual->sector_size) {
            return false;
        }
        first_count += geometry->first_tracks[head].sector_count;
    }
    if (!nd_disk_is_flat(view->disk) || geometry->raw.order != ND_ORDER_PHYSICAL ||
        index < first_count) {
        return false;
    }
    size_t filler =
        geometry->raw.pads_first_cylinder ? usual_count - nd_min(first_count, usual_count) : 0;
    size_t offset = geometry->raw.header_size + (index + filler) * usual->sector_size;
    bool is_there = geometry->cylinders > 0 &&
                    index - first_count < (geometry->cylinders - 1) * usual_count &&
                    offset + usual->sector_size <= view->disk->flat.size;
    *data = is_there ? view->disk->flat.data + offset : NULL;
    return true;
}

/* Finds a sector's bytes; and its record too, if the disk has tracks. */
static uint8_t *locate(const nd_view *view, size_t index, nd_sector **sector)
{
    const nd_geometry *geometry = &view->geometry;
    uint8_t *data = NULL;
    nd_place place;
    *sector = NULL;
    if (locate_in_row(view, index, &data) || !nd_geometry_place(geometry, index, &place)) {
        return data;
    }
    size_t size = nd_geometry_track(geometry, place.cylinder, place.head)->sector_size;
    if (nd_disk_is_flat(view->disk)) {
        size_t offset = nd_geometry_raw_offset(geometry, place);
        return offset + size <= view->disk->flat.size ? view->disk->flat.data + offset : NULL;
    }
    *sector = nd_disk_locate(view->disk, geometry, place);
    return *sector != NULL && (*sector)->size == size ? (*sector)->data : NULL;
}

const uint8_t *nd_view_read(const nd_view *view, size_t index, nd_sector_status *status)
{
    nd_sector *sector = NULL;
    const uint8_t *data = locate(view, index, &sector);
    nd_sector_status found = data == NULL     ? ND_SECTOR_MISSING
                             : sector == NULL ? ND_SECTOR_GOOD
                                              : sector->status;
    if (status != NULL) {
        *status = found;
    }
    return found == ND_SECTOR_NO_DATA ? NULL : data;
}

uint8_t *nd_view_write(nd_view *view, size_t index)
{
    nd_sector *sector = NULL;
    uint8_t *data = locate(view, index, &sector);
    if (data == NULL) {
        return NULL;
    }
    if (sector != NULL) {
        sector->status = ND_SECTOR_GOOD;
    }
    view->disk->changed = true;
    return data;
}
