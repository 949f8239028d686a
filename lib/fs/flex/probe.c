/*
 * Recognising a FLEX disk. It has no signature, and its SIR does not say how long track 0 is in an
 * image. A wrong length still lists a believable directory, so each layout is tried by its chains.
 */
#include "fs/flex/free_list.h"
#include "fs/flex/operations.h"
#include "fs/flex/types.h"

enum {
    LEAST_AGREEING_SECTORS = 2,
    LEAST_LINKS_IN_ORDER = 4,
    FIRST_OF_DIRECTORY = 5,
    MOST_BONUS = 999, /* keeps a score within its band */
};

typedef struct evidence {
    size_t agreeing; /* chains that have their stated length and end */
    size_t agreeing_sectors;
    size_t in_order; /* sectors that link to the one after them */
    size_t leading;  /* those of them with which the directory begins */
    size_t directory_sectors;
    size_t faults;
    size_t steps;
    unsigned tracks;    /* as far as the chains that agree reach */
    bool has_free_list; /* that agrees */
} evidence;

typedef struct search {
    nd_disk *disk;
    bool has_best;
    nd_type best;
    evidence evidence;
} search;

/* Says whether it has its stated length. */
static bool weigh_chain(const nd_flex_disk *disk, nd_flex_extent stated, evidence *evidence)
{
    unsigned tracks = evidence->tracks;
    nd_flex_walk walk;
    nd_flex_walk_start(&walk, disk, stated.first);
    while (nd_flex_walk_next(&walk)) {
        evidence->in_order += walk.chain.next == walk.chain.last + 1;
        tracks = (unsigned)nd_max(tracks, nd_flex_track(walk.chain.last) + 1);
    }
    evidence->steps += walk.chain.length;
    if (walk.chain.ending != ND_FLEX_ENDS || walk.chain.length != stated.count) {
        evidence->faults++;
        return false;
    }
    if (stated.count > 0 && walk.chain.last == stated.last) {
        evidence->agreeing++;
        evidence->agreeing_sectors += stated.count;
        evidence->tracks = tracks;
    }
    return true;
}

static bool weigh(nd_disk *medium, const nd_geometry *geometry, evidence *evidence)
{
    nd_flex_directory directory = {0};
    const nd_flex_disk *disk = &directory.disk;
    bool opens =
        nd_flex_disk_open(&directory.disk, medium, geometry) && nd_flex_directory_load(&directory);
    if (opens) {
        const nd_flex_chain *root = &directory.folders[ND_FLEX_ROOT].chain;
        *evidence = (struct evidence){.faults = root->ending != ND_FLEX_ENDS};
        for (size_t i = 1; i < directory.page_count; i++) {
            evidence->in_order += directory.pages[i].address == directory.pages[i - 1].address + 1;
            evidence->leading += evidence->in_order == i;
        }
        evidence->steps = evidence->directory_sectors = directory.page_count;
        evidence->has_free_list = weigh_chain(disk, nd_flex_free_list(disk), evidence);
        /* Only chains that share sectors can pass this, and there is no limit to those. */
        size_t most_steps = 2 * nd_geometry_sector_count(geometry);
        const uint8_t *stored = NULL;
        for (size_t slot = 0; evidence->steps <= most_steps &&
                              (stored = nd_flex_next_file(&directory, &slot)) != NULL;
             slot++) {
            weigh_chain(disk, nd_flex_entry_extent(stored), evidence);
        }
    }
    nd_flex_directory_free(&directory);
    return opens;
}

/* Any long walk through other data meets a few links in order, but not first, and not mostly. */
static bool is_convincing(const evidence *evidence)
{
    return evidence->agreeing_sectors >= LEAST_AGREEING_SECTORS ||
           evidence->leading >= LEAST_LINKS_IN_ORDER ||
           (evidence->in_order >= LEAST_LINKS_IN_ORDER && evidence->in_order > evidence->steps / 2);
}

static bool is_settled(const search *search)
{
    return search->has_best && search->evidence.faults == 0 &&
           search->evidence.agreeing_sectors >= LEAST_AGREEING_SECTORS;
}

static bool is_better(const evidence *left, const evidence *right)
{
    if (left->agreeing != right->agreeing) {
        return left->agreeing > right->agreeing;
    }
    return left->in_order != right->in_order ? left->in_order > right->in_order
                                             : left->faults < right->faults;
}

