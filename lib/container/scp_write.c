/* Writing SCP: one ideal revolution of each track, from index to index. */
#include "container/scp.h"

#include "container/medium.h"

enum { VERSION = 0x22, OTHER_DISK_TYPE = 0x80, MOST_CYLINDERS_AT_48_TPI = 44 };
enum { LONGEST_SIDE = 50000 }; /* bytes of cells: a turn at the highest rate */
enum { SAMPLES_START = ND_SCP_TRACK_HEADER_SIZE + ND_SCP_REVOLUTION_SIZE };

/* Returns how many samples there are. The first takes in the cells after the last change. */
static size_t put_samples(const nd_cells *cells, unsigned cell_ticks, uint8_t *samples)
{
    size_t since = 0;
    while (since < cells->count && !nd_cell(cells, cells->count - 1 - since)) {
        since++;
    }
    size_t count = 0;
    for (size_t i = 0; i < cells->count; i++) {
        bool changes = nd_cell(cells, i);
        nd_put_be16(samples + count * ND_SCP_SAMPLE_SIZE, ++since * cell_ticks);
        count += changes;
        since = changes ? 0 : since;
    }
    return count;
}

static void append_track(const nd_disk *disk, const nd_medium *medium, nd_place place,
                         nd_buffer *bytes, nd_report *report)
{
    uint8_t bits[LONGEST_SIDE] = {0};
    nd_cells cells = {bits, 8 * nd_medium_side_size(medium, disk, place.cylinder)};
    nd_medium_encode(medium, disk, place, &cells, report);

    size_t offset = bytes->size;
    uint8_t *track =
        nd_buffer_extend(bytes, SAMPLES_START + (cells.count + 1) * ND_SCP_SAMPLE_SIZE);
    if (track == NULL) {
        return;
    }
    unsigned slot = place.cylinder * ND_MOST_HEADS + place.head;
    unsigned cell_ticks = ND_SCP_TICK_RATE / (2000 * medium->rate);
    size_t count = put_samples(&cells, cell_ticks, track + SAMPLES_START);
    bytes->size = offset + SAMPLES_START + count * ND_SCP_SAMPLE_SIZE;

    nd_span signature = nd_span_of_text(ND_SCP_TRACK_SIGNATURE);
    memcpy(track, signature.data, signature.size);
    track[ND_SCP_TRACK_SLOT_AT] = (uint8_t)slot;
    uint8_t *revolution = track + ND_SCP_TRACK_HEADER_SIZE;
    nd_put_le32(revolution + ND_SCP_DURATION_AT, cells.count * cell_ticks);
    nd_put_le32(revolution + ND_SCP_SAMPLE_COUNT_AT, count);
    nd_put_le32(revolution + ND_SCP_SAMPLES_AT, SAMPLES_START);
    nd_put_le32(bytes->data + ND_SCP_HEADER_SIZE + slot * ND_SCP_SLOT_SIZE, offset);
    bytes->data[ND_SCP_LAST_SLOT_AT] = (uint8_t)slot;
}

static void fill_header(const nd_medium *medium, unsigned heads, nd_buffer *bytes)
{
    uint8_t *header = bytes->data;
    bool is_8_inch = medium->rpm == ND_RPM_8_INCH;
    bool is_96_tpi = !is_8_inch && medium->cylinders > MOST_CYLINDERS_AT_48_TPI;
    nd_span signature = nd_span_of_text(ND_SCP_SIGNATURE);
    memcpy(header, signature.data, signature.size);
    header[ND_SCP_VERSION_AT] = VERSION;
    header[ND_SCP_DISK_TYPE_AT] = OTHER_DISK_TYPE;
    header[ND_SCP_REVOLUTIONS_AT] = 1;
    header[ND_SCP_FLAGS_AT] =
        (uint8_t)(ND_SCP_STARTS_AT_INDEX | ND_SCP_NORMALISED | ND_SCP_FOREIGN_WRITER |
                  (is_8_inch ? ND_SCP_360_RPM : 0) | (is_96_tpi ? ND_SCP_96_TPI : 0));
    header[ND_SCP_SIDES_AT] = heads == 1;
    nd_put_le32(header + ND_SCP_SUM_AT,
                nd_scp_sum(nd_span_from(nd_buffer_span(bytes), ND_SCP_HEADER_SIZE)));
}

bool nd_scp_write(const nd_disk *disk, const nd_geometry *geometry, nd_span original,
                  nd_buffer *bytes, nd_report *report, nd_error *error)
{
    (void)original;
    nd_medium medium =
        nd_medium_plan(disk, geometry, "SCP", ND_SCP_SLOTS / ND_MOST_HEADS, LONGEST_SIDE, report);
    unsigned heads = (unsigned)nd_max(disk->heads, 1);
    nd_buffer_fill(bytes, 0, ND_SCP_HEADER_SIZE + ND_SCP_SLOTS * ND_SCP_SLOT_SIZE);
    for (unsigned i = 0; i < medium.cylinders * heads; i++) {
        append_track(disk, &medium, (nd_place){i / heads, i % heads, 0}, bytes, report);
    }
    if (!nd_buffer_check(bytes, error)) {
        return false;
    }
    fill_header(&medium, heads, bytes);
    return true;
}
