/* The generator of one program's manual page and bash completion. It is not installed. */
#include "manual/manual.h"

#include <string.h>

/* mk/manual.mk makes this another name for diskimg_program, or one of the others. */
extern const cli_program manual_program;

int main(int argument_count, char **arguments)
{
    const char *wanted = argument_count == 2 ? arguments[1] : "";
    if (strcmp(wanted, "page") == 0) {
        manual_print_page(&manual_program);
    } else if (strcmp(wanted, "completion") == 0) {
        manual_print_completion(&manual_program);
    } else {
        fprintf(stderr, "usage: %s page|completion\n", arguments[0]);
        return CLI_FAILED;
    }
    return fflush(stdout) == 0 && !ferror(stdout) ? CLI_DONE : CLI_FAILED;
}
