/* What posix/ and windows/ each supply to the programs. */
#ifndef CLI_SYSTEM_H
#define CLI_SYSTEM_H

#include "base/buffer.h"
#include "cli/cli.h"

/* Whether names such as AUX.TXT and A*B are barred on the host. */
extern const bool cli_system_has_dos_names;

/* Prepares signals, the standard streams and the console. */
void cli_system_start(void);

/* Runs a call, after doing for it whatever the system's shell leaves to programs. */
cli_status cli_system_run(const cli_call *call, cli_status (*run)(const cli_call *call));

bool cli_system_is_terminal(FILE *stream);
bool cli_system_set_variable(const char *name, const char *value);

/* A stream that gathers what is written to it. It must not be moved while it is open. */
typedef struct cli_gathering {
    FILE *stream;
    char *bytes; /* once it is closed; for the caller to free */
    size_t size;
} cli_gathering;

bool cli_gathering_open(cli_gathering *gathering);
bool cli_gathering_close(cli_gathering *gathering);

#endif
