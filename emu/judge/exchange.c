/* Files that go onto a trial's disks before the run, and come off them after it. */
#include "base/text.h"
#include "base/way_out.h"
#include "judge/trial.h"
#include "ops/files.h"
#include "program/hex.h"

#include <stdio.h>

bool trial_mount(trial *trial, unsigned unit, nd_volume *volume, nd_error *error)
{
    const nd_image *image = &trial->set.images[unit];
    nd_disk *disk = &trial->disks[unit];
    nd_type type = image->volume.type;
    bool has_type = (image->has_volume && !disk->changed) ||
                    nd_type_detect(disk, &trial->plan->hints, &type, error);
    if (!has_type || !nd_volume_mount(volume, disk, &type, error)) {
        return ND_FAIL_IN(error, "%s", image->source.path);
    }
    volume->today = trial->plan->now;
    return true;
}

/* Putting */

static bool put_file(nd_store *store, const trial_file *file, nd_entry *entry, nd_error *error)
{
    bool is_program = !file->is_text && nd_hex_detect(file->bytes);
    store->flags =
        ND_FILE_FORCE | (file->is_text ? ND_FILE_TEXT : 0U) | (is_program ? ND_FILE_PROGRAM : 0U);
    char name[ND_SHOWN_PATH_SIZE];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(file->name, is_program ? "." : ""),
             file->name);
    nd_buffer stored = {0};
    *entry = (nd_entry){.date = store->volume->today};
    bool done = nd_store_name(store, "", name, entry, error) &&
                nd_store_encode(store, file->bytes, &stored, NULL, error) &&
                nd_store_file(store, entry, nd_buffer_span(&stored), error);
    nd_buffer_free(&stored);
    error->way_out = done ? error->way_out : ND_WAY_NONE;
    return done || ND_FAIL_IN(error, "%s", file->name);
}

/* Whether the first thing that is typed is the name of this file, which is a program. */
static bool is_run_first(const trial_plan *plan, const nd_volume *volume, const nd_entry *entry)
{
    size_t i = 0;
    while (i < plan->step_count && plan->steps[i].action != TRIAL_RUN &&
           plan->steps[i].action != TRIAL_KEYS) {
        i++;
    }
    if (i == plan->step_count || plan->steps[i].action != TRIAL_RUN) {
        return false;
    }
    char shown[ND_SHOWN_PATH_SIZE];
    nd_entry_show(entry, volume->charset, shown);
    char *dot = strrchr(shown, '.');
    if (dot == NULL || strcmp(dot + 1, volume->type.filesystem->program_extension) != 0) {
        return false;
    }
    *dot = '\0';
    nd_span line = nd_span_of_text(plan->steps[i].text);
    nd_span word;
    return nd_text_next_word(&line, " ,", &word) && nd_text_is(word, shown);
}

/*
 * A program is run from the system's prompt. An ABC starts in BASIC, and a CP/M disk may start a
 * menu. FLEX's start-up file only sets FLEX up.
 */
static void make_way(trial *trial, nd_volume *volume)
{
    const nd_filesystem *filesystem = volume->type.filesystem;
    nd_error ignored;
    if (strcmp(filesystem->name, "abc") == 0) {
        trial->first_line = "BYE";
    } else if (filesystem->has_users &&
               (!filesystem->get_autostart(volume, &trial->autostart, NULL, &ignored) ||
                trial->autostart.size == 0 ||
                !filesystem->set_autostart(volume, "", false, &ignored))) {
        trial->autostart.size = 0;
    }
}

