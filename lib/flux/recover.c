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
    MOST_TRIES = 16,       /* of different weighed results on one field */
    LARGEST_WEIGHED = ND_FIELD_OVERHEAD + 4096, /* what claims to be larger is copy protection */
    MENDED_BITS = 4,
    MOST_MENDING_COST = 10 * ND_WEIGH_DOUBLE,
};

/* Wrong bits to be expected in what goes to the CRC. */
static const double most_doubt = 4;
static const double doubt_of_all_alone = 6; /* shared by the revolutions that are tried alone */
static const double least_share = 0.5;
static const double most_doubt_to_mend = 2.5;

/* With more noise than this, as a variance in cells, one revolution has too many errors to try. */
static const double most_noise_alone = 0.022;

typedef struct attempt {
    nd_recovery *recovery;
    nd_density density;
    const nd_mark *marks[ND_WEIGH_MOST_READS];
    size_t count;

    uint8_t *bytes;        /* of the latest plain read */
    uint8_t *shaky;        /* of one that passed in spite of wrong clocks, */
    unsigned shaky_clocks; /* and how many those were; 0 if there is none */

    nd_weighing weighing;
    int8_t *offsets;
    int32_t *scratch;
    double least_doubt;         /* of the guess that the recovery holds, */
    int32_t *margins;           /* and its margins */
    uint16_t tried[MOST_TRIES]; /* what the CRC left of each result that failed it */
    size_t try_count;
} attempt;

static bool has_right_mark(bool is_id, const uint8_t *bytes)
{
    return is_id ? bytes[0] == ND_FIELD_ID_MARK : nd_field_is_data_mark(bytes[0]);
}

static bool passes(bool is_id, nd_density density, const uint8_t *bytes, size_t size)
{
    return has_right_mark(is_id, bytes) && nd_field_remainder(density, bytes, size) == 0;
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

static void keep_guess(nd_recovery *recovery, const uint8_t *bytes)
{
    memcpy(recovery->bytes, bytes, recovery->size);
    recovery->status = ND_SECTOR_BAD_CRC;
}

static void try_plainly(attempt *attempt, const nd_mark *mark)
{
    nd_recovery *recovery = attempt->recovery;
    unsigned wrong_clocks = read_plainly(mark, attempt->bytes, recovery->size);
    if (!passes(recovery->is_id, attempt->density, attempt->bytes, recovery->size)) {
        if (recovery->status == ND_SECTOR_NO_DATA &&
            has_right_mark(recovery->is_id, attempt->bytes)) {
            keep_guess(recovery, attempt->bytes);
        }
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
    uint16_t remainder = nd_field_remainder(attempt->density, bytes, attempt->recovery->size);
    if (remainder == 0) {
        believe(attempt, bytes, origin);
        return;
    }
    for (size_t i = 0; i < attempt->try_count; i++) {
        if (attempt->tried[i] == remainder) {
            return;
        }
    }
    attempt->tried[attempt->try_count++] = remainder;
}

static bool may_go_on(const attempt *attempt)
{
    return !is_settled(attempt) && attempt->try_count < MOST_TRIES;
}

/* What follows an ID can be only a few things, and only FM has more than two data marks. */
static uint8_t as_data_mark(uint8_t mark, nd_density density)
{
    bool is_possible = mark == ND_FIELD_ID_MARK || mark == ND_FIELD_DELETED_MARK ||
                       (density == ND_FM && nd_field_is_data_mark(mark));
    return is_possible ? mark : ND_FIELD_DATA_MARK;
}

/* Weighs the revolutions that have been clocked, from `first` on. */
static void try_weighing(attempt *attempt, size_t first, size_t count)
{
    nd_recovery *recovery = attempt->recovery;
    nd_weighing *weighing = &attempt->weighing;
    nd_weigh(weighing, attempt->offsets + first * weighing->cells, count);
    if (!recovery->is_id) {
        weighing->bytes[0] = as_data_mark(weighing->bytes[0], attempt->density);
    }
    if (!has_right_mark(recovery->is_id, weighing->bytes)) {
        return;
    }
    if (weighing->doubt < attempt->least_doubt) {
        attempt->least_doubt = weighing->doubt;
        keep_guess(recovery, weighing->bytes);
        memcpy(attempt->margins, weighing->margins, 8 * recovery->size * sizeof *attempt->margins);
    }
    double share = least_share + doubt_of_all_alone / (double)attempt->count;
    bool is_one_of_many = count < attempt->count && !recovery->is_id;
    if (weighing->doubt <= most_doubt && (!is_one_of_many || weighing->doubt <= share)) {
        try_bytes(attempt, weighing->bytes, count > 1 ? ND_ORIGIN_COMBINED : ND_ORIGIN_CLEAN);
    }
}

static void fit_clocks(attempt *attempt, unsigned setting, size_t first, size_t count)
{
    size_t cells = attempt->weighing.cells;
    for (size_t i = first; i < first + count; i++) {
        nd_clock_fit(attempt->marks[i], setting, attempt->offsets + i * cells, cells,
                     attempt->scratch);
    }
}

/* All revolutions together; then each alone, in case others have lost count of the cells. */
static void weigh_revolutions(attempt *attempt)
{
    bool is_quiet = attempt->recovery->is_id;
    for (unsigned setting = 0; setting < ND_CLOCK_SETTINGS && may_go_on(attempt); setting++) {
        if (setting > ND_CLOCK_STIFFEST + 1 && !is_quiet) {
            return; /* a nimble loop would only follow the noise */
        }
        fit_clocks(attempt, setting, 0, attempt->count);
        try_weighing(attempt, 0, attempt->count);
        is_quiet |= setting <= ND_CLOCK_STIFFEST && attempt->weighing.noise <= most_noise_alone;
    }
    for (unsigned setting = ND_CLOCK_STIFFEST;
         is_quiet && attempt->count > 1 && setting < ND_CLOCK_SETTINGS; setting++) {
        for (size_t i = 0; i < attempt->count && may_go_on(attempt); i++) {
            fit_clocks(attempt, setting, i, 1);
            try_weighing(attempt, i, 1);
        }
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
        if (cost <= MOST_MENDING_COST &&
            passes(attempt->recovery->is_id, attempt->density, attempt->bytes, size)) {
            believe(attempt, attempt->bytes, ND_ORIGIN_MENDED);
        }
    }
}

static bool try_harder(attempt *attempt)
{
    const nd_recovery *recovery = attempt->recovery;
    bool has_memory = nd_weighing_start(&attempt->weighing, attempt->density, recovery->size);
    attempt->offsets = malloc(attempt->count * attempt->weighing.cells);
    attempt->scratch = malloc(attempt->weighing.cells * sizeof *attempt->scratch);
    attempt->margins = calloc(8 * recovery->size, sizeof *attempt->margins);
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
    return attempt.count == 0 || is_settled(&attempt) || recovery->size > LARGEST_WEIGHED ||
           try_harder(&attempt);
}
