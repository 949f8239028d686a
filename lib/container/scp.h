/* What the reader and the writer of SCP files share. */
#ifndef ND_CONTAINER_SCP_H
#define ND_CONTAINER_SCP_H

#include "container/container.h"

#define ND_SCP_SIGNATURE "SCP"
#define ND_SCP_TRACK_SIGNATURE "TRK"

enum {
    ND_SCP_VERSION_AT = 3,
    ND_SCP_DISK_TYPE_AT = 4,
    ND_SCP_REVOLUTIONS_AT = 5,
    ND_SCP_FIRST_SLOT_AT = 6,
    ND_SCP_LAST_SLOT_AT = 7,
    ND_SCP_FLAGS_AT = 8,
    ND_SCP_SAMPLE_BITS_AT = 9,
    ND_SCP_SIDES_AT = 10, /* 0 for both, or which one, from 1 */
    ND_SCP_RESOLUTION_AT = 11,
    ND_SCP_SUM_AT = 12, /* of all bytes after the header */
    ND_SCP_HEADER_SIZE = 16,

    ND_SCP_SLOTS = 168, /* in the table of tracks: two to a cylinder */
    ND_SCP_SLOT_SIZE = 4,
};

enum {
    ND_SCP_STARTS_AT_INDEX = 0x01,
    ND_SCP_96_TPI = 0x02,
    ND_SCP_360_RPM = 0x04,
    ND_SCP_NORMALISED = 0x08,
    ND_SCP_WRITABLE = 0x10, /* and so without a sum */
    ND_SCP_OTHER_MEDIA = 0x40,
    ND_SCP_FOREIGN_WRITER = 0x80,
};

/* A track's header, and the entry that follows it for each revolution. */
enum {
    ND_SCP_TRACK_SLOT_AT = 3,
    ND_SCP_TRACK_HEADER_SIZE = 4,
    ND_SCP_DURATION_AT = 0,
    ND_SCP_SAMPLE_COUNT_AT = 4,
    ND_SCP_SAMPLES_AT = 8,
    ND_SCP_REVOLUTION_SIZE = 12,
};

enum { ND_SCP_TICK_RATE = 40000000, ND_SCP_SAMPLE_SIZE = 2, ND_SCP_OVERFLOW = 1 << 16 };

/* What the header's sum adds up. */
uint32_t nd_scp_sum(nd_span bytes);

bool nd_scp_write(const nd_disk *disk, const nd_geometry *geometry, nd_span original,
                  nd_buffer *bytes, nd_report *report, nd_error *error);

#endif