/* A tie goes to the reading that was tried first. */
static void try_reading(search *search, const nd_type *type)
{
    evidence evidence;
    if (!is_settled(search) && weigh(search->disk, &type->geometry, &evidence) &&
        (!search->has_best || is_better(&evidence, &search->evidence))) {
        search->has_best = true;
        search->best = *type;
        search->evidence = evidence;
    }
}

/* Some disks use more tracks than their SIR admits to. */
static void try_with_surplus(search *search, nd_type type)
{
    try_reading(search, &type);
    size_t size = nd_geometry_raw_size(&type.geometry);
    size_t track_size =
        (size_t)type.geometry.heads * type.geometry.track.sector_count * ND_FLEX_SECTOR_SIZE;
    if (search->disk->flat.size > size) {
        size_t surplus = nd_divide_up(search->disk->flat.size - size, track_size);
        type.geometry.cylinders =
            (unsigned)nd_min(type.geometry.cylinders + surplus, ND_FLEX_MOST_TRACKS);
        try_reading(search, &type);
    }
}

static void try_first_tracks(search *search, nd_type type, size_t header_size)
{
    nd_geometry *geometry = &type.geometry;
    size_t sectors = (size_t)geometry->heads * geometry->track.sector_count;
    size_t stored = (search->disk->flat.size - header_size) / ND_FLEX_SECTOR_SIZE;
    size_t later = (geometry->cylinders - 1) * sectors;
    geometry->raw.header_size = header_size;
    try_with_surplus(search, type);
    if (geometry->has_first_tracks) {
        /* Made by an emulator, whose directory goes on where a real track 0 has ended. */
        nd_flex_set_first_track(geometry, (unsigned)sectors);
        try_with_surplus(search, type);
    }
    const size_t lengths[] = {stored > later ? stored - later : 0, 10, 20, 15, 30};
    geometry->raw.pads_first_cylinder = false;
    for (size_t i = 0; i < ND_COUNT(lengths); i++) {
        if (lengths[i] >= ND_FLEX_LEAST_SECTORS && lengths[i] < sectors) {
            nd_flex_set_first_track(geometry, (unsigned)lengths[i]);
            try_with_surplus(search, type);
        }
    }
}

static bool type_from_sir(const uint8_t *sir, nd_type *type)
{
    if (sir[ND_FLEX_SIR_LAST_TRACK] == 0 || sir[ND_FLEX_SIR_SECTORS] < ND_FLEX_LEAST_SECTORS) {
        return false;
    }
    *type = nd_flex_type(sir[ND_FLEX_SIR_LAST_TRACK] + 1U, sir[ND_FLEX_SIR_SECTORS]);
    return true;
}

/* Only what the chains agree with more than with the SIR may take its place. */
static void try_other_shape(search *search, size_t tracks, size_t sectors, size_t header_size)
{
    if (is_settled(search) || tracks < 2 || tracks > ND_FLEX_MOST_TRACKS ||
        sectors < ND_FLEX_LEAST_SECTORS || sectors > ND_FLEX_MOST_SECTORS) {
        return;
    }
    struct search other = {.disk = search->disk};
    try_first_tracks(&other, nd_flex_type((unsigned)tracks, (unsigned)sectors), header_size);
    if (other.evidence.agreeing > other.evidence.faults &&
        other.evidence.agreeing >= search->evidence.agreeing &&
        other.evidence.agreeing_sectors > search->evidence.agreeing_sectors) {
        *search = other;
    }
}

/* If one of the SIR's two numbers is wrong, the other and the size of the image give it. */
static void try_shapes_by_size(search *search, const uint8_t *sir, size_t header_size)
{
    size_t stored = (search->disk->flat.size - header_size) / ND_FLEX_SECTOR_SIZE;
    size_t tracks = sir[ND_FLEX_SIR_LAST_TRACK] + 1U;
    size_t sectors = sir[ND_FLEX_SIR_SECTORS];
    if (tracks == 1 && sectors == 0) {
        return; /* with neither, the type would be a guess */
    }
    try_other_shape(search, tracks, nd_divide_up(stored, tracks), header_size);
    try_other_shape(search, tracks, stored / tracks, header_size);
    try_other_shape(search, nd_divide_up(stored, nd_max(sectors, 1)), sectors, header_size);
    for (size_t i = 0; i < ND_FLEX_STANDARD_SHAPES; i++) {
        const nd_flex_shape *shape = &nd_flex_standard_shapes[i];
        if (nd_divide_up(stored, shape->sectors) == shape->tracks) {
            try_other_shape(search, shape->tracks, shape->sectors, header_size);
        }
    }
}

