#include "fs/cpm/invent.h"

#include "fs/cpm/skew.h"

enum {
    LARGEST_SECTOR = 1024,
    SHORTEST_TRACK = 1280,
    LONGEST_USUAL_TRACK = 11264,
    LONGEST_TRACK = 32768,
    LONGEST_TRAILER = 1024,
    LARGEST_USUAL_SYSTEM = 48 * 1024,
    MOST_SPARE_CYLINDERS = 4,
    MOST_FLOPPY_TRACKS = 2 * 86,
    MOST_NARROW_BLOCKS = 256,
    MOST_DIRECTORY_BLOCKS = 16,
    MOST_STRAY_RECORDS = 8, /* in a row, within a damaged directory */
};

/* What each liberty costs: about the bits that it takes to say what was done. */
enum {
    FOR_INVENTING = 4 * ND_CPM_BIT,
    FOR_ODD_TRACK_COUNT = 3 * ND_CPM_BIT,
    FOR_ODD_TRACK = 2 * ND_CPM_BIT,
    FOR_TRAILER = 2 * ND_CPM_BIT,
    FOR_SHORT_IMAGE = 6 * ND_CPM_BIT,
    FOR_OTHER_SIZE = 4 * ND_CPM_BIT,
    FOR_ODD_START = 6 * ND_CPM_BIT,
    FOR_LARGE_SYSTEM = 4 * ND_CPM_BIT,
    FOR_SIDE_ORDER = 5 * ND_CPM_BIT,
    FOR_SKEW = ND_CPM_BIT,
    FOR_ANY_SKEW = 6 * ND_CPM_BIT,
};

static const uint32_t usual_track_counts[] = {35, 40, 70, 77, 80, 154, 160};

/* How the tracks follow each other, in the system's eyes and in the image. */
typedef struct track_order {
    nd_cpm_side_order sides;
    nd_raw_order raw;
} track_order;

static const track_order track_orders[] = {
    {ND_CPM_ALTERNATE, ND_ORDER_PHYSICAL}, {ND_CPM_OUT_OUT, ND_ORDER_PHYSICAL},
    {ND_CPM_OUT_BACK, ND_ORDER_PHYSICAL},  {ND_CPM_ALTERNATE, ND_ORDER_SIDES},
    {ND_CPM_OUT_BACK, ND_ORDER_SIDES},
};

typedef struct inventor {
    const nd_cpm_medium *medium;
    const nd_cpm_trace *trace;
    nd_cpm_seams *seams;
    nd_cpm_family family;
    nd_cpm_candidate_visitor *visit;
    void *context;
    bool is_raw;
} inventor;

/* Where the directory begins in the medium, counted from the definition's offset. */
typedef struct beginning {
    uint32_t track;
    uint32_t place;
    bool shares_track; /* with the system; or else the skew begins at that place */
} beginning;

/* How many tracks it has beyond the last usual count. */
static size_t count_surplus(size_t tracks)
{
    size_t surplus = SIZE_MAX;
    for (size_t i = 0; i < ND_COUNT(usual_track_counts) && usual_track_counts[i] <= tracks; i++) {
        surplus = tracks - usual_track_counts[i];
    }
    return surplus;
}

static bool is_usual_count(size_t tracks)
{
    return count_surplus(tracks) == 0;
}

/* A definition has the width of block numbers only through the size of the disk. */
static bool fit_tracks(nd_cpm_candidate *candidate, bool is_wide, bool may_change)
{
    nd_cpm_definition *made = &candidate->definition;
    size_t per_track = made->sectors_per_track;
    size_t limit = (MOST_NARROW_BLOCKS + 1) * (made->block_size / made->sector_size);
    uint32_t fewest_for_wide = (uint32_t)nd_divide_up(made->system_sectors + limit, per_track);
    if (is_wide != (made->tracks >= fewest_for_wide)) {
        if (!may_change) {
            return false;
        }
        made->tracks = is_wide ? fewest_for_wide : fewest_for_wide - 1;
        candidate->prior -= FOR_OTHER_SIZE;
    }
    return (size_t)made->tracks * per_track > made->system_sectors &&
           nd_cpm_block_count(made) > 1 && nd_cpm_block_count(made) <= ND_CPM_MOST_BLOCKS;
}

