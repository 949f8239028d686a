/*
 * A disk seen through a geometry: its sectors in a row, by index. File systems read and write only
 * through this, and so cannot tell a flat disk from one with tracks. A view owns nothing and costs
 * nothing to make, so a probe may try many.
 */
#ifndef ND_DISK_VIEW_H
#define ND_DISK_VIEW_H

#include "disk/disk.h"

typedef struct nd_view {
    nd_disk *disk;
    nd_geometry geometry;
} nd_view;

/*
 * The sector's bytes, as many as the geometry says; NULL if it is missing or has no data. Bytes
 * with a CRC error are returned: `status`, which may be NULL, tells.
 */
const uint8_t *nd_view_read(const nd_view *view, size_t index, nd_sector_status *status);

/* The sector's bytes, to be changed; it counts as good from now on. NULL if it is missing. */
uint8_t *nd_view_write(nd_view *view, size_t index);

#endif
