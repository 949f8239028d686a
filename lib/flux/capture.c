#include "flux/capture.h"

#include "flux/field.h"

#include <stdlib.h>

enum {
    MOST_TRACKS = ND_CAPTURE_CYLINDERS * ND_MOST_HEADS,
    MOST_CHANGES_AT_ONCE = 12 << 20, /* in memory, however many cores there are */
    MOST_COMPLAINTS = 8,
    FARTHEST_STRAY = 2, /* cylinders */
    MAJORITY = 51,      /* per cent */
    NEARLY_ALL = 70,
};

/* One track's job, which has a disk to itself as it runs beside others. */
typedef struct task {
    nd_place place;
    nd_disk disk;
    unsigned bad_ids;
    size_t strays;
    bool is_cut;    /* it has more flux than is used */
    nd_error fault; /* ND_BAD_FORMAT does not stop the work */
} task;

typedef struct work {
    const nd_capture *captures;
    size_t capture_count;
    const nd_read_options *options;
    task *tasks;
    size_t count;
    size_t done;    /* tasks that have been run */
    size_t lanes;   /* jobs that share the rest, */
    size_t largest; /* and the most changes that one of those has */
} work;

static const nd_capture_track *track_of(const nd_capture *capture, nd_place place)
{
    size_t cylinder = (size_t)place.cylinder * capture->step;
    if (cylinder >= ND_CAPTURE_CYLINDERS || capture->tracks[cylinder][place.head].source == NULL) {
        return NULL;
    }
    return &capture->tracks[cylinder][place.head];
}

/* `room` holds the flux of all captures. */
static void run_task(const work *work, task *task, uint32_t *room)
{
    nd_track *track = nd_disk_start_track(&task->disk, 0, 0, 0, &task->fault);
    nd_flux fluxes[ND_CAPTURE_MOST] = {0};
    for (size_t i = 0; track != NULL && i < work->capture_count; i++) {
        const nd_capture *capture = &work->captures[i];
        const nd_capture_track *stored = track_of(capture, task->place);
        if (stored == NULL) {
            continue;
        }
        fluxes[i].times = room;
        room += stored->most_changes;
        if (!capture->load(capture, stored, &fluxes[i], &task->fault) &&
            task->fault.status != ND_BAD_FORMAT) {
            return;
        }
        task->is_cut |= fluxes[i].count == ND_FLUX_MOST_CHANGES;
    }
    if (track != NULL) {
        nd_flux_decode(fluxes, work->capture_count, work->options->mend, &task->disk, track,
                       &task->bad_ids, &task->fault);
    }
}

/* One block serves all of a lane's tracks: blocks of this size would leave the heap full of holes.
 */
static void run_lane(size_t lane, void *context)
{
    const work *work = context;
    uint32_t *room = malloc(work->largest * sizeof *room);
    if (room == NULL) {
        (void)ND_FAIL_MEMORY(&work->tasks[work->done + lane].fault);
        return;
    }
    for (size_t i = work->done + lane; i < work->count; i += work->lanes) {
        run_task(work, &work->tasks[i], room);
    }
    free(room);
}

/* Runs the tasks that are new. Big tracks share fewer jobs, so that fewer are in memory at once. */
static bool run_tasks(work *work, const char *what, nd_error *error)
{
    work->largest = 1;
    for (size_t i = work->done; i < work->count; i++) {
        size_t changes = 0;
        for (size_t j = 0; j < work->capture_count; j++) {
            const nd_capture_track *track = track_of(&work->captures[j], work->tasks[i].place);
            changes += track == NULL ? 0 : track->most_changes;
        }
        work->largest = nd_max(work->largest, changes);
    }
    work->lanes = nd_min(work->count - work->done, nd_max(MOST_CHANGES_AT_ONCE / work->largest, 1));
    nd_workers_run(work->options->workers, what, work->lanes, run_lane, work);
    for (; work->done < work->count; work->done++) {
        const task *task = &work->tasks[work->done];
        if (task->fault.status != ND_OK && task->fault.status != ND_BAD_FORMAT) {
            *error = task->fault;
            return ND_FAIL_IN(error, "track %u side %u", task->place.cylinder, task->place.head);
        }
    }
    return true;
}

static bool run_every_other(work *work, unsigned first, const char *what, nd_error *error)
{
    for (nd_place place = {first, 0, 0}; place.cylinder < ND_CAPTURE_CYLINDERS;
         place.cylinder += 2) {
        for (place.head = 0; place.head < ND_MOST_HEADS; place.head++) {
            if (track_of(work->captures, place) != NULL) {
                work->tasks[work->count++].place = place;
            }
        }
    }
    return run_tasks(work, what, error);
}

/* The percentage of IDs past cylinder 0 that give the capture's cylinder times a fraction. */
static size_t ids_that_give(const work *work, unsigned numerator, unsigned denominator)
{
    size_t agreeing = 0;
    size_t all = 0;
    for (const task *task = work->tasks; task < work->tasks + work->count; task++) {
        const nd_track *track = nd_disk_track(&task->disk, 0, 0);
        for (size_t i = 0; task->place.cylinder > 0 && i < track->count; i++, all++) {
            agreeing +=
                track->sectors[i].cylinder * denominator == task->place.cylinder * numerator;
        }
    }
    return 100 * agreeing / nd_max(all, 1);
}

