/* A track as the WD179x's own track and address commands see it: marks, fields, gaps and CRCs. */
#ifndef EMU_CHIP_WD179X_TRACK_H
#define EMU_CHIP_WD179X_TRACK_H

#include "disk/disk.h"

enum {
    WD179X_ID_SIZE = 6, /* cylinder, head, number, size code and CRC */
    WD179X_SHORTEST_SECTOR = 128,
    WD179X_SIZE_CODES = 4,    /* the chip looks at the low two bits of an ID's */
    WD179X_WRITES_CRC = 0xF7, /* in a template; it takes the room of two bytes on the track */
};

void wd179x_track_id(const nd_sector *sector, uint8_t id[WD179X_ID_SIZE]);

/* Lays out the track's sectors of one density as `size` bytes. `track` may be NULL. */
void wd179x_track_read(const nd_track *track, nd_density density, uint8_t *bytes, size_t size);

/* Adds the sectors that a template describes to an empty track. False if there is no room. */
bool wd179x_track_write(nd_disk *disk, nd_track *track, nd_density density, nd_span template);

#endif
