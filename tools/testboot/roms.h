/* Finding ROM dumps on the host: where --rom says, and in the usual folders. */
#ifndef TESTBOOT_ROMS_H
#define TESTBOOT_ROMS_H

#include "cli/cli.h"
#include "system/roms.h"

bool roms_gather(const cli_call *call, rom_shelf *shelf, nd_error *error);

#endif
