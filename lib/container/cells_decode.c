/* From cells to sectors. */
#include "container/cells.h"

/* The cells of an FM mark with its data left out: stored once each, and as two each. */
static const uint16_t narrow_fm_mask = 0xAAAA;
static const uint16_t narrow_fm_clocks = 0xA02A;
static const uint32_t wide_fm_mask = 0xEEEEEEEE;
static const uint32_t wide_fm_clocks = 0x44000444;

static const uint32_t two_mfm_syncs = (uint32_t)ND_CELLS_MFM_SYNC << 16 | ND_CELLS_MFM_SYNC;

typedef struct mark {
    nd_cells_spot spot; /* its position goes on counting past the index */
    nd_density density;
    uint8_t byte;
} mark;

static size_t field_end(const mark *mark, size_t size)
{
    return mark->spot.position + size * ND_CELLS_PER_BYTE * mark->spot.width;
}

static void read_bytes(const nd_cells *cells, nd_cells_spot spot, uint8_t *bytes, size_t count)
{
    size_t step = 2 * spot.width;
    size_t position = (spot.position + step - 1) % cells->count;
    for (size_t i = 0; i < count; i++) {
        unsigned byte = 0;
        for (unsigned bit = 0; bit < 8; bit++) {
            byte = byte << 1 | nd_cell(cells, position);
            position += step;
            position -= position >= cells->count ? cells->count : 0;
        }
        bytes[i] = (uint8_t)byte;
    }
}

/* Whether the cells that have just passed, up to `end`, announce a mark or are one. */
static bool is_mark(const nd_cells *cells, uint32_t passed, size_t end, mark *found)
{
    if (passed == two_mfm_syncs) {
        *found = (mark){.spot = {end, 1}, .density = ND_MFM};
    } else if ((passed & wide_fm_mask) == wide_fm_clocks) {
        *found = (mark){.spot = {end - 2 * ND_CELLS_PER_BYTE, 2}, .density = ND_FM};
    } else if ((passed & narrow_fm_mask) == narrow_fm_clocks) {
        *found = (mark){.spot = {end - ND_CELLS_PER_BYTE, 1}, .density = ND_FM};
    } else {
        return false;
    }
    read_bytes(cells, found->spot, &found->byte, 1);
    return found->byte == ND_FIELD_ID_MARK || nd_field_is_data_mark(found->byte);
}

/* Finds the first mark whose telling cells lie between two positions. */
static bool find_mark(const nd_cells *cells, size_t from, size_t to, mark *found)
{
    uint32_t passed = UINT32_MAX; /* which nothing begins with */
    size_t position = from % cells->count;
    for (size_t end = from + 1; end <= to; end++) {
        passed = passed << 1 | nd_cell(cells, position);
        position = position + 1 == cells->count ? 0 : position + 1;
        if (is_mark(cells, passed, end, found) && found->spot.position >= from) {
            return true;
        }
    }
    return false;
}

/* Reads the data field after an ID, if there is one. Returns where to search on from. */
static size_t read_data(const nd_cells *cells, const mark *id, nd_sector *sector,
                        nd_cells_spot *spot)
{
    size_t after_id = field_end(id, ND_FIELD_ID_SIZE);
    size_t limit = field_end(id, ND_FIELD_ID_SIZE + ND_FIELD_WIDEST_GAP);
    mark data;
    if (!find_mark(cells, after_id, limit, &data) || data.byte == ND_FIELD_ID_MARK ||
        data.density != id->density || data.spot.width != id->spot.width) {
        return after_id;
    }
    uint8_t field[ND_FIELD_MOST_BYTES];
    read_bytes(cells, data.spot, field, ND_FIELD_OVERHEAD + sector->size);
    nd_field_parse_data(field, sector);
    *spot = data.spot;
    /* A field that fails its CRC may be shorter than its ID says, with the next ID inside it. */
    return sector->status == ND_SECTOR_GOOD ? field_end(&data, ND_FIELD_OVERHEAD + sector->size)
                                            : after_id;
}

bool nd_cells_decode(const nd_cells *cells, nd_disk *disk, nd_track *track, nd_cells_survey *survey,
                     nd_error *error)
{
    /* A mark may straddle the index, so the search starts a little before the second turn. */
    const size_t margin = 2 * ND_CELLS_PER_BYTE;
    size_t turn = cells->count;
    unsigned bad_ids[] = {[ND_MFM] = 0, [ND_FM] = 0};
    bool has_fm = false;
    *survey = (nd_cells_survey){0};
    mark id;
    for (size_t from = turn - margin;
         turn > 2 * margin && find_mark(cells, from, 2 * turn + margin, &id);) {
        uint8_t field[ND_FIELD_ID_SIZE];
        nd_sector model;
        from = field_end(&id, 1);
        if (id.byte != ND_FIELD_ID_MARK || id.spot.position / turn != 1) {
            continue;
        }
        read_bytes(cells, id.spot, field, sizeof field);
        if (!nd_field_parse_id(field, id.density, &model)) {
            bad_ids[id.density]++;
            continue;
        }
        nd_sector *sector = nd_disk_add_sector(disk, track, &model, error);
        if (sector == NULL) {
            return false;
        }
        from = read_data(cells, &id, sector, &survey->data[track->count - 1]);
        has_fm |= id.density == ND_FM;
        survey->has_narrow_fm |= id.density == ND_FM && id.spot.width == 1;
    }
    /* Noise often looks like an FM mark. */
    survey->bad_ids = bad_ids[ND_MFM] + (has_fm ? bad_ids[ND_FM] : 0);
    return true;
}
