/*
 * A mark is found by its shape in time, before any clock runs: a straight line is fitted to the
 * times of the sync bytes against the cells that they should be in. That needs no data rate,
 * survives noise that would put single changes in the wrong cell, and gives each field the phase
 * and the speed of the drive that wrote it.
 *
 * A lost or false change spoils the shape. But IDs and data come in pairs, so beside a mark that is
 * alone, where the place and the speed are roughly known, a flawed shape will do.
 */
#include "flux/marks.h"

#include <stdlib.h>

enum { ZEROS = 16, MOST_IN_SHAPE = 10, MOST_MARKS = 8192, MOST_SEARCHES = 256 };

enum { LEAST_TICKS = 4 };         /* to a cell, for times to tell anything */
enum { WINDOW = 60, SPEEDS = 2 }; /* cells compared in a flawed shape; per cent tried either way */

static const double shortest_cell = 0.35e-6; /* seconds: extra high density in a fast drive */
static const double longest_cell = 6e-6;
static const double worst_error = 0.8; /* cells, from the line between the first and last change */
static const double worst_misfit = 0.07;

/* What follows the zeros, whose changes are two cells apart. */
typedef struct shape {
    nd_density density;
    int last_zero; /* its cell */
    unsigned count;
    int cells[MOST_IN_SHAPE];

    /* For a first look: this many changes take between so many 64ths of the time of the zeros. */
    unsigned telling;
    uint32_t least;
    uint32_t most;

    uint64_t pattern;    /* the same cells and the zeros, the last in bit 0, up to the window */
    unsigned most_flaws; /* cells that may be wrong */
} shape;

/* Two A1s will do, as some controllers clock the third. FM marks all begin alike. */
static const shape mfm_shape = {
    .density = ND_MFM,
    .last_zero = -50,
    .count = 10,
    .cells = {-47, -43, -40, -36, -33, -31, -27, -24, -20, -17},
    .telling = 10,
    .least = 62,
    .most = 70,
    .pattern = 0xAAAAAAA44894489,
    .most_flaws = 4,
};
static const shape fm_shape = {
    .density = ND_FM,
    .last_zero = 0,
    .count = 7,
    .cells = {1, 2, 3, 5, 7, 9, 10},
    .telling = 3,
    .least = 4,
    .most = 8,
    .pattern = 0x5555555555557AB,
    .most_flaws = 3,
};

static int cell_of(const shape *shape, unsigned change)
{
    return change <= ZEROS ? shape->last_zero - 2 * (int)(ZEROS - change)
                           : shape->cells[change - ZEROS - 1];
}

/* The sums for a line of least squares. */
typedef struct line {
    double count;
    double cells;
    double times;
    double cell_squares;
    double products;
    double time_squares;
} line;

static void add_point(line *line, double cell, double time)
{
    line->count++;
    line->cells += cell;
    line->times += time;
    line->cell_squares += cell * cell;
    line->products += cell * time;
    line->time_squares += time * time;
}

/* The line's times count from `origin`. */
static void draw(const line *line, uint32_t origin, nd_mark *mark)
{
    double covariance = line->products - line->cells * line->times / line->count;
    double spread = line->time_squares - line->times * line->times / line->count;
    mark->period = covariance / (line->cell_squares - line->cells * line->cells / line->count);
    mark->time = origin + (line->times - mark->period * line->cells) / line->count;
    mark->misfit =
        (spread - mark->period * covariance) / (line->count * mark->period * mark->period);
}

/* Whether the changes from `start` on are the zeros and the shape, one for one. */
static bool fit(const shape *shape, const nd_flux *flux, size_t start, nd_mark *mark)
{
    const uint32_t *times = flux->times + start;
    unsigned last = ZEROS + shape->count;
    int first = cell_of(shape, 0);
    double rough = (double)(times[last] - times[0]) / (cell_of(shape, last) - first);
    if (rough < LEAST_TICKS || rough < shortest_cell * flux->tick_rate ||
        rough > longest_cell * flux->tick_rate) {
        return false;
    }
    line line = {0};
    for (unsigned i = last + 1; i-- > 0;) {
        double error = times[i] - times[0] - rough * (cell_of(shape, i) - first);
        if (error > worst_error * rough || error < -worst_error * rough) {
            return false;
        }
        add_point(&line, cell_of(shape, i), times[i] - times[0]);
    }
    *mark = (nd_mark){flux, shape->density, .change = start + last, .cell = cell_of(shape, last)};
    draw(&line, times[0], mark);
    return mark->misfit <= worst_misfit;
}

static bool add_mark(nd_marks *marks, const nd_mark *mark)
{
    nd_mark *items = nd_array_grow(marks->items, &marks->capacity, marks->count, sizeof *items);
    if (items == NULL) {
        return false;
    }
    marks->items = items;
    items[marks->count++] = *mark;
    return true;
}

/* Of two marks in one place, the better fit stays. */
static bool consider(const shape *shape, const nd_flux *flux, size_t start, nd_marks *marks)
{
    nd_mark mark;
    if (!fit(shape, flux, start, &mark)) {
        return true;
    }
    nd_mark *last = marks->count > 0 ? &marks->items[marks->count - 1] : NULL;
    if (last != NULL && last->flux == flux && last->density == mark.density &&
        mark.time - last->time < ND_MARK_REACH * mark.period) {
        *last = mark.misfit < last->misfit ? mark : *last;
        return true;
    }
    return add_mark(marks, &mark);
}

/*
 * Takes the change `mark->change` to be in the shape's cell `mark->cell`, and fits the mark to
 * those around it that are then in the shape. Returns how many cells are wrong, or more than it may
 * have.
 */
