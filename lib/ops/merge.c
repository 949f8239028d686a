#include "ops/merge.h"

#include "disk/ids.h"
#include "ops/survey.h"
#include "ops/yield.h"

#include <stdlib.h>

/* Reads are of different disks if this many sectors differ, and this share of those that tell. */
enum { LEAST_DIFFERENT = 5, DIFFERENT_SHARE = 4 };

/* A disk as one read has it. */
typedef struct witness {
    const nd_disk *disk;
    unsigned step;
} witness;

typedef struct merger {
    witness witnesses[ND_MERGE_MOST + 1]; /* the last may be that of all flux together */
    size_t count;
    unsigned cylinders;
    nd_disk disk;
} merger;

static const nd_track *track_of(const witness *witness, nd_place place)
{
    static const nd_track blank = {0};
    const nd_track *track =
        nd_disk_track(witness->disk, place.cylinder * witness->step, place.head);
    return track == NULL ? &blank : track;
}

/* The sector of another track that has the same number; for a twin, the same one of the twins. */
static nd_sector *counterpart(const nd_track *track, size_t position, const nd_track *other)
{
    uint8_t number = track->sectors[position].number;
    size_t earlier = 0;
    for (size_t i = 0; i < position; i++) {
        earlier += track->sectors[i].number == number;
    }
    for (size_t i = 0; i < other->count; i++) {
        if (other->sectors[i].number == number && earlier-- == 0) {
            return &other->sectors[i];
        }
    }
    return NULL;
}

static bool same_data(const nd_sector *left, const nd_sector *right)
{
    return nd_span_equal((nd_span){left->data, left->size}, (nd_span){right->data, right->size});
}

/* Greaseweazle fills what it could not read with this, as a raw image has no other way to say so.
 */
static void unmask_filler(nd_disk *disk)
{
    static const char filler[] = "-=[BAD SECTOR]=-";
    for (size_t i = 0; i < (size_t)disk->cylinders * ND_MOST_HEADS; i++) {
        for (size_t j = 0; j < disk->tracks[i].count; j++) {
            nd_sector *sector = &disk->tracks[i].sectors[j];
            if (nd_span_starts_with((nd_span){sector->data, sector->size}, filler) &&
                memcmp(sector->data, sector->data + strlen(filler),
                       sector->size - strlen(filler)) == 0) {
                sector->status = ND_SECTOR_NO_DATA;
            }
        }
    }
}

/* A raw image that is too damaged to be recognised takes the shape of another read. */
static bool call_witness(merger *merger, nd_image *reads, size_t count, nd_error *error)
{
    nd_image *read = &reads[merger->count];
    for (size_t i = 0; nd_disk_is_flat(&read->disk) && !read->has_geometry && i < count; i++) {
        read->geometry = reads[i].geometry;
        read->has_geometry =
            reads[i].has_geometry && nd_geometry_raw_size(&read->geometry) == read->disk.flat.size;
    }
    if (nd_disk_is_flat(&read->disk) && !nd_image_shape(read, error)) {
        return false;
    }
    unmask_filler(&read->disk);
    unsigned step = read->has_geometry && read->geometry.double_stepped ? 2 : 1;
    merger->witnesses[merger->count++] = (witness){&read->disk, step};
    merger->cylinders =
        (unsigned)nd_max(merger->cylinders, nd_divide_up(read->disk.cylinders, step));
    return true;
}

typedef struct likeness {
    size_t telling; /* sectors that both have read, but for blank ones that any two disks share */
    size_t different;
    bool directory_differs;
} likeness;

static void compare_tracks(const nd_track *left, const nd_track *right, nd_place place,
                           const nd_survey *survey, likeness *likeness)
{
    for (size_t i = 0; i < left->count; i++) {
        const nd_sector *one = &left->sectors[i];
        const nd_sector *other = counterpart(left, i, right);
        if (other == NULL || one->status != ND_SECTOR_GOOD || other->status != ND_SECTOR_GOOD) {
            continue;
        }
        bool differs = !same_data(one, other);
        likeness->telling += differs || !nd_all_equal(one->data, one->size, one->data[0]);
        likeness->different += differs;
        size_t index = 0;
        place.number = one->number;
        likeness->directory_differs |= differs && survey->count > 0 &&
                                       nd_geometry_index(&survey->image->geometry, place, &index) &&
                                       survey->sectors[index].use == ND_USE_DIRECTORY;
    }
}

