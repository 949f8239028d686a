/* The public interface to booting. */
#include "public/face.h"

#include "base/text.h"
#include "host/clock.h"
#include "judge/trial.h"

#include <stdlib.h>

enum { MOST_SECONDS = 1000000000 };

struct nordisk_boot {
    trial_plan plan; /* points into what follows */
    rom_shelf roms;
    nd_promdisk promdisk;
    trial_step *steps;
    size_t step_room;
    nordisk_image *images[MACHINE_MOST_DRIVES];
    size_t image_count;
    nd_image views[MACHINE_MOST_DRIVES]; /* shallow copies, as a trial takes them in a row */
    trial *trial;                        /* the last, whose strings are out */
};

nordisk_boot *nordisk_boot_new(const char *machine, nordisk_error *error)
{
    nd_error cause;
    const machine_type *type = machine == NULL ? NULL : machine_type_find(machine, &cause);
    if (machine != NULL && type == NULL) {
        nd_public_tell(false, &cause, error);
        return NULL;
    }
    nordisk_boot *boot = calloc(1, sizeof *boot);
    if (boot == NULL) {
        nd_public_tell(ND_FAIL_MEMORY(&cause), &cause, error);
        return NULL;
    }
    boot->plan = (trial_plan){.machine = type, .roms = &boot->roms};
    return boot;
}

void nordisk_boot_close(nordisk_boot *boot)
{
    if (boot == NULL) {
        return;
    }
    trial_free(boot->trial);
    for (size_t i = 0; i < boot->plan.step_count; i++) {
        free((char *)boot->steps[i].text);
    }
    free(boot->steps);
    rom_shelf_free(&boot->roms);
    nd_promdisk_free(&boot->promdisk);
    free(boot);
}

bool nordisk_boot_add_disk(nordisk_boot *boot, nordisk_image *image, nordisk_error *error)
{
    nd_error cause;
    if (boot->image_count == MACHINE_MOST_DRIVES) {
        nd_error_set(&cause, ND_INVALID, "there are only %d drives", MACHINE_MOST_DRIVES);
        return nd_public_tell(false, &cause, error);
    }
    boot->images[boot->image_count++] = image;
    return true;
}

bool nordisk_boot_add_promdisk(nordisk_boot *boot, const nordisk_promdisk *set,
                               nordisk_error *error)
{
    nd_error cause;
    bool done = true;
    nd_promdisk_free(&boot->promdisk);
    for (unsigned socket = 0; done && socket < MACHINE_SOCKETS; socket++) {
        size_t size = 0;
        const void *chip = nordisk_promdisk_chip(set, socket, &size);
        if (chip != NULL) {
            nd_buffer_append(&boot->promdisk.chips[socket], chip, size);
        }
        done = nd_buffer_check(&boot->promdisk.chips[socket], &cause);
    }
    boot->plan.promdisk = done ? &boot->promdisk : NULL;
    return nd_public_tell(done, &cause, error);
}

bool nordisk_boot_add_rom(nordisk_boot *boot, const void *bytes, size_t size, nordisk_error *error)
{
    nd_error cause;
    nd_span file = {bytes, size};
    bool is_known = false;
    bool done = rom_shelf_add(&boot->roms, file, true, &is_known, &cause) &&
                (is_known || rom_shelf_add_unknown(&boot->roms, file, &cause));
    return nd_public_tell(done, &cause, error);
}

static bool add_step(nordisk_boot *boot, trial_action action, const char *typed, nd_error *error)
{
    size_t count = boot->plan.step_count;
    trial_step *steps = nd_array_grow(boot->steps, &boot->step_room, count, sizeof *steps);
    if (steps == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    boot->plan.steps = boot->steps = steps;
    nd_buffer text = {0};
    bool done = nd_text_normalise(nd_span_of_text(typed), &text, error);
    nd_buffer_append_byte(&text, '\0');
    if (!done || !nd_buffer_check(&text, error)) {
        nd_buffer_free(&text);
        return false;
    }
    steps[boot->plan.step_count++] = (trial_step){.action = action, .text = (char *)text.data};
    return true;
}

bool nordisk_boot_type(nordisk_boot *boot, const char *line, nordisk_error *error)
{
    nd_error cause;
    return nd_public_tell(add_step(boot, TRIAL_RUN, line, &cause), &cause, error);
}

bool nordisk_boot_expect(nordisk_boot *boot, const char *text, nordisk_error *error)
{
    nd_error cause;
    return nd_public_tell(add_step(boot, TRIAL_EXPECT, text, &cause), &cause, error);
}

static bool run(nordisk_boot *boot, double seconds, unsigned flags, nd_error *error)
{
    trial_plan *plan = &boot->plan;
    trial_free(boot->trial);
    boot->trial = NULL;
    if (!(seconds >= 0 && seconds <= MOST_SECONDS)) {
        return ND_FAIL(error, ND_INVALID, "%g is no limit in seconds", seconds);
    }
    plan->seconds = seconds > 0 ? seconds : TRIAL_DEFAULT_SECONDS;
    plan->verifies_files = (flags & NORDISK_VERIFY) != 0;
    plan->is_strict = (flags & NORDISK_STRICT) != 0;
    for (size_t unit = 0; unit < boot->image_count; unit++) {
        boot->views[unit] = boot->images[unit]->image;
        plan->hints.diskdefs = boot->images[unit]->diskdefs;
    }
    if (!nd_date_now(&plan->now, error)) {
        return false;
    }
    boot->trial =
        trial_boot(plan, (disk_set){boot->views, boot->image_count}, (onlookers){0}, error);
    return boot->trial != NULL && trial_conclude(boot->trial, error);
}

bool nordisk_boot_run(nordisk_boot *boot, double seconds, unsigned flags, nordisk_verdict *verdict,
                      nordisk_error *error)
{
    nd_error cause;
    if (!run(boot, seconds, flags, &cause)) {
        return nd_public_tell(false, &cause, error);
    }
    const trial *trial = boot->trial;
    const char *advice = trial_advise(trial);
    *verdict = (nordisk_verdict){
        .ok = trial_has_passed(trial),
        .verdict = verdict_key(trial->judge->verdict),
        .reason = trial->judge->reason,
        .advice = advice != NULL ? advice : "",
        .machine = trial->machine->type->name,
        .firmware = trial->machine->firmware,
        .output = nd_buffer_text(&trial->machine->transcript),
        .seconds = trial_seconds(trial),
    };
    return true;
}
