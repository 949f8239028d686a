/*
 * Finding the definition that a disk follows. Each that fits the medium is tried on the directory,
 * and those that explain it best are offered. docs/formats/cpm.md gives the rules in words.
 */
#include "fs/cpm/cpm.h"

#include "fs/cpm/boot.h"
#include "fs/cpm/evidence.h"

enum {
    MOST_LEADERS = 16,
    LONGEST_TRAILER = 1024,
    MOST_SPARE_CYLINDERS = 4,
    SLOTS_LOST_AT_ONCE = 32, /* to one overwritten sector */
    FAULTS_FORGIVEN = 4,
    TEXTS_PER_GARBLED = 8,
    MOST_SCORE_IN_BAND = 500,
};

/* Points. A limit keeps one kind of damage from outweighing all else. */
enum {
    FOR_EXACT_SLOT = 8,
    FOR_LESSER_SLOT = 3,
    FOR_ENDED_TEXT = 2,
    FOR_FIRST_BLOCK = 6,
    FOR_MARK = 7,
    FOR_OWN_BOOT_CODE = 12,
    FOR_OWN_SYSTEM = 24,
    AGAINST_HOLLOW_SLOT = 6,
    AGAINST_GARBLED_TEXT = 2,
    AGAINST_GAP = 1,
    MOST_AGAINST_GARBAGE = 5,
    AGAINST_OTHER_NUMBERING = 4,
    STANDING_COUNT = ND_CPM_NATIVE + 1,
};

typedef enum size_fit { FITS_NOT, FITS_CUT_SHORT, FITS_WITH_SPARE, FITS_EXACTLY } size_fit;

static const long points_for_fit[] = {[FITS_WITH_SPARE] = 8, [FITS_EXACTLY] = 12};

typedef struct reading {
    nd_cpm_layout layout;
    size_fit fit;
    nd_cpm_standing standing;
    nd_cpm_evidence evidence;
    bool has_own_boot_code;
    bool has_own_system;
} reading;

typedef struct contest {
    nd_disk *disk;
    bool is_forced;
    nd_type leaders[MOST_LEADERS];
    size_t count;
    long merit;
    unsigned score;
    bool is_settled; /* the leader needs no comparing with the system's many definitions */
} contest;

nd_type nd_cpm_type_of(const nd_cpm_definition *definition, const nd_geometry *geometry)
{
    nd_type type = {
        .filesystem = &nd_cpm_filesystem,
        .aliases = definition->aliases,
        .description = definition->description,
        .geometry = *geometry,
        .definition = definition,
    };
    memcpy(type.name, definition->name, sizeof type.name);
    return type;
}

static size_t count_good(const nd_cpm_evidence *evidence)
{
    return evidence->exact + evidence->empty + evidence->kinds[ND_CPM_SLOT_ERASED] +
           evidence->kinds[ND_CPM_SLOT_LABEL];
}

static size_t count_doubtful(const nd_cpm_evidence *evidence)
{
    return evidence->irregular + evidence->faulty + evidence->kinds[ND_CPM_SLOT_STRAY];
}

static size_t count_bad(const nd_cpm_evidence *evidence)
{
    return count_doubtful(evidence) + evidence->kinds[ND_CPM_SLOT_GARBAGE];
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
    size_t good = count_good(evidence);
    size_t doubtful = count_doubtful(evidence);
    size_t garbage = evidence->kinds[ND_CPM_SLOT_GARBAGE];
    if (reading->has_own_system) {
        return true;
    }
    if (evidence->has_file_in_directory && garbage > 0) {
        return false; /* the directory is shorter than this definition has it */
    }
    if (good + doubtful == 0) {
        return is_believably_empty(reading);
    }
    /* Damage is believed of a likely disk; of any other it says that the definition is wrong. */
    if (reading->standing >= ND_CPM_REQUESTED && reading->fit >= FITS_WITH_SPARE) {
        size_t named = good + doubtful - evidence->faulty;
        return doubtful <= good + FAULTS_FORGIVEN && garbage <= SLOTS_LOST_AT_ONCE * named &&
               (good > 0 || evidence->kinds[ND_CPM_SLOT_FREE] > garbage + doubtful);
    }
    if (reading->standing == ND_CPM_KNOWN && !evidence->has_mark &&
        evidence->garbled > 1 + evidence->texts / TEXTS_PER_GARBLED) {
        return false;
    }
    return 2 * (doubtful + garbage + evidence->hollow) <= good + 1 && good > 0;
}

