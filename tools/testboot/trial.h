/* One run of one machine on copies of the disks, so that it can be made again, or on another. */
#ifndef TESTBOOT_TRIAL_H
#define TESTBOOT_TRIAL_H

#include "ops/image.h"
#include "testboot/plan.h"

/* The images in the drives, from drive 0 on. */
typedef struct disk_set {
    nd_image *images;
    size_t count;
} disk_set;

/* It points into itself, and so must not be moved. */
typedef struct trial {
    const plan *plan;
    disk_set set;
    nd_disk disks[MACHINE_MOST_DRIVES];
    nd_geometry geometries[MACHINE_MOST_DRIVES];
    machine_setup setup;
    machine *machine;
    FILE *echo; /* gets the transcript as it grows; may be NULL */
    size_t echoed;
    bool came_up;   /* it has waited for a key, whatever happened later */
    bool has_rival; /* another machine waits its turn, so even --seconds 0 limits the boot */
    bool was_interactive;
    bool has_verified;
    nd_report files; /* what --verify-files found */
    size_t verified_count;
} trial;

/* What machines are told of the images, which may still be flat. */
void trial_describe(const plan *plan, disk_set set, machine_setup *setup);

/* Switches the machine on. NULL on failure. */
trial *trial_start(const plan *plan, disk_set set, const machine_type *type, nd_error *error);

/*
 * Boots, types the lines and looks for the texts. A machine that is left with no verdict has done
 * all that. Fails if the plan cannot be carried out.
 */
bool trial_run(trial *trial, nd_error *error);

/* Sends the rest of the transcript to `echo`. */
void trial_echo(trial *trial);

/* Harmless on NULL. */
void trial_free(trial *trial);

#endif
