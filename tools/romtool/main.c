/* romtool: EPROM sets, ROM images and programmers. */
#include "romtool/program.h"

int main(int argument_count, char **arguments)
{
    return cli_main(&romtool_program, argument_count, arguments);
}
