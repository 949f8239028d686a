/*
 * A phase-locked loop counts the cells. It knows only the past, so its phase lags and carries
 * noise; for a field that needs it, the clock is then drawn again through the centres of short
 * runs of changes, which looks both ways.
 */
#include "flux/clock.h"

enum {
    CELL_BITS = 16, /* positions are fixed-point numbers of cells */
    CELL = 1 << CELL_BITS,
    PACE_BITS = 12, /* more for the pace, which is corrected in tiny steps */
    GAIN_BITS = 16,
    PACE_RANGE = 8, /* the pace may stray by one part in this many */
    UNCLAIMED = 24, /* an offset that is too far from an FM clock to be that clock */
};

#define GAIN(fraction) (int32_t)((fraction) * (1 << GAIN_BITS))

/* How much of each change's error corrects the phase and the pace. */
typedef struct gains {
    int32_t phase;
    int32_t pace;
    size_t run; /* changes that make one point of the fitted clock */
} gains;

static const gains plain_gains = {.phase = GAIN(0.6), .pace = GAIN(0.05)};
static const gains settings[ND_CLOCK_SETTINGS] = {
    [ND_CLOCK_STIFFEST] = {.phase = GAIN(0.06), .pace = GAIN(0.0006), .run = 64},
    {.phase = GAIN(0.12), .pace = GAIN(0.002), .run = 48},
    {.phase = GAIN(0.25), .pace = GAIN(0.006), .run = 16},
    {.phase = GAIN(0.6), .pace = GAIN(0.01), .run = 3},
};

typedef struct loop {
    const uint32_t *next;
    const uint32_t *end;
    int64_t cell;  /* of the last change */
    int64_t error; /* how far that was from the middle of its cell */
    int64_t carry; /* what the phase did not follow of that */
    int64_t pace;  /* cells to a tick */
    int64_t slowest;
    int64_t fastest;
    int64_t phase_kept;
    int64_t pace_gain;
} loop;

static inline loop start_loop(const nd_mark *mark, const gains *gains)
{
    const uint32_t *last = mark->flux->times + mark->change;
    int64_t pace = (int64_t)((double)(CELL << PACE_BITS) / mark->period);
    return (loop){
        .next = last + 1,
        .end = mark->flux->times + mark->flux->count,
        .cell = mark->cell,
        .carry = (int64_t)(((*last - mark->time) / mark->period - mark->cell) * CELL),
        .pace = pace,
        .slowest = pace - pace / PACE_RANGE,
        .fastest = pace + pace / PACE_RANGE,
        .phase_kept = (1 << GAIN_BITS) - gains->phase,
        .pace_gain = pace * gains->pace >> GAIN_BITS,
    };
}

/* Goes on to the next change. The pace is corrected one change late, which halves the latency. */
static inline void step(loop *loop)
{
    int64_t interval = loop->next[0] - loop->next[-1];
    int64_t position = (interval * loop->pace >> PACE_BITS) + loop->carry;
    loop->next++;
    if (position < CELL / 2) {
        loop->carry = position; /* a second pulse in one cell */
        return;
    }
    loop->pace -= loop->error * loop->pace_gain >> CELL_BITS;
    if (loop->pace < loop->slowest || loop->pace > loop->fastest) {
        loop->pace = loop->pace < loop->slowest ? loop->slowest : loop->fastest;
    }
    loop->cell += (position + CELL / 2) >> CELL_BITS;
    loop->error = (int16_t)position;
    loop->carry = loop->error * loop->phase_kept >> GAIN_BITS;
}

bool nd_clock_reaches(const nd_mark *mark, size_t count)
{
    const nd_flux *flux = mark->flux;
    double least = mark->period * (double)count * (1 - 1.0 / 32);
    return mark->time + least <= flux->times[flux->count - 1];
}

/* The cells of an FM mark that its shape has settled, cell 0 in bit 0. */
enum { FM_MARK_START = 0x6AF };

void nd_clock_plain(const nd_mark *mark, nd_cells *cells)
{
    uint8_t *bits = cells->bits;
    size_t count = cells->count;
    memset(bits, 0, count / 8);
    nd_put_le16(bits, mark->density == ND_FM ? FM_MARK_START : 0);
    for (loop loop = start_loop(mark, &plain_gains); loop.next < loop.end;) {
        step(&loop);
        if ((uint64_t)loop.cell < count) {
            bits[(size_t)loop.cell / 8] |= (uint8_t)(1U << (size_t)loop.cell % 8);
        } else if (loop.cell > 0) {
            break;
        }
    }
}

