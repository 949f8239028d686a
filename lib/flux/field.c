#include "flux/field.h"

enum { CYLINDER_AT = 1, HEAD_AT = 2, NUMBER_AT = 3, SIZE_CODE_AT = 4, CRC_SIZE = 2 };
enum { SMALLEST_SECTOR = 128, LARGEST_SIZE_CODE = 7, SIZE_BITS_OF_WD179X = 3 };

/* The polynomial 1021, a byte at a time. */
static uint16_t add_to_crc(uint16_t crc, uint8_t byte)
{
    unsigned mixed = (unsigned)crc >> 8 ^ byte;
    mixed ^= mixed >> 4;
    return (uint16_t)((unsigned)crc << 8 ^ mixed << 12 ^ mixed << 5 ^ mixed);
}

uint16_t nd_field_remainder(nd_density density, const uint8_t *field, size_t size)
{
    uint16_t crc = UINT16_MAX;
    for (unsigned i = 0; density == ND_MFM && i < ND_FIELD_SYNC_COUNT; i++) {
        crc = add_to_crc(crc, ND_FIELD_SYNC);
    }
    for (size_t i = 0; i < size; i++) {
        crc = add_to_crc(crc, field[i]);
    }
    return crc;
}

bool nd_field_is_data_mark(uint8_t mark)
{
    return mark >= ND_FIELD_DELETED_MARK && mark <= ND_FIELD_DATA_MARK;
}

size_t nd_field_data_size(uint8_t size_code)
{
    return (size_t)SMALLEST_SECTOR
           << (size_code <= LARGEST_SIZE_CODE ? size_code : size_code & SIZE_BITS_OF_WD179X);
}

bool nd_field_parse_id(const uint8_t field[ND_FIELD_ID_SIZE], nd_density density, nd_sector *sector)
{
    *sector = (nd_sector){
        .cylinder = field[CYLINDER_AT],
        .head = field[HEAD_AT],
        .number = field[NUMBER_AT],
        .size_code = field[SIZE_CODE_AT],
        .density = density,
        .status = ND_SECTOR_NO_DATA,
        .size = nd_field_data_size(field[SIZE_CODE_AT]),
    };
    return field[0] == ND_FIELD_ID_MARK &&
           nd_field_remainder(density, field, ND_FIELD_ID_SIZE) == 0;
}

void nd_field_parse_data(const uint8_t *field, nd_sector *sector)
{
    bool is_good =
        nd_field_remainder(sector->density, field, ND_FIELD_OVERHEAD + sector->size) == 0;
    memcpy(sector->data, field + 1, sector->size);
    sector->status = is_good ? ND_SECTOR_GOOD : ND_SECTOR_BAD_CRC;
    sector->deleted = field[0] <= ND_FIELD_DELETED_MARK + 1;
}

void nd_field_make_id(const nd_sector *sector, uint8_t field[ND_FIELD_ID_SIZE])
{
    field[0] = ND_FIELD_ID_MARK;
    field[CYLINDER_AT] = sector->cylinder;
    field[HEAD_AT] = sector->head;
    field[NUMBER_AT] = sector->number;
    field[SIZE_CODE_AT] = sector->size_code;
    size_t covered = ND_FIELD_ID_SIZE - CRC_SIZE;
    nd_put_be16(field + covered, nd_field_remainder(sector->density, field, covered));
}

size_t nd_field_make_data(const nd_sector *sector, uint8_t field[ND_FIELD_MOST_BYTES])
{
    size_t size = nd_field_data_size(sector->size_code);
    field[0] = sector->deleted ? ND_FIELD_DELETED_MARK : ND_FIELD_DATA_MARK;
    memset(field + 1, 0, size);
    memcpy(field + 1, sector->data, nd_min(size, sector->size));
    uint16_t crc = nd_field_remainder(sector->density, field, 1 + size);
    nd_put_be16(field + 1 + size, sector->status == ND_SECTOR_GOOD ? crc : (uint16_t)~crc);
    return ND_FIELD_OVERHEAD + size;
}

void nd_field_report_bad_ids(nd_report *report, unsigned cylinder, unsigned head, unsigned count)
{
    if (count > 0) {
        nd_report_add(report, ND_ODDITY, "bad-id", NULL,
                      "track %u side %u: %u sector ID%s with a CRC error, taken as missing",
                      cylinder, head, count, count == 1 ? "" : "s");
    }
}
