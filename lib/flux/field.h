/*
 * The fields of an IBM-style track, as bytes: a mark, a body and a CRC. Containers that hold whole
 * tracks share this.
 */
#ifndef ND_FLUX_FIELD_H
#define ND_FLUX_FIELD_H

#include "base/report.h"
#include "disk/disk.h"

enum {
    ND_FIELD_SYNC = 0xA1, /* in MFM, three of these come before a mark */
    ND_FIELD_SYNC_COUNT = 3,
    ND_FIELD_ID_MARK = 0xFE,
    ND_FIELD_DATA_MARK = 0xFB,
    ND_FIELD_DELETED_MARK = 0xF8, /* the WD1771 also has the two between */
    ND_FIELD_OVERHEAD = 3,        /* the mark and the CRC */
    ND_FIELD_ID_SIZE = ND_FIELD_OVERHEAD + 4,
    ND_FIELD_MOST_BYTES = ND_FIELD_OVERHEAD + 16384,
    ND_FIELD_WIDEST_GAP =
        60, /* bytes from an ID to its data; controllers give up a little sooner */
};

bool nd_field_is_data_mark(uint8_t mark);

/* How many bytes a controller reads for a size code. */
size_t nd_field_data_size(uint8_t size_code);

/* What the CRC leaves of a field, from its mark to its own CRC: 0 if it passes. */
uint16_t nd_field_remainder(nd_density density, const uint8_t *field, size_t size);

/* Makes a sector that has no data yet. False if the ID fails its CRC. */
bool nd_field_parse_id(const uint8_t field[ND_FIELD_ID_SIZE], nd_density density,
                       nd_sector *sector);

/* Gives a sector its data, status and deleted-data mark. */
void nd_field_parse_data(const uint8_t *field, nd_sector *sector);

void nd_field_make_id(const nd_sector *sector, uint8_t field[ND_FIELD_ID_SIZE]);

/* As long as the size code says, which it returns. A bad sector gets a wrong CRC. */
size_t nd_field_make_data(const nd_sector *sector, uint8_t field[ND_FIELD_MOST_BYTES]);

/* Says that a track has IDs that no controller would find. */
void nd_field_report_bad_ids(nd_report *report, unsigned cylinder, unsigned head, unsigned count);

#endif