static void try_raw_flex(search *search, const nd_type *wanted, size_t header_size)
{
    const nd_buffer *flat = &search->disk->flat;
    size_t sir = header_size + (size_t)(ND_FLEX_SIR_SECTOR - 1) * ND_FLEX_SECTOR_SIZE;
    nd_type type;
    if (flat->size < sir + ND_FLEX_SECTOR_SIZE) {
        return;
    }
    if (wanted != NULL || type_from_sir(flat->data + sir, &type)) {
        try_first_tracks(search, wanted != NULL ? *wanted : type, header_size);
    }
    size_t directory = header_size + (size_t)(FIRST_OF_DIRECTORY - 1) * ND_FLEX_SECTOR_SIZE;
    if (wanted == NULL && flat->size > directory + ND_FLEX_SECTOR_SIZE &&
        nd_get_be16(flat->data + directory) == FIRST_OF_DIRECTORY + 1) {
        try_shapes_by_size(search, flat->data + sir, header_size);
    }
}

static void search_raw(search *search, const nd_type *wanted)
{
    nd_type mini = nd_miniflex_type();
    bool wants_mini = wanted != NULL && strcmp(wanted->name, mini.name) == 0;
    if (!wants_mini) {
        /* The odd bytes are either a JVC header or what is left of a last sector. */
        size_t odd_bytes = search->disk->flat.size % ND_FLEX_SECTOR_SIZE;
        try_raw_flex(search, wanted, 0);
        if (odd_bytes > 0) {
            try_raw_flex(search, wanted, odd_bytes);
        }
    }
    if (wants_mini || (wanted == NULL && !is_convincing(&search->evidence))) {
        try_reading(search, &mini);
    }
}

/* Measures track 0 by the highest numbers on it, whatever the other tracks are like. */
static void measure_first_track(const nd_disk *disk, nd_geometry *geometry)
{
    nd_geometry observed = *geometry;
    unsigned before = 0;
    for (unsigned head = 0; head < geometry->heads; head++) {
        const nd_track *track = nd_disk_track(disk, 0, head);
        nd_track_format *format = &geometry->first_tracks[head];
        *format = *nd_geometry_track(&observed, 0, head);
        unsigned highest = before;
        for (size_t i = 0; track != NULL && i < track->count; i++) {
            unsigned number = track->sectors[i].number;
            highest =
                number <= before + format->sector_count + 1 && number > highest ? number : highest;
        }
        format->sector_count = highest - before;
        geometry->has_first_tracks |= format->sector_count != geometry->track.sector_count;
        before = geometry->side_1_continues ? highest : 0;
    }
}

/* `type` says how many tracks and sectors FLEX uses, and `observed` how they are recorded. */
static void try_recorded(search *search, nd_type type, const nd_geometry *observed)
{
    nd_geometry standard = type.geometry;
    nd_geometry *geometry = &type.geometry;
    unsigned sectors = standard.heads * standard.track.sector_count;
    *geometry = *observed;
    geometry->cylinders = (unsigned)nd_max(observed->cylinders, standard.cylinders);
    geometry->heads = sectors > observed->track.sector_count && sectors % 2 == 0 ? 2 : 1;
    geometry->track.sector_count = sectors / geometry->heads;
    if (geometry->track.sector_count == standard.track.sector_count) {
        geometry->track.interleave = standard.track.interleave;
        geometry->track.order = standard.track.order;
        geometry->track.back_order = standard.track.back_order;
    }
    geometry->side_byte = standard.side_byte;
    geometry->may_boot_from_0 = standard.may_boot_from_0;
    geometry->raw.pads_first_cylinder = true;
    if (geometry->heads > observed->heads) {
        geometry->side_1_continues = true;
        geometry->first_tracks[1] = geometry->first_tracks[0];
    }
    /* Track 0 may be short by design, which only a disk without faults can show, or by damage. */
    struct search by_design = {.disk = search->disk};
    nd_type measured = type;
    measure_first_track(search->disk, &measured.geometry);
    try_reading(&by_design, &measured);
    if (is_settled(&by_design)) {
        *search = by_design;
        return;
    }
    if (geometry->has_first_tracks && standard.has_first_tracks) {
        memcpy(geometry->first_tracks, standard.first_tracks, sizeof standard.first_tracks);
    }
    try_reading(search, &type);
    try_reading(search, &measured);
}

