/*
 * Finding the definition that a disk follows. Each that fits the medium is tried on the directory,
 * and the best is held to the files' data before it is offered. docs/formats/cpm.md gives the rules
 * in words.
 */
#include "fs/cpm/cpm.h"

#include "fs/cpm/boot.h"
#include "fs/cpm/guess.h"

#include <stdio.h>

enum {
    MOST_READINGS = 24,
    LONGEST_TRAILER = 1024,
    MOST_SPARE_CYLINDERS = 4,
    SLOTS_LOST_AT_ONCE = 32, /* to one overwritten sector */
    FAULTS_FORGIVEN = 4,
    MOST_SCORE_IN_BAND = 500,
};

/* Points. A limit keeps one kind of damage from outweighing all else. */
enum {
    FOR_EXACT_SLOT = 8,
    FOR_LESSER_SLOT = 3,
    FOR_FIRST_BLOCK = 6,
    FOR_MARK = 1 << 20,
    FOR_OWN_BOOT_CODE = 12,
    FOR_OWN_SYSTEM = 24,
    AGAINST_GAP = 1,
    MOST_AGAINST_GARBAGE = 5,
    AGAINST_OTHER_NUMBERING = 4,
    STANDING_COUNT = ND_CPM_NATIVE + 1,
};

/* How likely each is before the disk is looked at, beside the layouts that are made up. */
static const int prior_bits[STANDING_COUNT] = {
    [ND_CPM_UNLIKELY] = -3, [ND_CPM_KNOWN] = 0, [ND_CPM_REQUESTED] = 4, [ND_CPM_NATIVE] = 4};
enum { PRIOR_BITS_FOR_OTHER_SIZE = -8 };

/* An image that fits loosely is cut short, or is longer by no whole number of cylinders. */
typedef enum size_fit { FITS_NOT, FITS_LOOSELY, FITS_WITH_SPARE, FITS_EXACTLY } size_fit;

static const long points_for_fit[] = {[FITS_WITH_SPARE] = 8, [FITS_EXACTLY] = 12};

typedef struct reading {
    nd_cpm_layout layout;
    size_fit fit;
    nd_cpm_standing standing;
    nd_cpm_evidence evidence;
    bool has_own_boot_code;
    bool has_own_system;
    long merit;
} reading;

typedef struct contest {
    nd_disk *disk;
    nd_geometry observed; /* unless the disk is flat */
    bool is_forced;
    bool is_for_writing;
    bool is_for_names;
    nd_reading_visitor *offer;
    void *context;
    size_t count;
    reading readings[MOST_READINGS]; /* by falling merit */
} contest;

static bool is_vouched_for(const reading *reading)
{
    return reading->has_own_system || reading->evidence.has_mark;
}

/* Any disk has blank stretches, so an empty directory needs the rest to be empty too. */
static bool is_believably_empty(const reading *reading)
{
    const nd_cpm_evidence *evidence = &reading->evidence;
    size_t slots = reading->layout.definition->slot_count;
    return reading->fit >= FITS_WITH_SPARE && reading->standing != ND_CPM_UNLIKELY &&
           evidence->kinds[ND_CPM_SLOT_FREE] + evidence->kinds[ND_CPM_SLOT_STAMPS] == slots &&
           nd_cpm_looks_unused(&reading->layout);
}

static bool is_believable(const reading *reading)
{
    const nd_cpm_evidence *evidence = &reading->evidence;
    size_t good = nd_cpm_count_good(evidence);
    size_t doubtful = nd_cpm_count_doubtful(evidence);
    size_t garbage = evidence->kinds[ND_CPM_SLOT_GARBAGE];
    if (reading->has_own_system ||
        (evidence->has_mark && good + doubtful == 0 && garbage <= SLOTS_LOST_AT_ONCE)) {
        return true;
    }
    if (evidence->has_file_in_directory && garbage > 0) {
        return false; /* the directory is shorter than this definition has it */
    }
    if (good + doubtful == 0) {
        return is_believably_empty(reading);
    }
    /* Damage is believed of a likely disk; of any other it says that the definition is wrong. */
    if (evidence->has_mark ||
        (reading->standing >= ND_CPM_REQUESTED && reading->fit >= FITS_WITH_SPARE)) {
        size_t named = good + doubtful - evidence->faulty;
        return doubtful <= good + FAULTS_FORGIVEN && garbage <= SLOTS_LOST_AT_ONCE * named &&
               (good > 0 || evidence->kinds[ND_CPM_SLOT_FREE] > garbage + doubtful);
    }
    return 2 * (doubtful + garbage) <= good + 1 && good > 0;
}

