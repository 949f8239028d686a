/* Writing Extended DSK. A track that has kept its sectors keeps all else that the file said of it.
 */
#include "container/dsk.h"

#include "container/cursor.h"
#include "container/track_loss.h"
#include "flux/field.h"

enum { LARGEST_TRACK = UINT8_MAX * ND_DSK_PAGE, FILLER = 0xE5 };

/* To work out the gap after each sector, in bytes of MFM at 250 kbit/s. */
enum { TRACK_LENGTH = 6100, SECTOR_OVERHEAD = 62, NARROWEST_GAP = 1, WIDEST_GAP = 0x52 };

static const char signature[] = "EXTENDED CPC DSK File\r\nDisk-Info\r\nnordisk";

static uint8_t *sector_info(uint8_t *header, size_t which)
{
    return header + ND_DSK_SECTORS + which * ND_DSK_SECTOR_INFO_SIZE;
}

static void put_status(uint8_t *info, const nd_sector *sector)
{
    static const uint8_t statuses[] = {[ND_SECTOR_GOOD] = 0,
                                       [ND_SECTOR_BAD_CRC] = ND_DSK_CRC_ERROR,
                                       [ND_SECTOR_NO_DATA] = ND_DSK_NO_MARK};
    info[ND_DSK_STATUS_1] = statuses[sector->status];
    info[ND_DSK_STATUS_2] = statuses[sector->status] | (sector->deleted ? ND_DSK_DELETED : 0);
}

static bool is_same_kind(const nd_sector *old, const nd_sector *sector)
{
    return old->cylinder == sector->cylinder && old->head == sector->head &&
           old->number == sector->number && old->size_code == sector->size_code &&
           old->density == sector->density && old->size == sector->size &&
           (old->status == ND_SECTOR_NO_DATA) == (sector->status == ND_SECTOR_NO_DATA);
}

/* Brings a track's old block up to date; false if it no longer has the right sectors. */
static bool update_block(const nd_track *track, uint8_t *block, size_t size)
{
    size_t offset = nd_dsk_header_size(track->count);
    if (size < offset || block[ND_DSK_SECTOR_COUNT] != track->count) {
        return false;
    }
    for (size_t i = 0; i < track->count; i++) {
        const nd_sector *sector = &track->sectors[i];
        size_t stored = nd_get_le16(sector_info(block, i) + ND_DSK_STORED_SIZE);
        nd_sector old = nd_dsk_describe_sector(block, i, stored);
        if (stored > size - offset || !is_same_kind(&old, sector)) {
            return false;
        }
        if (sector->status != ND_SECTOR_NO_DATA &&
            (old.status != sector->status || old.deleted != sector->deleted ||
             memcmp(block + offset, sector->data, sector->size) != 0)) {
            /* A weak sector is stored several times, and is weak no more once it is written. */
            size_t copies = stored % sector->size == 0 ? stored / sector->size : 1;
            for (size_t copy = 0; copy < copies; copy++) {
                memcpy(block + offset + copy * sector->size, sector->data, sector->size);
            }
            put_status(sector_info(block, i), sector);
        }
        offset += stored;
    }
    return true;
}

static bool reuse_block(const nd_track *track, nd_span old, nd_buffer *bytes)
{
    size_t start = bytes->size;
    nd_buffer_append(bytes, old.data, old.size);
    if (nd_span_starts_with(old, ND_DSK_TRACK_SIGNATURE) && !bytes->failed &&
        update_block(track, bytes->data + start, old.size)) {
        return true;
    }
    bytes->size = start;
    return false;
}

static size_t stored_size(const nd_sector *sector)
{
    return sector->status == ND_SECTOR_NO_DATA
               ? 0
               : nd_min(sector->size, nd_field_data_size(sector->size_code));
}

static size_t count_fitting(const nd_track *track, nd_place place, nd_report *report)
{
    size_t count = 0;
    size_t size = 0;
    for (size_t i = 0; i < track->count; i++) {
        const nd_sector *sector = &track->sectors[i];
        size += stored_size(sector);
        place.number = sector->number;
        if (nd_dsk_header_size(i + 1) + size > LARGEST_TRACK) {
            nd_report_sector_loss(report, place, "Extended DSK has no room for it; left out");
            continue;
        }
        if (sector->size > nd_field_data_size(sector->size_code)) {
            nd_report_sector_loss(report, place, "longer than its ID says; cut to fit");
        }
        count++;
    }
    return count;
}

static uint8_t gap_of(const nd_track *track, nd_density density)
{
    size_t cells = density == ND_FM ? 2 : 1;
    size_t length = TRACK_LENGTH * nd_max(track->rate / ND_RATE_5_INCH, 1) / cells;
    size_t used = track->sectors[0].size + SECTOR_OVERHEAD / cells;
    size_t room = length / track->count;
    return (uint8_t)(room > used ? nd_min(room - used, WIDEST_GAP) : NARROWEST_GAP);
}