static long merit_of(const reading *reading)
{
    const nd_cpm_evidence *evidence = &reading->evidence;
    const size_t *kinds = evidence->kinds;
    size_t lesser = count_good(evidence) - evidence->exact + evidence->irregular;
    size_t gained = FOR_EXACT_SLOT * evidence->exact + FOR_LESSER_SLOT * lesser +
                    FOR_ENDED_TEXT * evidence->ended + kinds[ND_CPM_SLOT_STAMPS] +
                    (evidence->starts_at_first_block ? FOR_FIRST_BLOCK : 0) +
                    (evidence->has_mark ? FOR_MARK : 0) +
                    (reading->has_own_boot_code ? FOR_OWN_BOOT_CODE : 0) +
                    (reading->has_own_system ? FOR_OWN_SYSTEM : 0);
    const nd_geometry *usual = &reading->layout.definition->geometry;
    bool is_numbered_otherwise = reading->layout.view.geometry.first_number != usual->first_number;
    size_t lost =
        AGAINST_HOLLOW_SLOT * evidence->hollow + AGAINST_GARBLED_TEXT * evidence->garbled +
        AGAINST_GAP * evidence->gaps +
        nd_min(kinds[ND_CPM_SLOT_GARBAGE] + kinds[ND_CPM_SLOT_FILLER], MOST_AGAINST_GARBAGE) +
        (is_numbered_otherwise ? AGAINST_OTHER_NUMBERING : 0);
    long points = (long)gained - (long)lost + points_for_fit[reading->fit];
    return points * STANDING_COUNT + reading->standing;
}

static unsigned score_of(const reading *reading)
{
    const nd_cpm_evidence *evidence = &reading->evidence;
    size_t good = count_good(evidence);
    bool is_sound = (good > 0 || reading->has_own_system) && 4 * count_bad(evidence) <= good;
    unsigned band = is_sound                         ? ND_SCORE_SOUND
                    : good + count_bad(evidence) > 0 ? ND_SCORE_DAMAGED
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
    if (reading->fit == FITS_NOT || (reading->fit == FITS_CUT_SHORT && !is_likely)) {
        return false;
    }
    if (reading->has_own_system) {
        return true;
    }
    const uint8_t *first = nd_cpm_record(&reading->layout, 0, 0);
    bool may_be_damaged = is_likely && reading->fit >= FITS_WITH_SPARE;
    bool may_be_empty = reading->standing != ND_CPM_UNLIKELY && reading->fit >= FITS_WITH_SPARE &&
                        first != NULL && first[ND_CPM_STATUS] == ND_CPM_BLANK;
    return (may_be_damaged || may_be_empty || nd_cpm_starts_directory(first)) &&
           !nd_cpm_has_earlier_directory(&reading->layout);
}

static bool is_beyond_doubt(const reading *reading)
{
    const nd_cpm_evidence *evidence = &reading->evidence;
    size_t flaws = count_bad(evidence) + evidence->hollow + evidence->garbled + evidence->gaps +
                   evidence->kinds[ND_CPM_SLOT_FILLER];
    /* With another skew, a directory that runs into its third sector would have gaps. */
    bool shows_skew = evidence->exact * ND_CPM_SLOT_SIZE > 2 * reading->layout.sector_size;
    return reading->has_own_system ||
           (reading->standing >= ND_CPM_REQUESTED && reading->fit == FITS_EXACTLY && flaws == 0 &&
            evidence->starts_at_first_block &&
            (evidence->ended > 0 || reading->has_own_boot_code || evidence->has_mark ||
             shows_skew));
}

static void enter(contest *contest, const reading *reading)
{
    long merit = merit_of(reading);
    if (contest->count == 0 || merit > contest->merit) {
        contest->count = 0;
        contest->merit = merit;
        contest->score = score_of(reading);
        contest->is_settled = is_beyond_doubt(reading);
    }
    if (merit == contest->merit && contest->count < MOST_LEADERS) {
        const nd_cpm_layout *layout = &reading->layout;
        contest->leaders[contest->count++] =
            nd_cpm_type_of(layout->definition, &layout->view.geometry);
    }
}