static long merit_of(const reading *reading)
{
    const nd_cpm_evidence *evidence = &reading->evidence;
    const size_t *kinds = evidence->kinds;
    size_t lesser = nd_cpm_count_good(evidence) - evidence->exact + evidence->irregular;
    size_t gained =
        FOR_EXACT_SLOT * evidence->exact + FOR_LESSER_SLOT * lesser + kinds[ND_CPM_SLOT_STAMPS] +
        (evidence->lowest_block == reading->layout.first_usable ? FOR_FIRST_BLOCK : 0) +
        (evidence->has_mark ? FOR_MARK : 0) + (reading->has_own_boot_code ? FOR_OWN_BOOT_CODE : 0) +
        (reading->has_own_system ? FOR_OWN_SYSTEM : 0);
    const nd_geometry *usual = &reading->layout.definition->geometry;
    bool is_numbered_otherwise = reading->layout.view.geometry.first_number != usual->first_number;
    size_t lost =
        AGAINST_GAP * evidence->gaps +
        nd_min(kinds[ND_CPM_SLOT_GARBAGE] + kinds[ND_CPM_SLOT_FILLER], MOST_AGAINST_GARBAGE) +
        (is_numbered_otherwise ? AGAINST_OTHER_NUMBERING : 0);
    long points = (long)gained - (long)lost + points_for_fit[reading->fit];
    return points * STANDING_COUNT + (long)reading->standing;
}

static unsigned score_of(const reading *reading)
{
    const nd_cpm_evidence *evidence = &reading->evidence;
    size_t good = nd_cpm_count_good(evidence);
    bool is_sound = (good > 0 || reading->has_own_system || evidence->has_mark) &&
                    4 * nd_cpm_count_bad(evidence) <= good;
    unsigned band = is_sound                                ? ND_SCORE_SOUND
                    : good + nd_cpm_count_bad(evidence) > 0 ? ND_SCORE_DAMAGED
                                                            : ND_SCORE_POSSIBLE;
    return band + (unsigned)nd_min(good, MOST_SCORE_IN_BAND);
}

static void weigh_boot_code(reading *reading)
{
    const nd_cpm_layout *layout = &reading->layout;
    nd_cpm_machine machine = layout->definition->machine;
    size_t offset = 0;
    if (machine == ND_CPM_ANY_MACHINE) {
        return;
    }
    reading->has_own_boot_code = nd_cpm_boot_machine(layout) == machine;
    if (machine == ND_CPM_KONTIKI && reading->has_own_boot_code) {
        reading->has_own_system = nd_cpm_has_own_tiko(layout);
    } else if (machine == ND_CPM_KONTIKI && nd_cpm_find_command_processor(layout, &offset)) {
        reading->standing = ND_CPM_UNLIKELY; /* the system of another machine */
    }
}

/* Spares most definitions a look at their whole directory. */
static bool is_worth_weighing(const reading *reading)
{
    bool is_likely = reading->standing >= ND_CPM_REQUESTED;
    if (reading->fit == FITS_NOT || (reading->fit == FITS_LOOSELY && !is_likely)) {
        return false;
    }
    if (reading->has_own_system) {
        return true;
    }
    const uint8_t *first = nd_cpm_record(&reading->layout, 0, 0);
    bool may_be_damaged = is_likely && reading->fit >= FITS_WITH_SPARE;
    bool may_be_empty =
        reading->fit >= FITS_WITH_SPARE && first != NULL && first[ND_CPM_STATUS] == ND_CPM_BLANK;
    return may_be_damaged || may_be_empty || (first != NULL && nd_cpm_count_entries(first) > 0);
}

static void enter(contest *contest, const reading *entered)
{
    size_t place = contest->count;
    for (; place > 0 && contest->readings[place - 1].merit < entered->merit; place--) {
        if (place < MOST_READINGS) {
            contest->readings[place] = contest->readings[place - 1];
        }
    }
    if (place < MOST_READINGS) {
        contest->readings[place] = *entered;
        contest->count = nd_min(contest->count + 1, MOST_READINGS);
    }
}

