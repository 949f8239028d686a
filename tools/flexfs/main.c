#include "flexfs/program.h"

int main(int argument_count, char **arguments)
{
    return cli_main(&flexfs_program, argument_count, arguments);
}
