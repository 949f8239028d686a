/* DMK: each track's bytes as a controller sees them, after a table of where its IDs are. */
#include "container/container.h"
#include "flux/field.h"

enum { PROTECTION_AT = 0, CYLINDERS_AT = 1, TRACK_SIZE_AT = 2, FLAGS_AT = 4, HEADER_SIZE = 16 };
enum { PROTECTED = 0xFF, ONE_SIDE = 1 << 4, FM_STORED_ONCE = 1 << 6, IGNORE_DENSITY = 1 << 7 };
enum { KNOWN_FLAGS = ONE_SIDE | FM_STORED_ONCE | IGNORE_DENSITY };
enum { POINTER_COUNT = 64, TABLE_SIZE = 2 * POINTER_COUNT, POINTER_IS_MFM = 1 << 15 };
enum { POINTER_OFFSET = 0x3FFF, LONGEST_TRACK = POINTER_OFFSET + 1, LONGEST_5_INCH_TRACK = 0x2000 };

typedef struct header {
    unsigned cylinders;
    unsigned heads;
    size_t track_size; /* with the table */
    size_t fm_copies;  /* of each byte */
    unsigned rate;
} header;

/* Goes round a track, from a place in it. */
typedef struct cursor {
    nd_span track; /* without the table */
    size_t position;
    size_t step;
} cursor;

static bool parse_header(nd_span bytes, header *parsed)
{
    if (bytes.size < HEADER_SIZE + TABLE_SIZE) {
        return false;
    }
    uint8_t flags = bytes.data[FLAGS_AT];
    size_t size = nd_get_le16(bytes.data + TRACK_SIZE_AT);
    size_t size_in_mfm = (flags & FM_STORED_ONCE) != 0 ? 2 * size : size;
    *parsed = (header){
        .cylinders = bytes.data[CYLINDERS_AT],
        .heads = (flags & ONE_SIDE) != 0 ? 1 : 2,
        .track_size = size,
        .fm_copies = (flags & (FM_STORED_ONCE | IGNORE_DENSITY)) != 0 ? 1 : 2,
        .rate = size_in_mfm > LONGEST_5_INCH_TRACK ? ND_RATE_8_INCH : ND_RATE_5_INCH,
    };
    return (bytes.data[PROTECTION_AT] == 0 || bytes.data[PROTECTION_AT] == PROTECTED) &&
           (flags & ~KNOWN_FLAGS) == 0 && parsed->cylinders > 0 && size > TABLE_SIZE &&
           size <= LONGEST_TRACK;
}

static uint8_t next_byte(cursor *cursor)
{
    uint8_t byte = cursor->track.data[cursor->position];
    cursor->position += cursor->step;
    if (cursor->position >= cursor->track.size) {
        cursor->position %= cursor->track.size;
    }
    return byte;
}

static void read_bytes(cursor *cursor, uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        bytes[i] = next_byte(cursor);
    }
}

/* Reads the ID that a pointer of the track's table leads to, and leaves the cursor after it. */
static bool read_id(const header *header, nd_span track, unsigned pointer, cursor *cursor,
                    nd_sector *sector)
{
    nd_density density = (pointer & POINTER_IS_MFM) != 0 ? ND_MFM : ND_FM;
    size_t offset = pointer & POINTER_OFFSET;
    uint8_t field[ND_FIELD_ID_SIZE];
    if (offset < TABLE_SIZE || offset >= track.size) {
        return false;
    }
    *cursor = (struct cursor){
        .track = nd_span_from(track, TABLE_SIZE),
        .position = offset - TABLE_SIZE,
        .step = density == ND_FM ? header->fm_copies : 1,
    };
    read_bytes(cursor, field, sizeof field);
    return nd_field_parse_id(field, density, sector);
}

/* The clocks that set a mark apart are not stored, so go by the byte that must come before it. */
static void read_data(cursor *cursor, nd_sector *sector)
{
    uint8_t lead_in = sector->density == ND_MFM ? ND_FIELD_SYNC : 0;
    uint8_t field[ND_FIELD_MOST_BYTES];
    field[0] = next_byte(cursor);
    for (unsigned i = 0; i < ND_FIELD_WIDEST_GAP; i++) {
        bool may_be_mark = field[0] == lead_in;
        field[0] = next_byte(cursor);
        if (may_be_mark && field[0] == ND_FIELD_ID_MARK) {
            return;
        }
        if (may_be_mark && nd_field_is_data_mark(field[0])) {
            read_bytes(cursor, field + 1, ND_FIELD_OVERHEAD - 1 + sector->size);
            nd_field_parse_data(field, sector);
            return;
        }
    }
}

static bool read_track(const header *header, nd_span bytes, nd_place place, nd_disk *disk,
                       nd_report *report, nd_error *error)
{
    nd_track *track = nd_disk_start_track(disk, place.cylinder, place.head, header->rate, error);
    unsigned bad_ids = 0;
    for (size_t i = 0; track != NULL && i < POINTER_COUNT; i++) {
        unsigned pointer = nd_get_le16(bytes.data + 2 * i);
        cursor cursor;
        nd_sector model;
        if (pointer == 0 || pointer == UINT16_MAX) {
            break;
        }
        if (!read_id(header, bytes, pointer, &cursor, &model)) {
            bad_ids++;
            continue;
        }
        nd_sector *sector = nd_disk_add_sector(disk, track, &model, error);
        if (sector == NULL) {
            return false;
        }
        read_data(&cursor, sector);
    }
    nd_field_report_bad_ids(report, place.cylinder, place.head, bad_ids);
    return track != NULL;
}

/* There is no signature: the header must agree with the file's size or lead to a first ID. */
static unsigned probe(nd_span bytes)
{
    header header;
    if (!parse_header(bytes, &header)) {
        return 0;
    }
    nd_span first = {bytes.data + HEADER_SIZE, nd_min(bytes.size - HEADER_SIZE, header.track_size)};
    cursor cursor;
    nd_sector sector;
    bool agrees = bytes.size == HEADER_SIZE + header.cylinders * header.heads * header.track_size ||
                  read_id(&header, first, nd_get_le16(first.data), &cursor, &sector);
    return agrees ? ND_CONTAINER_PLAUSIBLE : 0;
}

static bool read_dmk(nd_span bytes, nd_disk *disk, nd_report *report, nd_error *error)
{
    header header;
    if (!parse_header(bytes, &header)) {
        return ND_FAIL(error, ND_BAD_FORMAT, "not a DMK image");
    }
    disk->write_protected = bytes.data[PROTECTION_AT] == PROTECTED;
    nd_span rest = nd_span_from(bytes, HEADER_SIZE);
    for (unsigned i = 0; i < header.cylinders * header.heads; i++) {
        nd_place place = {.cylinder = i / header.heads, .head = i % header.heads};
        nd_span track = {rest.data, nd_min(rest.size, header.track_size)};
        if (track.size > TABLE_SIZE && !read_track(&header, track, place, disk, report, error)) {
            return false;
        }
        if (track.size < header.track_size) {
            nd_report_add(report, ND_DAMAGE, "truncated", NULL,
                          "the image ends before the end of track %u side %u", place.cylinder,
                          place.head);
            break;
        }
        rest = nd_span_from(rest, track.size);
    }
    return disk->cylinders > 0 || ND_FAIL(error, ND_BAD_FORMAT, "the DMK image holds no track");
}

const nd_container nd_dmk_container = {
    .name = "dmk",
    .description = "whole tracks as bytes, from TRS-80 and Color Computer emulators",
    .extensions = "dmk",
    .probe = probe,
    .read = read_dmk,
};
