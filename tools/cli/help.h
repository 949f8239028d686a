/* --help, and what the manual pages share with it. */
#ifndef CLI_HELP_H
#define CLI_HELP_H

#include "base/buffer.h"
#include "cli/cli.h"

/* Every verb has these two without listing them. */
extern const cli_option cli_help_option;
extern const cli_option cli_version_option;

/* False for an option of another file system than the one that the program is held to. */
bool cli_offers(const cli_program *program, const cli_option *option);

/* Appends a verb's examples as whole command lines. */
void cli_verb_examples(const cli_program *program, const cli_verb *verb, nd_buffer *lines);

void cli_print_program_help(const cli_program *program);
void cli_print_verb_help(const cli_program *program, const cli_verb *verb);

#endif
