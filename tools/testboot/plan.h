/* All that the command line asks for, but the disks. Threads may share a plan. */
#ifndef TESTBOOT_PLAN_H
#define TESTBOOT_PLAN_H

#include "cli/cli.h"
#include "judge/trial.h"
#include "rom/hru2.h"
#include "rom/map.h"

typedef struct memory_range {
    uint32_t address;
    uint32_t length;
} memory_range;

typedef struct plan {
    trial_plan trial; /* points into what follows */
    /* Each of these has room for one of each option given. */
    trial_step *steps;
    trial_file *files;
    trial_mark *marks;
    memory_range *dumps;
    size_t dump_count;
    nd_buffer *kept; /* the texts and the files' bytes */
    size_t kept_count;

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
