/* ImageDisk: a text, then a record for each track. See docs/formats/sector-containers.md. */
#include "container/container.h"

#include "base/date.h"
#include "container/cursor.h"
#include "container/track_loss.h"

enum { END_OF_TEXT = 0x1A, MOST_CYLINDERS = 256, SMALLEST_SECTOR = 128 };
enum { LONGEST_OTHER_TEXT = 4096, FEWEST_SECTORS = 4 };

/* A track's header. */
enum { MODE, CYLINDER, HEAD, SECTOR_COUNT, SIZE_CODE, HEADER_SIZE };
enum { HAS_CYLINDER_MAP = 0x80, HAS_HEAD_MAP = 0x40, HEAD_MASK = 0x3F };
enum { LARGEST_SIZE_CODE = 6, HAS_SIZE_MAP = 0xFF };

/* The byte before a sector's data is 0 for none, or else 1 more than these flags. */
enum { NO_DATA = 0, IS_FILL = 1, IS_DELETED = 2, HAS_ERROR = 4, LAST_TYPE = 8 };

/* The first three modes are these in FM, the next three the same in MFM. */
static const unsigned rates[] = {500, 300, 250};

static const char signature[] = "IMD ";

static size_t text_size(nd_span bytes)
{
    const uint8_t *end = bytes.size == 0 ? NULL : memchr(bytes.data, END_OF_TEXT, bytes.size);
    return end == NULL ? 0 : (size_t)(end - bytes.data);
}

/* Other programs write other texts; what follows must then be a track 0 with its numbers. */
static bool has_first_track(nd_span bytes)
{
    size_t length = 0;
    while (length < bytes.size &&
           (bytes.data[length] >= ' ' || bytes.data[length] == '\r' || bytes.data[length] == '\n' ||
            bytes.data[length] == '\t') &&
           length < LONGEST_OTHER_TEXT) {
        length++;
    }
    nd_span rest = nd_span_from(bytes, length);
    const uint8_t *end = nd_take(&rest, 1);
    const uint8_t *header = nd_take(&rest, HEADER_SIZE);
    if (length == 0 || header == NULL || *end != END_OF_TEXT ||
        header[MODE] >= 2 * ND_COUNT(rates) || header[CYLINDER] != 0 ||
        (header[HEAD] & HEAD_MASK) != 0 || header[SIZE_CODE] > LARGEST_SIZE_CODE ||
        header[SECTOR_COUNT] < FEWEST_SECTORS) {
        return false;
    }
    const uint8_t *numbers = nd_take(&rest, header[SECTOR_COUNT]);
    for (size_t i = 1; numbers != NULL && i < header[SECTOR_COUNT]; i++) {
        if (memchr(numbers, numbers[i], i) != NULL) {
            return false;
        }
    }
    return numbers != NULL;
}

static unsigned probe(nd_span bytes)
{
    if (nd_span_starts_with(bytes, signature)) {
        return ND_CONTAINER_SIGNED;
    }
    return has_first_track(bytes) ? ND_CONTAINER_PLAUSIBLE : 0;
}

/* The first line has the version and the date; the rest is the comment. */
static void read_comment(nd_span text, nd_buffer *comment)
{
    bool is_past_first_line = false;
    for (size_t i = 0; i < text.size; i++) {
        if (is_past_first_line && text.data[i] != '\r') {
            nd_buffer_append_byte(comment, text.data[i]);
        }
        is_past_first_line |= text.data[i] == '\n';
    }
}

/* A track's header and the tables after it, which have an item for each sector or are NULL. */
typedef struct track_record {
    const uint8_t *header;
    const uint8_t *numbers;
    const uint8_t *cylinders;
    const uint8_t *heads;
    const uint8_t *sizes;
} track_record;

typedef enum outcome { READ, CUT_SHORT, REFUSED } outcome;

static bool take_map(nd_span *rest, bool is_present, size_t size, const uint8_t **map)
{
    *map = is_present ? nd_take(rest, size) : NULL;
    return *map != NULL || !is_present;
}

