/*
 * Finding the type of a disk: the reading that makes most sense of the directory is held to the
 * files' data, beside layouts that are made up for the purpose. docs/formats/cpm.md has the rules.
 */
#include "fs/cpm/cpm.h"

#include "fs/cpm/guess.h"
#include "fs/cpm/readings.h"

#include <stdio.h>

enum { MOST_SCORE_IN_BAND = 500, PRIOR_BITS_FOR_OTHER_SIZE = -8 };

/* How likely each is before the disk is looked at, beside the layouts that are made up. */
static const int prior_bits[] = {
    [ND_CPM_UNLIKELY] = -3, [ND_CPM_KNOWN] = 0, [ND_CPM_REQUESTED] = 4, [ND_CPM_NATIVE] = 4};

typedef struct request {
    bool is_for_writing;
    bool is_for_names;
    nd_reading_visitor *offer;
    void *context;
} request;

static bool is_empty(const nd_cpm_reading *reading)
{
    return reading->evidence.lowest_block == 0 &&
           reading->evidence.kinds[ND_CPM_SLOT_FILE] == reading->evidence.empty;
}

static unsigned score_of(const nd_cpm_reading *reading)
{
    const nd_cpm_evidence *evidence = &reading->evidence;
    size_t good = evidence->has_mark ? MOST_SCORE_IN_BAND : nd_cpm_count_good(evidence);
    unsigned band = 4 * nd_cpm_count_bad(evidence) <= good ? ND_SCORE_SOUND : ND_SCORE_DAMAGED;
    if (is_empty(reading) && !nd_cpm_is_vouched_for(reading)) {
        band = ND_SCORE_POSSIBLE;
    }
    return band + (unsigned)nd_min(good, MOST_SCORE_IN_BAND);
}

/* Whether the data need not be weighed. A flawless directory gives the right names by any skew. */
static bool is_trusted(const request *request, const nd_cpm_reading *reading)
{
    const nd_cpm_evidence *evidence = &reading->evidence;
    if (nd_cpm_is_vouched_for(reading) || is_empty(reading)) {
        return true;
    }
    size_t flaws =
        nd_cpm_count_bad(evidence) + evidence->gaps + evidence->kinds[ND_CPM_SLOT_FILLER];
    return request->is_for_names && reading->fit >= ND_CPM_FITS_WITH_SPARE && flaws == 0 &&
           nd_cpm_count_later_entries(&reading->layout, evidence) == 0 &&
           nd_cpm_looks_right(&reading->layout);
}

static void doubt_if_empty(const request *request, const nd_cpm_readings *readings, nd_type *type)
{
    nd_cpm_verdict verdict;
    if (!is_empty(readings->best) || nd_cpm_is_vouched_for(readings->best)) {
        return;
    }
    if (readings->is_forced && nd_cpm_search(readings->disk, NULL, 0, true, &verdict)) {
        type->certainty = ND_ASSUMED;
        snprintf(
            type->doubt, sizeof type->doubt,
            "the type %s is in doubt: it finds no files, but the disk has a directory elsewhere",
            type->name);
    } else if (!readings->is_forced && request->is_for_writing) {
        type->certainty = ND_ASSUMED;
        snprintf(type->doubt, sizeof type->doubt,
                 "the disk is empty and does not show its type; assumed %s, by its size",
                 type->name);
    }
}

static nd_type type_of(const nd_cpm_reading *reading)
{
    return nd_cpm_type_of(reading->layout.definition, &reading->layout.view.geometry);
}

/* Types that tie are all offered: they may give the same files, and yet write differently. */
static bool offer_if_trusted(const request *request, const nd_cpm_readings *readings)
{
    const nd_cpm_reading *leader = readings->best;
    if (readings->count == 0 || !is_trusted(request, leader)) {
        return false;
    }
    for (size_t i = 0; i < readings->count && readings->best[i].merit == leader->merit; i++) {
        if (i == 0 || is_trusted(request, &readings->best[i])) {
            nd_type type = type_of(&readings->best[i]);
            doubt_if_empty(request, readings, &type);
            request->offer(&type, score_of(leader), request->context);
        }
    }
    return true;
}

static bool search(const nd_cpm_readings *readings, nd_cpm_candidate *known,
                   nd_cpm_verdict *verdict)
{
    for (size_t i = 0; i < readings->count; i++) {
        const nd_cpm_reading *reading = &readings->best[i];
        bool fits_size = reading->fit >= ND_CPM_FITS_WITH_SPARE || readings->is_forced;
        long bits = fits_size ? prior_bits[reading->standing] : PRIOR_BITS_FOR_OTHER_SIZE;
        known[i] = (nd_cpm_candidate){
            .definition = *reading->layout.definition,
            .is_known = true,
            .geometry = reading->layout.view.geometry,
            .fits_size = fits_size,
            .prior =
                bits * ND_CPM_BIT + nd_cpm_weigh_directory(&reading->layout, &reading->evidence),
        };
    }
    /* A named type has rivals only in the order of its tracks, unless the name asks for a guess. */
    bool may_invent = !readings->is_forced || readings->count == 0;
    return nd_cpm_search(readings->disk, known, readings->count, may_invent, verdict);
}

