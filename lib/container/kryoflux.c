/* Reading KryoFlux streams: a file for each track, of intervals with blocks of facts among them. */
#include "base/path.h"
#include "base/text.h"
#include "container/container.h"

#include <ctype.h>

/* What an item's first byte says. */
enum {
    LAST_HIGH_BYTE = 0x07, /* up to here: an interval of two bytes */
    PADDING_1 = 0x08,      /* and 2 and 3 bytes of it */
    OVERFLOW = 0x0B,
    LONG_INTERVAL = 0x0C,
    BLOCK = 0x0D, /* what is above this is an interval itself */
};

enum { BLOCK_PLACE = 1, BLOCK_INDEX = 2, BLOCK_END = 3, BLOCK_TEXT = 4, BLOCK_LAST = 0x0D };
enum { BLOCK_HEADER_SIZE = 4, PLACE_SIZE = 8, INDEX_SIZE = 12, STATUS_AT = 4, INDEX_CLOCK_AT = 8 };
enum { STATUS_DATA_LOST = 1, TICKS_TO_INDEX_TICK = 8, OVERFLOW_TICKS = 1 << 16 };
enum { MOST_STREAM_BYTES = 2 * ND_FLUX_MOST_CHANGES };

static const double usual_tick_rate = 18432000.0 * 73 / 56;

typedef struct stream {
    nd_span bytes;
    size_t offset;
    size_t block_bytes; /* so far; positions leave them out */
    uint64_t time;
    size_t room; /* for changes */
    bool has_index;
    uint32_t index_clock; /* at the latest */
} stream;

typedef struct block {
    uint8_t type;
    nd_span body;
} block;

static size_t position_of(const stream *stream)
{
    return stream->offset - stream->block_bytes;
}

/* Takes intervals up to the next block or to `limit`, an offset. `flux` may be NULL. */
static void take_intervals(stream *stream, size_t limit, nd_flux *flux)
{
    static const uint8_t sizes[BLOCK] = {2, 2, 2, 2, 2, 2, 2, 2, 1, 2, 3, 1, 3};
    const uint8_t *next = stream->bytes.data + stream->offset;
    const uint8_t *end = stream->bytes.data + nd_min(limit, stream->bytes.size);
    uint64_t time = stream->time;
    size_t count = flux == NULL ? 0 : flux->count;
    for (size_t room = stream->room; next < end && *next != BLOCK;) {
        unsigned first = *next;
        size_t size = first > BLOCK ? 1 : sizes[first];
        if (size > (size_t)(end - next)) {
            next = end;
            break;
        }
        next += size;
        if (first >= PADDING_1 && first <= OVERFLOW) {
            time += first == OVERFLOW ? OVERFLOW_TICKS : 0;
            continue;
        }
        time += first > BLOCK ? first : nd_get_be16(next - 2);
        if (count < room && time <= ND_FLUX_LONGEST_TIME) {
            flux->times[count++] = (uint32_t)time;
        }
    }
    stream->offset = (size_t)(next - stream->bytes.data);
    stream->time = time;
    if (flux != NULL) {
        flux->count = count;
    }
}

static bool is_well_formed(const block *block)
{
    switch (block->type) {
    case BLOCK_PLACE:
    case BLOCK_END:
        return block->body.size == PLACE_SIZE;
    case BLOCK_INDEX:
        return block->body.size == INDEX_SIZE;
    default:
        return block->type == BLOCK_TEXT || block->type == BLOCK_LAST;
    }
}

/* False, with nothing taken, unless a whole and well-formed block comes next. */
static bool take_block(stream *stream, block *block)
{
    nd_span rest = nd_span_from(stream->bytes, stream->offset);
    if (rest.size < BLOCK_HEADER_SIZE || rest.data[0] != BLOCK) {
        return false;
    }
    size_t size = rest.data[1] == BLOCK_LAST ? 0 : nd_get_le16(rest.data + 2);
    struct block found = {rest.data[1], {rest.data + BLOCK_HEADER_SIZE, size}};
    if (size > rest.size - BLOCK_HEADER_SIZE || !is_well_formed(&found)) {
        return false;
    }
    *block = found;
    stream->offset += BLOCK_HEADER_SIZE + size;
    stream->block_bytes += BLOCK_HEADER_SIZE + size;
    return true;
}

/* The whole part of "sck=24027428.5714285", or 0. */
static double stated_tick_rate(const block *block)
{
    nd_span key = nd_span_of_text("sck=");
    const uint8_t *found = block->type == BLOCK_TEXT ? nd_span_find(block->body, key) : NULL;
    if (found == NULL) {
        return 0;
    }
    double rate = 0;
    const uint8_t *end = block->body.data + block->body.size;
    for (const uint8_t *digit = found + key.size; digit < end && isdigit(*digit); digit++) {
        rate = 10 * rate + *digit - '0';
    }
    return rate >= 1e6 && rate <= 1e9 ? rate : 0;
}

static bool states_position(const block *block)
{
    return block->type == BLOCK_PLACE || block->type == BLOCK_END;
}