static size_t find_lowest_block(const nd_cpm_layout *layout, const uint8_t *record, size_t above,
                                size_t lowest)
{
    for (size_t i = 0; i < ND_CPM_SLOTS_PER_RECORD; i++) {
        const uint8_t *slot = record + i * ND_CPM_SLOT_SIZE;
        size_t block = nd_cpm_slot_block(layout, slot, 0);
        if (block > above && block < lowest && nd_cpm_is_entry(slot) &&
            nd_cpm_slot_is_exact(layout, slot)) {
            lowest = block;
        }
    }
    return lowest;
}

/* The directory goes on until a file begins, or its records stop looking like a directory's. */
static bool fit_directory(nd_disk *disk, nd_cpm_candidate *candidate)
{
    nd_cpm_definition *made = &candidate->definition;
    nd_cpm_layout layout = nd_cpm_candidate_layout(disk, candidate);
    size_t most = nd_min(MOST_DIRECTORY_BLOCKS, layout.block_count - 1);
    size_t lowest = most + 1;
    size_t end = 0;
    for (size_t i = 0;
         i < nd_min(lowest, most) * layout.records_per_block && i < end + MOST_STRAY_RECORDS; i++) {
        const uint8_t *record = nd_cpm_record(&layout, 0, i);
        if (record != NULL && record[ND_CPM_STATUS] == ND_CPM_BLANK && i == end) {
            end++;
        }
        if (record != NULL && nd_cpm_count_entries(record) > 0) {
            lowest = find_lowest_block(&layout, record, i / layout.records_per_block, lowest);
            end = i + 1;
        }
    }
    made->slot_count = (uint32_t)(end * ND_CPM_SLOTS_PER_RECORD);
    bool has_gap = lowest <= most && lowest > nd_divide_up(end, layout.records_per_block);
    made->reserved_blocks = has_gap ? (uint32_t)lowest : 0;
    return end > 0;
}

static void set_geometry(const inventor *inventor, nd_cpm_candidate *candidate, bool is_in_a_row)
{
    nd_cpm_definition *made = &candidate->definition;
    nd_geometry *geometry = &candidate->geometry;
    if (inventor->is_raw) {
        nd_raw_order order = geometry->raw.order;
        *geometry = nd_cpm_likely_geometry(made);
        geometry->raw.order = order;
    }
    if (inventor->is_raw && !is_in_a_row) {
        geometry->heads = 2;
        geometry->cylinders = made->tracks / 2;
        geometry->track.sector_count = made->sectors_per_track;
    }
    size_t per_cylinder = (size_t)geometry->heads * geometry->track.sector_count;
    size_t needed = nd_divide_up((size_t)made->tracks * made->sectors_per_track, per_cylinder);
    geometry->cylinders = (unsigned)nd_max(geometry->cylinders, needed);
    made->geometry = *geometry;
}

static void try_blockings(const inventor *inventor, const nd_cpm_candidate *model, bool is_in_a_row)
{
    for (size_t i = 0; i < inventor->trace->blocking_count; i++) {
        const nd_cpm_blocking *blocking = &inventor->trace->blockings[i];
        nd_cpm_candidate candidate = *model;
        candidate.definition.block_size = blocking->block_size;
        candidate.definition.extents_per_slot = blocking->extents_per_slot;
        if (blocking->block_size < model->definition.sector_size ||
            !fit_tracks(&candidate, blocking->has_wide_numbers, is_in_a_row)) {
            continue;
        }
        set_geometry(inventor, &candidate, is_in_a_row);
        if (fit_directory(inventor->medium->view.disk, &candidate)) {
            inventor->visit(&candidate, inventor->context);
        }
    }
}

