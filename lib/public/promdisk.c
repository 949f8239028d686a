/* The public interface to sets of EPROMs. Each change is made on a copy, which a failure drops. */
#include "public/face.h"

#include "host/promdisk.h"
#include "ops/promdisk.h"

#include <stdlib.h>

struct nordisk_promdisk {
    nd_promdisk_job job;
    nd_promdisk saved; /* as it was opened or last saved */
    size_t file_count;
    char (*names)[ND_PROMDISK_FILE_NAME_SIZE];
    nd_report findings;
};

/* A change that is under way. */
typedef struct draft {
    nordisk_promdisk *set;
    nd_promdisk_job job;
    nd_error cause;
} draft;

static bool start(draft *draft, nordisk_promdisk *set, unsigned flags)
{
    draft->set = set;
    draft->job = set->job;
    draft->job.replaces = (flags & NORDISK_REPLACE) != 0;
    draft->job.builder.set = (nd_promdisk){0};
    nd_report_free(&set->findings);
    return nd_promdisk_copy(&set->job.builder.set, &draft->job.builder.set, &draft->cause);
}

/* Gives the set the draft's chips, and the names of their files. */
static bool adopt(draft *draft)
{
    nordisk_promdisk *set = draft->set;
    nd_promdisk_listing listing = {0};
    bool done = nd_promdisk_list(&draft->job.builder.set, &listing, NULL, &draft->cause);
    size_t count = listing.count + listing.has_flex;
    char(*names)[ND_PROMDISK_FILE_NAME_SIZE] = calloc(count + 1, sizeof *names);
    for (size_t i = 0; names != NULL && i < count; i++) {
        nd_promdisk_file_at(&listing, i, names[i]);
    }
    nd_promdisk_listing_free(&listing);
    if (!done || names == NULL) {
        free(names);
        return done && ND_FAIL_MEMORY(&draft->cause);
    }
    nd_promdisk_free(&set->job.builder.set);
    free(set->names);
    set->job = draft->job;
    set->names = names;
    set->file_count = count;
    return true;
}

static bool finish(draft *draft, bool done, nordisk_error *error)
{
    done = done && nd_promdisk_finish(&draft->job, &draft->set->findings, &draft->cause) &&
           adopt(draft);
    if (!done) {
        nd_promdisk_free(&draft->job.builder.set);
    }
    return nd_public_tell(done, &draft->cause, error);
}

nordisk_promdisk *nordisk_promdisk_open(const char *path, nordisk_error *error)
{
    nordisk_promdisk *set = calloc(1, sizeof *set);
    draft draft = {.set = set};
    if (set == NULL) {
        nd_public_tell(ND_FAIL_MEMORY(&draft.cause), &draft.cause, error);
        return NULL;
    }
    bool done = (path == NULL || nd_promdisk_load(path, &set->saved, &draft.cause)) &&
                nd_promdisk_copy(&set->saved, &draft.job.builder.set, &draft.cause) &&
                nd_promdisk_begin(&draft.job.builder, &draft.cause);
    if (!finish(&draft, done, error)) {
        nordisk_promdisk_close(set);
        return NULL;
    }
    return set;
}

nordisk_promdisk *nordisk_promdisk_new(nordisk_error *error)
{
    return nordisk_promdisk_open(NULL, error);
}

void nordisk_promdisk_close(nordisk_promdisk *set)
{
    if (set != NULL) {
        nd_promdisk_free(&set->job.builder.set);
        nd_promdisk_free(&set->saved);
        nd_report_free(&set->findings);
        free(set->names);
        free(set);
    }
}

bool nordisk_promdisk_choose_chip(nordisk_promdisk *set, unsigned socket, size_t size,
                                  nordisk_error *error)
{
    nd_error cause;
    return nd_public_tell(nd_promdisk_choose_chip(&set->job, socket, size, &cause), &cause, error);
}

static void gather(const char *path, const nd_report *report, void *findings)
{
    for (size_t i = 0; i < report->count; i++) {
        const nd_finding *finding = &report->findings[i];
        nd_report_add(findings, finding->severity, finding->kind, finding->file, "%s: %s", path,
                      finding->message);
    }
}

bool nordisk_promdisk_add(nordisk_promdisk *set, const char *path, unsigned flags,
                          nordisk_error *error)
{
    draft draft;
    nd_promdisk_intake intake = {.job = &draft.job, .tell = gather, .context = &set->findings};
    bool done = start(&draft, set, flags);
    if (done && (flags & NORDISK_AS_FLEX) != 0) {
        done = nd_promdisk_take_flex_path(&intake, path, &draft.cause);
    } else if (done) {
        done = nd_promdisk_take_path(&intake, path, &draft.cause);
    }
    return finish(&draft, done, error);
}

