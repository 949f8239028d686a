/* What is generated from a program's tables when it is built. Both print to standard output. */
#ifndef MANUAL_MANUAL_H
#define MANUAL_MANUAL_H

#include "cli/cli.h"

void manual_print_page(const cli_program *program);
void manual_print_completion(const cli_program *program);

#endif