/* Notes the cell of each change after the mark. Returns how many there are, and how well it went.
 */
static size_t count_cells(const nd_mark *mark, const gains *gains, int32_t *cells, size_t count,
                          int64_t *strain)
{
    size_t found = 0;
    int64_t squares = 0;
    for (loop loop = start_loop(mark, gains); loop.next < loop.end && found < count;) {
        step(&loop);
        if (loop.cell >= (int64_t)count) {
            break;
        }
        cells[found++] = (int32_t)loop.cell;
        squares += loop.error * loop.error;
    }
    *strain = squares / (int64_t)(found + 1);
    return found;
}

static unsigned closest_setting(const nd_mark *mark, int32_t *cells, size_t count)
{
    unsigned best = ND_CLOCK_STIFFEST;
    int64_t least = INT64_MAX;
    for (unsigned setting = ND_CLOCK_STIFFEST; setting < ND_CLOCK_SETTINGS; setting++) {
        int64_t strain = 0;
        count_cells(mark, &settings[setting], cells, count, &strain);
        if (strain < least) {
            least = strain;
            best = setting;
        }
    }
    return best;
}

typedef struct point {
    double time;
    double cell;
} point;

static point centre_of(const uint32_t *times, const int32_t *cells, size_t count)
{
    int64_t time = 0;
    int64_t cell = 0;
    for (size_t i = 0; i < count; i++) {
        time += times[i];
        cell += cells[i];
    }
    return (point){(double)time / (double)count, (double)cell / (double)count};
}

static inline int distance(int offset)
{
    return offset < 0 ? -offset : offset;
}

/* Offers a change to the cell that it is in, and to that cell's neighbours. */
static inline void place(double position, int8_t *offsets, size_t count)
{
    if (position < -0.5 || position > (double)count) {
        return;
    }
    int steps = (int)(position * ND_CLOCK_STEPS + ND_CLOCK_STEPS + 0.5) - ND_CLOCK_STEPS;
    int nearest = (steps + ND_CLOCK_STEPS / 2) / ND_CLOCK_STEPS;
    for (int cell = nearest - 1; cell <= nearest + 1; cell++) {
        int offset = steps - cell * ND_CLOCK_STEPS;
        if ((size_t)cell < count && distance(offset) < distance(offsets[cell])) {
            offsets[cell] = (int8_t)offset;
        }
    }
}

/* In FM a change could speak for a clock and for the data beside it. The clock is sure to be there.
 */
static void give_clocks_their_changes(int8_t *offsets, size_t count)
{
    for (size_t data = 1; data + 1 < count; data += 2) {
        int offset = (int)offsets[data];
        int as_clock = offset < 0 ? offset + ND_CLOCK_STEPS : offset - ND_CLOCK_STEPS;
        if (distance(as_clock) < UNCLAIMED &&
            as_clock == offsets[offset < 0 ? data - 1 : data + 1]) {
            offsets[data] = ND_CLOCK_FARTHEST;
        }
    }
    for (int cell = 0; FM_MARK_START >> cell != 0; cell++) {
        offsets[cell] = 0; /* with the clocks that the mark leaves out, so that the rule holds */
    }
}

void nd_clock_fit(const nd_mark *mark, unsigned setting, int8_t *offsets, size_t count,
                  int32_t *scratch)
{
    const gains *gains =
        &settings[setting == ND_CLOCK_BEST_FIT ? closest_setting(mark, scratch, count) : setting];
    const uint32_t *times = mark->flux->times + mark->change + 1;
    int64_t strain = 0;
    size_t found = count_cells(mark, gains, scratch, count, &strain);
    memset(offsets, ND_CLOCK_FARTHEST, count);

    point from = {mark->time + (mark->cell - 16) * mark->period, mark->cell - 16};
    size_t placed = 0;
    for (size_t start = 0, run = 0; start < found; start += run) {
        bool is_last = found - start < 2 * gains->run;
        run = is_last ? found - start : gains->run;
        point to = centre_of(times + start, scratch + start, run);
        double pace = to.time > from.time ? (to.cell - from.cell) / (to.time - from.time) : 0;
        for (; placed < (is_last ? found : start + run / 2); placed++) {
            place(from.cell + (times[placed] - from.time) * pace, offsets, count);
        }
        from = to;
    }
    if (mark->density == ND_FM) {
        give_clocks_their_changes(offsets, count);
    }
}
