/* Writing HFE version 1: a new image, or changed sectors into the cells of an old one. */
#include "container/hfe.h"

#include "base/way_out.h"
#include "container/medium.h"

enum { ENCODING_MFM = 0, ENCODING_FM = 2, INTERFACE_SHUGART = 7, TABLE_BLOCK = 1 };
enum { MOST_CYLINDERS = UINT8_MAX };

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
        if (!update_side(nd_medium_track(disk, cylinder, head),
                         nd_hfe_find_side(hfe, cylinder, head), bytes->data)) {
            nd_buffer_free(bytes);
            return false;
        }
    }
    return true;
}

static uint8_t encoding_of(nd_density density)
{
    return density == ND_FM ? ENCODING_FM : ENCODING_MFM;
}

static void fill_header(const nd_disk *disk, nd_density density, const nd_medium *medium,
                        uint8_t *header)
{
    nd_span signature = nd_span_of_text(ND_HFE_SIGNATURE);
    memcpy(header, signature.data, signature.size);
    header[ND_HFE_REVISION_AT] = 0;
    header[ND_HFE_CYLINDERS_AT] = (uint8_t)medium->cylinders;
    header[ND_HFE_HEADS_AT] = (uint8_t)nd_max(disk->heads, 1);
    header[ND_HFE_ENCODING_AT] = encoding_of(density);
    nd_put_le16(header + ND_HFE_RATE_AT, medium->rate);
    nd_put_le16(header + ND_HFE_RPM_AT, medium->rpm);
    header[ND_HFE_INTERFACE_AT] = INTERFACE_SHUGART;
    header[ND_HFE_RESERVED_AT] = 1;
    nd_put_le16(header + ND_HFE_TABLE_BLOCK_AT, TABLE_BLOCK);
    header[ND_HFE_WRITABLE_AT] = disk->write_protected ? 0 : UINT8_MAX;
    for (unsigned head = 0; head < ND_MOST_HEADS; head++) {
        const nd_track *track = nd_medium_track(disk, 0, head);
        if (track->count > 0 && track->sectors[0].density != density) {
            header[ND_HFE_FIRST_TRACKS_AT + 2 * head] = 0;
            header[ND_HFE_FIRST_TRACKS_AT + 2 * head + 1] = encoding_of(track->sectors[0].density);
        }
    }
}

static void append_cylinder(const nd_disk *disk, unsigned cylinder, const nd_medium *medium,
                            nd_buffer *bytes, nd_report *report)
{
    size_t size = nd_medium_side_size(medium, disk, cylinder);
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
        uint8_t bits[ND_HFE_LONGEST_SIDE + 1] = {0};
        nd_cells cells = {bits, 8 * size};
        nd_medium_encode(medium, disk, (nd_place){cylinder, head, 0}, &cells, report);
        /* Some readers run on to the end of the block, so the gap does too. */
        nd_hfe_side side = {offset + head * ND_HFE_HALF_BLOCK, blocks * ND_HFE_HALF_BLOCK, false};
        for (size_t i = size; i < side.size; i++) {
            bits[i] = bits[i - ND_CELLS_PER_BYTE / 8];
        }
        nd_hfe_scatter(bits, side, bytes->data);
    }
}

static void write_anew(const nd_disk *disk, const nd_geometry *geometry, nd_buffer *bytes,
                       nd_report *report)
{
    nd_medium medium =
        nd_medium_plan(disk, geometry, "HFE", MOST_CYLINDERS, ND_HFE_LONGEST_SIDE, report);
    size_t table_blocks =
        nd_divide_up(medium.cylinders * ND_HFE_TABLE_ENTRY_SIZE, ND_HFE_BLOCK_SIZE);
    nd_buffer_fill(bytes, UINT8_MAX, (TABLE_BLOCK + table_blocks) * ND_HFE_BLOCK_SIZE);
    if (bytes->failed) {
        return;
    }
    fill_header(disk, geometry->track.density, &medium, bytes->data);
    for (unsigned cylinder = 0; cylinder < medium.cylinders; cylinder++) {
        append_cylinder(disk, cylinder, &medium, bytes, report);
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
