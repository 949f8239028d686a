/* The two ways to use testboot. */
#ifndef TESTBOOT_MODES_H
#define TESTBOOT_MODES_H

#include "testboot/plan.h"

/* The arguments are the disks of one machine. */
cli_status boot_once(const cli_call *call, const plan *plan);

/* The arguments are collections, and each image in them gets a machine to itself. */
cli_status boot_each(const cli_call *call, const plan *plan);

#endif
