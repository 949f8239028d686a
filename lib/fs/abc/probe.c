/*
 * Recognising an ABC disk. It has no signature, so each medium is tried in each way that images
 * store it, and scored by how well the maps, the directory and the files' prefixes agree.
 */
#include "disk/ids.h"
#include "fs/abc/file.h"
#include "fs/abc/operations.h"
#include "fs/abc/types.h"

enum {
    MAP_POINTS = 100, /* for each of the two */
    SIZE_POINTS = 60,
    DIRECTORY_SECTOR_POINTS = 10,
    PREFIX_POINTS = 6,
    MOST_FILES_SAMPLED = 32, /* for up to three prefixes each */
    MOST_EXTRA_CYLINDERS = 4,
    SMALLEST_CYLINDER_COUNT = 2,
    OLD_DIRECTORY_END = ND_ABC_TOP + ND_ABC_OLD_DIRECTORY_SECTORS,
};

/* How an 8-inch disk is usually formatted where the DOS never looks. */
static const nd_track_format ibm_first_track = {
    .sector_count = 26,
    .sector_size = 128,
    .density = ND_FM,
};

typedef struct search {
    nd_disk *disk;
    const nd_type *wanted;
    nd_geometry observed; /* of a disk with tracks */
    const nd_abc_medium *medium;
    bool found;
    unsigned score;
    nd_volume best;
    const nd_abc_medium *best_medium;
} search;

typedef struct evidence {
    unsigned maps;
    unsigned directory_sectors;
    unsigned files;
    unsigned headers;
    unsigned records;
} evidence;

static bool looks_like_directory(const nd_volume *volume, unsigned sector)
{
    uint8_t bytes[ND_ABC_SECTOR_SIZE];
    bool fits = nd_abc_get(volume, sector, bytes) == ND_SECTOR_GOOD &&
                bytes[ND_ABC_SECTOR_SIZE - 1] == 0xFF;
    for (unsigned position = 0; fits && position < ND_ABC_ENTRIES_PER_SECTOR; position++) {
        nd_abc_slot slot;
        fits = !nd_abc_parse_slot(bytes, sector, nd_abc_id(0, position), &slot) ||
               nd_abc_has_readable_name(&slot);
    }
    return fits;
}

/* How many of the eight sectors from `first` on do. */
static unsigned count_directory_sectors(const nd_volume *volume, unsigned first)
{
    unsigned count = 0;
    for (unsigned i = 0; i < ND_ABC_OLD_DIRECTORY_SECTORS; i++) {
        count += looks_like_directory(volume, first + i);
    }
    return count;
}

static bool has_own_header(const nd_volume *volume, const nd_abc_slot *slot, nd_abc_chain *chain)
{
    return nd_abc_read_header(volume, slot->cluster, chain) == ND_ABC_HEADER_GOOD &&
           chain->id == slot->id;
}

static void sample_files(const nd_volume *volume, evidence *evidence)
{
    nd_abc_directory top;
    nd_abc_read_directory(volume, ND_ABC_TOP, &top);
    for (size_t i = 0; i < top.count && evidence->files < MOST_FILES_SAMPLED; i++) {
        nd_abc_chain chain;
        if (!nd_abc_has_readable_name(&top.slots[i])) {
            continue;
        }
        evidence->files++;
        if (has_own_header(volume, &top.slots[i], &chain)) {
            unsigned last_cluster = (chain.count - 1) * nd_abc_cluster_size(volume);
            evidence->headers++;
            evidence->records += nd_abc_chain_fits(volume, &chain, 1);
            evidence->records += nd_abc_chain_fits(volume, &chain, last_cluster);
        }
    }
}

