/* From tracks to a geometry: what most of them agree on. */
#include "disk/disk.h"

enum {
    NUMBER_COUNT = UINT8_MAX + 1,
    MOST_VARIETIES = 32,
    WIDEST_GAP = 8, /* in sector numbers: what lies beyond is a stray, such as Teledisk's 100 */
};

/* What one track looks like. */
typedef struct outline {
    nd_track_format format;
    unsigned first_number;
    unsigned rate;
} outline;

/* The track's commonest kind of sector. One with data counts for more than a bare ID. */
static const nd_sector *typical_sector(const nd_track *track)
{
    const nd_sector *best = &track->sectors[0];
    size_t most = 0;
    for (size_t i = 0;
         i < track->count && (most <= track->count || best->status == ND_SECTOR_NO_DATA); i++) {
        size_t votes = 0;
        for (size_t j = 0; j < track->count; j++) {
            const nd_sector *other = &track->sectors[j];
            if (other->size == track->sectors[i].size &&
                other->density == track->sectors[i].density) {
                votes += other->status == ND_SECTOR_NO_DATA ? 1 : 2;
            }
        }
        bool is_fuller =
            best->status == ND_SECTOR_NO_DATA && track->sectors[i].status != ND_SECTOR_NO_DATA;
        if (votes > most || (votes == most && is_fuller)) {
            best = &track->sectors[i];
            most = votes;
        }
    }
    return best;
}

static outline outline_track(const nd_track *track)
{
    if (track == NULL || track->count == 0) {
        return (outline){0};
    }
    const nd_sector *typical = typical_sector(track);
    bool present[NUMBER_COUNT] = {false};
    for (size_t i = 0; i < track->count; i++) {
        const nd_sector *sector = &track->sectors[i];
        /* A bare ID beyond the others is a formatter's leftover, or else the other tracks have it.
         */
        bool has_data = sector->status != ND_SECTOR_NO_DATA || typical->status == ND_SECTOR_NO_DATA;
        present[sector->number] |= sector->size == typical->size && has_data;
    }
    outline longest = {
        .format = {.sector_size = (unsigned)typical->size, .density = typical->density},
        .rate = track->rate == ND_RATE_5_INCH_IN_FAST_DRIVE ? ND_RATE_5_INCH : track->rate,
    };
    for (unsigned number = 0, first = 0, last = NUMBER_COUNT; number < NUMBER_COUNT; number++) {
        if (!present[number]) {
            continue;
        }
        first = last == NUMBER_COUNT || number - last > WIDEST_GAP ? number : first;
        last = number;
        if (last - first + 1 > longest.format.sector_count) {
            longest.format.sector_count = last - first + 1;
            longest.first_number = first;
        }
    }
    return longest;
}

static bool same_sectors(const outline *left, const outline *right)
{
    return left->format.sector_size == right->format.sector_size &&
           left->format.density == right->format.density;
}

static bool same_outline(const outline *left, const outline *right)
{
    return same_sectors(left, right) && left->first_number == right->first_number &&
           left->format.sector_count == right->format.sector_count;
}

/* The commonest outline of a side. Among equals the fuller wins: sectors get lost, seldom added. */
static outline outline_side(const nd_disk *disk, unsigned head, size_t *votes_for_it)
{
    outline varieties[MOST_VARIETIES] = {0};
    size_t votes[MOST_VARIETIES] = {0};
    size_t count = 0;
    size_t best = 0;
    for (unsigned cylinder = 0; cylinder < disk->cylinders; cylinder++) {
        outline seen = outline_track(nd_disk_track(disk, cylinder, head));
        size_t i = 0;
        while (i < count && !same_outline(&varieties[i], &seen)) {
            i++;
        }
        if (seen.format.sector_count == 0 || i == MOST_VARIETIES) {
            continue;
        }
        varieties[i] = seen;
        votes[i]++;
        count = nd_max(count, i + 1);
        bool is_fuller = seen.format.sector_count > varieties[best].format.sector_count;
        if (votes[i] > votes[best] || (votes[i] == votes[best] && is_fuller)) {
            best = i;
        }
    }
    *votes_for_it = votes[best];
    return varieties[best];
}

/* A 40-track disk read in an 80-track drive: the IDs count half as fast as the cylinders. */
static bool is_double_stepped(const nd_disk *disk)
{
    size_t halved = 0;
    size_t others = 0;
    for (unsigned cylinder = 2; cylinder < disk->cylinders; cylinder += 2) {
        const nd_track *track = nd_disk_track(disk, cylinder, 0);
        if (track->count > 0) {
            halved += track->sectors[0].cylinder == cylinder / 2;
            others += track->sectors[0].cylinder != cylinder / 2;
        }
    }
    return halved > others + 1;
}

/* Imaging programs read a few cylinders too many, and find nothing or noise there. */
static unsigned count_cylinders(const nd_disk *disk, const outline *usual)
{
    for (unsigned count = disk->cylinders; count > 1; count--) {
        for (unsigned head = 0; head < disk->heads; head++) {
            outline seen = outline_track(nd_disk_track(disk, count - 1, head));
            if (same_sectors(&seen, usual)) {
                return count;
            }
        }
    }
    return 1;
}

/* Cylinder 0 is special if it is recorded differently, not if it merely lacks sectors. */
static void observe_first_tracks(const nd_disk *disk, const outline *usual, nd_geometry *geometry)
{
    for (unsigned head = 0; head < geometry->heads; head++) {
        outline seen = outline_track(nd_disk_track(disk, 0, head));
        bool differs = seen.format.sector_count > 0 && !same_sectors(&seen, usual);
        geometry->first_tracks[head] = differs ? seen.format : usual->format;
        geometry->has_first_tracks |= differs;
    }
}

bool nd_disk_observe(const nd_disk *disk, nd_geometry *geometry)
{
    size_t front_votes = 0;
    size_t back_votes = 0;
    outline front = outline_side(disk, 0, &front_votes);
    outline back = outline_side(disk, 1, &back_votes);
    if (front_votes == 0 || front.format.sector_size == 0) {
        return false;
    }
    bool has_back = same_sectors(&front, &back) && 4 * back_votes >= front_votes;
    bool double_stepped = is_double_stepped(disk);
    unsigned cylinders = count_cylinders(disk, &front);
    *geometry = (nd_geometry){
        .cylinders = double_stepped ? (cylinders + 1) / 2 : cylinders,
        .heads = has_back ? 2 : 1,
        .track = front.format,
        .first_number = front.first_number,
        .side_1_continues =
            has_back && back.first_number == front.first_number + front.format.sector_count,
        .double_stepped = double_stepped,
        .rate = front.rate,
    };
    observe_first_tracks(disk, &front, geometry);
    return true;
}
