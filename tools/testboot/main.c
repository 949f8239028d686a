#include "testboot/program.h"

int main(int argument_count, char **arguments)
{
    return cli_main(&testboot_program, argument_count, arguments);
}
