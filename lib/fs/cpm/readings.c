#include "fs/cpm/readings.h"

#include "fs/cpm/boot.h"

#include <stddef.h>

enum {
    LONGEST_TRAILER = 1024,
    MOST_SPARE_CYLINDERS = 4,
    SLOTS_LOST_AT_ONCE = 32, /* to one overwritten sector */
    FAULTS_FORGIVEN = 4,
};

/* Points. A limit keeps one kind of damage from outweighing all else. */
enum {
    FOR_EXACT_SLOT = 8,
    FOR_LESSER_SLOT = 3,
    FOR_FIRST_BLOCK = 6,
    FOR_MARK = 1 << 20,
    AGAINST_EARLIER_DIRECTORY = FOR_MARK / 2, /* a file may hold the image of a marked disk */
    FOR_OWN_BOOT_CODE = 12,
    FOR_OWN_SYSTEM = 24,
    AGAINST_GAP = 1,
    MOST_AGAINST_GARBAGE = 5,
    AGAINST_OTHER_NUMBERING = 4,
    STANDING_COUNT = ND_CPM_NATIVE + 1,
};

static const long points_for_fit[] = {[ND_CPM_FITS_WITH_SPARE] = 8, [ND_CPM_FITS_EXACTLY] = 12};

/* Any disk has blank stretches, so an empty directory needs the rest to be empty too. */
static bool is_believably_empty(const nd_cpm_reading *reading)
{
    const nd_cpm_evidence *evidence = &reading->evidence;
    size_t slots = reading->layout.definition->slot_count;
    return reading->fit >= ND_CPM_FITS_WITH_SPARE && reading->standing != ND_CPM_UNLIKELY &&
           evidence->kinds[ND_CPM_SLOT_FREE] + evidence->kinds[ND_CPM_SLOT_STAMPS] == slots &&
           nd_cpm_looks_unused(&reading->layout);
}

static bool is_believable(const nd_cpm_reading *reading)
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
        (reading->standing >= ND_CPM_REQUESTED && reading->fit >= ND_CPM_FITS_WITH_SPARE)) {
        size_t named = good + doubtful - evidence->faulty;
        return doubtful <= good + FAULTS_FORGIVEN && garbage <= SLOTS_LOST_AT_ONCE * named &&
               (good > 0 || evidence->kinds[ND_CPM_SLOT_FREE] > garbage + doubtful);
    }
    return 2 * (doubtful + garbage) <= good + 1 && good > 0;
}

static long merit_of(const nd_cpm_reading *reading)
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

static void weigh_boot_code(nd_cpm_reading *reading)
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
static bool is_worth_weighing(const nd_cpm_reading *reading)
{
    bool is_likely = reading->standing >= ND_CPM_REQUESTED;
    if (reading->fit == ND_CPM_FITS_NOT || (reading->fit == ND_CPM_FITS_LOOSELY && !is_likely)) {
        return false;
    }
    if (reading->has_own_system) {
        return true;
    }
    const uint8_t *first = nd_cpm_record(&reading->layout, 0, 0);
    bool may_be_damaged = is_likely && reading->fit >= ND_CPM_FITS_WITH_SPARE;
    bool may_be_empty = reading->fit >= ND_CPM_FITS_WITH_SPARE && first != NULL &&
                        first[ND_CPM_STATUS] == ND_CPM_BLANK;
    return may_be_damaged || may_be_empty || (first != NULL && nd_cpm_count_entries(first) > 0);
}

static void enter(nd_cpm_readings *readings, const nd_cpm_reading *entered)
{
    size_t place = readings->count;
    for (; place > 0 && readings->best[place - 1].merit < entered->merit; place--) {
        if (place < ND_CPM_MOST_READINGS) {
            readings->best[place] = readings->best[place - 1];
        }
    }
    if (place < ND_CPM_MOST_READINGS) {
        readings->best[place] = *entered;
        readings->count = nd_min(readings->count + 1, ND_CPM_MOST_READINGS);
    }
}

static void consider(nd_cpm_readings *readings, const nd_cpm_definition *definition,
                     const nd_geometry *geometry, nd_cpm_fit fit, bool is_usual)
{
    nd_cpm_reading reading = {
        .layout = nd_cpm_layout_of(definition, (nd_view){readings->disk, *geometry}),
        .fit = fit,
        .standing = is_usual ? definition->standing : ND_CPM_UNLIKELY,
    };
    bool is_forced = readings->is_forced && is_usual;
    weigh_boot_code(&reading);
    if (!is_forced && !is_worth_weighing(&reading)) {
        return;
    }
    reading.evidence = nd_cpm_gather_evidence(&reading.layout);
    bool lacks_mark = definition == &readings->alternating && !reading.evidence.has_mark;
    if (lacks_mark || (!is_forced && !is_believable(&reading))) {
        return;
    }
    bool is_later = !is_forced && nd_cpm_has_earlier_directory(&reading.layout);
    if (!is_later || nd_cpm_is_vouched_for(&reading)) {
        bool is_later_mark = is_later && reading.evidence.has_mark;
        reading.merit = merit_of(&reading) - (is_later_mark ? AGAINST_EARLIER_DIRECTORY : 0);
        enter(readings, &reading);
        readings->has_alternating |= definition == &readings->alternating;
    }
}

