/* Reading the DSK and Extended DSK files of Amstrad emulators. */
#include "container/dsk.h"

#include "container/cursor.h"
#include "flux/field.h"

enum { LONGEST_5_INCH_TRACK = 6250, LARGEST_STORED = 0x1800 };

static bool is_extended(nd_span bytes)
{
    return nd_span_starts_with(bytes, "EXTENDED");
}

static unsigned probe_extended(nd_span bytes)
{
    bool is_signed =
        nd_span_starts_with(bytes, "EXTENDED CPC") ||
        (is_extended(bytes) && bytes.size > ND_DSK_PAGE &&
         nd_span_starts_with(nd_span_from(bytes, ND_DSK_PAGE), ND_DSK_TRACK_SIGNATURE));
    return is_signed ? ND_CONTAINER_SIGNED : 0;
}

static unsigned probe_plain(nd_span bytes)
{
    return nd_span_starts_with(bytes, "MV - CPC") ? ND_CONTAINER_SIGNED : 0;
}

static const uint8_t *sector_info(const uint8_t *header, size_t which)
{
    return header + ND_DSK_SECTORS + which * ND_DSK_SECTOR_INFO_SIZE;
}

/* Older files do not say; a uPD765 cannot read sectors of 128 bytes in MFM. */
static nd_density density_of(const uint8_t *header)
{
    bool is_unknown =
        header[ND_DSK_MODE] != ND_DSK_MODE_FM && header[ND_DSK_MODE] != ND_DSK_MODE_MFM;
    bool is_fm = is_unknown ? sector_info(header, 0)[ND_DSK_SIZE_CODE] == 0
                            : header[ND_DSK_MODE] == ND_DSK_MODE_FM;
    return is_fm ? ND_FM : ND_MFM;
}

nd_sector nd_dsk_describe_sector(const uint8_t *header, size_t which, size_t stored)
{
    const uint8_t *info = sector_info(header, which);
    bool has_data = stored > 0 && !(info[ND_DSK_STATUS_2] & ND_DSK_NO_MARK);
    bool has_error = (info[ND_DSK_STATUS_1] | info[ND_DSK_STATUS_2]) & ND_DSK_CRC_ERROR;
    /* What is stored beyond the ID's size is the gap, or further readings of a weak sector. */
    size_t size = nd_field_data_size(info[ND_DSK_SIZE_CODE]);
    return (nd_sector){
        .cylinder = info[ND_DSK_CYLINDER],
        .head = info[ND_DSK_HEAD],
        .number = info[ND_DSK_NUMBER],
        .size_code = info[ND_DSK_SIZE_CODE],
        .density = density_of(header),
        .status = !has_data   ? ND_SECTOR_NO_DATA
                  : has_error ? ND_SECTOR_BAD_CRC
                              : ND_SECTOR_GOOD,
        .deleted = has_data && info[ND_DSK_STATUS_2] & ND_DSK_DELETED,
        .size = has_data ? nd_min(size, stored) : size,
    };
}

static unsigned rate_of(const uint8_t *header, const nd_track *track)
{
    static const unsigned rates[] = {
        [ND_DSK_RATE_250] = 250, [ND_DSK_RATE_500] = 500, [ND_DSK_RATE_1000] = 1000};
    size_t cells = 0; /* in bytes of MFM */
    for (size_t i = 0; i < track->count; i++) {
        cells += track->sectors[i].size * (track->sectors[i].density == ND_FM ? 2 : 1);
    }
    size_t code = header[ND_DSK_RATE];
    if (code == 0 || code >= ND_COUNT(rates)) {
        code = cells > LONGEST_5_INCH_TRACK ? ND_DSK_RATE_500 : ND_DSK_RATE_250;
    }
    return rates[code];
}

