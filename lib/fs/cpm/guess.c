/* A race in two rounds: all candidates are weighed on a sample of the files, the best on all. */
#include "fs/cpm/guess.h"

#include "fs/cpm/invent.h"

#include <limits.h>
#include <stdlib.h>

enum {
    MOST_FINALISTS = 64,
    FEWEST_FINALISTS = 8,
    FINAL_BYTES = 48 << 20, /* that the last round may go through in all */
    SAMPLE_SIZE = 24 * 1024,
    DIRECTORY_SLACK = 100 * ND_CPM_BIT, /* one that is so far behind the best has lost entries */
    SAMPLE_SLACK = 150 * ND_CPM_BIT,
};

typedef struct race {
    nd_disk *disk;
    nd_cpm_seams *seams;
    long best_prior;
    nd_cpm_candidate finalists[MOST_FINALISTS]; /* in no order */
    size_t count;
    size_t capacity;
} race;

static long points(const nd_cpm_candidate *candidate)
{
    return candidate->prior + candidate->weight.evidence;
}

static bool is_plain(const nd_cpm_candidate *candidate)
{
    return !candidate->definition.has_skew &&
           candidate->definition.side_order == ND_CPM_ALTERNATE &&
           candidate->geometry.raw.order == ND_ORDER_PHYSICAL;
}

/* With no skew, many shapes of track come to the same, and would crowd the others out. */
static bool is_same_plain(const nd_cpm_candidate *left, const nd_cpm_candidate *right)
{
    return is_plain(left) && is_plain(right) && left->weight.digest == right->weight.digest &&
           left->definition.block_size == right->definition.block_size;
}

static void keep_if_good(race *race, const nd_cpm_candidate *candidate)
{
    nd_cpm_candidate *weakest = race->finalists;
    for (nd_cpm_candidate *other = race->finalists; other < race->finalists + race->count;
         other++) {
        if (is_same_plain(other, candidate)) {
            *other = points(candidate) > points(other) ? *candidate : *other;
            return;
        }
        weakest = points(other) < points(weakest) ? other : weakest;
    }
    if (race->count < race->capacity) {
        race->finalists[race->count++] = *candidate;
    } else if (points(candidate) > points(weakest)) {
        *weakest = *candidate;
    }
}

/* Any 32 bytes may look like an entry by chance, but not most of a directory. */
static bool is_credible(const nd_cpm_evidence *evidence)
{
    size_t named = evidence->exact + evidence->kinds[ND_CPM_SLOT_ERASED];
    return evidence->lowest_block != 0 && named > 2 * nd_cpm_count_doubtful(evidence) &&
           4 * named > evidence->kinds[ND_CPM_SLOT_GARBAGE];
}

static void enter(const nd_cpm_candidate *invented, void *context)
{
    race *race = context;
    nd_cpm_candidate candidate = *invented;
    nd_cpm_layout layout = nd_cpm_candidate_layout(race->disk, &candidate);
    nd_cpm_evidence evidence = nd_cpm_gather_evidence(&layout);
    candidate.prior += nd_cpm_weigh_directory(&layout, &evidence);
    if (!is_credible(&evidence) || candidate.prior < race->best_prior - DIRECTORY_SLACK) {
        return;
    }
    race->best_prior = candidate.prior > race->best_prior ? candidate.prior : race->best_prior;
    if (evidence.kinds[ND_CPM_SLOT_LABEL] + evidence.kinds[ND_CPM_SLOT_STAMPS] > 0) {
        candidate.definition.dialect = ND_CPM_3;
    }
    candidate.weight = nd_cpm_weigh_data(&layout, race->seams, SAMPLE_SIZE);
    keep_if_good(race, &candidate);
}

/* Weighs a candidate in full, and makes it the verdict's best or its rival if it earns that. */
static void judge(race *race, nd_cpm_candidate *candidate, bool *has_best, nd_cpm_verdict *verdict)
{
    nd_cpm_layout layout = nd_cpm_candidate_layout(race->disk, candidate);
    candidate->weight = nd_cpm_weigh_data(&layout, race->seams, 0);
    bool is_other = *has_best && candidate->weight.digest != verdict->best.weight.digest;
    if (!*has_best || points(candidate) > points(&verdict->best)) {
        verdict->rival = is_other ? verdict->best : verdict->rival;
        verdict->has_rival |= is_other;
        verdict->best = *candidate;
        *has_best = true;
    } else if (is_other && (!verdict->has_rival || points(candidate) > points(&verdict->rival))) {
        verdict->rival = *candidate;
        verdict->has_rival = true;
    }
}