static void consider(contest *contest, const nd_cpm_definition *definition,
                     const nd_geometry *geometry, size_fit fit, bool is_usual)
{
    reading reading = {
        .layout = nd_cpm_layout_of(definition, (nd_view){contest->disk, *geometry}),
        .fit = fit,
        .standing = is_usual ? definition->standing : ND_CPM_UNLIKELY,
    };
    bool is_forced = contest->is_forced && is_usual;
    weigh_boot_code(&reading);
    if (!is_forced && !is_worth_weighing(&reading)) {
        return;
    }
    reading.evidence = nd_cpm_gather_evidence(&reading.layout);
    if (is_forced ||
        (is_believable(&reading) &&
         (is_vouched_for(&reading) || !nd_cpm_has_earlier_directory(&reading.layout)))) {
        reading.merit = merit_of(&reading);
        enter(contest, &reading);
    }
}

static size_fit fit_of_raw(const nd_geometry *geometry, size_t size)
{
    size_t full = nd_geometry_raw_size(geometry);
    size_t cylinder = (full - geometry->raw.header_size) / geometry->cylinders;
    if (size <= full) {
        return size == full ? FITS_EXACTLY : FITS_LOOSELY;
    }
    size_t spare = size - full;
    bool has_spare_cylinders = spare % cylinder == 0 && spare / cylinder <= MOST_SPARE_CYLINDERS;
    if (spare <= LONGEST_TRAILER || has_spare_cylinders) {
        return FITS_WITH_SPARE;
    }
    return spare <= full / 8 ? FITS_LOOSELY : FITS_NOT;
}

/* A raw image may go cylinder by cylinder or side by side, whichever way the system does. */
static void consider_other_orders(contest *contest, const nd_cpm_definition *definition)
{
    const nd_geometry *usual = &definition->geometry;
    nd_geometry geometry = *usual;
    if (definition->side_order != ND_CPM_ALTERNATE && usual->heads == 1 &&
        usual->cylinders % 2 == 0) {
        geometry.heads = 2;
        geometry.cylinders /= 2;
    }
    static const nd_raw_order orders[] = {ND_ORDER_PHYSICAL, ND_ORDER_SIDES};
    for (size_t i = 0; geometry.heads == 2 && i < ND_COUNT(orders); i++) {
        geometry.raw.order = orders[i];
        if (usual->heads == 1 || usual->raw.order != orders[i]) {
            consider(contest, definition, &geometry, FITS_EXACTLY, false);
        }
    }
}

static void consider_raw(contest *contest, const nd_cpm_definition *definition)
{
    size_t size = contest->disk->flat.size;
    size_t directory =
        definition->offset + (size_t)definition->system_sectors * definition->sector_size;
    size_fit fit = size > directory ? fit_of_raw(&definition->geometry, size) : FITS_NOT;
    bool is_likely = definition->standing >= ND_CPM_REQUESTED;
    if (contest->is_forced ? size <= directory
                           : fit < (is_likely ? FITS_LOOSELY : FITS_WITH_SPARE)) {
        return;
    }
    consider(contest, definition, &definition->geometry, fit, true);
    if (fit == FITS_EXACTLY &&
        (contest->is_forced || is_likely || definition->side_order != ND_CPM_ALTERNATE)) {
        consider_other_orders(contest, definition);
    }
}

/* Tries the observed tracks with one side or two: a side may be formatted and yet not in use. */
static void consider_tracks(contest *contest, const nd_cpm_definition *definition,
                            nd_geometry geometry, unsigned heads)
{
    const nd_geometry *usual = &definition->geometry;
    unsigned count = geometry.track.sector_count;
    bool has_count =
        count == definition->sectors_per_track || count * heads == definition->sectors_per_track;
    bool has_heads = heads == usual->heads || definition->machine == ND_CPM_ANY_MACHINE;
    if (!has_heads || (!has_count && !contest->is_forced)) {
        return;
    }
    if (!has_count) {
        geometry.track.sector_count = usual->track.sector_count;
    }
    size_t sectors = (size_t)definition->tracks * definition->sectors_per_track +
                     definition->offset / definition->sector_size;
    size_t needed = nd_divide_up(sectors, (size_t)geometry.track.sector_count * heads);
    size_t seen = geometry.cylinders;
    size_fit fit = seen < needed                          ? FITS_LOOSELY
                   : seen > needed + MOST_SPARE_CYLINDERS ? FITS_NOT
                   : heads < geometry.heads               ? FITS_WITH_SPARE
                                                          : FITS_EXACTLY;
    geometry.heads = heads;
    geometry.cylinders = (unsigned)nd_max(seen, needed);
    consider(contest, definition, &geometry, fit, true);
}

