/* Reading Teledisk images. See docs/formats/sector-containers.md. */
#include "container/container.h"

#include "container/cursor.h"
#include "container/td0_unpack.h"
#include "flux/field.h"

/* The file's header. */
enum { VOLUME = 2, VERSION = 4, RATE = 5, STEPPING = 7, HEADER_CRC = 10, HEADER_SIZE = 12 };
enum { FIRST_VERSION = 10, FIRST_WITH_LZHUF = 20, LAST_VERSION = 21 };
enum { IS_FM = 0x80, RATE_MASK = 0x03, HAS_COMMENT = 0x80 };

enum { COMMENT_LENGTH = 2, COMMENT_HEADER_SIZE = 10 };

enum { SECTOR_COUNT, TRACK_CYLINDER, TRACK_HEAD, TRACK_CRC, TRACK_HEADER_SIZE };
enum { END_OF_TRACKS = 0xFF };

enum { CYLINDER, HEAD, NUMBER, SIZE_CODE, FLAGS, DATA_CRC, SECTOR_HEADER_SIZE };
enum {
    HAS_ERROR = 0x02,
    IS_DELETED = 0x04,
    WAS_SKIPPED = 0x10,
    HAS_NO_DATA = 0x20,
    HAS_NO_ID = 0x40
};
enum { LARGEST_SIZE_CODE = 7, LARGEST_SECTOR = 16384 };

enum { METHOD_PLAIN, METHOD_PATTERN, METHOD_FRAGMENTS };

enum { CRC_POLYNOMIAL = 0xA097, CRC_TOP_BIT = 0x8000 };

typedef struct reader {
    nd_span rest;
    unsigned rate;
    bool is_fm;
    size_t skipped;
    uint16_t crc_table[UINT8_MAX + 1];
    nd_disk *disk;
    nd_report *report;
} reader;

typedef enum outcome { READ, ENDED, CUT_SHORT, FAILED } outcome;

static uint16_t shift_crc(unsigned crc)
{
    for (int bit = 0; bit < 8; bit++) {
        crc = crc & CRC_TOP_BIT ? crc << 1 ^ CRC_POLYNOMIAL : crc << 1;
    }
    return (uint16_t)crc;
}

static bool has_sound_header(const uint8_t *header)
{
    uint16_t crc = 0;
    for (size_t i = 0; i < HEADER_CRC; i++) {
        crc = shift_crc(crc ^ (unsigned)header[i] << 8);
    }
    return crc == nd_get_le16(header + HEADER_CRC);
}

/* Tracks and sectors keep only the low byte. */
static uint8_t short_crc(const reader *reader, const uint8_t *bytes, size_t size)
{
    uint16_t crc = 0;
    for (size_t i = 0; i < size; i++) {
        crc = (uint16_t)(crc << 8 ^ reader->crc_table[crc >> 8 ^ bytes[i]]);
    }
    return (uint8_t)crc;
}

static unsigned probe(nd_span bytes)
{
    if (bytes.size < HEADER_SIZE ||
        (!nd_span_starts_with(bytes, "TD") && !nd_span_starts_with(bytes, "td"))) {
        return 0;
    }
    if (has_sound_header(bytes.data)) {
        return ND_CONTAINER_SIGNED;
    }
    bool is_plausible = bytes.data[VOLUME] == 0 && bytes.data[VERSION] >= FIRST_VERSION &&
                        bytes.data[VERSION] <= LAST_VERSION;
    return is_plausible ? ND_CONTAINER_PLAUSIBLE : 0;
}

static void read_comment(nd_span *rest, nd_buffer *comment)
{
    const uint8_t *header = nd_take(rest, COMMENT_HEADER_SIZE);
    size_t size = header == NULL ? 0 : nd_get_le16(header + COMMENT_LENGTH);
    const uint8_t *text = nd_take(rest, size);
    while (text != NULL && size > 1 && text[size - 1] == '\0' && text[size - 2] == '\0') {
        size--;
    }
    for (size_t i = 0; text != NULL && i < size; i++) {
        if (text[i] != '\r') {
            nd_buffer_append_byte(comment, text[i] == '\0' ? '\n' : text[i]);
        }
    }
}

/* A piece of a sector: `count` times the `size` bytes that come next in the block. */
typedef struct run {
    size_t size;
    size_t count;
} run;

