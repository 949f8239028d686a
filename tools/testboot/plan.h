/* All that the command line asks for, but the disks. Threads may share a plan. */
#ifndef TESTBOOT_PLAN_H
#define TESTBOOT_PLAN_H

#include "cli/cli.h"
#include "fs/volume.h"
#include "rom/hru2.h"
#include "rom/map.h"
#include "rom/promdisk.h"
#include "system/machine.h"

enum { PLAN_DEFAULT_SECONDS = 120 };

typedef struct step {
    bool is_line; /* to be typed; else text to expect */
    char *text;   /* UTF-8 */
} step;

typedef struct plan {
    const machine_type *machine; /* NULL to choose one */
    machine_setup setup;         /* without disks; points into what follows */
    nd_hints hints;
    step *steps;
    size_t step_count;
    double seconds; /* 0 for no limit */
    bool verifies_files;
    rom_shelf roms;
    nd_promdisk promdisk;
    uint8_t hru2[ND_HRU2_SIZE];
    nd_map map;
} plan;

/* The plan is to be freed even if this fails. */
bool plan_read(const cli_call *call, plan *plan, nd_error *error);
void plan_free(plan *plan);

/* Fails if the machine has no place for the promdisk, HRU II or MAP that was given. */
bool plan_suits(const plan *plan, const machine_type *type, nd_error *error);

#endif