/* Adds the sectors that the block holds in full; says whether that was all of them. */
static bool read_sectors(nd_span block, bool extended, nd_disk *disk, nd_track *track,
                         bool *is_whole, nd_error *error)
{
    const uint8_t *header = block.data;
    size_t count = header[ND_DSK_SECTOR_COUNT];
    size_t usual_size = nd_min(nd_field_data_size(header[ND_DSK_TRACK_SIZE_CODE]), LARGEST_STORED);
    *is_whole = nd_take(&block, nd_dsk_header_size(count)) != NULL;
    for (size_t i = 0; *is_whole && i < count; i++) {
        size_t stored =
            extended ? nd_get_le16(sector_info(header, i) + ND_DSK_STORED_SIZE) : usual_size;
        const uint8_t *data = nd_take(&block, stored);
        *is_whole = data != NULL;
        if (data == NULL) {
            break;
        }
        nd_sector model = nd_dsk_describe_sector(header, i, stored);
        nd_sector *sector = nd_disk_add_sector(disk, track, &model, error);
        if (sector == NULL) {
            return false;
        }
        if (sector->status != ND_SECTOR_NO_DATA) {
            memcpy(sector->data, data, sector->size);
        }
    }
    track->rate = rate_of(header, track);
    return true;
}

static bool read_track(nd_span block, bool extended, nd_place place, nd_disk *disk,
                       nd_report *report, nd_error *error)
{
    nd_track *track = nd_disk_start_track(disk, place.cylinder, place.head, 0, error);
    /* A plain DSK file leaves room also for a track that is not formatted. */
    if (track == NULL || nd_all_equal(block.data, block.size, 0)) {
        return track != NULL;
    }
    bool is_whole = block.size >= ND_DSK_PAGE && nd_span_starts_with(block, ND_DSK_TRACK_SIGNATURE);
    if (is_whole && !read_sectors(block, extended, disk, track, &is_whole, error)) {
        return false;
    }
    if (!is_whole) {
        nd_report_add(report, ND_DAMAGE, "bad-track", NULL,
                      "track %u side %u is not as the file's header has it; %zu sectors were read",
                      place.cylinder, place.head, track->count);
    }
    return true;
}

static bool read_dsk(nd_span bytes, nd_disk *disk, nd_report *report, nd_error *error)
{
    bool extended = is_extended(bytes);
    const uint8_t *header = nd_take(&bytes, ND_DSK_PAGE);
    if (header == NULL) {
        return ND_FAIL(error, ND_BAD_FORMAT, "the DSK file ends in its header");
    }
    unsigned heads = header[ND_DSK_HEADS];
    unsigned count = header[ND_DSK_CYLINDERS] * heads;
    if (count == 0 || heads > ND_MOST_HEADS || (extended && count > ND_DSK_MOST_TRACKS)) {
        return ND_FAIL(error, ND_BAD_FORMAT, "a DSK file cannot have %u cylinders and %u sides",
                       header[ND_DSK_CYLINDERS], heads);
    }
    for (unsigned i = 0; i < count; i++) {
        nd_place place = {.cylinder = i / heads, .head = i % heads};
        size_t size = extended ? (size_t)header[ND_DSK_TRACK_SIZES + i] * ND_DSK_PAGE
                               : nd_get_le16(header + ND_DSK_TRACK_SIZE);
        nd_span block = {bytes.data, nd_min(size, bytes.size)};
        bool is_cut_short = nd_take(&bytes, size) == NULL;
        if (!read_track(block, extended, place, disk, is_cut_short ? NULL : report, error)) {
            return false;
        }
        if (is_cut_short) {
            nd_report_add(report, ND_DAMAGE, "truncated", NULL, "the file ends in track %u side %u",
                          place.cylinder, place.head);
            break;
        }
    }
    return true;
}

const nd_container nd_edsk_container = {
    .name = "edsk",
    .description = "Extended DSK",
    .extensions = "edsk",
    .probe = probe_extended,
    .read = read_dsk,
    .write = nd_edsk_write,
};

const nd_container nd_dsk_container = {
    .name = "dsk",
    .description = "the first DSK format of Amstrad CPC emulators",
    .probe = probe_plain,
    .read = read_dsk,
};
