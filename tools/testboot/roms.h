/* Finding ROM dumps on the host: where --rom says, and in the usual folders. */
#ifndef TESTBOOT_ROMS_H
#define TESTBOOT_ROMS_H

#include "cli/cli.h"
#include "system/roms.h"

/* `strangers` gets a line with the path of each file that could be a dump, but was passed over. */
bool roms_gather(const cli_call *call, rom_shelf *shelf, nd_buffer *strangers, nd_error *error);

/* For when they may be what the user meant to run. */
void roms_name_strangers(const cli_call *call, const nd_buffer *strangers);

#endif