static void consider_definition(contest *contest, const nd_cpm_definition *definition)
{
    const nd_geometry *observed = &contest->observed;
    if (nd_disk_is_flat(contest->disk)) {
        consider_raw(contest, definition);
    } else if (observed->track.sector_size == definition->sector_size) {
        for (unsigned heads = observed->heads; heads > 0; heads--) {
            consider_tracks(contest, definition, *observed, heads);
        }
    }
}

static void consider_all(contest *contest, const nd_hints *hints,
                         const nd_cpm_definition *(*definition_at)(const nd_hints *, size_t))
{
    for (size_t i = 0; definition_at(hints, i) != NULL; i++) {
        consider_definition(contest, definition_at(hints, i));
    }
}

static bool is_empty(const reading *reading)
{
    return reading->evidence.lowest_block == 0 &&
           reading->evidence.kinds[ND_CPM_SLOT_FILE] == reading->evidence.empty;
}

/* Whether the data need not be weighed. A flawless directory gives the right names whatever the
 * skew. */
static bool is_trusted(const contest *contest, const reading *reading)
{
    const nd_cpm_evidence *evidence = &reading->evidence;
    if (is_vouched_for(reading) || is_empty(reading)) {
        return true;
    }
    size_t flaws =
        nd_cpm_count_bad(evidence) + evidence->gaps + evidence->kinds[ND_CPM_SLOT_FILLER];
    return contest->is_for_names && reading->fit >= FITS_WITH_SPARE && flaws == 0 &&
           nd_cpm_count_later_entries(&reading->layout, evidence) == 0 &&
           nd_cpm_has_sound_ends(&reading->layout);
}

static void offer_reading(const contest *contest, const reading *reading,
                          const nd_cpm_verdict *verdict)
{
    const nd_cpm_layout *layout = &reading->layout;
    nd_type type = nd_cpm_type_of(layout->definition, &layout->view.geometry);
    if (verdict != NULL) {
        nd_cpm_set_doubt(verdict, &type);
    }
    if (contest->is_forced) {
        type.certainty = type.certainty == ND_CERTAIN ? ND_CERTAIN : ND_ASSUMED;
    } else if (contest->is_for_writing && is_empty(reading) && !is_vouched_for(reading)) {
        type.certainty = ND_ASSUMED;
        snprintf(type.doubt, sizeof type.doubt,
                 "the disk is empty and does not show its type; assumed %s, by its size",
                 type.name);
    }
    contest->offer(&type, score_of(contest->readings), contest->context);
}

/* Types that tie are all offered: they may give the same files, and yet write differently. */
static bool offer_if_trusted(const contest *contest)
{
    const reading *leader = contest->readings;
    if (contest->count == 0 || !is_trusted(contest, leader)) {
        return false;
    }
    for (const reading *reading = leader;
         reading < leader + contest->count && reading->merit == leader->merit; reading++) {
        if (reading == leader || is_trusted(contest, reading)) {
            offer_reading(contest, reading, NULL);
        }
    }
    return true;
}