static bool take_run(nd_span *block, uint8_t method, run *run)
{
    if (method == METHOD_PLAIN) {
        *run = (struct run){.size = block->size, .count = 1};
        return block->size > 0;
    }
    const uint8_t *header = nd_take(block, 2);
    if (header == NULL || method > METHOD_FRAGMENTS) {
        return false;
    }
    if (method == METHOD_PATTERN) {
        *run = (struct run){.size = 2, .count = nd_get_le16(header)};
    } else if (header[0] == 0) {
        *run = (struct run){.size = header[1], .count = 1};
    } else {
        *run = (struct run){.size = (size_t)1 << nd_min(header[0], 16), .count = header[1]};
    }
    return true;
}

static bool expand(nd_span block, uint8_t *data, size_t size)
{
    const uint8_t *method = nd_take(&block, 1);
    size_t done = 0;
    for (run run; method != NULL && done < size && take_run(&block, *method, &run);) {
        const uint8_t *bytes = nd_take(&block, run.size);
        if (bytes == NULL || run.size * run.count > size - done) {
            return false;
        }
        for (size_t i = 0; i < run.count; i++, done += run.size) {
            memcpy(data + done, bytes, run.size);
        }
    }
    return done == size;
}

/* Teledisk reads on past the index hole, and so meets some sectors twice. */
static bool is_repeat(const nd_track *track, const nd_sector *sector)
{
    for (const nd_sector *old = track->sectors; old != NULL && old < track->sectors + track->count;
         old++) {
        if (old->number == sector->number && old->cylinder == sector->cylinder &&
            old->head == sector->head && old->size_code == sector->size_code &&
            old->status == sector->status && memcmp(old->data, sector->data, sector->size) == 0) {
            return true;
        }
    }
    return false;
}

static nd_sector model_sector(const uint8_t *header, nd_density density)
{
    bool has_data = !(header[FLAGS] & HAS_NO_DATA) && header[SIZE_CODE] <= LARGEST_SIZE_CODE;
    return (nd_sector){
        .cylinder = header[CYLINDER],
        .head = header[HEAD],
        .number = header[NUMBER],
        .size_code = header[SIZE_CODE],
        .density = density,
        .status = !has_data                   ? ND_SECTOR_NO_DATA
                  : header[FLAGS] & HAS_ERROR ? ND_SECTOR_BAD_CRC
                                              : ND_SECTOR_GOOD,
        .deleted = has_data && header[FLAGS] & IS_DELETED,
        .size = nd_field_data_size(header[SIZE_CODE]),
    };
}

static outcome read_data(reader *reader, const uint8_t *header, nd_place place, nd_sector *sector)
{
    memset(sector->data, 0, sector->size);
    reader->skipped += (header[FLAGS] & WAS_SKIPPED) != 0;
    if (sector->status == ND_SECTOR_NO_DATA || header[FLAGS] & WAS_SKIPPED) {
        return READ;
    }
    const uint8_t *length = nd_take(&reader->rest, 2);
    nd_span block = {.size = length == NULL ? 0 : nd_get_le16(length)};
    block.data = nd_take(&reader->rest, block.size);
    if (length == NULL || block.data == NULL) {
        return CUT_SHORT;
    }
    if (!expand(block, sector->data, sector->size) ||
        short_crc(reader, sector->data, sector->size) != header[DATA_CRC]) {
        sector->status = ND_SECTOR_BAD_CRC;
        nd_report_add(reader->report, ND_DAMAGE, "bad-checksum", NULL,
                      "track %u side %u sector %u is damaged in the file", place.cylinder,
                      place.head, sector->number);
    }
    return READ;
}

static outcome read_sector(reader *reader, nd_place place, nd_density density, nd_error *error)
{
    uint8_t data[LARGEST_SECTOR];
    const uint8_t *header = nd_take(&reader->rest, SECTOR_HEADER_SIZE);
    if (header == NULL) {
        return CUT_SHORT;
    }
    nd_track *track = nd_disk_track(reader->disk, place.cylinder, place.head);
    nd_sector model = model_sector(header, density);
    model.data = data;
    outcome outcome = read_data(reader, header, place, &model);
    if (outcome != READ || is_repeat(track, &model)) {
        return outcome;
    }
    if (header[FLAGS] & HAS_NO_ID) {
        nd_report_add(reader->report, ND_ODDITY, "no-id", NULL,
                      "track %u side %u has data without an ID, which is left out", place.cylinder,
                      place.head);
        return READ;
    }
    nd_sector *sector = nd_disk_add_sector(reader->disk, track, &model, error);
    if (sector == NULL) {
        return FAILED;
    }
    memcpy(sector->data, data, sector->size);
    return READ;
}

