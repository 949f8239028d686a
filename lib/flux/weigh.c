/*
 * No cell is decided by itself. Each gets a score, the logarithm of how much likelier the flux of
 * all revolutions is with a change in that cell than without, and the Viterbi algorithm finds the
 * changes with the best total among those that FM or MFM allows.
 *
 * A change is pushed away from its nearer neighbour (peak shift), so where it is expected depends
 * on the intervals before and after it. Those shifts and the noise are learnt from the field: it
 * is decoded without them, measured against the result, and decoded again.
 */
#include "flux/weigh.h"

#include <stdlib.h>

enum {
    KINDS = 3, /* of interval: MFM has 2, 3 and 4 cells, and FM 1 and 2 */
    OFFSETS = 2 * ND_CLOCK_FARTHEST + 1,
    ROUNDS = 2,
    NEVER = INT32_MIN / 4,

    ON_TIME = 14 * ND_WEIGH_DOUBLE, /* the score of a change where one is expected */
    ABSENT = -9 * ND_WEIGH_DOUBLE,  /* and of none near there */
    OUTLIER = 9 * ND_WEIGH_DOUBLE,  /* the score at the top of the tails, */
    OUTLIER_SLOPE = 5,              /* and how it falls with each step */
    STRAY = 22,                     /* an offset that is not noise, but another change */
    SURE = 7, /* doublings; a wider margin says more of the floor under scores than of the bit */
    FEW = 16, /* changes of one kind that count as much as the trend of all kinds */
};

static const double first_variance = 28; /* of an offset, before it has been measured */
static const double least_variance = 6;  /* what is finer than this, the model does not know */
static const double bits_in_a_nat = 1.4427;

typedef struct coding {
    unsigned shortest; /* interval */
    unsigned kinds[2]; /* how many may follow a change in a clock cell, and in a data cell */
} coding;

static const coding codings[] = {
    [ND_MFM] = {.shortest = 2, .kinds = {2, 3}},
    [ND_FM] = {.shortest = 1, .kinds = {2, 1}},
};

/* A score for each pair of intervals, before and after. Padded, to be added several at a time. */
typedef struct scores {
    int16_t of[KINDS + 1][KINDS + 1];
} scores;

/* `before` and `after` are by the kind of interval that leads to a change in this cell. */
struct nd_weigh_cell {
    scores scores;
    int32_t before[KINDS]; /* the best total up to here */
    int32_t after[KINDS];  /* and from here on */
};

typedef struct model {
    double shifts[KINDS][KINDS];
    double variance;
    double worth;  /* of one read: below 1, as noise that lies in the medium is in all of them */
    size_t strays; /* changes that most reads lack */
} model;

bool nd_weighing_start(nd_weighing *weighing, nd_density density, size_t size)
{
    size_t cells = size * ND_CELLS_PER_BYTE + ND_WEIGH_TAIL;
    *weighing = (nd_weighing){
        .density = density,
        .size = size,
        .cells = cells,
        .bytes = malloc(size),
        .margins = malloc(8 * size * sizeof *weighing->margins),
        .trellis = malloc((cells + ND_WEIGH_TAIL) * sizeof *weighing->trellis),
    };
    return weighing->bytes != NULL && weighing->margins != NULL && weighing->trellis != NULL;
}

void nd_weighing_free(nd_weighing *weighing)
{
    free(weighing->bytes);
    free(weighing->margins);
    free(weighing->trellis);
}

static inline int32_t higher(int32_t left, int32_t right)
{
    return left > right ? left : right;
}

/* A bell curve, with the long tails that real noise has. */
static int32_t score_of(double error, double variance)
{
    double bell = ON_TIME - ND_WEIGH_DOUBLE * bits_in_a_nat * error * error / (2 * variance);
    double tail = OUTLIER - OUTLIER_SLOPE * (error < 0 ? -error : error);
    return higher((int32_t)(bell > tail ? bell : tail), ABSENT);
}