/* The system's number for a track of the image. */
static uint32_t logical_track(const track_order *order, uint32_t track, uint32_t count)
{
    uint32_t cylinders = count / 2;
    uint32_t cylinder = order->raw == ND_ORDER_SIDES ? track % cylinders : track / 2;
    uint32_t head = order->raw == ND_ORDER_SIDES ? track / cylinders : track % 2;
    if (order->sides == ND_CPM_ALTERNATE) {
        return 2 * cylinder + head;
    }
    if (head == 0) {
        return cylinder;
    }
    return order->sides == ND_CPM_OUT_OUT ? cylinders + cylinder : count - 1 - cylinder;
}

static size_t count_orders(const inventor *inventor, const nd_cpm_candidate *model)
{
    const nd_cpm_definition *made = &model->definition;
    const nd_geometry *geometry = &model->geometry;
    if (!model->fits_size || made->offset != 0 || made->tracks % 2 != 0 ||
        made->tracks > MOST_FLOPPY_TRACKS) {
        return 1;
    }
    if (inventor->is_raw) {
        return made->tracks >= 2 * usual_track_counts[0] ? ND_COUNT(track_orders) : 1;
    }
    bool has_sides =
        geometry->heads == 2 && geometry->track.sector_count == made->sectors_per_track;
    return has_sides ? 1 + ND_CPM_OUT_BACK : 1;
}

static void try_orders(const inventor *inventor, const nd_cpm_candidate *model, beginning beginning)
{
    uint32_t sector = 0;
    while (beginning.shares_track && (model->definition.has_skew ? model->definition.skew[sector]
                                                                 : sector) != beginning.place) {
        sector++;
    }
    size_t count = beginning.shares_track ? 1 : count_orders(inventor, model);
    for (size_t i = 0; i < count; i++) {
        nd_cpm_candidate candidate = *model;
        nd_cpm_definition *made = &candidate.definition;
        uint32_t track = logical_track(&track_orders[i], beginning.track, made->tracks);
        made->side_order = track_orders[i].sides;
        made->system_sectors = track * made->sectors_per_track + sector;
        candidate.geometry.raw.order = track_orders[i].raw;
        candidate.prior -= i > 0 ? FOR_SIDE_ORDER + (long)i : 0;
        bool is_large = (size_t)made->system_sectors * made->sector_size > LARGEST_USUAL_SYSTEM;
        candidate.prior -= is_large ? FOR_LARGE_SYSTEM : 0;
        try_blockings(inventor, &candidate, i == 0);
    }
}

static void try_any_skew(const inventor *inventor, const nd_cpm_candidate *model,
                         beginning beginning)
{
    nd_cpm_candidate candidate = *model;
    nd_cpm_definition *made = &candidate.definition;
    size_t count = made->sectors_per_track;
    size_t start = made->offset + beginning.track * count * made->sector_size;
    /* Beyond the files, the disk may hold what another system left. */
    nd_cpm_medium used = *inventor->medium;
    used.size = nd_min(used.size, inventor->trace->end + inventor->trace->reach);
    nd_cpm_solve_skew(&used, inventor->seams, start, beginning.place, made);
    candidate.prior -= FOR_ANY_SKEW;
    for (size_t choices = 2; choices < count; choices++) {
        candidate.prior -= nd_cpm_bits(choices);
    }
    try_orders(inventor, &candidate, beginning);
}