static unsigned count_maps(const nd_volume *volume)
{
    nd_abc_map lock_out;
    nd_abc_map bitmap = nd_abc_bitmap(volume);
    bool has_lock_out = nd_abc_lock_out(volume, &lock_out);
    /* A full disk's bitmap is all ones, but so is an empty directory sector or an erased EPROM. */
    bool has_bitmap =
        nd_abc_map_fits(volume, &bitmap) &&
        nd_abc_status(volume, nd_abc_layout_of(volume)->bitmap_sector) == ND_SECTOR_GOOD &&
        bitmap.bytes[ND_ABC_COUNTS] <= ND_ABC_ENTRIES_PER_SECTOR;
    return (unsigned)has_lock_out + has_bitmap;
}

static bool has_its_size(const search *search, const nd_geometry *geometry)
{
    if (nd_disk_is_flat(search->disk)) {
        return search->disk->flat.size == nd_geometry_raw_size(geometry);
    }
    return search->observed.heads == geometry->heads &&
           search->observed.cylinders >= geometry->cylinders &&
           search->observed.cylinders <= geometry->cylinders + MOST_EXTRA_CYLINDERS;
}

/* Less than ND_SCORE_POSSIBLE for a reading that is taken only if it is asked for. */
static unsigned score_reading(const search *search, const nd_volume *volume)
{
    evidence evidence = {
        .maps = count_maps(volume),
        .directory_sectors = count_directory_sectors(volume, ND_ABC_TOP),
    };
    if (evidence.maps > 0 || evidence.directory_sectors > 0) {
        sample_files(volume, &evidence);
    }
    bool is_sized = !search->medium->has_any_size && has_its_size(search, &volume->view.geometry);
    unsigned points = evidence.maps * MAP_POINTS + (is_sized ? SIZE_POINTS : 0) +
                      evidence.directory_sectors * DIRECTORY_SECTOR_POINTS +
                      (evidence.headers + evidence.records) * PREFIX_POINTS;
    if (evidence.maps == 2 && 2 * evidence.directory_sectors >= ND_ABC_OLD_DIRECTORY_SECTORS &&
        2 * evidence.headers >= evidence.files) {
        return ND_SCORE_SOUND + points;
    }
    bool is_believable = evidence.headers > 0 ||
                         (evidence.maps == 2 && (is_sized || evidence.directory_sectors > 0)) ||
                         (evidence.maps == 1 && is_sized &&
                          evidence.directory_sectors == ND_ABC_OLD_DIRECTORY_SECTORS);
    return (is_believable ? ND_SCORE_DAMAGED : 0) + points;
}

/* A hard disk is as large as its lock-out map says, and some floppies have a few tracks more. */
static void fit_cylinders(const search *search, nd_volume *volume)
{
    nd_geometry *geometry = &volume->view.geometry;
    bool is_flat = nd_disk_is_flat(search->disk);
    unsigned per_cylinder =
        geometry->heads * geometry->track.sector_count / nd_abc_part_count(volume);
    size_t held = is_flat ? search->disk->flat.size / ND_ABC_SECTOR_SIZE / per_cylinder
                          : search->observed.cylinders;
    nd_abc_map lock_out;
    nd_abc_get(volume, nd_abc_layout_of(volume)->bitmap_sector + 1, lock_out.bytes);
    unsigned size = nd_abc_cluster_size(volume);
    unsigned claimed = (unsigned)nd_divide_up(nd_abc_map_end(&lock_out) * size, per_cylinder);
    if (search->medium->has_any_size) {
        unsigned shift = lock_out.bytes[ND_ABC_CLUSTER_SHIFT_AT];
        bool says_so = shift <= ND_ABC_CLUSTER_SHIFT && 1U << shift == size;
        size_t count = says_so && (claimed > held || 2 * claimed <= held) ? claimed : held;
        geometry->cylinders =
            (unsigned)nd_min(nd_max(count, SMALLEST_CYLINDER_COUNT), ND_ABC_MOST_CLUSTERS);
    } else if (claimed > geometry->cylinders && claimed <= held &&
               claimed <= geometry->cylinders + MOST_EXTRA_CYLINDERS) {
        geometry->cylinders = claimed;
    }
}

