/* The chip in the programmer's socket: what burn, verify and read share. */
#ifndef ROMTOOL_SOCKET_H
#define ROMTOOL_SOCKET_H

#include "cli/cli.h"
#include "host/programmer.h"

extern const cli_option socket_programmer_option;
extern const cli_option socket_minipro_option;

#define SOCKET_OPTIONS &socket_programmer_option, &socket_minipro_option

typedef enum socket_task { SOCKET_BURN, SOCKET_VERIFY } socket_task;

/* From the value of a --programmer, which may be NULL. The chip is still to be identified. */
bool socket_choose(const cli_call *call, const char *name, nd_programmer *programmer,
                   nd_error *error);

/* Burns or verifies bytes of the chip's size from `path`, and says how it went. */
cli_status socket_work(const cli_call *call, socket_task task, const nd_programmer *programmer,
                       const char *path, nd_span wanted);

#endif
