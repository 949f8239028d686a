/* Reading SCP, the flux format of the SuperCard Pro and the Greaseweazle. */
#include "container/scp.h"

enum {
    OTHER_MEDIA_TABLE_AT = 0x80,
    LONGEST_TRACK_HEADER = ND_SCP_TRACK_HEADER_SIZE + UINT8_MAX * ND_SCP_REVOLUTION_SIZE,
    PIECE_SIZE = 32 << 10, /* read at a time, so that it is still in the cache when it is used */
};

static unsigned probe(nd_span bytes)
{
    /* Three letters may begin any file, so the header must also be of a size that drives have. */
    bool is_scp = nd_span_starts_with(bytes, ND_SCP_SIGNATURE) &&
                  bytes.size >= ND_SCP_HEADER_SIZE && bytes.data[ND_SCP_SAMPLE_BITS_AT] <= 16;
    return is_scp ? ND_CONTAINER_SIGNED : 0;
}

uint32_t nd_scp_sum(nd_span bytes)
{
    enum { STRIDE = 256 }; /* of which the sum fits 16 bits, for a compiler to add many at once */
    uint32_t sum = 0;
    size_t done = 0;
    for (; done + STRIDE <= bytes.size; done += STRIDE) {
        uint16_t part = 0;
        for (size_t i = 0; i < STRIDE; i++) {
            part = (uint16_t)(part + bytes.data[done + i]);
        }
        sum += part;
    }
    for (; done < bytes.size; done++) {
        sum += bytes.data[done];
    }
    return sum;
}

/* Goes on from `*time`, and stops short if the flux is full. */
static bool load_samples(const nd_input *input, size_t offset, size_t count, size_t room,
                         uint64_t *time, nd_flux *flux, nd_error *error)
{
    uint8_t piece[PIECE_SIZE];
    while (count > 0 && flux->count < room) {
        size_t taken = nd_min(nd_min(count, room - flux->count), PIECE_SIZE / ND_SCP_SAMPLE_SIZE);
        if (!nd_input_read(input, offset, piece, taken * ND_SCP_SAMPLE_SIZE, error)) {
            return false;
        }
        uint32_t *next = flux->times + flux->count;
        uint64_t now = *time;
        for (size_t i = 0; i < taken; i++) {
            unsigned sample = nd_get_be16(piece + i * ND_SCP_SAMPLE_SIZE);
            if (sample == 0) {
                now += ND_SCP_OVERFLOW;
                continue;
            }
            now += sample;
            *next++ = (uint32_t)now;
        }
        if (now > ND_FLUX_LONGEST_TIME) {
            return ND_FAIL(error, ND_BAD_FORMAT, "its flux goes on for longer than any capture");
        }
        *time = now;
        flux->count = (size_t)(next - flux->times);
        offset += taken * ND_SCP_SAMPLE_SIZE;
        count -= taken;
    }
    return true;
}

/* The durations are not used: writers disagree on them, and the samples say the same. */
static bool load(const nd_capture *capture, const nd_capture_track *track, nd_flux *flux,
                 nd_error *error)
{
    nd_input input = nd_source_input(track->source);
    uint8_t entries[LONGEST_TRACK_HEADER];
    if (!nd_input_read(&input, track->offset + ND_SCP_TRACK_HEADER_SIZE, entries,
                       capture->revolutions * ND_SCP_REVOLUTION_SIZE, error)) {
        return false;
    }
    flux->tick_rate = capture->tick_rate;
    uint64_t time = 0;
    for (unsigned i = 0; i < capture->revolutions; i++) {
        const uint8_t *entry = entries + i * ND_SCP_REVOLUTION_SIZE;
        size_t start = nd_min(nd_get_le32(entry + ND_SCP_SAMPLES_AT), input.size - track->offset);
        size_t count = nd_get_le32(entry + ND_SCP_SAMPLE_COUNT_AT);
        size_t held = nd_min(count, (input.size - track->offset - start) / ND_SCP_SAMPLE_SIZE);
        uint64_t index = time;
        if (!load_samples(&input, track->offset + start, held, track->most_changes, &time, flux,
                          error)) {
            return false;
        }
        /* The first revolution may be only the part before the index. */
        if (i <= 1 && held == count && time - index > flux->turn) {
            flux->first_index = (uint32_t)index;
            flux->turn = (uint32_t)(time - index);
        }
        if (held < count) {
            return ND_FAIL(error, ND_BAD_FORMAT, "revolution %u runs past the end of the file",
                           i + 1);
        }
    }
    return true;
}

/* False if the track's header is not where the table says. */
static bool find_track(const nd_source *source, size_t offset, unsigned slot, unsigned revolutions,
                       nd_capture_track *track)
{
    nd_input input = nd_source_input(source);
    uint8_t header[LONGEST_TRACK_HEADER];
    size_t size = ND_SCP_TRACK_HEADER_SIZE + revolutions * ND_SCP_REVOLUTION_SIZE;
    nd_error ignored;
    if (!nd_input_read(&input, offset, header, size, &ignored) ||
        !nd_span_starts_with((nd_span){header, size}, ND_SCP_TRACK_SIGNATURE) ||
        header[ND_SCP_TRACK_SLOT_AT] != slot) {
        return false;
    }
    uint64_t samples = 0;
    for (size_t at = ND_SCP_TRACK_HEADER_SIZE; at < size; at += ND_SCP_REVOLUTION_SIZE) {
        samples += nd_get_le32(header + at + ND_SCP_SAMPLE_COUNT_AT);
    }
    size_t most = nd_min((input.size - offset) / ND_SCP_SAMPLE_SIZE, ND_FLUX_MOST_CHANGES);
    *track = (nd_capture_track){source, offset, samples < most ? (size_t)samples : most};
    return true;
}