static outcome take_record(nd_span *rest, track_record *record, nd_error *error)
{
    const uint8_t *header = record->header;
    size_t count = header[SECTOR_COUNT];
    if (header[MODE] >= 2 * ND_COUNT(rates)) {
        nd_error_set(error, ND_BAD_FORMAT, "the mode is %u, but must be 0 to 5", header[MODE]);
        return REFUSED;
    }
    if (count > 0 && header[SIZE_CODE] > LARGEST_SIZE_CODE && header[SIZE_CODE] != HAS_SIZE_MAP) {
        nd_error_set(error, ND_BAD_FORMAT, "the sector size is %02Xh, but must be a code, 0 to %d",
                     header[SIZE_CODE], LARGEST_SIZE_CODE);
        return REFUSED;
    }
    bool is_whole = take_map(rest, true, count, &record->numbers) &&
                    take_map(rest, header[HEAD] & HAS_CYLINDER_MAP, count, &record->cylinders) &&
                    take_map(rest, header[HEAD] & HAS_HEAD_MAP, count, &record->heads) &&
                    take_map(rest, header[SIZE_CODE] == HAS_SIZE_MAP, 2 * count, &record->sizes);
    return is_whole ? READ : CUT_SHORT;
}

static nd_sector model_sector(const track_record *record, size_t which, uint8_t type)
{
    const uint8_t *header = record->header;
    size_t size = record->sizes != NULL ? nd_get_le16(record->sizes + 2 * which)
                                        : (size_t)SMALLEST_SECTOR << header[SIZE_CODE];
    unsigned flags = type == NO_DATA ? 0 : type - 1U;
    return (nd_sector){
        .cylinder = record->cylinders != NULL ? record->cylinders[which] : header[CYLINDER],
        .head = record->heads != NULL ? record->heads[which] : header[HEAD] & HEAD_MASK,
        .number = record->numbers[which],
        .size_code = nd_sector_size_code(size),
        .density = header[MODE] < ND_COUNT(rates) ? ND_FM : ND_MFM,
        .status = type == NO_DATA     ? ND_SECTOR_NO_DATA
                  : flags & HAS_ERROR ? ND_SECTOR_BAD_CRC
                                      : ND_SECTOR_GOOD,
        .deleted = flags & IS_DELETED,
        .size = size,
    };
}

static outcome read_sector(nd_span *rest, const track_record *record, size_t which, nd_disk *disk,
                           nd_track *track, nd_error *error)
{
    const uint8_t *type = nd_take(rest, 1);
    if (type == NULL) {
        return CUT_SHORT;
    }
    nd_sector model = model_sector(record, which, *type);
    if (*type > LAST_TYPE || model.size == 0) {
        nd_error_set(error, ND_BAD_FORMAT, "sector %u has no valid type or size", model.number);
        return REFUSED;
    }
    bool is_fill = *type != NO_DATA && (*type - 1) & IS_FILL;
    size_t stored = *type == NO_DATA ? 0 : is_fill ? 1 : model.size;
    const uint8_t *data = nd_take(rest, stored);
    if (data == NULL) {
        return CUT_SHORT;
    }
    nd_sector *sector = nd_disk_add_sector(disk, track, &model, error);
    if (sector == NULL) {
        return REFUSED;
    }
    if (is_fill) {
        memset(sector->data, data[0], sector->size);
    } else {
        memcpy(sector->data, data, stored);
    }
    return READ;
}

static outcome read_track(nd_span *rest, const uint8_t *header, nd_disk *disk, nd_error *error)
{
    track_record record = {.header = header};
    outcome outcome = take_record(rest, &record, error);
    if (outcome != READ) {
        return outcome;
    }
    /* A second record for a track adds to it: it is another try, or the other density. */
    unsigned head = header[HEAD] & HEAD_MASK;
    nd_track *track = nd_disk_track(disk, header[CYLINDER], head);
    if (track == NULL || track->count == 0) {
        unsigned rate = rates[header[MODE] % ND_COUNT(rates)];
        track = nd_disk_start_track(disk, header[CYLINDER], head, rate, error);
    }
    for (size_t i = 0; track != NULL && outcome == READ && i < header[SECTOR_COUNT]; i++) {
        outcome = read_sector(rest, &record, i, disk, track, error);
    }
    return track == NULL ? REFUSED : outcome;
}

