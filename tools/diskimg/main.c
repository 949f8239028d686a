#include "diskimg/program.h"

int main(int argument_count, char **arguments)
{
    return cli_main(&diskimg_program, argument_count, arguments);
}
