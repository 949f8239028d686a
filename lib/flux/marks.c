/*
 * A mark is found by its shape in time, before any clock runs: a straight line is fitted to the
 * times of the sync bytes against the cells that they should be in. That needs no data rate,
 * survives noise that would put single changes in the wrong cell, and gives each field the phase
 * and the speed of the drive that wrote it.
 */
#include "flux/marks.h"

enum { ZEROS = 16, MOST_IN_SHAPE = 10, MOST_MARKS = 8192 };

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
};
static const shape fm_shape = {
    .density = ND_FM,
    .last_zero = 0,
    .count = 7,
    .cells = {1, 2, 3, 5, 7, 9, 10},
    .telling = 3,
    .least = 4,
    .most = 8,
};

static int cell_of(const shape *shape, unsigned change)
{
    return change <= ZEROS ? shape->last_zero - 2 * (int)(ZEROS - change)
                           : shape->cells[change - ZEROS - 1];
}

/* Least squares. `times` starts at the first of the zeros. */
static bool fit(const shape *shape, const uint32_t *times, nd_mark *mark)
{
    unsigned count = ZEROS + 1 + shape->count;
    int first = cell_of(shape, 0);
    double rough = (double)(times[count - 1] - times[0]) / (cell_of(shape, count - 1) - first);
    if (rough < shortest_cell * mark->flux->tick_rate ||
        rough > longest_cell * mark->flux->tick_rate) {
        return false;
    }
    double cells = 0, errors = 0, cell_squares = 0, products = 0, error_squares = 0;
    for (unsigned i = count; i-- > 0;) {
        double cell = cell_of(shape, i) - first;
        double error = (times[i] - times[0]) / rough - cell;
        if (error > worst_error || error < -worst_error) {
            return false;
        }
        cells += cell;
        errors += error;
        cell_squares += cell * cell;
        products += cell * error;
        error_squares += error * error;
    }
    double covariance = products - cells * errors / count;
    double slope = covariance / (cell_squares - cells * cells / count);
    mark->period = rough * (1 + slope);
    mark->time = times[0] + rough * (errors - slope * cells) / count - first * mark->period;
    mark->misfit = (error_squares - errors * errors / count - slope * covariance) / count;
    return mark->misfit <= worst_misfit;
}

/* Of two marks in one place, the better fit stays. */
static bool consider(const shape *shape, const nd_flux *flux, size_t start, nd_marks *marks)
{
    nd_mark mark = {
        .flux = flux,
        .density = shape->density,
        .change = start + ZEROS + shape->count,
        .cell = shape->cells[shape->count - 1],
    };
    if (!fit(shape, flux->times + start, &mark)) {
        return true;
    }
    nd_mark *last = marks->count > 0 ? &marks->items[marks->count - 1] : NULL;
    if (last != NULL && last->flux == flux && last->density == mark.density &&
        mark.time - last->time < ND_MARK_REACH * mark.period) {
        *last = mark.misfit < last->misfit ? mark : *last;
        return true;
    }
    nd_mark *items = nd_array_grow(marks->items, &marks->capacity, marks->count, sizeof *items);
    if (items == NULL) {
        return false;
    }
    marks->items = items;
    items[marks->count++] = mark;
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
    size_t limit = marks->count + MOST_MARKS;
    for (size_t block = 0; block + STRIDE + ZEROS + MOST_IN_SHAPE <= flux->count; block += STRIDE) {
        const uint32_t *times = flux->times + block;
        uint32_t any = 0;
        for (size_t i = 0; i < STRIDE; i++) {
            any |= may_be(&mfm_shape, times + i) | may_be(&fm_shape, times + i);
        }
        for (size_t i = 0; any != 0 && i < STRIDE && marks->count < limit; i++) {
            if ((may_be(&mfm_shape, times + i) && !consider(&mfm_shape, flux, block + i, marks)) ||
                (may_be(&fm_shape, times + i) && !consider(&fm_shape, flux, block + i, marks))) {
                return false;
            }
        }
    }
    return true;
}