bool nordisk_promdisk_add_program(nordisk_promdisk *set, const char *name, const void *bytes,
                                  size_t size, unsigned flags, nordisk_error *error)
{
    draft draft;
    nd_span file = {bytes, size};
    bool done = start(&draft, set, flags);
    if (done && (flags & NORDISK_AS_FLEX) != 0) {
        done = nd_promdisk_take_flex(&draft.job, file, &set->findings, &draft.cause);
    } else if (done) {
        done = nd_promdisk_take_file(&draft.job, name, file, &set->findings, &draft.cause);
    }
    return finish(&draft, done, error);
}

bool nordisk_promdisk_add_from(nordisk_promdisk *set, const nordisk_image *image, const char *path,
                               unsigned flags, nordisk_error *error)
{
    draft draft;
    const nd_volume *volume = &image->image.volume;
    bool done = start(&draft, set, flags);
    if (done && (flags & NORDISK_AS_FLEX) != 0) {
        done = nd_promdisk_take_disk_flex(&draft.job, volume, path, &set->findings, &draft.cause);
    } else if (done) {
        done = nd_promdisk_take_disk(&draft.job, volume, path, &set->findings, &draft.cause);
    }
    return finish(&draft, done, error);
}

bool nordisk_promdisk_add_epcat(nordisk_promdisk *set, unsigned flags, nordisk_error *error)
{
    draft draft;
    bool done = start(&draft, set, flags) &&
                nd_promdisk_take_epcat(&draft.job, &set->findings, &draft.cause);
    return finish(&draft, done, error);
}

bool nordisk_promdisk_remove(nordisk_promdisk *set, const char *name, nordisk_error *error)
{
    draft draft;
    bool done = start(&draft, set, 0) && nd_promdisk_remove(&draft.job, name, &draft.cause);
    return finish(&draft, done, error);
}

const char *nordisk_promdisk_file_name(const nordisk_promdisk *set, size_t position)
{
    return position < set->file_count ? set->names[position] : NULL;
}

const void *nordisk_promdisk_chip(const nordisk_promdisk *set, unsigned socket, size_t *size)
{
    const nd_buffer *chips = set->job.builder.set.chips;
    *size = socket < ND_PROMDISK_SOCKETS ? chips[socket].size : 0;
    return *size > 0 ? chips[socket].data : NULL;
}

int nordisk_promdisk_chip_needs(const nordisk_promdisk *set, unsigned socket)
{
    static const int needs[] = {
        [ND_PROMDISK_KEEP] = NORDISK_CHIP_NOTHING,        [ND_PROMDISK_BURN_NEW] = NORDISK_CHIP_NEW,
        [ND_PROMDISK_BURN_OVER] = NORDISK_CHIP_BURN_OVER, [ND_PROMDISK_ERASE] = NORDISK_CHIP_ERASE,
        [ND_PROMDISK_TAKE_OUT] = NORDISK_CHIP_TAKE_OUT,
    };
    return socket < ND_PROMDISK_SOCKETS
               ? needs[nd_promdisk_compare(&set->saved, &set->job.builder.set, socket)]
               : NORDISK_CHIP_NOTHING;
}

bool nordisk_promdisk_finding_at(const nordisk_promdisk *set, size_t position,
                                 nordisk_finding *finding)
{
    return nd_public_finding_at(&set->findings, position, finding);
}

/* Whether a folder still holds the set that was opened, so that nobody's change would be lost. */
static bool holds_saved(const nordisk_promdisk *set, const char *folder)
{
    nd_error ignored;
    nd_promdisk held = {0};
    bool is_same = nd_promdisk_load(folder, &held, &ignored);
    for (unsigned socket = 0; is_same && socket < ND_PROMDISK_SOCKETS; socket++) {
        is_same = nd_promdisk_compare(&held, &set->saved, socket) == ND_PROMDISK_KEEP;
    }
    nd_promdisk_free(&held);
    return is_same;
}

bool nordisk_promdisk_save(nordisk_promdisk *set, const char *folder, unsigned flags,
                           nordisk_error *error)
{
    nd_error cause;
    nd_lock lock = {0};
    nd_promdisk copy = {0};
    bool done = nd_promdisk_copy(&set->job.builder.set, &copy, &cause) &&
                nd_promdisk_lock(folder, &lock, &cause);
    bool replace = done && ((flags & NORDISK_REPLACE) != 0 || holds_saved(set, folder));
    done = done && nd_promdisk_save(folder, &copy, replace, &cause);
    nd_lock_release(&lock);
    nd_promdisk_free(done ? &set->saved : &copy);
    if (done) {
        set->saved = copy;
    }
    return nd_public_tell(done, &cause, error);
}