static void make_header(const nd_track *track, size_t count, nd_place place, uint8_t *header,
                        nd_report *report)
{
    nd_density density = nd_settle_density(track, place.cylinder, place.head, report);
    static const char start[] = ND_DSK_TRACK_SIGNATURE "\r\n";
    memset(header, 0, nd_dsk_header_size(count));
    memcpy(header, start, sizeof start);
    header[ND_DSK_TRACK_CYLINDER] = (uint8_t)place.cylinder;
    header[ND_DSK_TRACK_HEAD] = (uint8_t)place.head;
    header[ND_DSK_RATE] = track->rate > ND_RATE_8_INCH                 ? ND_DSK_RATE_1000
                          : track->rate > ND_RATE_5_INCH_IN_FAST_DRIVE ? ND_DSK_RATE_500
                                                                       : ND_DSK_RATE_250;
    header[ND_DSK_MODE] = density == ND_FM ? ND_DSK_MODE_FM : ND_DSK_MODE_MFM;
    header[ND_DSK_TRACK_SIZE_CODE] = track->sectors[0].size_code;
    header[ND_DSK_SECTOR_COUNT] = (uint8_t)count;
    header[ND_DSK_GAP] = gap_of(track, density);
    header[ND_DSK_FILLER] = FILLER;
    for (size_t i = 0; i < count; i++) {
        const nd_sector *sector = &track->sectors[i];
        uint8_t *info = sector_info(header, i);
        info[ND_DSK_CYLINDER] = sector->cylinder;
        info[ND_DSK_HEAD] = sector->head;
        info[ND_DSK_NUMBER] = sector->number;
        info[ND_DSK_SIZE_CODE] = sector->size_code;
        put_status(info, sector);
        nd_put_le16(info + ND_DSK_STORED_SIZE, stored_size(sector));
    }
}

static void make_block(const nd_track *track, nd_place place, nd_buffer *bytes, nd_report *report)
{
    size_t start = bytes->size;
    size_t count = count_fitting(track, place, report);
    uint8_t *header = count == 0 ? NULL : nd_buffer_extend(bytes, nd_dsk_header_size(count));
    if (header == NULL) {
        return;
    }
    make_header(track, count, place, header, report);
    for (size_t i = 0; i < count; i++) {
        nd_buffer_append(bytes, track->sectors[i].data, stored_size(&track->sectors[i]));
    }
    nd_buffer_fill(bytes, 0, (start - bytes->size) % ND_DSK_PAGE);
}

static nd_span take_old_block(const uint8_t *old_header, unsigned position, nd_span *rest)
{
    bool is_listed =
        old_header != NULL && position < old_header[ND_DSK_CYLINDERS] * old_header[ND_DSK_HEADS];
    size_t size = is_listed ? (size_t)old_header[ND_DSK_TRACK_SIZES + position] * ND_DSK_PAGE : 0;
    const uint8_t *data = size == 0 ? NULL : nd_take(rest, size);
    return (nd_span){data, data == NULL ? 0 : size};
}

bool nd_edsk_write(const nd_disk *disk, const nd_geometry *geometry, nd_span original,
                   nd_buffer *bytes, nd_report *report, nd_error *error)
{
    (void)geometry;
    uint8_t header[ND_DSK_PAGE] = {0};
    bool has_original = original.size >= ND_DSK_PAGE && original.data[ND_DSK_HEADS] == disk->heads;
    const uint8_t *old_header = has_original ? nd_take(&original, ND_DSK_PAGE) : NULL;
    memcpy(header, has_original ? old_header : (const uint8_t *)signature,
           has_original ? sizeof header : sizeof signature);
    unsigned cylinders = (unsigned)nd_min(disk->cylinders, ND_DSK_MOST_TRACKS / disk->heads);
    header[ND_DSK_CYLINDERS] = (uint8_t)cylinders;
    header[ND_DSK_HEADS] = (uint8_t)disk->heads;

    size_t start = bytes->size;
    bool is_all_kept = has_original;
    nd_buffer_fill(bytes, 0, sizeof header);
    for (unsigned i = 0; i < cylinders * disk->heads; i++) {
        nd_place place = {.cylinder = i / disk->heads, .head = i % disk->heads};
        const nd_track *track = nd_disk_track(disk, place.cylinder, place.head);
        nd_span old = take_old_block(old_header, i, &original);
        size_t track_start = bytes->size;
        if (!reuse_block(track, old, bytes)) {
            make_block(track, place, bytes, report);
            is_all_kept &= track->count == 0 && old.size == 0;
        }
        header[ND_DSK_TRACK_SIZES + i] = (uint8_t)((bytes->size - track_start) / ND_DSK_PAGE);
    }
    if (is_all_kept) {
        nd_buffer_append(bytes, original.data,
                         original.size); /* where on its track each sector is */
    }
    if (cylinders < disk->cylinders) {
        nd_report_add(report, ND_DAMAGE, "not-converted", NULL,
                      "tracks %u to %u: Extended DSK has no place for them; left out", cylinders,
                      disk->cylinders - 1);
    }
    if (!nd_buffer_check(bytes, error)) {
        return false;
    }
    memcpy(bytes->data + start, header, sizeof header);
    return true;
}