static void try_skews(const inventor *inventor, const nd_cpm_candidate *model, beginning beginning,
                      bool may_skew)
{
    size_t count = model->definition.sectors_per_track;
    bool is_turned = beginning.place != 0 && !beginning.shares_track;
    may_skew &= count <= ND_CPM_MOST_SOLVED;
    if (beginning.track >= model->definition.tracks) {
        return;
    }
    if (inventor->family == ND_CPM_ODD_SKEW) {
        bool is_floppy =
            !inventor->is_raw || count * model->definition.sector_size <= LONGEST_USUAL_TRACK;
        if (may_skew && is_floppy && !beginning.shares_track) {
            try_any_skew(inventor, model, beginning);
        }
        return;
    }
    for (size_t step = 1; step < (may_skew ? count : 2); step++) {
        nd_cpm_candidate candidate = *model;
        if (step > 1 || is_turned) {
            nd_cpm_set_skew(&candidate.definition, step);
            candidate.prior -= FOR_SKEW + nd_cpm_bits(step * count) / 2;
        }
        for (size_t i = 0; is_turned && i < count; i++) {
            candidate.definition.skew[i] =
                (uint8_t)((candidate.definition.skew[i] + beginning.place) % count);
        }
        try_orders(inventor, &candidate, beginning);
    }
}

/* The directory begins with one of the tracks that have entries, or just where they do. */
static void try_beginnings(const inventor *inventor, const nd_cpm_candidate *model)
{
    const nd_cpm_trace *trace = inventor->trace;
    const nd_cpm_definition *made = &model->definition;
    size_t track_size = (size_t)made->sectors_per_track * made->sector_size;
    size_t tried = SIZE_MAX;
    for (size_t i = 0; i < trace->start_count; i++) {
        size_t start = trace->starts[i] - nd_min(made->offset, trace->starts[i]);
        beginning beginning = {.track = (uint32_t)(start / track_size)};
        bool is_likely = i == 0 || trace->starts[i] == trace->oldest;
        bool is_aligned = start % track_size == 0;
        if (beginning.track != tried && (is_aligned || (model->fits_size && made->offset == 0)) &&
            (is_likely || inventor->family != ND_CPM_ODD_SKEW)) {
            tried = beginning.track;
            try_skews(inventor, model, beginning, model->fits_size || made->offset == 0);
        }
        if (is_likely && !is_aligned && model->fits_size && made->offset == 0 &&
            start % made->sector_size == 0) {
            nd_cpm_candidate candidate = *model;
            candidate.prior -= FOR_ODD_START;
            beginning.place = (uint32_t)(start % track_size / made->sector_size);
            try_skews(inventor, &candidate, beginning, true);
            beginning.shares_track = true;
            try_skews(inventor, &candidate, beginning, true);
        }
    }
}

static void try_track_count(const inventor *inventor, const nd_cpm_candidate *model, size_t tracks,
                            long cost)
{
    size_t surplus = count_surplus(tracks);
    bool is_near =
        count_surplus(tracks + (model->definition.offset > 0)) <= 2 * MOST_SPARE_CYLINDERS;
    bool is_usual =
        !inventor->is_raw || (surplus == 0 && model->fits_size && model->definition.offset == 0);
    const bool is_in[ND_CPM_FAMILY_COUNT] = {
        [ND_CPM_USUAL] = is_usual,
        [ND_CPM_ODD_SIZE] = !is_usual,
        [ND_CPM_ODD_SKEW] = is_usual || (is_near && model->fits_size),
    };
    if (tracks > 1 && is_in[inventor->family]) {
        nd_cpm_candidate candidate = *model;
        candidate.definition.tracks = (uint32_t)tracks;
        candidate.prior -= cost + (surplus == 0 ? 0
                                   : is_near    ? FOR_ODD_TRACK_COUNT
                                                : 2 * FOR_ODD_TRACK_COUNT);
        try_beginnings(inventor, &candidate);
    }
}

