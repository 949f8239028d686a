/* All that the command line asks for, but the disks. Threads may share a plan. */
#ifndef TESTBOOT_PLAN_H
#define TESTBOOT_PLAN_H

#include "cli/cli.h"
#include "judge/trial.h"
#include "rom/hru2.h"
#include "rom/map.h"

typedef struct plan {
    trial_plan trial; /* points into what follows */
    trial_step *steps;
    rom_shelf roms;
    nd_buffer strangers; /* see roms_gather */
    nd_promdisk promdisk;
    uint8_t hru2[ND_HRU2_SIZE];
    nd_map map;
} plan;

/* The plan is to be freed even if this fails. */
bool plan_read(const cli_call *call, plan *plan, nd_error *error);
void plan_free(plan *plan);

#endif
