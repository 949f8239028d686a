#include "disk/view.h"

/* Finds a sector's bytes; and its record too, if the disk has tracks. */
static uint8_t *locate(const nd_view *view, size_t index, nd_sector **sector)
{
    const nd_geometry *geometry = &view->geometry;
    nd_place place;
    *sector = NULL;
    if (!nd_geometry_place(geometry, index, &place)) {
        return NULL;
    }
    size_t size = nd_geometry_track(geometry, place.cylinder, place.head)->sector_size;
    if (nd_disk_is_flat(view->disk)) {
        size_t offset = nd_geometry_raw_offset(geometry, place);
        return offset + size <= view->disk->flat.size ? view->disk->flat.data + offset : NULL;
    }
    *sector = nd_disk_find(view->disk, nd_geometry_on_disk(geometry, place));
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
