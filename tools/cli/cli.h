/*
 * What the five programs share: a program is a table of verbs, and a verb a table of options.
 * Parsing, --help, the manual pages and shell completion all come from those tables.
 */
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include "base/error.h"
#include "base/report.h"

#include <stdint.h>
#include <stdio.h>

/* Exit statuses. A larger one is worse. */
typedef enum cli_status {
    CLI_DONE = 0,
    CLI_NO = 1,     /* the answer is no: damage, a difference, no boot */
    CLI_FAILED = 2, /* could not do it */
} cli_status;

typedef struct cli_option {
    const char *name;
    char letter;       /* 0 for none */
    const char *value; /* what --help calls its value; NULL if it takes none */
    const char *help;
    const char *only_for; /* a file system's name: programs held to another leave it out */
} cli_option;

typedef struct cli_call cli_call;

enum { CLI_ANY_NUMBER = -1 };

typedef struct cli_verb {
    const char *name;      /* may be two words; "" in a program without verbs */
    const char *arguments; /* "IMAGE [PATTERN]..." */
    const char *summary;   /* one lower-case line */
    const char *details;   /* sentences, wrapped when printed; may be NULL */
    const char *examples;  /* command lines without the program's name, each ending in LF */
    const cli_option *const *options; /* ends in NULL; may be NULL */
    int least_arguments;
    int most_arguments;
    cli_status (*run)(const cli_call *call);
} cli_verb;

typedef struct cli_program {
    const char *name;
    const char *summary;
    const char *details;
    const char *examples;         /* whole command lines that work when run in this order */
    const cli_verb *const *verbs; /* ends in NULL */
    const char *filesystem;       /* the name of the one that it is held to, or NULL */
    const char *example_type;     /* stands for {type} in the examples of shared verbs */
} cli_program;

typedef struct cli_given {
    const cli_option *option;
    const char *value;
} cli_given;

struct cli_call {
    const cli_program *program;
    const cli_verb *verb;
    char *const *arguments;
    size_t argument_count;
    const cli_given *given; /* the options, in the order typed */
    size_t given_count;
};

/* Options that mean the same everywhere. */
extern const cli_option cli_json_option;
extern const cli_option cli_force_option;
extern const cli_option cli_output_option;

/* All of a program's main function. */
int cli_main(const cli_program *program, int argument_count, char **arguments);

bool cli_has(const cli_call *call, const cli_option *option);

/* The value last given, or NULL. */
const char *cli_value(const cli_call *call, const cli_option *option);

/* Leaves `number` alone if the option was not given. Takes what nd_text_number takes. */
bool cli_number(const cli_call *call, const cli_option *option, uint32_t most, uint32_t *number,
                nd_error *error);

/* "program: message" on standard error, control characters made harmless. */
void cli_say(const cli_call *call, const char *format, ...) ND_PRINTF(2);

/* What to put after an error's message: its way out on the command line, or "". */
const char *cli_way_out(const cli_call *call, const nd_error *error);

/* Likewise for a finding, by its kind. */
const char *cli_finding_way_out(const nd_finding *finding);

/* Says the error and its way out. Returns CLI_FAILED. */
cli_status cli_fail(const cli_call *call, const nd_error *error);

/* Says what is wrong with the command line and points to --help. Returns CLI_FAILED. */
cli_status cli_misuse(const cli_call *call, const char *format, ...) ND_PRINTF(2);

/* Says each finding about `path` on standard error. Returns CLI_NO if any is damage. */
cli_status cli_warn(const cli_call *call, const char *path, const nd_report *report);

cli_status cli_worst(cli_status left, cli_status right);

#endif