/* Disks that are nearly empty differ in few sectors, but then in the directory and a file. */
static bool check_same_disk(const merger *merger, nd_image *reads, size_t left, size_t right,
                            nd_error *error)
{
    nd_survey survey = {0};
    likeness likeness = {0};
    bool done = !reads[left].has_volume || nd_survey_take(&survey, &reads[left], error);
    for (unsigned i = 0; done && i < merger->cylinders * ND_MOST_HEADS; i++) {
        nd_place place = {i / ND_MOST_HEADS, i % ND_MOST_HEADS, 0};
        compare_tracks(track_of(&merger->witnesses[left], place),
                       track_of(&merger->witnesses[right], place), place, &survey, &likeness);
    }
    nd_survey_free(&survey);
    if ((likeness.directory_differs && likeness.different > 1) ||
        (likeness.different >= LEAST_DIFFERENT &&
         likeness.different * DIFFERENT_SHARE > likeness.telling)) {
        return ND_FAIL(error, ND_INVALID,
                       "%s and %s are reads of different disks, or the disk was changed between "
                       "them: %zu sectors differ",
                       reads[left].source.path, reads[right].source.path, likeness.different);
    }
    return done;
}

static bool is_surer(const nd_sector *sector, const nd_sector *other)
{
    if (sector->status != other->status) {
        return sector->status < other->status;
    }
    return sector->status == ND_SECTOR_GOOD ? sector->origin < other->origin
                                            : sector->origin == ND_ORIGIN_CONFLICT;
}

/* Gives a sector the best of its copies: the one that most reads agree on, and then the surest. */
static bool settle(merger *merger, nd_track *track, size_t position, nd_place place,
                   nd_error *error)
{
    const nd_sector *copies[ND_COUNT(merger->witnesses)];
    size_t count = 0;
    for (size_t i = 0; i < merger->count; i++) {
        copies[count] = counterpart(track, position, track_of(&merger->witnesses[i], place));
        count += copies[count] != NULL;
    }
    nd_sector *sector = &track->sectors[position];
    const nd_sector *best = sector;
    size_t most_votes = 0;
    bool is_disputed = false;
    for (size_t i = 0; i < count; i++) {
        size_t votes = 0;
        for (size_t j = 0; copies[i]->status == ND_SECTOR_GOOD && j < count; j++) {
            bool agrees = same_data(copies[i], copies[j]);
            votes += copies[j]->status == ND_SECTOR_GOOD && agrees;
            is_disputed |= copies[j]->status == ND_SECTOR_GOOD && !agrees;
        }
        is_disputed |= copies[i]->origin == ND_ORIGIN_CONFLICT;
        if (votes > most_votes || (votes == most_votes && is_surer(copies[i], best))) {
            best = copies[i];
            most_votes = votes;
        }
    }
    /* The ID stays as the first read with real IDs has it. */
    nd_sector chosen = best->size == sector->size ? *sector : *best;
    chosen.deleted = best->deleted;
    chosen.status = is_disputed ? ND_SECTOR_BAD_CRC : best->status;
    chosen.origin = is_disputed ? ND_ORIGIN_CONFLICT : best->origin;
    const uint8_t *data = best->data;
    nd_track *merged = nd_disk_track(&merger->disk, place.cylinder, place.head);
    sector = nd_disk_add_sector(&merger->disk, merged, &chosen, error);
    if (sector != NULL) {
        memcpy(sector->data, data, sector->size);
    }
    return sector != NULL;
}

/* Puts the sectors that `all` lacks where they belong: after the one that they follow. */
static bool add_lacking(nd_track *all, const nd_track *track, nd_error *error)
{
    size_t next = 0;
    for (size_t i = 0; i < track->count; i++) {
        const nd_sector *known = counterpart(track, i, all);
        if (known != NULL) {
            next = (size_t)(known - all->sectors) + 1;
            continue;
        }
        if (nd_track_add(all, &track->sectors[i], error) == NULL) {
            return false;
        }
        memmove(all->sectors + next + 1, all->sectors + next,
                (all->count - 1 - next) * sizeof *all->sectors);
        all->sectors[next++] = track->sectors[i];
    }
    all->rate = all->rate == 0 && track->count > 0 ? track->rate : all->rate;
    return true;
}

