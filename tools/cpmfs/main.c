#include "cpmfs/program.h"

int main(int argument_count, char **arguments)
{
    return cli_main(&cpmfs_program, argument_count, arguments);
}
