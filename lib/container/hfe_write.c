/* Writing HFE version 1: a new image, or changed sectors into the cells of an old one. */
#include "container/hfe.h"

#include "base/way_out.h"
#include "container/track_loss.h"

enum { ENCODING_MFM = 0, ENCODING_FM = 2, INTERFACE_SHUGART = 7, TABLE_BLOCK = 1 };
enum { RPM_5_INCH = 300, RPM_8_INCH = 360, MOST_CYLINDERS = UINT8_MAX };

static const nd_track blank_track = {0};

static const nd_track *track_at(const nd_disk *disk, unsigned cylinder, unsigned head)
{
    const nd_track *track = nd_disk_track(disk, cylinder, head);
    return track == NULL ? &blank_track : track;
}

static bool same_id(const nd_sector *left, const nd_sector *right)
{
    return left->cylinder == right->cylinder && left->head == right->head &&
           left->number == right->number && left->size_code == right->size_code &&
           left->density == right->density && left->size == right->size;
}

static bool same_sector(const nd_sector *left, const nd_sector *right)
{
    return same_id(left, right) && left->status == right->status &&
           (left->status == ND_SECTOR_NO_DATA ||
            (left->deleted == right->deleted && memcmp(left->data, right->data, left->size) == 0));
}

/* Whether the cells hold just the track's sectors. If not, rewrites those whose data differs. */
static bool bring_up_to_date(nd_cells *cells, const nd_track *track)
{
    nd_disk scratch = {0};
    nd_cells_survey survey;
    nd_error ignored;
    nd_track *old = nd_disk_start_track(&scratch, 0, 0, 0, &ignored);
    bool is_alike = old != NULL && nd_cells_decode(cells, &scratch, old, &survey, &ignored) &&
                    old->count == track->count;
    bool is_same = is_alike;
    for (size_t i = 0; is_alike && i < track->count; i++) {
        if (same_sector(&old->sectors[i], &track->sectors[i])) {
            continue;
        }
        is_same = false;
        if (same_id(&old->sectors[i], &track->sectors[i]) &&
            old->sectors[i].status != ND_SECTOR_NO_DATA) {
            nd_cells_rewrite(cells, survey.data[i], &track->sectors[i]);
        }
    }
    nd_disk_free(&scratch);
    return is_same;
}

/* Leaves a track as it is, or else rewrites sectors in it, or else formats it anew. */
static bool update_side(const nd_track *track, nd_hfe_side side, uint8_t *file)
{
    uint8_t bits[ND_HFE_LONGEST_SIDE];
    nd_cells cells = {bits, 8 * side.size};
    nd_hfe_gather(file, side, bits);
    if (bring_up_to_date(&cells, track)) {
        return true;
    }
    bool is_done = bring_up_to_date(&cells, track);
    if (!is_done) {
        nd_cells_encode(&cells, track);
        is_done = bring_up_to_date(&cells, track);
    }
    nd_hfe_scatter(bits, side, file);
    return is_done;
}

/* Changing one side must not change another, nor the header or the table. */
static bool has_tracks_in_order(const nd_hfe *hfe)
{
    size_t end = (size_t)(hfe->table - hfe->bytes.data) + hfe->cylinders * ND_HFE_TABLE_ENTRY_SIZE;
    for (unsigned cylinder = 0; cylinder < hfe->cylinders; cylinder++) {
        nd_hfe_side side = nd_hfe_find_side(hfe, cylinder, hfe->heads - 1);
        if (side.is_cut_short || (side.size > 0 && side.offset < end)) {
            return false;
        }
        end = nd_max(end, side.offset +
                              nd_divide_up(side.size, ND_HFE_HALF_BLOCK) * ND_HFE_BLOCK_SIZE -
                              (hfe->heads - 1) * ND_HFE_HALF_BLOCK);
    }
    return true;
}

/* False if the disk has outgrown the image. */
static bool update(const nd_disk *disk, const nd_hfe *hfe, nd_buffer *bytes)
{
    if (disk->cylinders != hfe->cylinders || disk->heads != hfe->heads ||
        !has_tracks_in_order(hfe)) {
        return false;
    }
    nd_buffer_append(bytes, hfe->bytes.data, hfe->bytes.size);
    for (unsigned i = 0; !bytes->failed && i < hfe->cylinders * hfe->heads; i++) {
        unsigned cylinder = i / hfe->heads;
        unsigned head = i % hfe->heads;
        if (!update_side(track_at(disk, cylinder, head), nd_hfe_find_side(hfe, cylinder, head),
                         bytes->data)) {
            nd_buffer_free(bytes);
            return false;
        }
    }
    return true;
}