bool trial_put_files(trial *trial, nd_error *error)
{
    const trial_plan *plan = trial->plan;
    if (plan->file_count == 0) {
        return true;
    }
    if (trial->set.count == 0) {
        return ND_FAIL(error, ND_INVALID, "%s: there is no disk to put it on", plan->files[0].name);
    }
    nd_volume volume = {0};
    nd_store store = {.volume = &volume};
    bool runs_first = false;
    bool done = trial_mount(trial, 0, &volume, error);
    for (size_t i = 0; done && i < plan->file_count; i++) {
        nd_entry entry;
        done = put_file(&store, &plan->files[i], &entry, error);
        runs_first |= done && is_run_first(plan, &volume, &entry);
    }
    if (done && !nd_store_finish(&store, error)) {
        done = ND_FAIL_IN(error, "%s", trial->set.images[0].source.path);
    }
    if (done && runs_first) {
        make_way(trial, &volume);
    }
    nd_store_free(&store);
    nd_volume_unmount(&volume);
    return done;
}

bool trial_restore_autostart(trial *trial, nd_error *error)
{
    if (trial->autostart.size == 0 || !trial_is_at_rest(trial)) {
        return true;
    }
    nd_volume volume = {0};
    bool done = trial_mount(trial, 0, &volume, error) &&
                volume.type.filesystem->set_autostart(&volume, nd_buffer_text(&trial->autostart),
                                                      true, error);
    nd_volume_unmount(&volume);
    return done;
}

/* Collecting */

typedef struct collection {
    trial_file_taker *take;
    void *context;
    nd_volume before;
    bool has_before; /* a disk may have been blank */
    nd_volume after;
} collection;

static bool was_there(const collection *self, const nd_entry *entry, nd_span bytes)
{
    nd_error ignored;
    nd_entry twin;
    nd_buffer old = {0};
    if (!self->has_before || !nd_volume_find_twin(&self->before, entry, &twin, &ignored)) {
        return false;
    }
    self->before.type.filesystem->read(&self->before, &twin, &old, &ignored);
    bool is_same = nd_span_equal(nd_buffer_span(&old), bytes);
    nd_buffer_free(&old);
    return is_same;
}

static bool collect_file(const collection *self, const nd_entry *entry, nd_error *error)
{
    nd_error damage;
    nd_buffer bytes = {0};
    bool is_whole = self->after.type.filesystem->read(&self->after, entry, &bytes, &damage);
    bool done = was_there(self, entry, nd_buffer_span(&bytes)) ||
                self->take(&self->after, entry, nd_buffer_span(&bytes), is_whole ? NULL : &damage,
                           self->context, error);
    nd_buffer_free(&bytes);
    return done;
}

static bool collect_drive(collection *self, trial *trial, struct trial *fresh, unsigned unit,
                          nd_error *error)
{
    nd_error ignored;
    nd_entry_list list = {0};
    self->before = self->after = (nd_volume){0};
    self->has_before = trial_mount(fresh, unit, &self->before, &ignored);
    bool done = trial_mount(trial, unit, &self->after, error) &&
                self->after.type.filesystem->list(&self->after, &list, NULL, error);
    for (size_t i = 0; done && i < list.count; i++) {
        const nd_entry *entry = &list.entries[i];
        nd_entry first; /* of its name, which is the one that the guest would use */
        bool is_hidden = nd_volume_find_twin(&self->after, entry, &first, &ignored) &&
                         first.handle != entry->handle;
        done = entry->is_folder || entry->is_housekeeping || is_hidden ||
               collect_file(self, entry, error);
    }
    nd_entry_list_free(&list);
    nd_volume_unmount(&self->before);
    nd_volume_unmount(&self->after);
    return done;
}

/* A trial that is started anew has the disks as the guest got them. */
bool trial_collect(trial *trial, trial_file_taker *take, void *context, nd_error *error)
{
    collection self = {.take = take, .context = context};
    struct trial *fresh = trial_start(trial->plan, trial->set, trial->machine->type, error);
    bool done = fresh != NULL;
    for (unsigned unit = 0; done && unit < trial->set.count; unit++) {
        done = !trial->disks[unit].changed || collect_drive(&self, trial, fresh, unit, error);
    }
    trial_free(fresh);
    return done;
}