/* A head that is off its track reads a neighbour's sectors, whose CRCs are as good as any. */
static void drop_strays(work *work, unsigned step)
{
    for (task *task = work->tasks; task < work->tasks + work->count; task++) {
        nd_track *track = nd_disk_track(&task->disk, 0, 0);
        size_t kept = 0;
        for (size_t i = 0; i < track->count; i++) {
            int distance = abs(track->sectors[i].cylinder - (int)(task->place.cylinder / step));
            track->sectors[kept] = track->sectors[i];
            kept += distance == 0 || distance > FARTHEST_STRAY;
        }
        task->strays = track->count - kept;
        track->count = kept;
    }
}

/* Tracks without sectors are left out, so the disk ends where its formatting does. */
static bool collect(const work *work, unsigned step, nd_disk *disk, nd_error *error)
{
    unsigned rate = 0;
    for (const task *task = work->tasks; task < work->tasks + work->count; task++) {
        const nd_track *found = nd_disk_track(&task->disk, 0, 0);
        if (found->count > 0 && !nd_disk_copy_track(disk, task->place.cylinder / step,
                                                    task->place.head, found, error)) {
            return false;
        }
        rate = found->count > 0 ? found->rate : rate;
    }
    for (size_t i = 0; i < (size_t)disk->cylinders * ND_MOST_HEADS; i++) {
        disk->tracks[i].rate = disk->tracks[i].count > 0 ? disk->tracks[i].rate : rate;
    }
    return true;
}

static void report_tasks(const work *work, unsigned step, nd_report *report)
{
    size_t garbled = 0;
    size_t mended = 0;
    bool is_cut = false;
    for (const task *task = work->tasks; task < work->tasks + work->count; task++) {
        unsigned cylinder = task->place.cylinder / step;
        if (task->fault.status != ND_OK && ++garbled <= MOST_COMPLAINTS) {
            nd_report_add(report, ND_DAMAGE, "garbled", NULL, "track %u side %u: %s", cylinder,
                          task->place.head, task->fault.message);
        }
        nd_field_report_bad_ids(report, cylinder, task->place.head, task->bad_ids);
        if (task->strays > 0) {
            nd_report_add(report, ND_ODDITY, "off-track", NULL,
                          "track %u side %u: the head read %zu sectors of another track; left out",
                          cylinder, task->place.head, task->strays);
        }
        is_cut |= task->is_cut;
        const nd_track *track = nd_disk_track(&task->disk, 0, 0);
        for (size_t i = 0; track != NULL && i < track->count; i++) {
            mended += track->sectors[i].origin == ND_ORIGIN_MENDED;
        }
    }
    if (garbled > MOST_COMPLAINTS) {
        nd_report_add(report, ND_DAMAGE, "garbled", NULL, "%zu more tracks are garbled",
                      garbled - MOST_COMPLAINTS);
    }
    if (is_cut) {
        nd_report_add(report, ND_NOTE, "long-capture", NULL,
                      "only the first %d flux changes of a track are used", ND_FLUX_MOST_CHANGES);
    }
    if (mended > 0) {
        nd_report_add(
            report, ND_ODDITY, "mended", NULL,
            "%zu sector%s mended by trying doubtful bits, which is less sure than reading", mended,
            mended == 1 ? " was" : "s were");
    }
    if (step > 1) {
        nd_report_add(report, ND_NOTE, ND_CAPTURE_DOUBLE_STEPPED, NULL,
                      "a 48 tpi disk in a 96 tpi drive; every other cylinder is used");
    }
}

static void free_tasks(work *work)
{
    for (size_t i = 0; i < work->count; i++) {
        nd_disk_free(&work->tasks[i].disk);
    }
    free(work->tasks);
}

/* What lies between the tracks of a double-stepped disk may be older data, and is not looked at. */
bool nd_capture_read(nd_capture *capture, const nd_read_options *options, nd_disk *disk,
                     nd_report *report, nd_error *error)
{
    work work = {.captures = capture, .capture_count = 1, .options = options};
    work.tasks = calloc(MOST_TRACKS, sizeof *work.tasks);
    if (work.tasks == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    capture->step = 1;
    bool done = run_every_other(&work, 0, "decoding even tracks", error);
    if (done && ids_that_give(&work, 1, 2) >= MAJORITY) {
        capture->step = 2;
    } else if (done) {
        done = run_every_other(&work, 1, "decoding odd tracks", error);
    }
    if (done && ids_that_give(&work, 1, capture->step) >= NEARLY_ALL) {
        drop_strays(&work, capture->step);
    } else if (done && ids_that_give(&work, 2, 1) >= MAJORITY) {
        nd_report_add(
            report, ND_DAMAGE, "half-captured", NULL,
            "only every other track is there; capture it in a 96 tpi drive, with single steps");
    }
    done = done && collect(&work, capture->step, disk, error);
    report_tasks(&work, capture->step, report);
    free_tasks(&work);
    if (!done || disk->cylinders > 0) {
        return done;
    }
    return nd_report_check(report, error)
               ? ND_FAIL(
                     error, ND_BAD_FORMAT,
                     "the capture has no FM or MFM sectors; the disk is blank, or is recorded in "
                     "another way")
               : ND_FAIL(error, ND_BAD_FORMAT, "no sector could be read: %s", error->message);
}

bool nd_capture_combine(const nd_capture *captures, size_t count, const nd_place *tracks,
                        size_t track_count, const nd_read_options *options, nd_disk *disk,
                        nd_error *error)
{
    work work = {.captures = captures, .capture_count = count, .options = options};
    work.tasks = calloc(track_count + 1, sizeof *work.tasks);
    if (work.tasks == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    for (; work.count < track_count; work.count++) {
        work.tasks[work.count].place = tracks[work.count];
    }
    bool done = run_tasks(&work, "combining tracks", error);
    if (done) {
        drop_strays(&work, 1);
        done = collect(&work, 1, disk, error);
    }
    free_tasks(&work);
    return done;
}