/* What all tracks of a new image have in common. */
typedef struct plan {
    unsigned cylinders;
    unsigned rate;
    unsigned rpm;
    size_t turn; /* bytes on a side */
} plan;

static unsigned plain_rate(unsigned rate)
{
    return rate == 0 || rate == ND_RATE_5_INCH_IN_FAST_DRIVE ? ND_RATE_5_INCH : rate;
}

static size_t bytes_needed(const nd_disk *disk, unsigned cylinder)
{
    size_t cells = 0;
    for (unsigned head = 0; head < disk->heads; head++) {
        const nd_track *track = track_at(disk, cylinder, head);
        cells = nd_max(cells, nd_cells_needed(track, track->count));
    }
    return nd_divide_up(cells, 8);
}

static size_t bytes_in_turn(unsigned rate, unsigned rpm)
{
    return nd_min((size_t)rate * 1000 * 60 / rpm * ND_CELLS_PER_BYTE / 8 / 8, ND_HFE_LONGEST_SIDE);
}

/* At the higher rate a disk is 8 inch, unless it holds more than such a one can. */
static plan make_plan(const nd_disk *disk, const nd_geometry *geometry)
{
    plan plan = {
        .cylinders = (unsigned)nd_min(nd_max(disk->cylinders, 1), MOST_CYLINDERS),
        .rate = plain_rate(geometry->rate),
    };
    bool is_8_inch = plan.rate == ND_RATE_8_INCH &&
                     bytes_needed(disk, plan.cylinders / 2) <= bytes_in_turn(plan.rate, RPM_8_INCH);
    plan.rpm = is_8_inch ? RPM_8_INCH : RPM_5_INCH;
    plan.turn = bytes_in_turn(plan.rate, plan.rpm);
    return plan;
}

static uint8_t encoding_of(nd_density density)
{
    return density == ND_FM ? ENCODING_FM : ENCODING_MFM;
}

static void fill_header(const nd_disk *disk, nd_density density, const plan *plan, uint8_t *header)
{
    nd_span signature = nd_span_of_text(ND_HFE_SIGNATURE);
    memcpy(header, signature.data, signature.size);
    header[ND_HFE_REVISION_AT] = 0;
    header[ND_HFE_CYLINDERS_AT] = (uint8_t)plan->cylinders;
    header[ND_HFE_HEADS_AT] = (uint8_t)nd_max(disk->heads, 1);
    header[ND_HFE_ENCODING_AT] = encoding_of(density);
    nd_put_le16(header + ND_HFE_RATE_AT, plan->rate);
    nd_put_le16(header + ND_HFE_RPM_AT, plan->rpm);
    header[ND_HFE_INTERFACE_AT] = INTERFACE_SHUGART;
    header[ND_HFE_RESERVED_AT] = 1;
    nd_put_le16(header + ND_HFE_TABLE_BLOCK_AT, TABLE_BLOCK);
    header[ND_HFE_WRITABLE_AT] = disk->write_protected ? 0 : UINT8_MAX;
    for (unsigned head = 0; head < ND_MOST_HEADS; head++) {
        const nd_track *track = track_at(disk, 0, head);
        if (track->count > 0 && track->sectors[0].density != density) {
            header[ND_HFE_FIRST_TRACKS_AT + 2 * head] = 0;
            header[ND_HFE_FIRST_TRACKS_AT + 2 * head + 1] = encoding_of(track->sectors[0].density);
        }
    }
}

static void report_losses(const nd_track *track, size_t written, nd_place place, const plan *plan,
                          nd_report *report)
{
    if (written > 0 && plain_rate(track->rate) != plan->rate) {
        nd_report_add(report, ND_DAMAGE, "not-converted", NULL,
                      "track %u side %u: HFE has one data rate for a disk; written at %u kbit/s",
                      place.cylinder, place.head, plan->rate);
    }
    for (size_t i = 0; i < track->count; i++) {
        const nd_sector *sector = &track->sectors[i];
        place.number = sector->number;
        if (i >= written) {
            nd_report_sector_loss(report, place, "no room for it on an HFE track; left out");
        } else if (sector->status != ND_SECTOR_NO_DATA &&
                   sector->size != nd_field_data_size(sector->size_code)) {
            nd_report_sector_loss(report, place,
                                  "its size is not what its ID says; cut or filled to fit");
        }
    }
}