static nd_cpm_fit fit_of_raw(const nd_geometry *geometry, size_t size)
{
    size_t full = nd_geometry_raw_size(geometry);
    size_t cylinder = (full - geometry->raw.header_size) / geometry->cylinders;
    if (size <= full) {
        return size == full ? ND_CPM_FITS_EXACTLY : ND_CPM_FITS_LOOSELY;
    }
    size_t spare = size - full;
    bool has_spare_cylinders = spare % cylinder == 0 && spare / cylinder <= MOST_SPARE_CYLINDERS;
    if (spare <= LONGEST_TRAILER || has_spare_cylinders) {
        return ND_CPM_FITS_WITH_SPARE;
    }
    return spare <= full / 8 ? ND_CPM_FITS_LOOSELY : ND_CPM_FITS_NOT;
}

/* A raw image may go cylinder by cylinder or side by side, whichever way the system does. */
static void consider_other_orders(nd_cpm_readings *readings, const nd_cpm_definition *definition)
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
            consider(readings, definition, &geometry, ND_CPM_FITS_EXACTLY, false);
        }
    }
}

/* Only a libdsk format orders the sides and also says that a raw image goes by cylinders. */
static bool has_libdsk_sides(const nd_cpm_definition *definition)
{
    return definition->side_order != ND_CPM_ALTERNATE && definition->geometry.heads == 2 &&
           definition->geometry.raw.order == ND_ORDER_PHYSICAL;
}

static void consider_raw(nd_cpm_readings *readings, const nd_cpm_definition *definition)
{
    size_t size = readings->disk->flat.size;
    size_t directory =
        definition->offset + (size_t)definition->system_sectors * definition->sector_size;
    nd_cpm_fit fit = size > directory ? fit_of_raw(&definition->geometry, size) : ND_CPM_FITS_NOT;
    bool is_likely = definition->standing >= ND_CPM_REQUESTED;
    if (readings->is_forced ? size <= directory
                            : fit < (is_likely ? ND_CPM_FITS_LOOSELY : ND_CPM_FITS_WITH_SPARE)) {
        return;
    }
    consider(readings, definition, &definition->geometry, fit, true);
    if (fit == ND_CPM_FITS_EXACTLY && !has_libdsk_sides(definition) &&
        (readings->is_forced || is_likely || definition->side_order != ND_CPM_ALTERNATE)) {
        consider_other_orders(readings, definition);
    }
}

/* Tries the observed tracks with one side or two: a side may be formatted and yet not in use. */
static void consider_tracks(nd_cpm_readings *readings, const nd_cpm_definition *definition,
                            nd_geometry geometry, unsigned heads)
{
    const nd_geometry *usual = &definition->geometry;
    unsigned count = geometry.track.sector_count;
    bool has_count =
        count == definition->sectors_per_track || count * heads == definition->sectors_per_track;
    bool has_heads = heads == usual->heads || definition->machine == ND_CPM_ANY_MACHINE;
    if (!has_heads || (!has_count && !readings->is_forced)) {
        return;
    }
    if (!has_count) {
        geometry.track.sector_count = usual->track.sector_count;
    }
    size_t sectors = (size_t)definition->tracks * definition->sectors_per_track +
                     definition->offset / definition->sector_size;
    size_t needed = nd_divide_up(sectors, (size_t)geometry.track.sector_count * heads);
    size_t seen = geometry.cylinders;
    nd_cpm_fit fit = seen < needed                          ? ND_CPM_FITS_LOOSELY
                     : seen > needed + MOST_SPARE_CYLINDERS ? ND_CPM_FITS_NOT
                     : heads < geometry.heads               ? ND_CPM_FITS_WITH_SPARE
                                                            : ND_CPM_FITS_EXACTLY;
    geometry.heads = heads;
    geometry.cylinders = (unsigned)nd_max(seen, needed);
    consider(readings, definition, &geometry, fit, true);
}

static void consider_definition(nd_cpm_readings *readings, const nd_cpm_definition *definition)
{
    const nd_geometry *observed = &readings->observed;
    if (nd_disk_is_flat(readings->disk)) {
        consider_raw(readings, definition);
    } else if (observed->track.sector_size == definition->sector_size) {
        for (unsigned heads = observed->heads; heads > 0; heads--) {
            consider_tracks(readings, definition, *observed, heads);
        }
    }
}

void nd_cpm_consider(nd_cpm_readings *readings, const nd_cpm_definition *definition)
{
    consider_definition(readings, definition);
    /* Release 1.0.0 marked disks with the names of such formats, but let their sides alternate. */
    if (has_libdsk_sides(definition) && !readings->has_alternating) {
        readings->alternating = *definition;
        readings->alternating.side_order = ND_CPM_ALTERNATE;
        readings->alternating.standing = ND_CPM_UNLIKELY;
        consider_definition(readings, &readings->alternating);
    }
}

bool nd_cpm_readings_start(nd_cpm_readings *readings, nd_disk *disk, bool is_forced)
{
    /* The rest is large, and most disks need little of it. */
    memset(readings, 0, offsetof(nd_cpm_readings, alternating));
    readings->disk = disk;
    readings->is_forced = is_forced;
    return nd_disk_is_flat(disk) || nd_disk_observe(disk, &readings->observed);
}
