/* From cells to sectors. */
#include "flux/cells.h"

enum { CLOCK_CELLS = 0x5555 }; /* of a byte, the earliest in bit 0 */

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

/* The cells of the byte at a spot, the earliest in bit 0. Moves the spot on. */
static inline unsigned take_byte(const nd_cells *cells, nd_cells_spot *spot)
{
    size_t start = spot->position;
    spot->position += ND_CELLS_PER_BYTE * spot->width;
    if (spot->width == 1 && start % 8 == 0 && spot->position <= cells->count) {
        return nd_get_le16(cells->bits + start / 8);
    }
    unsigned word = 0;
    size_t position = (start + spot->width - 1) % cells->count;
    for (unsigned i = 0; i < ND_CELLS_PER_BYTE; i++) {
        word |= (unsigned)nd_cell(cells, position) << i;
        position += spot->width;
        position -= position >= cells->count ? cells->count : 0;
    }
    return word;
}

/* Gathers the data cells, so that the earliest comes out highest. */
static inline uint8_t data_of(unsigned word)
{
    word = (word & 0x2222) | (word & 0x8888) >> 3;
    word = (word & 0x0303) << 2 | (word & 0x3030) >> 4;
    return (uint8_t)(word << 4 | word >> 8);
}

unsigned nd_cells_read(const nd_cells *cells, nd_cells_spot spot, nd_density density,
                       uint8_t *bytes, size_t count)
{
    unsigned wrong_clocks = 0;
    unsigned last_bit = 0;
    for (size_t i = 0; i < count; i++) {
        unsigned word = take_byte(cells, &spot);
        unsigned data = word & ~(unsigned)CLOCK_CELLS;
        unsigned clocks = density == ND_FM ? CLOCK_CELLS : ~(data >> 1 | data << 1 | last_bit);
        for (unsigned wrong = (word ^ clocks) & CLOCK_CELLS; i > 0 && wrong != 0;
             wrong &= wrong - 1) {
            wrong_clocks++;
        }
        bytes[i] = data_of(word);
        last_bit = bytes[i] & 1U;
    }
    return wrong_clocks;
}

unsigned nd_cells_nominal_rate(unsigned measured)
{
    static const unsigned rates[] = {ND_RATE_5_INCH, ND_RATE_5_INCH_IN_FAST_DRIVE, ND_RATE_8_INCH,
                                     ND_RATE_EXTRA_HIGH};
    size_t i = 0;
    while (i + 1 < ND_COUNT(rates) && 2 * measured > rates[i] + rates[i + 1]) {
        i++;
    }
    return rates[i];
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
    nd_cells_read(cells, found->spot, found->density, &found->byte, 1);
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
    nd_cells_read(cells, data.spot, data.density, field, ND_FIELD_OVERHEAD + sector->size);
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
        nd_cells_read(cells, id.spot, id.density, field, sizeof field);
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