/* The table ends early where the first track, or the file, does. */
static bool read_table(const nd_input *input, const uint8_t *header, size_t offsets[ND_SCP_SLOTS],
                       nd_error *error)
{
    uint8_t table[ND_SCP_SLOTS * ND_SCP_SLOT_SIZE] = {0};
    size_t start = (header[ND_SCP_FLAGS_AT] & ND_SCP_OTHER_MEDIA) != 0 ? OTHER_MEDIA_TABLE_AT
                                                                       : ND_SCP_HEADER_SIZE;
    start = nd_min(start, input->size);
    size_t end = nd_min(start + sizeof table, input->size);
    if (!nd_input_read(input, start, table, end - start, error)) {
        return false;
    }
    for (size_t slot = 0; start + (slot + 1) * ND_SCP_SLOT_SIZE <= end; slot++) {
        offsets[slot] = nd_get_le32(table + slot * ND_SCP_SLOT_SIZE);
        end = offsets[slot] > start ? nd_min(end, offsets[slot]) : end;
    }
    return true;
}

static void find_tracks(const nd_source *source, const size_t offsets[ND_SCP_SLOTS], unsigned sides,
                        nd_capture *capture, nd_report *report)
{
    /* Old files of one side fill the slots in a row. */
    bool uses[ND_MOST_HEADS] = {false};
    for (unsigned slot = 0; slot < ND_SCP_SLOTS; slot++) {
        uses[slot % ND_MOST_HEADS] |= offsets[slot] != 0;
    }
    bool is_in_row = sides > 0 && sides <= ND_MOST_HEADS && uses[0] && uses[1];
    nd_place first_lost = {0};
    unsigned lost = 0;
    for (unsigned slot = 0; slot < ND_SCP_SLOTS; slot++) {
        nd_place place = {.cylinder = is_in_row ? slot : slot / ND_MOST_HEADS,
                          .head = is_in_row ? sides - 1 : slot % ND_MOST_HEADS};
        if (offsets[slot] != 0 && !find_track(source, offsets[slot], slot, capture->revolutions,
                                              &capture->tracks[place.cylinder][place.head])) {
            first_lost = lost++ == 0 ? place : first_lost;
        }
    }
    if (lost > 0) {
        nd_report_add(report, ND_DAMAGE, "truncated", NULL,
                      "the file is cut short or garbled: it lacks %u of its tracks, first track %u "
                      "side %u",
                      lost, first_lost.cylinder, first_lost.head);
    }
}

static bool check_sum(const nd_input *input, const uint8_t *header, nd_report *report,
                      nd_error *error)
{
    uint32_t stated = nd_get_le32(header + ND_SCP_SUM_AT);
    if (stated == 0 || (header[ND_SCP_FLAGS_AT] & ND_SCP_WRITABLE) != 0) {
        return true;
    }
    uint32_t sum = 0;
    uint8_t piece[PIECE_SIZE];
    for (size_t offset = ND_SCP_HEADER_SIZE; offset < input->size; offset += PIECE_SIZE) {
        size_t size = nd_min(input->size - offset, PIECE_SIZE);
        if (!nd_input_read(input, offset, piece, size, error)) {
            return false;
        }
        sum += nd_scp_sum((nd_span){piece, size});
    }
    if (sum != stated) {
        nd_report_add(report, ND_DAMAGE, "garbled", NULL,
                      "the file fails its checksum, so it has changed since it was captured");
    }
    return true;
}

static bool open_scp(const nd_source *source, nd_capture *capture, nd_report *report,
                     nd_error *error)
{
    nd_input input = nd_source_input(source);
    uint8_t header[ND_SCP_HEADER_SIZE];
    size_t offsets[ND_SCP_SLOTS] = {0};
    if (!nd_input_read(&input, 0, header, sizeof header, error) ||
        !read_table(&input, header, offsets, error)) {
        return false;
    }
    unsigned bits = header[ND_SCP_SAMPLE_BITS_AT];
    if (bits != 0 && bits != 8 * ND_SCP_SAMPLE_SIZE) {
        return ND_FAIL(error, ND_UNSUPPORTED,
                       "the SCP file has samples of %u bits, and only 16 are read", bits);
    }
    *capture = (nd_capture){
        .revolutions = header[ND_SCP_REVOLUTIONS_AT],
        .tick_rate = ND_SCP_TICK_RATE / (header[ND_SCP_RESOLUTION_AT] + 1.0),
        .load = load,
    };
    find_tracks(source, offsets, header[ND_SCP_SIDES_AT], capture, report);
    return check_sum(&input, header, report, error);
}

const nd_container nd_scp_container = {
    .name = "scp",
    .description = "flux, from a Greaseweazle or SuperCard Pro",
    .extensions = "scp",
    .probe = probe,
    .open_capture = open_scp,
    .write = nd_scp_write,
};