static void score_cells(nd_weighing *weighing, const model *model, const int8_t *offsets,
                        size_t reads)
{
    scores by_offset[OFFSETS] = {0};
    for (int i = 0; i < OFFSETS * KINDS * KINDS; i++) {
        int offset = i / (KINDS * KINDS);
        double error = offset - ND_CLOCK_FARTHEST - model->shifts[i / KINDS % KINDS][i % KINDS];
        by_offset[offset].of[i / KINDS % KINDS][i % KINDS] =
            (int16_t)score_of(error, model->variance);
    }
    for (size_t cell = 0; cell < weighing->cells; cell++) {
        scores sum = {0};
        for (size_t read = 0; read < reads; read++) {
            const scores *one =
                &by_offset[offsets[read * weighing->cells + cell] + ND_CLOCK_FARTHEST];
            for (unsigned before = 0; before <= KINDS; before++) {
                for (unsigned after = 0; after <= KINDS; after++) {
                    sum.of[before][after] =
                        (int16_t)(sum.of[before][after] + one->of[before][after]);
                }
            }
        }
        weighing->trellis[cell].scores = sum;
    }
}

/* The field starts after a change in a data cell, and may end anywhere in the tail. */
static void run_trellis(nd_weighing *weighing)
{
    const coding *coding = &codings[weighing->density];
    struct nd_weigh_cell *trellis = weighing->trellis;
    for (size_t cell = 0; cell < weighing->cells + ND_WEIGH_TAIL; cell++) {
        for (unsigned kind = 0; kind < KINDS; kind++) {
            bool is_first = kind < coding->kinds[1] && cell + 1 == coding->shortest + kind;
            trellis[cell].before[kind] = is_first ? 0 : NEVER;
            trellis[cell].after[kind] = 0;
        }
    }
    for (size_t cell = 0; cell < weighing->cells; cell++) {
        struct nd_weigh_cell *here = &trellis[cell];
        for (unsigned next = 0; next < coding->kinds[cell % 2]; next++) {
            here[coding->shortest + next].before[next] =
                higher(higher(here->before[0] + here->scores.of[0][next],
                              here->before[1] + here->scores.of[1][next]),
                       here->before[2] + here->scores.of[2][next]);
        }
    }
    for (size_t cell = weighing->cells; cell-- > 0;) {
        struct nd_weigh_cell *here = &trellis[cell];
        int32_t best[KINDS] = {NEVER, NEVER, NEVER};
        for (unsigned next = 0; next < coding->kinds[cell % 2]; next++) {
            int32_t rest = here[coding->shortest + next].after[next];
            best[0] = higher(best[0], here->scores.of[0][next] + rest);
            best[1] = higher(best[1], here->scores.of[1][next] + rest);
            best[2] = higher(best[2], here->scores.of[2][next] + rest);
        }
        memcpy(here->after, best, sizeof best);
    }
}

static inline int32_t total_through(const struct nd_weigh_cell *cell, unsigned kind)
{
    return cell->before[kind] + cell->after[kind];
}

/* Compares the best path with a change in each data cell with the best that passes over it. */
static void decide_bits(nd_weighing *weighing)
{
    unsigned shortest = codings[weighing->density].shortest;
    for (size_t bit = 0; bit < 8 * weighing->size; bit++) {
        const struct nd_weigh_cell *data = &weighing->trellis[2 * bit + 1];
        int32_t with = NEVER;
        int32_t without = NEVER;
        for (unsigned kind = 0; kind < KINDS; kind++) {
            with = higher(with, total_through(data, kind));
            for (unsigned later = 1; later < shortest + kind; later++) {
                without = higher(without, total_through(data + later, kind));
            }
        }
        weighing->bytes[bit / 8] =
            (uint8_t)((bit % 8 == 0 ? 0 : weighing->bytes[bit / 8] << 1) | (with > without));
        weighing->margins[bit] = with > without ? with - without : without - with;
    }
}

/* The cell of the first change after `cell` in the bytes as they stand; past the end if none. */
static size_t next_change(const nd_weighing *weighing, size_t cell)
{
    for (cell++; cell < weighing->size * ND_CELLS_PER_BYTE; cell++) {
        size_t bit = cell / 2;
        bool is_one = (weighing->bytes[bit / 8] << bit % 8 & 0x80) != 0;
        bool follows_one =
            bit == 0 || (weighing->bytes[(bit - 1) / 8] << (bit - 1) % 8 & 0x80) != 0;
        if (cell % 2 == 1 ? is_one : weighing->density == ND_FM || !(is_one || follows_one)) {
            break;
        }
    }
    return cell;
}

