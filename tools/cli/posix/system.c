#include "cli/system.h"

#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

const bool cli_system_has_dos_names = false;

/* Only images that are not being changed are mapped, so there is nothing to undo. */
static void give_up_reading(int number)
{
    static const char message[] = "an image was cut short, or could not be read, while in use\n";
    (void)number;
    (void)!write(STDERR_FILENO, message, sizeof message - 1);
    _exit(CLI_FAILED);
}

void cli_system_start(void)
{
    /* Past a file size limit a write then fails, and can be undone, instead of killing us. */
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGBUS, give_up_reading);
}

cli_status cli_system_run(const cli_call *call, cli_status (*run)(const cli_call *call))
{
    return run(call);
}

bool cli_system_is_terminal(FILE *stream)
{
    return isatty(fileno(stream));
}

bool cli_system_set_variable(const char *name, const char *value)
{
    return setenv(name, value, 1) == 0;
}

bool cli_gathering_open(cli_gathering *gathering)
{
    gathering->stream = open_memstream(&gathering->bytes, &gathering->size);
    return gathering->stream != NULL;
}

bool cli_gathering_close(cli_gathering *gathering)
{
    return fclose(gathering->stream) == 0;
}