static bool read_imd(nd_span bytes, nd_disk *disk, nd_report *report, nd_error *error)
{
    size_t size = text_size(bytes);
    nd_span rest = nd_span_from(bytes, size == 0 ? bytes.size : size + 1);
    read_comment((nd_span){bytes.data, size}, &disk->comment);
    /* XMODEM pads a file with Ctrl-Z. */
    while (!nd_all_equal(rest.data, rest.size, END_OF_TEXT)) {
        const uint8_t *header = nd_take(&rest, HEADER_SIZE);
        if (header == NULL) {
            nd_report_add(report, ND_DAMAGE, "truncated", NULL,
                          "the file ends in a track's header");
            break;
        }
        unsigned head = header[HEAD] & HEAD_MASK;
        outcome outcome = read_track(&rest, header, disk, error);
        if (outcome == REFUSED) {
            return ND_FAIL_IN(error, "track %u side %u", header[CYLINDER], head);
        }
        if (outcome == CUT_SHORT) {
            nd_report_add(report, ND_DAMAGE, "truncated", NULL, "the file ends in track %u side %u",
                          header[CYLINDER], head);
        }
    }
    return nd_buffer_check(&disk->comment, error) &&
           (!nd_disk_is_flat(disk) || ND_FAIL(error, ND_BAD_FORMAT, "the IMD file has no tracks"));
}

static bool write_text(const nd_disk *disk, nd_span original, nd_buffer *bytes, nd_error *error)
{
    nd_date now = {.year = 1980, .month = 1, .day = 1};
    if (text_size(original) > 0) {
        nd_buffer_append(bytes, original.data, text_size(original) + 1);
        return true;
    }
    if (disk->clock != NULL && !disk->clock(&now, error)) {
        return false;
    }
    nd_buffer_printf(bytes, "%s1.18: %02d/%02d/%04d %02d:%02d:00\r\n", signature, now.day,
                     now.month, now.year, now.hour, now.minute);
    for (size_t i = 0; i < disk->comment.size; i++) {
        uint8_t code = disk->comment.data[i];
        if (code == '\n') {
            nd_buffer_append_byte(bytes, '\r');
        }
        nd_buffer_append_byte(bytes, code == END_OF_TEXT ? ' ' : code);
    }
    nd_buffer_append_byte(bytes, END_OF_TEXT);
    return true;
}

static uint8_t mode_of(const nd_track *track, nd_place place, nd_report *report)
{
    size_t mode = 0;
    while (mode + 1 < ND_COUNT(rates) && track->rate < rates[mode]) {
        mode++;
    }
    if (track->rate > rates[0] && track->count > 0) {
        nd_report_add(report, ND_DAMAGE, "not-converted", NULL,
                      "track %u side %u: IMD has no rate of %u kbit/s; the data is kept",
                      place.cylinder, place.head, track->rate);
    }
    bool is_fm = nd_settle_density(track, place.cylinder, place.head, report) == ND_FM;
    return (uint8_t)(is_fm ? mode : mode + ND_COUNT(rates));
}