static void append_cylinder(const nd_disk *disk, unsigned cylinder, const plan *plan,
                            nd_buffer *bytes, nd_report *report)
{
    size_t size = nd_min(nd_max(plan->turn, bytes_needed(disk, cylinder)), ND_HFE_LONGEST_SIDE);
    size_t offset = bytes->size;
    size_t blocks = nd_divide_up(size, ND_HFE_HALF_BLOCK);
    if (nd_buffer_extend(bytes, blocks * ND_HFE_BLOCK_SIZE) == NULL) {
        return;
    }
    uint8_t *entry =
        bytes->data + TABLE_BLOCK * ND_HFE_BLOCK_SIZE + cylinder * ND_HFE_TABLE_ENTRY_SIZE;
    nd_put_le16(entry, offset / ND_HFE_BLOCK_SIZE);
    nd_put_le16(entry + 2, 2 * size);
    for (unsigned head = 0; head < ND_MOST_HEADS; head++) {
        const nd_track *track = track_at(disk, cylinder, head);
        uint8_t bits[ND_HFE_LONGEST_SIDE + 1] = {0};
        nd_cells cells = {bits, 8 * size};
        size_t written = nd_cells_encode(&cells, track);
        /* Some readers run on to the end of the block, so the gap does too. */
        nd_hfe_side side = {offset + head * ND_HFE_HALF_BLOCK, blocks * ND_HFE_HALF_BLOCK, false};
        for (size_t i = size; i < side.size; i++) {
            bits[i] = bits[i - ND_CELLS_PER_BYTE / 8];
        }
        nd_hfe_scatter(bits, side, bytes->data);
        report_losses(track, written, (nd_place){.cylinder = cylinder, .head = head}, plan, report);
    }
}

/* Said once, as it tends to hold for every track. */
static void report_long_tracks(const nd_disk *disk, const plan *plan, nd_report *report)
{
    for (unsigned cylinder = 0; cylinder < plan->cylinders; cylinder++) {
        if (bytes_needed(disk, cylinder) > plan->turn) {
            nd_report_add(report, ND_ODDITY, "long-track", NULL,
                          "track %u holds more than one turn of a real disk does; "
                          "only a drive emulator can use the image",
                          cylinder);
            return;
        }
    }
}

static void report_cramped_tracks(const nd_disk *disk, const plan *plan, nd_report *report)
{
    for (unsigned i = 0; i < plan->cylinders * ND_MOST_HEADS; i++) {
        const nd_track *track = track_at(disk, i / ND_MOST_HEADS, i % ND_MOST_HEADS);
        if (bytes_needed(disk, i / ND_MOST_HEADS) <= plan->turn &&
            nd_cells_are_cramped(track, 8 * plan->turn)) {
            nd_report_add(report, ND_ODDITY, "narrow-gaps", NULL,
                          "track %u has narrower gaps between its sectors than a controller needs; "
                          "writing one on a real disk may spoil the next",
                          i / ND_MOST_HEADS);
            return;
        }
    }
}

static void write_anew(const nd_disk *disk, const nd_geometry *geometry, nd_buffer *bytes,
                       nd_report *report)
{
    plan plan = make_plan(disk, geometry);
    size_t table_blocks = nd_divide_up(plan.cylinders * ND_HFE_TABLE_ENTRY_SIZE, ND_HFE_BLOCK_SIZE);
    nd_buffer_fill(bytes, UINT8_MAX, (TABLE_BLOCK + table_blocks) * ND_HFE_BLOCK_SIZE);
    if (bytes->failed) {
        return;
    }
    fill_header(disk, geometry->track.density, &plan, bytes->data);
    for (unsigned cylinder = 0; cylinder < plan.cylinders; cylinder++) {
        append_cylinder(disk, cylinder, &plan, bytes, report);
    }
    report_long_tracks(disk, &plan, report);
    report_cramped_tracks(disk, &plan, report);
    if (disk->cylinders > plan.cylinders) {
        nd_report_add(report, ND_DAMAGE, "not-converted", NULL,
                      "tracks %u to %u: HFE holds %d cylinders; left out", plan.cylinders,
                      disk->cylinders - 1, MOST_CYLINDERS);
    }
}

bool nd_hfe_write(const nd_disk *disk, const nd_geometry *geometry, nd_span original,
                  nd_buffer *bytes, nd_report *report, nd_error *error)
{
    nd_hfe old = {0};
    if (original.size > 0 && !nd_hfe_open(original, &old, error)) {
        return false;
    }
    if (old.has_opcodes && disk->changed) {
        return ND_FAIL_WITH(ND_WAY_CONVERT, error, ND_READ_ONLY,
                            "HFE version 3 is only read, but a new .hfe gets version 1");
    }
    if (original.size == 0 || old.has_opcodes || !update(disk, &old, bytes)) {
        write_anew(disk, geometry, bytes, report);
    }
    return nd_buffer_check(bytes, error);
}