/* Of the changes between two kinds of interval. */
typedef struct moments {
    double count;
    double means; /* the sum of each change's mean offset over the reads */
    double squared_means;
    double squares; /* and of its mean square */
} moments;

static size_t gather(const nd_weighing *weighing, const int8_t *offsets, size_t reads,
                     moments sums[KINDS][KINDS])
{
    size_t shortest = codings[weighing->density].shortest;
    size_t strays = 0;
    size_t last = next_change(weighing, 0);
    size_t cell = next_change(weighing, last);
    for (size_t next = next_change(weighing, cell); next < weighing->size * ND_CELLS_PER_BYTE;
         last = cell, cell = next, next = next_change(weighing, next)) {
        int count = 0, sum = 0, squares = 0;
        for (size_t read = 0; read < reads; read++) {
            int offset = (int)offsets[read * weighing->cells + cell];
            int counts = offset > -STRAY && offset < STRAY;
            count += counts;
            sum += counts * offset;
            squares += counts * offset * offset;
        }
        strays += 2 * (size_t)count <= reads;
        if (count > 0) {
            moments *kind = &sums[cell - last - shortest][next - cell - shortest];
            double mean = (double)sum / count;
            kind->count++;
            kind->means += mean;
            kind->squared_means += mean * mean;
            kind->squares += (double)squares / count;
        }
    }
    return strays;
}

/* A pair of intervals that the field has few of takes its shift from the trend of the others. */
static model learn(const nd_weighing *weighing, const int8_t *offsets, size_t reads)
{
    moments sums[KINDS][KINDS] = {0};
    model model = {.strays = gather(weighing, offsets, reads, sums)};
    double products = 0, lopsidedness = FEW;
    for (int i = 0; i < KINDS * KINDS; i++) {
        int longer = i % KINDS - i / KINDS;
        products += longer * sums[i / KINDS][i % KINDS].means;
        lopsidedness += longer * longer * sums[i / KINDS][i % KINDS].count;
    }
    double count = 1, of_one = first_variance, of_mean = first_variance;
    for (int i = 0; i < KINDS * KINDS; i++) {
        const moments *kind = &sums[i / KINDS][i % KINDS];
        int longer = i % KINDS - i / KINDS;
        double shift = (kind->means + FEW * longer * products / lopsidedness) / (kind->count + FEW);
        double explained = shift * (2 * kind->means - shift * kind->count);
        model.shifts[i / KINDS][i % KINDS] = shift;
        count += kind->count;
        of_one += kind->squares - explained;
        of_mean += kind->squared_means - explained;
    }
    model.variance = of_one / count > least_variance ? of_one / count : least_variance;
    model.worth = of_one < of_mean * (double)reads ? of_one / (of_mean * (double)reads) : 1;
    return model;
}

/* The chance that the less likely of two things is the case. */
static double chance_against(int32_t margin)
{
    int32_t doublings = margin / ND_WEIGH_DOUBLE;
    if (doublings >= SURE) {
        return 0;
    }
    return 1 / (1 + (1 << doublings) * (1 + (double)(margin % ND_WEIGH_DOUBLE) / ND_WEIGH_DOUBLE));
}

void nd_weigh(nd_weighing *weighing, const int8_t *offsets, size_t reads)
{
    model model = {.variance = first_variance};
    for (unsigned round = 0; round < ROUNDS; round++) {
        score_cells(weighing, &model, offsets, reads);
        run_trellis(weighing);
        decide_bits(weighing);
        model = learn(weighing, offsets, reads);
    }
    weighing->noise = model.variance / (ND_CLOCK_STEPS * ND_CLOCK_STEPS);
    weighing->doubt = (double)model.strays / 2;
    for (size_t bit = 0; bit < 8 * weighing->size; bit++) {
        weighing->margins[bit] = (int32_t)(weighing->margins[bit] * model.worth);
        weighing->doubt += chance_against(weighing->margins[bit]);
    }
}
