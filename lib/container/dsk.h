/* The layout that DSK and Extended DSK share. See docs/formats/sector-containers.md. */
#ifndef ND_CONTAINER_DSK_H
#define ND_CONTAINER_DSK_H

#include "container/container.h"

/* The file's header. */
enum {
    ND_DSK_CYLINDERS = 0x30,
    ND_DSK_HEADS = 0x31,
    ND_DSK_TRACK_SIZE = 0x32,
    ND_DSK_TRACK_SIZES = 0x34, /* Extended: a byte for each track, in pages */
    ND_DSK_PAGE = 256,
    ND_DSK_MOST_TRACKS = ND_DSK_PAGE - ND_DSK_TRACK_SIZES,
};

/* A track's header. */
enum {
    ND_DSK_TRACK_CYLINDER = 0x10,
    ND_DSK_TRACK_HEAD = 0x11,
    ND_DSK_RATE = 0x12,
    ND_DSK_MODE = 0x13,
    ND_DSK_TRACK_SIZE_CODE = 0x14,
    ND_DSK_SECTOR_COUNT = 0x15,
    ND_DSK_GAP = 0x16,
    ND_DSK_FILLER = 0x17,
    ND_DSK_SECTORS = 0x18,
};
enum { ND_DSK_RATE_250 = 1, ND_DSK_RATE_500 = 2, ND_DSK_RATE_1000 = 3 };
enum { ND_DSK_MODE_FM = 1, ND_DSK_MODE_MFM = 2 };

/* What the header says of each sector: its ID, and the two status bytes of a uPD765. */
enum {
    ND_DSK_CYLINDER,
    ND_DSK_HEAD,
    ND_DSK_NUMBER,
    ND_DSK_SIZE_CODE,
    ND_DSK_STATUS_1,
    ND_DSK_STATUS_2,
    ND_DSK_STORED_SIZE,
    ND_DSK_SECTOR_INFO_SIZE = 8,
};
enum { ND_DSK_NO_MARK = 0x01, ND_DSK_CRC_ERROR = 0x20 }; /* in both */
enum { ND_DSK_DELETED = 0x40 };                          /* in the second */

#define ND_DSK_TRACK_SIGNATURE "Track-Info"

/* More than 29 sectors need a second page. */
static inline size_t nd_dsk_header_size(size_t sector_count)
{
    size_t used = ND_DSK_SECTORS + sector_count * ND_DSK_SECTOR_INFO_SIZE;
    return nd_divide_up(used, ND_DSK_PAGE) * ND_DSK_PAGE;
}

/* A sector as the header tells it, without data; `stored` bytes of the file are its own. */
nd_sector nd_dsk_describe_sector(const uint8_t *header, size_t which, size_t stored);

bool nd_edsk_write(const nd_disk *disk, const nd_geometry *geometry, nd_span original,
                   nd_buffer *bytes, nd_report *report, nd_error *error);

#endif
