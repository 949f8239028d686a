/* The sound of a run, as a WAV file. */
#ifndef TESTBOOT_AUDIO_H
#define TESTBOOT_AUDIO_H

#include "cli/cli.h"
#include "system.h"

/* Saves what the machine has played, and says so if there is more than it has kept, or nothing. */
bool audio_save(const cli_call *call, machine *machine, const char *path, nd_error *error);

#endif
