/*
 * What to try on a field, and what to believe.
 *
 * The CRC catches every error of up to three bits, but lets one in 65,536 of the others pass, and
 * each way of reading a field is another try. So a result goes to the CRC only if the flux itself
 * says that it has few errors, and two results that both pass make a conflict.
 */
#include "flux/recover.h"

#include "flux/weigh.h"

#include <stdlib.h>

enum {
    MOST_WRONG_CLOCKS = 6, /* in a plain read that is believed with nothing to confirm it */
    MOST_READS_ALONE = 6,  /* revolutions that are also weighed by themselves */
    MENDED_BITS = 4,
    MOST_MENDING_COST = 10 * ND_WEIGH_DOUBLE,
};

static const double most_doubt = 4; /* wrong bits to be expected in what goes to the CRC */
static const double most_doubt_to_mend = 2.5;

typedef struct attempt {
    nd_recovery *recovery;
    nd_density density;
    const nd_mark *marks[ND_WEIGH_MOST_READS];
    size_t count;

    uint8_t *bytes;        /* of the latest try */
    uint8_t *shaky;        /* of a plain read that passed in spite of wrong clocks, */
    unsigned shaky_clocks; /* and how many those were; 0 if there is none */

    nd_weighing weighing;
    int8_t *offsets;
    int32_t *scratch;
    double least_doubt; /* of the guess that the recovery holds, */
    int32_t *margins;   /* and its margins */
} attempt;

static bool has_right_mark(bool is_id, const uint8_t *bytes)
{
    return is_id ? bytes[0] == ND_FIELD_ID_MARK : nd_field_is_data_mark(bytes[0]);
}

static bool passes(bool is_id, nd_density density, const uint8_t *bytes, size_t size)
{
    return has_right_mark(is_id, bytes) && nd_field_is_intact(density, bytes, size);
}

/* Returns how many clocks break the rule. */
static unsigned read_plainly(const nd_mark *mark, uint8_t *bytes, size_t size)
{
    uint8_t bits[ND_FIELD_MOST_BYTES * ND_CELLS_PER_BYTE / 8];
    nd_cells cells = {bits, size * ND_CELLS_PER_BYTE};
    nd_clock_plain(mark, &cells);
    return nd_cells_read(&cells, (nd_cells_spot){.width = 1}, mark->density, bytes, size);
}

bool nd_recover_plainly(const nd_mark *mark, bool is_id, uint8_t *bytes, size_t size)
{
    return read_plainly(mark, bytes, size) == 0 && passes(is_id, mark->density, bytes, size);
}

static bool is_settled(const attempt *attempt)
{
    return attempt->recovery->status == ND_SECTOR_GOOD ||
           attempt->recovery->origin == ND_ORIGIN_CONFLICT;
}

/* Takes bytes that have passed. The first stay, even in a conflict. */
static void believe(attempt *attempt, const uint8_t *bytes, nd_sector_origin origin)
{
    nd_recovery *recovery = attempt->recovery;
    if (!is_settled(attempt)) {
        memcpy(recovery->bytes, bytes, recovery->size);
        recovery->status = ND_SECTOR_GOOD;
        recovery->origin = origin;
    } else if (memcmp(recovery->bytes, bytes, recovery->size) != 0) {
        recovery->status = ND_SECTOR_BAD_CRC;
        recovery->origin = ND_ORIGIN_CONFLICT;
    } else if (recovery->status == ND_SECTOR_GOOD && origin < recovery->origin) {
        recovery->origin = origin;
    }
}

static void try_plainly(attempt *attempt, const nd_mark *mark)
{
    const nd_recovery *recovery = attempt->recovery;
    unsigned wrong_clocks = read_plainly(mark, attempt->bytes, recovery->size);
    if (!passes(recovery->is_id, attempt->density, attempt->bytes, recovery->size)) {
        return;
    }
    if (wrong_clocks == 0 || (attempt->shaky_clocks > 0 &&
                              memcmp(attempt->shaky, attempt->bytes, recovery->size) == 0)) {
        believe(attempt, attempt->bytes, ND_ORIGIN_CLEAN);
    } else if (attempt->shaky_clocks == 0 || wrong_clocks < attempt->shaky_clocks) {
        memcpy(attempt->shaky, attempt->bytes, recovery->size);
        attempt->shaky_clocks = wrong_clocks;
    }
}

static void try_bytes(attempt *attempt, const uint8_t *bytes, nd_sector_origin origin)
{
    nd_recovery *recovery = attempt->recovery;
    if (passes(recovery->is_id, attempt->density, bytes, recovery->size)) {
        believe(attempt, bytes, origin);
    } else {
        recovery->failed_tries++;
    }
}