static bool search(const contest *contest, nd_cpm_candidate *known, nd_cpm_verdict *verdict)
{
    for (size_t i = 0; i < contest->count; i++) {
        const reading *reading = &contest->readings[i];
        bool fits_size = reading->fit >= FITS_WITH_SPARE || contest->is_forced;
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
    return nd_cpm_search(contest->disk, known, contest->count, !contest->is_forced, verdict);
}

static void offer_guess(const contest *contest, const nd_cpm_verdict *verdict)
{
    nd_type type = nd_cpm_type_of(&verdict->best.definition, &verdict->best.geometry);
    nd_cpm_set_doubt(verdict, &type);
    if (contest->is_forced) {
        type.certainty = ND_ASSUMED;
    }
    unsigned score = verdict->proof.support == ND_CPM_PROVEN ? ND_SCORE_SOUND : ND_SCORE_DAMAGED;
    contest->offer(&type, contest->count > 0 ? score : score - 1, contest->context);
}

static void offer_best(const contest *contest)
{
    nd_cpm_candidate known[MOST_READINGS];
    nd_cpm_verdict verdict;
    if (!search(contest, known, &verdict)) {
        return;
    }
    if (!verdict.best.is_known) {
        offer_guess(contest, &verdict);
        return;
    }
    const reading *first = NULL;
    for (size_t i = 0; i < contest->count; i++) {
        const reading *reading = &contest->readings[i];
        if (known[i].weight.digest == verdict.best.weight.digest &&
            (first == NULL || reading->merit == first->merit)) {
            first = reading;
            offer_reading(contest, reading, &verdict);
        }
    }
}

static bool start(contest *contest, nd_disk *disk, nd_reading_visitor *offer, void *context)
{
    /* The readings are many, and most disks need the first alone. */
    memset(contest, 0, offsetof(struct contest, readings));
    contest->disk = disk;
    contest->offer = offer;
    contest->context = context;
    return nd_disk_is_flat(disk) || nd_disk_observe(disk, &contest->observed);
}

void nd_cpm_guess(nd_disk *disk, nd_reading_visitor *offer, void *context)
{
    contest contest;
    if (start(&contest, disk, offer, context)) {
        offer_best(&contest);
    }
}

static void probe_as(contest *contest, const nd_type *wanted)
{
    nd_cpm_definition definition = nd_cpm_definition_of(wanted);
    nd_cpm_verdict verdict;
    contest->is_forced = true;
    if (definition.sector_size == 0) {
        if (nd_cpm_search(contest->disk, NULL, 0, true, &verdict)) {
            offer_guess(contest, &verdict);
        }
        return;
    }
    consider_definition(contest, &definition);
    if (contest->count > 0 && !offer_if_trusted(contest)) {
        offer_best(contest);
    }
}

void nd_cpm_probe(nd_disk *disk, const nd_hints *hints, const nd_type *wanted,
                  nd_reading_visitor *offer, void *context)
{
    contest contest;
    if (!start(&contest, disk, offer, context)) {
        return;
    }
    contest.is_for_names = hints != NULL && hints->for_names;
    if (wanted != NULL) {
        probe_as(&contest, wanted);
        return;
    }
    contest.is_for_writing = hints != NULL && hints->for_writing;
    consider_all(&contest, hints, nd_cpm_own_definition_at);
    /* The system's many definitions are spared where they could not do better. */
    const reading *leader = contest.readings;
    bool is_likely =
        contest.count > 0 &&
        (is_vouched_for(leader) || (leader->fit == FITS_EXACTLY &&
                                    leader->evidence.lowest_block == leader->layout.first_usable));
    if (is_likely && offer_if_trusted(&contest)) {
        return;
    }
    consider_all(&contest, hints, nd_cpm_system_definition_at);
    if (contest.count > 0 && !offer_if_trusted(&contest)) {
        offer_best(&contest);
    }
}

bool nd_cpm_explain(nd_disk *disk, const nd_hints *hints, nd_buffer *text, nd_error *error)
{
    contest contest;
    nd_cpm_candidate known[MOST_READINGS];
    nd_cpm_verdict verdict;
    bool has_tracks = start(&contest, disk, NULL, NULL);
    if (has_tracks) {
        consider_all(&contest, hints, nd_cpm_own_definition_at);
        consider_all(&contest, hints, nd_cpm_system_definition_at);
    }
    contest.is_forced = contest.count > 0 && is_vouched_for(contest.readings);
    contest.count = contest.is_forced ? 1 : contest.count;
    if (!has_tracks || !search(&contest, known, &verdict)) {
        return ND_FAIL(error, ND_BAD_FORMAT,
                       "no CP/M directory found, so there is nothing to work from");
    }
    if (!contest.is_forced && verdict.best.weight.records == 0) {
        return ND_FAIL(error, ND_BAD_FORMAT, "no files found, so there is nothing to work from");
    }
    nd_cpm_write_verdict(disk, &verdict, text);
    return nd_buffer_check(text, error);
}