static outcome read_track(reader *reader, nd_place *place, nd_error *error)
{
    if (reader->rest.size > 0 && reader->rest.data[SECTOR_COUNT] == END_OF_TRACKS) {
        return ENDED;
    }
    const uint8_t *header = nd_take(&reader->rest, TRACK_HEADER_SIZE);
    if (header == NULL || short_crc(reader, header, TRACK_CRC) != header[TRACK_CRC]) {
        return CUT_SHORT;
    }
    *place = (nd_place){.cylinder = header[TRACK_CYLINDER], .head = header[TRACK_HEAD] & 1U};
    const nd_track *track = nd_disk_track(reader->disk, place->cylinder, place->head);
    if ((track == NULL || track->count == 0) &&
        nd_disk_start_track(reader->disk, place->cylinder, place->head, reader->rate, error) ==
            NULL) {
        return FAILED;
    }
    nd_density density = reader->is_fm || header[TRACK_HEAD] & IS_FM ? ND_FM : ND_MFM;
    outcome outcome = READ;
    for (size_t i = 0; outcome == READ && i < header[SECTOR_COUNT]; i++) {
        outcome = read_sector(reader, *place, density, error);
    }
    return outcome;
}

static bool read_tracks(reader *reader, nd_error *error)
{
    for (unsigned byte = 0; byte <= UINT8_MAX; byte++) {
        reader->crc_table[byte] = shift_crc(byte << 8);
    }
    nd_place place = {0};
    outcome outcome = READ;
    while (outcome == READ) {
        outcome = read_track(reader, &place, error);
    }
    if (outcome == FAILED) {
        return ND_FAIL_IN(error, "track %u side %u", place.cylinder, place.head);
    }
    if (outcome == CUT_SHORT) {
        nd_report_add(reader->report, ND_DAMAGE, "truncated", NULL,
                      "the file is cut short or damaged after the start of track %u side %u",
                      place.cylinder, place.head);
    }
    if (reader->skipped > 0) {
        nd_report_add(reader->report, ND_ODDITY, "skipped-sectors", NULL,
                      "%zu sectors that MS-DOS did not use were not saved, and read as zeros",
                      reader->skipped);
    }
    return !nd_disk_is_flat(reader->disk) ||
           ND_FAIL(error, ND_BAD_FORMAT, "the Teledisk file has no track that can be read");
}

static bool read_td0(nd_span bytes, nd_disk *disk, nd_report *report, nd_error *error)
{
    static const unsigned rates[RATE_MASK + 1] = {250, 300, 500, 500};
    const uint8_t *header = nd_take(&bytes, HEADER_SIZE);
    if (header == NULL || !has_sound_header(header)) {
        return ND_FAIL(error, ND_BAD_FORMAT, "the Teledisk header is damaged");
    }
    if (header[VOLUME] != 0) {
        return ND_FAIL(error, ND_UNSUPPORTED,
                       "this is part %u of a Teledisk set; only the first, the .TD0, is read",
                       header[VOLUME] + 1U);
    }
    nd_buffer unpacked = {0};
    bool is_packed = header[0] == 't';
    bool done = !is_packed ||
                (header[VERSION] < FIRST_WITH_LZHUF ? nd_td0_unpack_lzw(bytes, &unpacked, error)
                                                    : nd_td0_unpack_lzhuf(bytes, &unpacked, error));
    reader reader = {
        .rest = is_packed ? nd_buffer_span(&unpacked) : bytes,
        .rate = rates[header[RATE] & RATE_MASK],
        .is_fm = header[RATE] & IS_FM,
        .disk = disk,
        .report = report,
    };
    if (done && header[STEPPING] & HAS_COMMENT) {
        read_comment(&reader.rest, &disk->comment);
    }
    done = done && nd_buffer_check(&disk->comment, error) && read_tracks(&reader, error);
    nd_buffer_free(&unpacked);
    return done;
}

const nd_container nd_td0_container = {
    .name = "td0",
    .description = "Teledisk, normal or with either advanced compression",
    .extensions = "td0",
    .probe = probe,
    .read = read_td0,
};