/* Raw images come last, as their IDs and their order are only what their type implies. */
static bool merge_track(merger *merger, nd_place place, nd_error *error)
{
    nd_track all = {0};
    bool done = true;
    for (int wants_raw = false; wants_raw <= true; wants_raw++) {
        for (size_t i = 0; done && i < merger->count; i++) {
            if (nd_disk_has_own_ids(merger->witnesses[i].disk) != wants_raw) {
                done = add_lacking(&all, track_of(&merger->witnesses[i], place), error);
            }
        }
    }
    if (done && all.count > 0) {
        done =
            nd_disk_start_track(&merger->disk, place.cylinder, place.head, all.rate, error) != NULL;
    }
    for (size_t i = 0; done && i < all.count; i++) {
        done = settle(merger, &all, i, place, error);
    }
    free(all.sectors);
    return done;
}

static bool merge_tracks(merger *merger, nd_error *error)
{
    nd_disk_free(&merger->disk);
    for (unsigned i = 0; i < merger->cylinders * ND_MOST_HEADS; i++) {
        if (!merge_track(merger, (nd_place){i / ND_MOST_HEADS, i % ND_MOST_HEADS, 0}, error)) {
            return false;
        }
    }
    return true;
}

/* Those with fewer good sectors than the fullest track has sectors. Returns how many. */
static size_t find_poor_tracks(const nd_disk *disk, nd_place *places)
{
    size_t tracks = nd_min(disk->cylinders, ND_CAPTURE_CYLINDERS) * ND_MOST_HEADS;
    size_t fullest = 0;
    for (size_t i = 0; i < tracks; i++) {
        fullest = nd_max(fullest, disk->tracks[i].count);
    }
    size_t count = 0;
    for (unsigned i = 0; i < tracks; i++) {
        size_t good = 0;
        for (size_t j = 0; j < disk->tracks[i].count; j++) {
            good += disk->tracks[i].sectors[j].status == ND_SECTOR_GOOD;
        }
        places[count] = (nd_place){i / ND_MOST_HEADS, i % ND_MOST_HEADS, 0};
        count += good < fullest;
    }
    return count;
}

/* Leaves `combined` empty unless two of the reads are flux. */
static bool combine_flux(const merger *merger, const nd_image *reads, nd_disk *combined,
                         nd_error *error)
{
    nd_capture *captures = calloc(merger->count, sizeof *captures);
    bool done = captures != NULL || ND_FAIL_MEMORY(error);
    size_t count = 0;
    for (const nd_image *read = reads; done && read < reads + merger->count; read++) {
        if (nd_image_is_capture(read)) {
            done = read->container->open_capture(&read->source, &captures[count], NULL, error);
            captures[count++].step =
                nd_report_find(&read->report, ND_CAPTURE_DOUBLE_STEPPED) != NULL ? 2 : 1;
        }
    }
    if (done && count > 1) {
        nd_place poor[ND_CAPTURE_CYLINDERS * ND_MOST_HEADS];
        done = nd_capture_combine(captures, count, poor, find_poor_tracks(&merger->disk, poor),
                                  &reads[0].options.reading, combined, error);
    }
    free(captures);
    return done;
}

static bool merge(merger *merger, nd_image *reads, size_t count, nd_disk *combined, nd_error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (!call_witness(merger, reads, count, error)) {
            return false;
        }
        for (size_t earlier = 0; earlier < i; earlier++) {
            if (!check_same_disk(merger, reads, earlier, i, error)) {
                return false;
            }
        }
    }
    if (!merge_tracks(merger, error) || !combine_flux(merger, reads, combined, error)) {
        return false;
    }
    merger->witnesses[merger->count++] = (witness){combined, 1};
    return merge_tracks(merger, error);
}

bool nd_image_merge(nd_image *reads, size_t count, const char *path, nd_image *merged,
                    nd_error *error)
{
    if (count == 0 || count > ND_MERGE_MOST) {
        return ND_FAIL(error, ND_INVALID, "from 1 to %d reads can be merged at once",
                       ND_MERGE_MOST);
    }
    merger merger = {0};
    nd_disk combined = {0};
    bool done = merge(&merger, reads, count, &combined, error);
    for (size_t i = 0; i < count && merger.disk.comment.size == 0; i++) {
        nd_buffer_append(&merger.disk.comment, reads[i].disk.comment.data,
                         reads[i].disk.comment.size);
    }
    done = done && nd_image_open_disk(merged, path, &merger.disk, &reads[0].options, error);
    nd_disk_free(&combined);
    nd_disk_free(&merger.disk);
    return done;
}
