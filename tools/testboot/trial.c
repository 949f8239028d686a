/* Putting a trial together. Running it is in script.c. */
#include "testboot/trial.h"

#include <stdlib.h>

void trial_describe(const plan *plan, disk_set set, machine_setup *setup)
{
    *setup = plan->setup;
    for (size_t unit = 0; unit < MACHINE_MOST_DRIVES; unit++) {
        nd_image *image = unit < set.count ? &set.images[unit] : NULL;
        bool has_volume = image != NULL && image->has_volume;
        setup->disks[unit] = (machine_disk){
            .disk = image == NULL ? NULL : &image->disk,
            .double_stepped = image != NULL && image->geometry.double_stepped,
            .filesystem = has_volume ? image->volume.type.filesystem->name : "",
            .type = has_volume ? image->volume.type.name : "",
        };
    }
}

/* The smallest of the machine's disks that holds so many bytes. */
static bool find_geometry(const trial *trial, const machine_type *type, size_t size,
                          nd_geometry *geometry)
{
    size_t best = 0;
    for (size_t i = 0; type->disk_types != NULL && type->disk_types[i] != NULL; i++) {
        nd_error ignored;
        nd_type candidate;
        if (!nd_type_find(type->disk_types[i], &trial->plan->hints, &candidate, &ignored)) {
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

static bool copy_disk(trial *trial, const machine_type *type, size_t unit, nd_error *error)
{
    const nd_image *image = &trial->set.images[unit];
    nd_disk *disk = &trial->disks[unit];
    trial->setup.disks[unit].disk = disk;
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
        return ND_FAIL(error, ND_BAD_FORMAT,
                       "%s: no disk of the machine %s is that large; give its --type",
                       image->source.path, type->name);
    }
    return nd_disk_shape(disk, &trial->geometries[unit], error);
}

trial *trial_start(const plan *plan, disk_set set, const machine_type *type, nd_error *error)
{
    trial *trial = calloc(1, sizeof *trial);
    if (trial == NULL) {
        (void)ND_FAIL_MEMORY(error);
        return NULL;
    }
    trial->plan = plan;
    trial->set = set;
    trial_describe(plan, set, &trial->setup);
    bool done = true;
    for (size_t unit = 0; done && unit < set.count; unit++) {
        trial->geometries[unit] = set.images[unit].geometry;
        done = copy_disk(trial, type, unit, error);
    }
    trial->machine = done ? type->create(&trial->setup, error) : NULL;
    if (trial->machine == NULL) {
        trial_free(trial);
        return NULL;
    }
    return trial;
}

void trial_echo(trial *trial)
{
    const nd_buffer *transcript = &trial->machine->transcript;
    if (trial->echo != NULL && trial->echoed < transcript->size) {
        fwrite(transcript->data + trial->echoed, 1, transcript->size - trial->echoed, trial->echo);
        trial->echoed = transcript->size;
    }
}

void trial_free(trial *trial)
{
    if (trial == NULL) {
        return;
    }
    if (trial->machine != NULL) {
        machine_free(trial->machine);
    }
    for (size_t unit = 0; unit < MACHINE_MOST_DRIVES; unit++) {
        nd_disk_free(&trial->disks[unit]);
    }
    nd_report_free(&trial->files);
    free(trial);
}