static void make_header(const nd_track *track, nd_place place, uint8_t header[HEADER_SIZE],
                        nd_report *report)
{
    header[MODE] = mode_of(track, place, report);
    header[CYLINDER] = (uint8_t)place.cylinder;
    header[HEAD] = (uint8_t)place.head;
    header[SECTOR_COUNT] = (uint8_t)track->count;
    header[SIZE_CODE] = track->count == 0 ? 0 : nd_sector_size_code(track->sectors[0].size);
    for (size_t i = 0; i < track->count; i++) {
        const nd_sector *sector = &track->sectors[i];
        header[HEAD] |= sector->cylinder != place.cylinder ? HAS_CYLINDER_MAP : 0;
        header[HEAD] |= sector->head != place.head ? HAS_HEAD_MAP : 0;
        if (header[SIZE_CODE] > LARGEST_SIZE_CODE || sector->size != (size_t)SMALLEST_SECTOR
                                                                         << header[SIZE_CODE]) {
            header[SIZE_CODE] = HAS_SIZE_MAP;
        }
        if (sector->size_code != nd_sector_size_code(sector->size)) {
            place.number = sector->number;
            nd_report_sector_loss(report, place, "its ID gives a false size; the data is kept");
        }
    }
}

static void write_maps(const nd_track *track, const uint8_t header[HEADER_SIZE], nd_buffer *bytes)
{
    for (size_t i = 0; i < track->count; i++) {
        nd_buffer_append_byte(bytes, track->sectors[i].number);
    }
    for (size_t i = 0; header[HEAD] & HAS_CYLINDER_MAP && i < track->count; i++) {
        nd_buffer_append_byte(bytes, track->sectors[i].cylinder);
    }
    for (size_t i = 0; header[HEAD] & HAS_HEAD_MAP && i < track->count; i++) {
        nd_buffer_append_byte(bytes, track->sectors[i].head);
    }
    for (size_t i = 0; header[SIZE_CODE] == HAS_SIZE_MAP && i < track->count; i++) {
        uint8_t size[2];
        nd_put_le16(size, track->sectors[i].size);
        nd_buffer_append(bytes, size, sizeof size);
    }
}

static void write_sector(const nd_sector *sector, nd_buffer *bytes)
{
    if (sector->status == ND_SECTOR_NO_DATA) {
        nd_buffer_append_byte(bytes, NO_DATA);
        return;
    }
    bool is_fill = nd_all_equal(sector->data, sector->size, sector->data[0]);
    unsigned flags = (is_fill ? IS_FILL : 0) | (sector->deleted ? IS_DELETED : 0) |
                     (sector->status == ND_SECTOR_BAD_CRC ? HAS_ERROR : 0);
    nd_buffer_append_byte(bytes, (uint8_t)(flags + 1));
    nd_buffer_append(bytes, sector->data, is_fill ? 1 : sector->size);
}

static void write_track(const nd_track *track, nd_place place, nd_buffer *bytes, nd_report *report)
{
    uint8_t header[HEADER_SIZE];
    make_header(track, place, header, report);
    nd_buffer_append(bytes, header, sizeof header);
    write_maps(track, header, bytes);
    for (size_t i = 0; i < track->count; i++) {
        write_sector(&track->sectors[i], bytes);
    }
}

static bool write_imd(const nd_disk *disk, const nd_geometry *geometry, nd_span original,
                      nd_buffer *bytes, nd_report *report, nd_error *error)
{
    (void)geometry;
    if (!write_text(disk, original, bytes, error)) {
        return false;
    }
    for (unsigned cylinder = 0; cylinder < nd_min(disk->cylinders, MOST_CYLINDERS); cylinder++) {
        for (unsigned head = 0; head < disk->heads; head++) {
            const nd_track *track = nd_disk_track(disk, cylinder, head);
            bool was_imaged = track->count > 0 || track->rate != 0;
            if (was_imaged) {
                write_track(track, (nd_place){cylinder, head, 0}, bytes, report);
            }
        }
    }
    if (disk->cylinders > MOST_CYLINDERS) {
        nd_report_add(report, ND_DAMAGE, "not-converted", NULL,
                      "tracks %d to %u: IMD has no place for them; left out", MOST_CYLINDERS,
                      disk->cylinders - 1);
    }
    return nd_buffer_check(bytes, error);
}

const nd_container nd_imd_container = {
    .name = "imd",
    .description = "ImageDisk",
    .extensions = "imd",
    .probe = probe,
    .read = read_imd,
    .write = write_imd,
};