static void search_tracks(search *search, const nd_type *wanted)
{
    nd_geometry observed;
    if (!nd_disk_observe(search->disk, &observed) ||
        (wanted != NULL && wanted->geometry.track.sector_size != observed.track.sector_size)) {
        return;
    }
    if (wanted != NULL || observed.track.sector_size == ND_MINIFLEX_SECTOR_SIZE) {
        try_recorded(search, wanted != NULL ? *wanted : nd_miniflex_type(), &observed);
        return;
    }
    const nd_sector *sir = nd_disk_find(search->disk, (nd_place){.number = ND_FLEX_SIR_SECTOR});
    if (sir == NULL || sir->size != ND_FLEX_SECTOR_SIZE) {
        return;
    }
    nd_type type;
    if (type_from_sir(sir->data, &type)) {
        try_recorded(search, type, &observed);
    }
    if (!is_settled(search)) {
        type = nd_flex_type(observed.cylinders, observed.heads * observed.track.sector_count);
        try_recorded(search, type, &observed);
    }
}

/*
 * The SIR's count of tracks is wrong if the chains go on well past it, or if they end where the
 * image does and the SIR has more. One track more than it admits to is found on real disks.
 */
static void count_tracks(search *search)
{
    nd_flex_disk disk;
    nd_type *type = &search->best;
    unsigned reached = search->evidence.tracks;
    if (!nd_flex_disk_open(&disk, search->disk, &type->geometry) || disk.variant->is_mini ||
        !search->evidence.has_free_list || reached < 2) {
        return;
    }
    unsigned stated = nd_flex_read(&disk, ND_FLEX_SIR_SECTOR, NULL)[ND_FLEX_SIR_LAST_TRACK] + 1U;
    size_t room = (size_t)(reached - 1) * disk.track_sectors;
    bool is_filled = search->evidence.agreeing_sectors + search->evidence.directory_sectors >= room;
    if (reached > stated + 1 ||
        (reached < stated && is_filled &&
         nd_flex_read(&disk, nd_flex_address_of(reached, 1), NULL) == NULL)) {
        nd_flex_recount_tracks(type, reached);
    }
}

void nd_flex_probe(nd_disk *disk, const nd_hints *hints, const nd_type *wanted,
                   nd_reading_visitor *offer, void *context)
{
    (void)hints;
    search search = {.disk = disk};
    if (nd_disk_is_flat(disk)) {
        search_raw(&search, wanted);
    } else {
        search_tracks(&search, wanted);
    }
    const evidence *evidence = &search.evidence;
    if (search.has_best && (wanted != NULL || is_convincing(evidence))) {
        count_tracks(&search);
        unsigned band = evidence->agreeing > evidence->faults ? ND_SCORE_SOUND : ND_SCORE_DAMAGED;
        size_t bonus = nd_min(evidence->agreeing_sectors + evidence->in_order, MOST_BONUS);
        offer(&search.best, band + (unsigned)bonus, context);
    }
}

bool nd_flex_check_alignment(const nd_flex_disk *disk, nd_error *error)
{
    nd_flex_address last = nd_flex_address_of(disk->tracks - 1, disk->track_sectors);
    if (!disk->variant->is_mini || nd_flex_read(disk, last, NULL) != NULL) {
        return true;
    }
    /* Most sectors link to the next. If they seem to skip one, each is in the place before its own.
     */
    size_t skipping = 0;
    for (unsigned sector = 1; sector <= disk->track_sectors; sector++) {
        nd_flex_address address = nd_flex_address_of(1, sector);
        const uint8_t *data = nd_flex_read(disk, address, NULL);
        skipping += data != NULL && nd_get_be16(data) == address + 2;
    }
    return skipping < disk->track_sectors / 2 ||
           ND_FAIL(error, ND_DAMAGED,
                   "the dump has lost sector 1/1 and the like on later tracks, so that the rest "
                   "are out of place; read the disk again");
}