/* Turns most other systems' disks away at the cost of a few sectors. */
static bool is_worth_scoring(const nd_volume *volume)
{
    unsigned bitmap = nd_abc_layout_of(volume)->bitmap_sector;
    for (unsigned sector = bitmap; sector <= bitmap + 1; sector++) {
        nd_abc_map map;
        nd_abc_get(volume, sector, map.bytes);
        if (nd_abc_is_taken(&map, 0) && nd_abc_is_taken(&map, ND_ABC_MOST_CLUSTERS - 1) &&
            !nd_all_equal(map.bytes, sizeof map.bytes, map.bytes[0])) {
            return true;
        }
    }
    return looks_like_directory(volume, ND_ABC_TOP) || looks_like_directory(volume, ND_ABC_TOP + 1);
}

static void try_format(search *search, const nd_abc_format *format, const nd_geometry *geometry)
{
    nd_volume volume = {.type = nd_abc_type(format, geometry), .view = {search->disk, *geometry}};
    if (search->wanted == NULL && !is_worth_scoring(&volume)) {
        return;
    }
    fit_cylinders(search, &volume);
    volume.type.geometry = volume.view.geometry;
    unsigned score = score_reading(search, &volume);
    if (!search->found || score > search->score) {
        search->found = true;
        search->score = score;
        search->best = volume;
        search->best_medium = search->medium;
    }
}

static bool keep_maps_alike(const nd_abc_medium *medium)
{
    return medium->old.layout != NULL &&
           medium->old.layout->bitmap_sector == medium->ufd.layout->bitmap_sector;
}

/* Where both DOSes keep their maps in the same place, the older layout stands for either. */
static void try_geometry(search *search, const nd_geometry *geometry)
{
    const nd_abc_medium *medium = search->medium;
    if (!keep_maps_alike(medium)) {
        try_format(search, &medium->ufd, geometry);
    }
    if (medium->old.layout != NULL) {
        try_format(search, &medium->old, geometry);
    }
}

static void try_raw_orders(search *search, nd_geometry geometry)
{
    try_geometry(search, &geometry);
    if (geometry.heads == 2) {
        nd_geometry by_sides = geometry;
        by_sides.raw.order = ND_ORDER_SIDES;
        try_geometry(search, &by_sides);
    }
    if (geometry.logical_order != NULL || search->medium->other_order != NULL) {
        geometry.logical_order =
            geometry.logical_order != NULL ? geometry.logical_order : search->medium->other_order;
        geometry.raw.order = ND_ORDER_PHYSICAL;
        try_geometry(search, &geometry);
    }
}

static void try_flat(search *search)
{
    nd_geometry geometry = search->medium->geometry;
    try_raw_orders(search, geometry);
    if (search->medium->ufd.layout->skips_first_track) {
        geometry.first_tracks[0] = ibm_first_track;
        try_raw_orders(search, geometry);
        geometry.has_first_tracks = false;
        try_raw_orders(search, geometry);
    }
}

static void try_tracks(search *search)
{
    const nd_geometry *observed = &search->observed;
    nd_geometry geometry = search->medium->geometry;
    if (observed->track.sector_size != geometry.track.sector_size ||
        observed->track.density != geometry.track.density ||
        observed->track.sector_count > geometry.track.sector_count + 2) {
        return;
    }
    geometry.double_stepped = observed->double_stepped;
    geometry.side_1_continues = observed->side_1_continues;
    if (search->medium->ufd.layout->skips_first_track && search->disk->tracks[0].count > 0 &&
        (observed->has_first_tracks || !nd_disk_first_track_is_blank(search->disk))) {
        geometry.first_tracks[0] = *nd_geometry_track(observed, 0, 0);
    }
    if (observed->heads < geometry.heads && observed->cylinders >= 2 * geometry.cylinders) {
        geometry.heads = 1; /* the same sectors on one side with twice the tracks */
        geometry.cylinders *= 2;
        geometry.has_first_tracks = false;
    }
    try_geometry(search, &geometry);
    /* A dump in logical order that another tool gave tracks has the logical numbers as its IDs. */
    if (geometry.logical_order != search->medium->other_order) {
        geometry.missed_order = geometry.logical_order;
        geometry.logical_order = search->medium->other_order;
        geometry.raw.order = geometry.logical_order != NULL ? ND_ORDER_LOGICAL : ND_ORDER_PHYSICAL;
        try_geometry(search, &geometry);
    }
}