static void try_weighing(attempt *attempt, size_t first, size_t count)
{
    nd_recovery *recovery = attempt->recovery;
    nd_weighing *weighing = &attempt->weighing;
    nd_weigh(weighing, attempt->offsets + first * weighing->cells, count);
    if (!has_right_mark(recovery->is_id, weighing->bytes)) {
        return;
    }
    bool is_new = recovery->status == ND_SECTOR_NO_DATA || attempt->least_doubt > most_doubt ||
                  memcmp(recovery->bytes, weighing->bytes, recovery->size) != 0;
    if (weighing->doubt < attempt->least_doubt) {
        attempt->least_doubt = weighing->doubt;
        recovery->status = ND_SECTOR_BAD_CRC;
        memcpy(recovery->bytes, weighing->bytes, recovery->size);
        memcpy(attempt->margins, weighing->margins, 8 * recovery->size * sizeof *attempt->margins);
    }
    if (is_new && weighing->doubt <= most_doubt) {
        try_bytes(attempt, weighing->bytes, count > 1 ? ND_ORIGIN_COMBINED : ND_ORIGIN_CLEAN);
    }
}

static void fit_clocks(attempt *attempt, unsigned setting)
{
    size_t cells = attempt->weighing.cells;
    for (size_t i = 0; i < attempt->count; i++) {
        nd_clock_fit(attempt->marks[i], setting, attempt->offsets + i * cells, cells,
                     attempt->scratch);
    }
}

/* All revolutions together; then each alone, in case another has lost count of the cells. */
static void weigh_revolutions(attempt *attempt)
{
    fit_clocks(attempt, ND_CLOCK_BEST_FIT);
    try_weighing(attempt, 0, attempt->count);
    size_t alone = attempt->count > 1 ? nd_min(attempt->count, MOST_READS_ALONE) : 0;
    for (size_t i = 0; i < alone && !is_settled(attempt); i++) {
        try_weighing(attempt, i, 1);
    }
    for (unsigned setting = 0; setting < ND_CLOCK_SETTINGS && !is_settled(attempt); setting++) {
        fit_clocks(attempt, setting);
        try_weighing(attempt, 0, attempt->count);
    }
}

/* Tries the few most doubtful bits the other way, in every combination that is likely enough. */
static void mend(attempt *attempt)
{
    size_t size = attempt->recovery->size;
    size_t bits[MENDED_BITS] = {0};
    int32_t costs[MENDED_BITS];
    for (size_t i = 0; i < MENDED_BITS; i++) {
        for (size_t bit = 0; bit < 8 * size; bit++) {
            bits[i] = attempt->margins[bit] < attempt->margins[bits[i]] ? bit : bits[i];
        }
        costs[i] = attempt->margins[bits[i]];
        attempt->margins[bits[i]] = INT32_MAX;
    }
    uint8_t *guess = attempt->weighing.bytes;
    memcpy(guess, attempt->recovery->bytes, size);
    for (unsigned choice = 1; choice < 1U << MENDED_BITS; choice++) {
        int32_t cost = 0;
        memcpy(attempt->bytes, guess, size);
        for (size_t i = 0; i < MENDED_BITS; i++) {
            if ((choice >> i & 1) != 0) {
                attempt->bytes[bits[i] / 8] ^= (uint8_t)(0x80 >> bits[i] % 8);
                cost += costs[i];
            }
        }
        if (cost <= MOST_MENDING_COST) {
            try_bytes(attempt, attempt->bytes, ND_ORIGIN_MENDED);
        }
    }
}

static bool try_harder(attempt *attempt)
{
    const nd_recovery *recovery = attempt->recovery;
    bool has_memory = nd_weighing_start(&attempt->weighing, attempt->density, recovery->size);
    attempt->offsets = malloc(attempt->count * attempt->weighing.cells);
    attempt->scratch = malloc(attempt->weighing.cells * sizeof *attempt->scratch);
    attempt->margins = malloc(8 * recovery->size * sizeof *attempt->margins);
    has_memory &= attempt->offsets != NULL && attempt->scratch != NULL && attempt->margins != NULL;
    if (has_memory) {
        weigh_revolutions(attempt);
        if (attempt->shaky_clocks > 0 && attempt->shaky_clocks <= MOST_WRONG_CLOCKS) {
            believe(attempt, attempt->shaky, ND_ORIGIN_CLEAN);
        }
        if (recovery->mend && !is_settled(attempt) && attempt->least_doubt <= most_doubt_to_mend) {
            mend(attempt);
        }
    }
    free(attempt->offsets);
    free(attempt->scratch);
    free(attempt->margins);
    nd_weighing_free(&attempt->weighing);
    return has_memory;
}

bool nd_recover(nd_recovery *recovery, const nd_mark *const *marks, size_t count)
{
    uint8_t bytes[ND_FIELD_MOST_BYTES];
    uint8_t shaky[ND_FIELD_MOST_BYTES];
    attempt attempt = {
        .recovery = recovery,
        .density = marks[0]->density,
        .bytes = bytes,
        .shaky = shaky,
        .least_doubt = 8.0 * ND_FIELD_MOST_BYTES,
    };
    recovery->status = ND_SECTOR_NO_DATA;
    recovery->origin = ND_ORIGIN_CLEAN;
    for (size_t i = 0; i < count; i++) {
        if (!nd_clock_reaches(marks[i], recovery->size * ND_CELLS_PER_BYTE)) {
            continue;
        }
        try_plainly(&attempt, marks[i]);
        if (attempt.count < ND_WEIGH_MOST_READS) {
            attempt.marks[attempt.count++] = marks[i];
        }
    }
    return attempt.count == 0 || is_settled(&attempt) || try_harder(&attempt);
}