/* An image may have a trailer; or it may end early, as cpmtools' do after the last file. */
static void try_raw_sizes(const inventor *inventor, nd_cpm_candidate model)
{
    size_t track_size = (size_t)model.definition.sectors_per_track * model.definition.sector_size;
    size_t size = inventor->medium->size - model.definition.offset;
    size_t rest = size % track_size;
    model.fits_size = rest == 0 || (rest <= LONGEST_TRAILER && is_usual_count(size / track_size));
    if (model.fits_size) {
        try_track_count(inventor, &model, size / track_size, rest == 0 ? 0 : FOR_TRAILER);
    }
    if (rest == 0 && is_usual_count(size / track_size)) {
        return;
    }
    size_t tracks = nd_divide_up(size + ND_CPM_LARGEST_BLOCK, track_size);
    for (size_t i = 0; i < ND_COUNT(usual_track_counts) && !is_usual_count(tracks); i++) {
        tracks = usual_track_counts[i] > tracks ? usual_track_counts[i] : tracks;
    }
    model.fits_size = false;
    try_track_count(inventor, &model, tracks, FOR_SHORT_IMAGE);
}

/* A header, or a first track of another density, leaves the rest out of step with the start. */
static void try_raw_shape(const inventor *inventor, nd_cpm_candidate model)
{
    const nd_cpm_trace *trace = inventor->trace;
    size_t track_size = (size_t)model.definition.sectors_per_track * model.definition.sector_size;
    model.prior -= track_size > LONGEST_USUAL_TRACK ? FOR_ODD_TRACK : 0;
    try_raw_sizes(inventor, model);
    model.prior -= FOR_ODD_START;
    const size_t offsets[] = {0, trace->starts[0] % track_size, trace->oldest % track_size};
    for (size_t i = 1; i < ND_COUNT(offsets); i++) {
        if (offsets[i] != 0 && offsets[i] != offsets[i - 1]) {
            model.definition.offset = (uint32_t)offsets[i];
            try_raw_sizes(inventor, model);
        }
    }
}

static void try_raw_shapes(const inventor *inventor, nd_cpm_candidate model)
{
    /* With no skew they all read alike, and the commonest is shown. */
    static const uint32_t sizes[] = {512, 1024, 256, 128};
    for (size_t i = 0; i < ND_COUNT(sizes); i++, model.prior--) {
        model.definition.sector_size = sizes[i];
        size_t most = nd_min(LONGEST_TRACK / sizes[i], ND_CPM_MOST_SOLVED);
        for (uint32_t count = (uint32_t)nd_divide_up(SHORTEST_TRACK, sizes[i]); count <= most;
             count++) {
            model.definition.sectors_per_track = count;
            try_raw_shape(inventor, model);
        }
    }
}

/* Both sides may be one track, a side may be idle, and an image may have cylinders to spare. */
static void try_observed_shapes(const inventor *inventor, nd_cpm_candidate model)
{
    const nd_geometry *seen = &inventor->medium->view.geometry;
    model.fits_size = true;
    model.definition.sector_size = seen->track.sector_size;
    for (unsigned spare = 0; spare <= MOST_SPARE_CYLINDERS && spare < seen->cylinders; spare++) {
        unsigned cylinders = seen->cylinders - spare;
        if (spare > 0 && !is_usual_count(cylinders)) {
            continue;
        }
        model.geometry = *seen;
        model.definition.sectors_per_track = seen->track.sector_count;
        try_track_count(inventor, &model, (size_t)cylinders * seen->heads, 0);
        if (seen->heads == 2) {
            model.definition.sectors_per_track *= 2;
            try_track_count(inventor, &model, cylinders, FOR_ODD_TRACK);
        }
    }
}

void nd_cpm_invent(const nd_cpm_medium *medium, const nd_cpm_trace *trace, nd_cpm_seams *seams,
                   nd_cpm_family family, nd_cpm_candidate_visitor *visit, void *context)
{
    inventor inventor = {
        medium, trace, seams, family, visit, context, nd_disk_is_flat(medium->view.disk)};
    nd_cpm_candidate model = {
        .definition = {.name = ND_CPM_GUESS, .description = "worked out from the content"},
        .prior = -FOR_INVENTING,
    };
    if (inventor.is_raw) {
        try_raw_shapes(&inventor, model);
    } else {
        try_observed_shapes(&inventor, model);
    }
}