/* Whether sectors 24 to 31 hold a file, or a copy of the directory before them. */
static bool shows_old_layout(const nd_volume *volume)
{
    nd_abc_directory top;
    nd_abc_read_directory(volume, ND_ABC_TOP, &top);
    for (size_t i = 0; i < top.count; i++) {
        const nd_abc_slot *slot = &top.slots[i];
        nd_abc_slot copy;
        nd_abc_chain chain;
        bool lies_there =
            slot->cluster * nd_abc_cluster_size(volume) < ND_ABC_TOP + ND_ABC_DIRECTORY_SECTORS;
        bool is_copied = i == 0 && nd_abc_get_slot(volume, OLD_DIRECTORY_END, slot->id, &copy) &&
                         copy.cluster == slot->cluster && nd_abc_cluster_size(volume) > 1;
        if ((lies_there || is_copied) && has_own_header(volume, slot, &chain)) {
            return true;
        }
    }
    return false;
}

/* Tells the DOSes apart on a volume that is read as the older, by three signs that vote. */
static bool is_ufd(const search *search, const nd_volume *volume)
{
    if (shows_old_layout(volume)) {
        return false;
    }
    unsigned backup = nd_abc_layout_of(volume)->backup_sector;
    unsigned half = ND_ABC_OLD_DIRECTORY_SECTORS / 2;
    nd_abc_map lock_out;
    int votes = count_directory_sectors(volume, OLD_DIRECTORY_END) > half ? 1 : -1;
    votes += backup != 0 && count_directory_sectors(volume, backup) > half ? -1 : 1;
    if (nd_abc_lock_out(volume, &lock_out)) {
        votes += nd_abc_is_taken(&lock_out, nd_abc_first_cluster(volume)) ? 1 : -1;
    }
    if (search->wanted != NULL && votes > -2 && votes < 2) {
        return ((const nd_abc_layout *)search->wanted->definition)->is_ufd;
    }
    return votes >= 0;
}

static bool is_wanted(const nd_type *wanted, const nd_abc_medium *medium)
{
    return wanted == NULL || strcmp(wanted->name, medium->ufd.name) == 0 ||
           (medium->old.layout != NULL && strcmp(wanted->name, medium->old.name) == 0);
}

void nd_abc_probe(nd_disk *disk, const nd_hints *hints, const nd_type *wanted,
                  nd_reading_visitor *offer, void *context)
{
    (void)hints;
    search search = {.disk = disk, .wanted = wanted};
    bool is_flat = nd_disk_is_flat(disk);
    if (is_flat ? disk->flat.size < (size_t)(ND_ABC_TOP + 1) * ND_ABC_SECTOR_SIZE
                : !nd_disk_observe(disk, &search.observed)) {
        return;
    }
    for (size_t i = 0; nd_abc_medium_at(i) != NULL; i++) {
        search.medium = nd_abc_medium_at(i);
        if (is_wanted(wanted, search.medium)) {
            (is_flat ? try_flat : try_tracks)(&search);
        }
    }
    if (!search.found || (wanted == NULL && search.score < ND_SCORE_POSSIBLE)) {
        return;
    }
    nd_type type = search.best.type;
    if (keep_maps_alike(search.best_medium) && is_ufd(&search, &search.best)) {
        type = nd_abc_type(&search.best_medium->ufd, &search.best.type.geometry);
    }
    offer(&type, search.score, context);
}