static void judge_finalists(race *race, bool *has_best, nd_cpm_verdict *verdict)
{
    long best = LONG_MIN / 2;
    for (size_t i = 0; i < race->count; i++) {
        best = points(&race->finalists[i]) > best ? points(&race->finalists[i]) : best;
    }
    for (size_t i = 0; i < race->count; i++) {
        if (points(&race->finalists[i]) >= best - SAMPLE_SLACK) {
            judge(race, &race->finalists[i], has_best, verdict);
        }
    }
    race->count = 0;
    if (*has_best) {
        nd_cpm_layout layout = nd_cpm_candidate_layout(race->disk, &verdict->best);
        verdict->proof = nd_cpm_prove(&layout, race->seams);
    }
}

/* Whether the families after this one can be spared. */
static bool is_settled(nd_disk *disk, const nd_cpm_verdict *verdict, nd_cpm_family family,
                       const nd_cpm_trace *largest)
{
    nd_cpm_layout layout = nd_cpm_candidate_layout(disk, &verdict->best);
    nd_cpm_evidence evidence = nd_cpm_gather_evidence(&layout);
    bool has_all_entries =
        nd_cpm_count_good(&evidence) + nd_cpm_count_doubtful(&evidence) >= largest->entry_count;
    if (family == ND_CPM_USUAL) {
        /* With no skew the data runs on whatever the blocks, so their size must be shown too. */
        return verdict->proof.support == ND_CPM_PROVEN && has_all_entries && evidence.lengthy > 0 &&
               verdict->best.weight.hollow == 0;
    }
    return verdict->proof.support > ND_CPM_SHAKY && has_all_entries &&
           verdict->best.weight.hollow == 0;
}

static void prefer_known(const nd_cpm_candidate *known, size_t count, nd_cpm_candidate *candidate)
{
    for (size_t i = 0; i < count; i++) {
        if (known[i].fits_size && known[i].weight.digest == candidate->weight.digest) {
            *candidate = known[i];
            return;
        }
    }
}

bool nd_cpm_search(nd_disk *disk, nd_cpm_candidate *known, size_t known_count, bool may_invent,
                   nd_cpm_verdict *verdict)
{
    nd_cpm_medium medium;
    nd_cpm_trace traces[ND_CPM_MOST_TRACES];
    if (!nd_cpm_medium_of(disk, &medium)) {
        return false;
    }
    size_t trace_count = may_invent ? nd_cpm_find_traces(&medium, traces) : 0;
    race *race = trace_count + known_count > 0 ? malloc(sizeof *race) : NULL;
    if (race == NULL) {
        return false;
    }
    race->disk = disk;
    race->seams = nd_cpm_learn_medium(&medium);
    race->best_prior = LONG_MIN / 2;
    race->count = 0;
    race->capacity = nd_min(FEWEST_FINALISTS + FINAL_BYTES / (medium.size + 1), MOST_FINALISTS);
    bool has_best = false;
    *verdict = (nd_cpm_verdict){0};
    for (size_t i = 0; race->seams != NULL && i < known_count; i++) {
        judge(race, &known[i], &has_best, verdict);
    }
    for (nd_cpm_family family = 0; race->seams != NULL && family < ND_CPM_FAMILY_COUNT; family++) {
        for (size_t i = 0; i < trace_count; i++) {
            nd_cpm_invent(&medium, &traces[i], race->seams, family, enter, race);
        }
        judge_finalists(race, &has_best, verdict);
        if (trace_count == 0 || (has_best && is_settled(disk, verdict, family, traces))) {
            break;
        }
    }
    verdict->lead = points(&verdict->best) - points(&verdict->rival);
    prefer_known(known, known_count, &verdict->best);
    prefer_known(known, known_count, &verdict->rival);
    free(race->seams);
    free(race);
    return has_best;
}