/* Who names a type answers for it, but is still told of any doubt. */
static void offer_judged(const request *request, const nd_cpm_readings *readings,
                         const nd_cpm_verdict *verdict, nd_type type, unsigned score)
{
    nd_cpm_set_doubt(verdict, &type);
    if (readings->is_forced && type.certainty == ND_GUESSED) {
        type.certainty = ND_ASSUMED;
    }
    request->offer(&type, score, request->context);
}

static void offer_best(const request *request, const nd_cpm_readings *readings)
{
    nd_cpm_candidate known[ND_CPM_MOST_READINGS];
    nd_cpm_verdict verdict;
    if (!search(readings, known, &verdict)) {
        return;
    }
    if (!verdict.best.is_known) {
        /* It must not tie with another file system, which would leave the disk with none. */
        unsigned band = verdict.proof.support == ND_CPM_PROVEN ? ND_SCORE_SOUND : ND_SCORE_DAMAGED;
        offer_judged(request, readings, &verdict,
                     nd_cpm_type_of(&verdict.best.definition, &verdict.best.geometry),
                     readings->count > 0 ? band : band - 1);
        return;
    }
    const nd_cpm_reading *first = NULL;
    for (size_t i = 0; i < readings->count; i++) {
        const nd_cpm_reading *reading = &readings->best[i];
        if (known[i].weight.digest == verdict.best.weight.digest &&
            (first == NULL || reading->merit == first->merit)) {
            first = reading;
            offer_judged(request, readings, &verdict, type_of(reading), score_of(readings->best));
        }
    }
}

static void consider_all(nd_cpm_readings *readings, const nd_hints *hints,
                         const nd_cpm_definition *(*definition_at)(const nd_hints *, size_t))
{
    for (size_t i = 0; definition_at(hints, i) != NULL; i++) {
        nd_cpm_consider(readings, definition_at(hints, i));
    }
}

/* Whether the system's many definitions could do no better, and need not be read. */
static bool is_likely(const nd_cpm_readings *readings)
{
    const nd_cpm_reading *leader = readings->best;
    if (readings->count == 0) {
        return false;
    }
    return nd_cpm_is_vouched_for(leader) ||
           (leader->fit == ND_CPM_FITS_EXACTLY &&
            leader->evidence.lowest_block == leader->layout.first_usable);
}

void nd_cpm_probe(nd_disk *disk, const nd_hints *hints, const nd_type *wanted,
                  nd_reading_visitor *offer, void *context)
{
    request request = {hints != NULL && hints->for_writing, hints != NULL && hints->for_names,
                       offer, context};
    nd_cpm_readings readings;
    nd_cpm_definition named;
    if (!nd_cpm_readings_start(&readings, disk, wanted != NULL)) {
        return;
    }
    if (wanted != NULL) {
        named = nd_cpm_definition_of(wanted);
        if (named.sector_size == 0) {
            offer_best(&request, &readings);
            return;
        }
        nd_cpm_consider(&readings, &named);
    } else {
        consider_all(&readings, hints, nd_cpm_own_definition_at);
        if (is_likely(&readings) && offer_if_trusted(&request, &readings)) {
            return;
        }
        consider_all(&readings, hints, nd_cpm_system_definition_at);
    }
    if (readings.count > 0 && !offer_if_trusted(&request, &readings)) {
        offer_best(&request, &readings);
    }
}

void nd_cpm_guess(nd_disk *disk, nd_reading_visitor *offer, void *context)
{
    nd_cpm_readings none;
    if (nd_cpm_readings_start(&none, disk, false)) {
        offer_best(&(request){.offer = offer, .context = context}, &none);
    }
}

bool nd_cpm_explain(nd_disk *disk, const nd_hints *hints, nd_buffer *text, nd_error *error)
{
    nd_cpm_readings readings;
    nd_cpm_candidate known[ND_CPM_MOST_READINGS];
    nd_cpm_verdict verdict;
    if (nd_cpm_readings_start(&readings, disk, false)) {
        consider_all(&readings, hints, nd_cpm_own_definition_at);
        consider_all(&readings, hints, nd_cpm_system_definition_at);
    }
    if (readings.count > 0 && nd_cpm_is_vouched_for(readings.best)) {
        readings.is_forced = true;
        readings.count = 1;
    }
    if (!search(&readings, known, &verdict) ||
        (!readings.is_forced && verdict.best.weight.records == 0)) {
        return ND_FAIL(error, ND_BAD_FORMAT,
                       "no CP/M directory with files, so there is nothing to work from");
    }
    if (readings.is_forced) {
        verdict.proof.support = ND_CPM_PROVEN;
    }
    nd_cpm_write_verdict(disk, &verdict, text);
    return nd_buffer_check(text, error);
}