/* There is no signature, but a block soon states the clock or how far the stream has come. */
static unsigned probe(nd_span bytes)
{
    stream stream = {.bytes = bytes};
    block block;
    for (;;) {
        take_intervals(&stream, SIZE_MAX, NULL);
        if (!take_block(&stream, &block) || block.type == BLOCK_LAST) {
            return 0;
        }
        if (stated_tick_rate(&block) > 0 ||
            (states_position(&block) && nd_get_le32(block.body.data) == position_of(&stream))) {
            return ND_CONTAINER_PLAUSIBLE;
        }
    }
}

/* An index block may come long before or after the position that it speaks of. */
static uint32_t time_at(nd_span bytes, size_t position)
{
    stream stream = {.bytes = bytes};
    block block;
    do {
        take_intervals(&stream, nd_min(position, bytes.size) + stream.block_bytes, NULL);
    } while (position_of(&stream) < position && take_block(&stream, &block));
    return stream.time < ND_FLUX_LONGEST_TIME ? (uint32_t)stream.time : 0;
}

/* Notes what a block says. Returns what it shows to be wrong, or NULL. */
static const char *obey(stream *stream, const block *block, nd_flux *flux)
{
    const uint8_t *body = block->body.data;
    if (block->type == BLOCK_INDEX) {
        uint32_t clock = nd_get_le32(body + INDEX_CLOCK_AT);
        if (stream->has_index) {
            flux->turn = TICKS_TO_INDEX_TICK * (clock - stream->index_clock);
        } else {
            flux->first_index = time_at(stream->bytes, nd_get_le32(body));
        }
        stream->has_index = true;
        stream->index_clock = clock;
    }
    if (stated_tick_rate(block) > 0) {
        flux->tick_rate = stated_tick_rate(block);
    }
    if (states_position(block) && nd_get_le32(body) != position_of(stream)) {
        return "its stream has lost or gained bytes";
    }
    bool has_lost = block->type == BLOCK_END && nd_get_le32(body + STATUS_AT) == STATUS_DATA_LOST;
    return has_lost ? "the device lost part of its stream" : NULL;
}

static bool parse(nd_span bytes, size_t room, nd_flux *flux, nd_error *error)
{
    stream stream = {.bytes = bytes, .room = room};
    const char *fault = NULL;
    bool has_ended = bytes.size == MOST_STREAM_BYTES; /* the rest is not looked at */
    flux->tick_rate = usual_tick_rate;
    for (block block = {0}; block.type != BLOCK_LAST && stream.offset < bytes.size;) {
        take_intervals(&stream, SIZE_MAX, flux);
        if (take_block(&stream, &block)) {
            const char *found = obey(&stream, &block, flux);
            fault = fault != NULL ? fault : found;
            has_ended |= block.type == BLOCK_END;
        } else if (stream.offset < bytes.size) {
            stream.offset++; /* it stands where an interval did, and more of those follow */
            fault = "its stream is garbled";
        }
    }
    fault = has_ended ? fault : "its stream is cut short";
    return fault == NULL || ND_FAIL(error, ND_BAD_FORMAT, "%s", fault);
}

static bool load(const nd_capture *capture, const nd_capture_track *track, nd_flux *flux,
                 nd_error *error)
{
    (void)capture;
    nd_input input = nd_source_input(track->source);
    nd_buffer scratch = {0};
    nd_span bytes;
    bool done =
        nd_input_view(&input, 0, nd_min(input.size, MOST_STREAM_BYTES), &scratch, &bytes, error) &&
        parse(bytes, track->most_changes, flux, error);
    nd_buffer_free(&scratch);
    return done;
}

/* The name ends in CC.H.raw, or in that and the extension of a compressor. */
static const char *find_number(const char *path)
{
    static const char form[] = "00.0.raw";
    const char *name = nd_path_name(path);
    const char *extension = nd_path_extension(name);
    size_t length = strlen(name);
    length -= nd_text_has_word("gz xz bz2 zst", extension) ? strlen(extension) + 1 : 0;
    if (length < strlen(form)) {
        return NULL;
    }
    const char *number = name + length - strlen(form);
    bool fits = isdigit((uint8_t)number[0]) && isdigit((uint8_t)number[1]) && number[2] == '.' &&
                (number[3] == '0' || number[3] == '1') &&
                (strncmp(number + 4, ".raw", 4) == 0 || strncmp(number + 4, ".RAW", 4) == 0);
    return fits ? number : NULL;
}

/* A stream does not say where it is from, so one with another name counts as the first track. */
static void add_track(const nd_source *source, nd_capture *capture)
{
    const char *number = find_number(source->path);
    int cylinder = number == NULL ? 0 : 10 * (number[0] - '0') + number[1] - '0';
    capture->tracks[cylinder][number == NULL ? 0 : number[3] - '0'] = (nd_capture_track){
        .source = source,
        .most_changes = nd_min(nd_source_input(source).size, ND_FLUX_MOST_CHANGES),
    };
}

static bool open_set(const nd_source *source, nd_capture *capture, nd_report *report,
                     nd_error *error)
{
    (void)report;
    (void)error;
    *capture = (nd_capture){.load = load};
    for (size_t i = 0; i < nd_max(source->part_count, 1); i++) {
        add_track(source->part_count > 0 ? &source->parts[i] : source, capture);
    }
    return true;
}

const nd_container nd_kryoflux_container = {
    .name = "kryoflux",
    .description = "flux, a file for each track, from a KryoFlux or Greaseweazle",
    .extensions = "",
    .probe = probe,
    .open_capture = open_set,
    .find_number = find_number,
};