static unsigned fit_flawed(const shape *shape, nd_mark *mark)
{
    const uint32_t *times = mark->flux->times;
    uint32_t origin = times[mark->change];
    int end = shape->cells[shape->count - 1];
    double pace = 1 / mark->period;
    double to_end = end - mark->cell + 0.5;
    size_t next = mark->change;
    while (next < mark->flux->count && (times[next] - origin) * pace < to_end) {
        next++;
    }
    line line = {0};
    unsigned flaws = 0;
    uint64_t lacking = shape->pattern;
    while (next-- > 0 && flaws <= shape->most_flaws) {
        double time = (double)times[next] - origin;
        double back = to_end - time * pace;
        if (back >= WINDOW) {
            break;
        }
        int bit = (int)back;
        if ((lacking >> bit & 1) == 0) {
            flaws++;
            continue;
        }
        if (line.count == 0) {
            mark->change = next;
            mark->cell = end - bit;
        }
        lacking ^= (uint64_t)1 << bit;
        add_point(&line, end - bit, time);
    }
    for (; lacking != 0 && flaws <= shape->most_flaws; lacking &= lacking - 1) {
        flaws++;
    }
    if (flaws <= shape->most_flaws) {
        draw(&line, origin, mark);
    }
    return flaws;
}

/* Keeps the best mark in which a change is one of the last two zeros, as either may be lost. */
static void try_anchor(const shape *shape, const nd_mark *lone, size_t change, nd_mark *best,
                       double *least)
{
    for (int per_cent = -SPEEDS; per_cent <= SPEEDS; per_cent++) {
        for (int cell = shape->last_zero - 2; cell <= shape->last_zero; cell += 2) {
            nd_mark mark = {lone->flux, lone->density, .change = change, .cell = cell,
                            .period = lone->period * (1 + per_cent / 100.0)};
            unsigned flaws = fit_flawed(shape, &mark);
            if (flaws + mark.misfit < *least) {
                *least = flaws + mark.misfit;
                *best = mark;
            }
        }
    }
}

/* The best flawed mark where the partner of a lone one would be, before or after it. */
static bool find_partner(const nd_mark *lone, nd_mark *best)
{
    const shape *shape = lone->density == ND_FM ? &fm_shape : &mfm_shape;
    double least = shape->most_flaws + 1;
    size_t end = nd_min(lone->change + ND_MARK_FARTHEST_DATA, lone->flux->count);
    for (size_t i = lone->change - nd_min(lone->change, ND_MARK_FARTHEST_DATA); i < end; i++) {
        double cells = (lone->flux->times[i] - lone->time) / lone->period - shape->last_zero;
        cells = cells < 0 ? -cells : cells;
        if (cells > ND_MARK_NEAREST_DATA && cells < ND_MARK_FARTHEST_DATA) {
            try_anchor(shape, lone, i, best, &least);
        }
    }
    return least < shape->most_flaws + 1;
}

bool nd_marks_are_partners(const nd_mark *first, const nd_mark *second)
{
    return first->flux == second->flux &&
           second->time - first->time < ND_MARK_FARTHEST_DATA * first->period;
}

static int compare_marks(const void *left, const void *right)
{
    const nd_mark *first = left;
    const nd_mark *second = right;
    return (first->time > second->time) - (first->time < second->time);
}

static bool add_partners(nd_marks *marks, size_t first)
{
    size_t end = marks->count;
    for (size_t i = first, searches = 0; i < end && searches < MOST_SEARCHES; i++) {
        const nd_mark *mark = &marks->items[i];
        nd_mark partner;
        if ((i > first && nd_marks_are_partners(mark - 1, mark)) ||
            (i + 1 < end && nd_marks_are_partners(mark, mark + 1))) {
            continue;
        }
        searches++;
        if (find_partner(mark, &partner) && !add_mark(marks, &partner)) {
            return false;
        }
    }
    if (marks->count > end) {
        qsort(marks->items + first, marks->count - first, sizeof *marks->items, compare_marks);
    }
    return true;
}

/* Made of what a compiler can do for several changes at once, as it runs on every one. */
static inline uint32_t may_be(const shape *shape, const uint32_t *times)
{
    uint32_t zeros = times[ZEROS] - times[0];
    uint32_t half = times[ZEROS / 2] - times[0];
    uint32_t rest = 64 * (times[ZEROS + shape->telling] - times[ZEROS]);
    return (uint32_t)(rest - shape->least * zeros < (shape->most - shape->least) * zeros) &
           (uint32_t)(32 * half - 15 * zeros < 2 * zeros);
}

bool nd_marks_find(const nd_flux *flux, nd_marks *marks)
{
    enum { STRIDE = 16 };
    size_t first = marks->count;
    for (size_t block = 0; block + STRIDE + ZEROS + MOST_IN_SHAPE <= flux->count; block += STRIDE) {
        const uint32_t *times = flux->times + block;
        uint32_t any = 0;
        for (size_t i = 0; i < STRIDE; i++) {
            any |= may_be(&mfm_shape, times + i) | may_be(&fm_shape, times + i);
        }
        for (size_t i = 0; any != 0 && i < STRIDE && marks->count - first < MOST_MARKS; i++) {
            if ((may_be(&mfm_shape, times + i) && !consider(&mfm_shape, flux, block + i, marks)) ||
                (may_be(&fm_shape, times + i) && !consider(&fm_shape, flux, block + i, marks))) {
                return false;
            }
        }
    }
    return add_partners(marks, first);
}
