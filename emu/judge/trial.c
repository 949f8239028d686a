/* Putting a trial together. Running it is in script.c. */
#include "judge/trial.h"

#include "base/way_out.h"
#include "judge/family.h"

#include <stdlib.h>

static const rom_shelf no_roms;

static void set_up_drive(nd_image *image, machine_disk *disk, disk_label *label)
{
    const nd_type *type = &image->volume.type;
    *disk = (machine_disk){.disk = &image->disk, .double_stepped = image->geometry.double_stepped};
    if (!image->has_volume) {
        return;
    }
    *label = (disk_label){type->filesystem->name, type->name};
    /* An ABC floppy's type tells more than its tracks: a dump may lack some or have too many. */
    if (strcmp(type->filesystem->name, "abc") == 0 && strstr(type->name, "-hd") == NULL) {
        disk->shape = &type->geometry;
    }
}

void trial_set_up(const trial_plan *plan, disk_set set, judge_setup *setup)
{
    machine_setup *parts = &setup->machine;
    *parts = (machine_setup){
        .roms = plan->roms != NULL ? plan->roms : &no_roms,
        .has_promdisk = plan->promdisk != NULL,
        .hru2 = plan->hru2,
        .map = plan->map,
        .now = plan->now,
    };
    for (size_t socket = 0; parts->has_promdisk && socket < MACHINE_SOCKETS; socket++) {
        parts->eproms[socket] = nd_buffer_span(&plan->promdisk->chips[socket]);
    }
    for (size_t unit = 0; unit < MACHINE_MOST_DRIVES; unit++) {
        setup->labels[unit] = (disk_label){"", ""};
    }
    for (size_t unit = 0; unit < set.count; unit++) {
        set_up_drive(&set.images[unit], &parts->disks[unit], &setup->labels[unit]);
    }
}

/* The smallest of the machine's disks that holds so many bytes. */
static bool find_geometry(const trial *trial, const machine_type *type, size_t size,
                          nd_geometry *geometry)
{
    const char *const *names = judge_family_of(type)->disk_types;
    size_t best = 0;
    for (size_t i = 0; names[i] != NULL; i++) {
        nd_error ignored;
        nd_type candidate;
        if (!nd_type_find(names[i], &trial->plan->hints, &candidate, &ignored)) {
            continue;
        }
        size_t room = nd_geometry_raw_size(&candidate.geometry);
        if (room >= size && (best == 0 || room < best)) {
            best = room;
            *geometry = candidate.geometry;
        }
    }
    return best > 0;
}

/* An empty disk is taken for the first type of its size, which need not be this machine's. */
static bool trusts_detection(const trial *trial, const nd_image *image, const nd_geometry *own)
{
    if (!image->has_volume || trial->plan->hints.type != NULL) {
        return image->has_geometry;
    }
    nd_error ignored;
    nd_entry_list list = {0};
    nd_volume_info info = {0};
    image->volume.type.filesystem->list(&image->volume, &list, NULL, &ignored);
    image->volume.type.filesystem->describe(&image->volume, &info);
    bool is_blank = list.count == 0 && info.label[0] == '\0' && !info.has_number;
    nd_entry_list_free(&list);
    return !is_blank || own == NULL || nd_geometry_raw_size(own) != image->disk.flat.size;
}

static bool copy_disk(trial *trial, const machine_type *type, size_t unit, const nd_image *image,
                      nd_error *error)
{
    nd_disk *disk = &trial->disks[unit];
    trial->geometries[unit] = image->geometry;
    if (!nd_disk_copy(&image->disk, disk, error)) {
        return false;
    }
    if (!nd_disk_is_flat(disk)) {
        return true;
    }
    nd_geometry own;
    bool has_own = find_geometry(trial, type, disk->flat.size, &own);
    if (trusts_detection(trial, image, has_own ? &own : NULL)) {
        trial->geometries[unit] = image->geometry;
    } else if (has_own) {
        trial->geometries[unit] = own;
    } else {
        return ND_FAIL_WITH(ND_WAY_NAME_TYPE, error, ND_BAD_FORMAT,
                            "%s: no disk of the machine %s is that large", image->source.path,
                            type->name);
    }
    return nd_disk_shape(disk, &trial->geometries[unit], error);
}

trial *trial_start(const trial_plan *plan, disk_set set, const machine_type *type, nd_error *error)
{
    trial *trial = calloc(1, sizeof *trial);
    if (trial == NULL) {
        (void)ND_FAIL_MEMORY(error);
        return NULL;
    }
    trial->plan = plan;
    trial->set = set;
    judge_setup setup;
    trial_set_up(plan, set, &setup);
    if (plan->tests_hardware) {
        setup.machine.roms = &no_roms;
    }
    bool done = true;
    for (size_t unit = 0; done && unit < set.count; unit++) {
        setup.machine.disks[unit].disk = &trial->disks[unit];
        done = copy_disk(trial, type, unit, &set.images[unit], error);
    }
    done = done && trial_put_files(trial, error);
    trial->judge = done ? judge_create(type, &setup, error) : NULL;
    if (trial->judge == NULL) {
        trial_free(trial);
        return NULL;
    }
    trial->machine = trial->judge->machine;
    trial->machine->is_heard = plan->is_heard;
    return trial;
}

bool trial_change_disk(trial *trial, unsigned unit, nd_image *image, nd_error *error)
{
    machine_disk disk = {0};
    if (!machine_change_disk(trial->machine, unit, disk, error)) {
        return false;
    }
    nd_disk_free(&trial->disks[unit]);
    trial->judge->labels[unit] = (disk_label){"", ""};
    if (image == NULL) {
        return true;
    }
    set_up_drive(image, &disk, &trial->judge->labels[unit]);
    disk.disk = &trial->disks[unit];
    return copy_disk(trial, trial->machine->type, unit, image, error) &&
           machine_change_disk(trial->machine, unit, disk, error);
}

bool trial_set_marks(trial *trial, nd_error *error)
{
    for (size_t i = 0; i < trial->plan->mark_count; i++) {
        const trial_mark *mark = &trial->plan->marks[i];
        if (!machine_mark(trial->machine, mark->address, mark->mark, error)) {
            return false;
        }
    }
    return true;
}

void trial_echo(trial *trial)
{
    nd_span transcript = nd_buffer_span(&trial->machine->transcript);
    if (trial->onlookers.echo != NULL && trial->echoed < transcript.size) {
        trial->onlookers.echo(nd_span_from(transcript, trial->echoed), trial->onlookers.context);
        trial->echoed = transcript.size;
    }
}

void trial_free(trial *trial)
{
    if (trial == NULL) {
        return;
    }
    if (trial->judge != NULL) {
        judge_free(trial->judge);
    }
    for (size_t unit = 0; unit < MACHINE_MOST_DRIVES; unit++) {
        nd_disk_free(&trial->disks[unit]);
    }
    nd_buffer_free(&trial->autostart);
    nd_report_free(&trial->files);
    free(trial);
}
