/* From sectors to cells, in the layout that a WD179x formats: no index mark, and even gaps. */
#include "flux/cells.h"

enum {
    ALL_CLOCKS = 0xFF,
    MFM_SYNC_CLOCKS = 0xFB,
    WIDEST_GAP = 54 * ND_CELLS_PER_BYTE, /* after a sector; the usual 27 bytes in FM */
    NARROWEST_GAP = 8 * ND_CELLS_PER_BYTE,
    GAPS_AT_START = 2, /* from the index to the first sector */
    GAPS_AT_END = 1,   /* for a drive that runs fast */
};

typedef struct coding {
    unsigned width; /* stored cells to each of its own */
    uint8_t gap_byte;
    unsigned id_gap; /* bytes between an ID and its data */
    unsigned zeros;  /* bytes before a mark, for the clock to settle */
    unsigned syncs;
    unsigned least_gap; /* bytes after a sector, by the WD179x's data sheet */
} coding;

static const coding codings[] = {
    [ND_MFM] =
        {.width = 1, .gap_byte = 0x4E, .id_gap = 22, .zeros = 12, .syncs = 3, .least_gap = 24},
    [ND_FM] = {.width = 2, .gap_byte = 0xFF, .id_gap = 11, .zeros = 6, .least_gap = 10},
};

typedef struct writer {
    nd_cells *cells;
    size_t position;
    size_t room; /* cells that may still be written */
    nd_density density;
    unsigned width;
    bool last_bit;
} writer;

static void put_cell(writer *writer, bool changes)
{
    for (unsigned i = 1; i <= writer->width && writer->room > 0; i++, writer->room--) {
        nd_cell_set(writer->cells, writer->position, changes && i == writer->width);
        writer->position = writer->position + 1 == writer->cells->count ? 0 : writer->position + 1;
    }
}

/* `clocks` says which of the clocks that the coding asks for are written. */
static void put_byte(writer *writer, uint8_t byte, uint8_t clocks)
{
    for (unsigned mask = 0x80; mask != 0; mask >>= 1) {
        bool bit = (byte & mask) != 0;
        bool needs_clock = writer->density == ND_FM || (!writer->last_bit && !bit);
        put_cell(writer, needs_clock && (clocks & mask) != 0);
        put_cell(writer, bit);
        writer->last_bit = bit;
    }
}

static void put_run(writer *writer, uint8_t byte, size_t count, uint8_t clocks)
{
    for (size_t i = 0; i < count; i++) {
        put_byte(writer, byte, clocks);
    }
}

static void put_gap(writer *writer, size_t cells)
{
    put_run(writer, codings[writer->density].gap_byte, cells / ND_CELLS_PER_BYTE / writer->width,
            ALL_CLOCKS);
}

static void put_field(writer *writer, const uint8_t *field, size_t size)
{
    put_byte(writer, field[0], writer->density == ND_FM ? ND_CELLS_FM_MARK_CLOCKS : ALL_CLOCKS);
    for (size_t i = 1; i < size; i++) {
        put_byte(writer, field[i], ALL_CLOCKS);
    }
}

static void put_lead_in(writer *writer)
{
    put_run(writer, 0, codings[writer->density].zeros, ALL_CLOCKS);
    put_run(writer, ND_FIELD_SYNC, codings[writer->density].syncs, MFM_SYNC_CLOCKS);
}

static void put_sector(writer *writer, const nd_sector *sector)
{
    const coding *coding = &codings[sector->density];
    uint8_t field[ND_FIELD_MOST_BYTES];
    nd_field_make_id(sector, field);
    put_lead_in(writer);
    put_field(writer, field, ND_FIELD_ID_SIZE);
    put_run(writer, coding->gap_byte, coding->id_gap, ALL_CLOCKS);
    if (sector->status != ND_SECTOR_NO_DATA) {
        put_lead_in(writer);
        put_field(writer, field, nd_field_make_data(sector, field));
    }
}

static size_t sector_cells(const nd_sector *sector)
{
    const coding *coding = &codings[sector->density];
    size_t lead_in = coding->zeros + coding->syncs;
    size_t bytes = lead_in + ND_FIELD_ID_SIZE + coding->id_gap;
    if (sector->status != ND_SECTOR_NO_DATA) {
        bytes += lead_in + ND_FIELD_OVERHEAD + nd_field_data_size(sector->size_code);
    }
    return bytes * ND_CELLS_PER_BYTE * coding->width;
}

size_t nd_cells_needed(const nd_track *track, size_t count)
{
    size_t cells = (GAPS_AT_START + count + GAPS_AT_END) * NARROWEST_GAP;
    for (size_t i = 0; i < count; i++) {
        cells += sector_cells(&track->sectors[i]);
    }
    return cells;
}

/* In cells, after each of the first `count` sectors, which must fit. */
static size_t gap_within(const nd_track *track, size_t count, size_t cells)
{
    size_t spare = cells - nd_cells_needed(track, count);
    return nd_min(NARROWEST_GAP + spare / (GAPS_AT_START + count + GAPS_AT_END), WIDEST_GAP);
}

bool nd_cells_are_cramped(const nd_track *track, size_t count)
{
    if (track->count == 0 || nd_cells_needed(track, track->count) > count) {
        return track->count > 0;
    }
    const coding *coding = &codings[track->sectors[0].density];
    return gap_within(track, track->count, count) / ND_CELLS_PER_BYTE / coding->width <
           coding->least_gap;
}

static void use_density(writer *writer, nd_density density)
{
    writer->density = density;
    writer->width = codings[density].width;
}

size_t nd_cells_encode(nd_cells *cells, const nd_track *track)
{
    size_t count = track->count;
    while (count > 0 && nd_cells_needed(track, count) > cells->count) {
        count--;
    }
    writer writer = {.cells = cells, .room = cells->count};
    use_density(&writer, count > 0 ? track->sectors[0].density : ND_MFM);
    if (count > 0) {
        size_t gap = gap_within(track, count, cells->count);
        put_gap(&writer, GAPS_AT_START * gap);
        for (size_t i = 0; i < count; i++) {
            use_density(&writer, track->sectors[i].density);
            put_sector(&writer, &track->sectors[i]);
            put_gap(&writer, gap);
        }
    }
    while (writer.room > 0) {
        put_byte(&writer, codings[writer.density].gap_byte, ALL_CLOCKS);
    }
    return count;
}

void nd_cells_rewrite(nd_cells *cells, nd_cells_spot spot, const nd_sector *sector)
{
    uint8_t field[ND_FIELD_MOST_BYTES];
    writer writer = {
        .cells = cells,
        .position = spot.position % cells->count,
        .room = cells->count,
        .density = sector->density,
        .width = spot.width,
        .last_bit = true, /* that of the sync before the mark */
    };
    put_field(&writer, field, nd_field_make_data(sector, field));
    if (sector->density == ND_MFM) {
        bool next_bit = nd_cell(cells, (writer.position + 1) % cells->count);
        put_cell(&writer, !writer.last_bit && !next_bit);
    }
}