static void consider(contest *contest, const nd_cpm_definition *definition,
                     const nd_geometry *geometry, size_fit fit)
{
    bool is_reordered =
        nd_disk_is_flat(contest->disk) && geometry->raw.order != definition->geometry.raw.order;
    reading reading = {
        .layout = nd_cpm_layout_of(definition, (nd_view){contest->disk, *geometry}),
        .fit = fit,
        .standing = is_reordered ? ND_CPM_UNLIKELY : definition->standing,
    };
    bool is_forced = contest->is_forced && !is_reordered;
    weigh_boot_code(&reading);
    if (is_forced || is_worth_weighing(&reading)) {
        reading.evidence = nd_cpm_gather_evidence(&reading.layout);
        if (is_forced || is_believable(&reading)) {
            enter(contest, &reading);
        }
    }
}

static size_fit fit_of_raw(const nd_geometry *geometry, size_t size)
{
    size_t full = nd_geometry_raw_size(geometry);
    size_t cylinder = (full - geometry->raw.header_size) / geometry->cylinders;
    if (size <= full) {
        return size == full ? FITS_EXACTLY : FITS_CUT_SHORT;
    }
    size_t spare = size - full;
    bool has_spare_cylinders = spare % cylinder == 0 && spare / cylinder <= MOST_SPARE_CYLINDERS;
    return spare <= LONGEST_TRAILER || has_spare_cylinders ? FITS_WITH_SPARE : FITS_NOT;
}

static void consider_raw(contest *contest, const nd_cpm_definition *definition)
{
    size_t size = contest->disk->flat.size;
    size_t directory =
        definition->offset + (size_t)definition->system_sectors * definition->sector_size;
    size_fit fit = size > directory ? fit_of_raw(&definition->geometry, size) : FITS_NOT;
    bool is_likely = definition->standing >= ND_CPM_REQUESTED;
    if (contest->is_forced ? size <= directory
                           : fit < (is_likely ? FITS_CUT_SHORT : FITS_WITH_SPARE)) {
        return;
    }
    consider(contest, definition, &definition->geometry, fit);
    bool may_be_reordered = contest->is_forced || definition->standing == ND_CPM_NATIVE;
    if (may_be_reordered && fit == FITS_EXACTLY && definition->geometry.heads == 2 &&
        definition->side_order == ND_CPM_ALTERNATE) {
        nd_geometry reordered = definition->geometry;
        reordered.raw.order = ND_ORDER_SIDES;
        consider(contest, definition, &reordered, fit);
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
    size_fit fit = seen < needed                          ? FITS_CUT_SHORT
                   : seen > needed + MOST_SPARE_CYLINDERS ? FITS_NOT
                   : heads < geometry.heads               ? FITS_WITH_SPARE
                                                          : FITS_EXACTLY;
    geometry.heads = heads;
    geometry.cylinders = (unsigned)nd_max(seen, needed);
    consider(contest, definition, &geometry, fit);
}

static void consider_definition(contest *contest, const nd_cpm_definition *definition,
                                const nd_geometry *observed)
{
    if (observed == NULL) {
        consider_raw(contest, definition);
    } else if (observed->track.sector_size == definition->sector_size) {
        for (unsigned heads = observed->heads; heads > 0; heads--) {
            consider_tracks(contest, definition, *observed, heads);
        }
    }
}

void nd_cpm_probe(nd_disk *disk, const nd_hints *hints, const nd_type *wanted,
                  nd_reading_visitor *offer, void *context)
{
    contest contest = {.disk = disk, .is_forced = wanted != NULL};
    nd_geometry geometry;
    const nd_geometry *observed = nd_disk_is_flat(disk) ? NULL : &geometry;
    if (observed != NULL && !nd_disk_observe(disk, &geometry)) {
        return;
    }
    if (wanted != NULL) {
        consider_definition(&contest, wanted->definition, observed);
    }
    for (size_t i = 0; wanted == NULL && nd_cpm_own_definition_at(hints, i) != NULL; i++) {
        consider_definition(&contest, nd_cpm_own_definition_at(hints, i), observed);
    }
    bool is_settled = wanted != NULL || contest.is_settled;
    for (size_t i = 0; !is_settled && nd_cpm_system_definition_at(hints, i) != NULL; i++) {
        consider_definition(&contest, nd_cpm_system_definition_at(hints, i), observed);
    }
    for (size_t i = 0; i < contest.count; i++) {
        offer(&contest.leaders[i], contest.score, context);
    }
}
