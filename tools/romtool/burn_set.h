/* Burning or verifying the chips of a promdisk, one after another. */
#ifndef ROMTOOL_BURN_SET_H
#define ROMTOOL_BURN_SET_H

#include "rom/promdisk.h"
#include "romtool/socket.h"

extern const cli_option burn_set_socket_option;

/* The set came from the call's first argument, and `chip`, which may be NULL, from --chip. */
cli_status burn_set(const cli_call *call, socket_task task, const nd_chip *chip,
                    const nd_promdisk *set);

#endif
