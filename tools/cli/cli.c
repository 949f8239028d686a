/* From a command line to the call of a verb. */
#include "cli/cli.h"

#include "base/text.h"
#include "cli/help.h"
#include "cli/system.h"

#include <errno.h>
#include <gnulib_getopt.h>
#include <stdlib.h>

enum { MOST_OPTIONS = 64, FIRST_LONG_CODE = 256 };

const cli_option cli_json_option = {.name = "json", .help = "print one JSON object a line"};
const cli_option cli_force_option = {
    .name = "force", .help = "go ahead where something would be replaced or is protected"};
const cli_option cli_output_option = {
    .name = "output", .letter = 'o', .value = "PATH", .help = "where to write the result"};
const cli_option cli_help_option = {.name = "help", .letter = 'h', .help = "show this help"};
const cli_option cli_version_option = {.name = "version", .help = "show the version"};

/* A verb's options in the two forms that getopt_long takes. */
typedef struct option_tables {
    const cli_option *options[MOST_OPTIONS];
    size_t count;
    struct option names[MOST_OPTIONS + 1];
    char letters[2 * MOST_OPTIONS + 2];
} option_tables;

static void add_option(option_tables *tables, const cli_option *option)
{
    if (option->letter != 0) {
        char *end = strchr(tables->letters, '\0');
        end[0] = option->letter;
        end[1] = option->value != NULL ? ':' : '\0';
    }
    tables->names[tables->count] = (struct option){
        .name = option->name,
        .has_arg = option->value != NULL ? required_argument : no_argument,
        .val = FIRST_LONG_CODE + (int)tables->count,
    };
    tables->options[tables->count++] = option;
}

static void fill_tables(const cli_call *call, option_tables *tables)
{
    *tables = (option_tables){.letters = ":"};
    add_option(tables, &cli_help_option);
    add_option(tables, &cli_version_option);
    const cli_option *const *options = call->verb->options;
    for (size_t i = 0; options != NULL && options[i] != NULL && tables->count < MOST_OPTIONS; i++) {
        if (cli_offers(call->program, options[i])) {
            add_option(tables, options[i]);
        }
    }
}

static const cli_option *option_for(const option_tables *tables, int code)
{
    for (size_t i = 0; i < tables->count; i++) {
        if (code == FIRST_LONG_CODE + (int)i || (code != 0 && code == tables->options[i]->letter)) {
            return tables->options[i];
        }
    }
    return NULL;
}

static cli_status refuse_option(const cli_call *call, const option_tables *tables,
                                const char *typed)
{
    const cli_option *known = option_for(tables, optopt);
    if (known != NULL) {
        return cli_misuse(call, "--%s %s", known->name,
                          known->value != NULL ? "needs a value" : "takes no value");
    }
    if (optopt != 0) {
        return cli_misuse(call, "no option -%c", optopt);
    }
    nd_nearest nearest = {.typed = typed + strspn(typed, "-")};
    for (size_t i = 0; i < tables->count; i++) {
        nd_nearest_offer(&nearest, tables->options[i]->name);
    }
    if (!nd_nearest_is_close(&nearest)) {
        return cli_misuse(call, "no option %s", typed);
    }
    return cli_misuse(call, "no option %s; did you mean --%s?", typed, nearest.best);
}

static cli_status show_version(const cli_call *call)
{
    printf("%s (nordisk) %s\n", call->program->name, ND_VERSION);
    return CLI_DONE;
}

static cli_status run_checked(const cli_call *call)
{
    const cli_verb *verb = call->verb;
    if (cli_has(call, &cli_help_option)) {
        cli_print_verb_help(call->program, verb);
        return CLI_DONE;
    }
    if (cli_has(call, &cli_version_option)) {
        return show_version(call);
    }
    if (call->argument_count < (size_t)verb->least_arguments) {
        return cli_misuse(call, "too few arguments; expected %s", verb->arguments);
    }
    if (verb->most_arguments != CLI_ANY_NUMBER &&
        call->argument_count > (size_t)verb->most_arguments) {
        return cli_misuse(call, "unexpected argument '%s'", call->arguments[verb->most_arguments]);
    }
    return verb->run(call);
}

/* The first of `words` is passed over, as a program's name would be. */
static cli_status parse_and_run(cli_call *call, int count, char **words)
{
    option_tables tables;
    fill_tables(call, &tables);
    cli_given *given = NULL;
    size_t capacity = 0;
    cli_status status = CLI_DONE;
    int code = 0;
    while (status == CLI_DONE &&
           (code = getopt_long(count, words, tables.letters, tables.names, NULL)) != -1) {
        const cli_option *option = option_for(&tables, code);
        cli_given *grown = nd_array_grow(given, &capacity, call->given_count, sizeof *given);
        given = grown == NULL ? given : grown;
        if (option == NULL) {
            status = refuse_option(call, &tables, words[optind - 1]);
        } else if (grown == NULL) {
            cli_say(call, "out of memory");
            status = CLI_FAILED;
        } else {
            given[call->given_count++] = (cli_given){option, optarg};
        }
    }
    call->given = given;
    call->arguments = words + optind;
    call->argument_count = (size_t)(count - optind);
    if (status == CLI_DONE) {
        status = cli_system_run(call, run_checked);
    }
    call->given_count = 0;
    free(given);
    return status;
}

/* How many of the words spell the verb's name; 0 if they do not. */
static int spells(const cli_verb *verb, int count, char *const *words)
{
    size_t length = strcspn(verb->name, " ");
    if (strlen(words[0]) != length || strncmp(verb->name, words[0], length) != 0) {
        return 0;
    }
    if (verb->name[length] == '\0') {
        return 1;
    }
    return count > 1 && strcmp(verb->name + length + 1, words[1]) == 0 ? 2 : 0;
}

/* Takes the verb out of the words. It comes first, or after options. */
static const cli_verb *take_verb(const cli_program *program, int *count, char **words)
{
    for (int at = 1; at < *count && (at == 1 || words[1][0] == '-'); at++) {
        for (const cli_verb *const *verb = program->verbs; *verb != NULL; verb++) {
            int length = spells(*verb, *count - at, words + at);
            if (length > 0) {
                *count -= length;
                memmove(words + at, words + at + length, (size_t)(*count - at) * sizeof *words);
                return *verb;
            }
        }
    }
    return NULL;
}

static bool is_among(const char *word, int count, char *const *words)
{
    for (int i = 1; i < count; i++) {
        if (strcmp(words[i], word) == 0) {
            return true;
        }
    }
    return false;
}

static cli_status refuse_verb(const cli_call *call, int count, char *const *words)
{
    char both[sizeof(nd_nearest){0}.best];
    snprintf(both, sizeof both, "%s %s", words[1], count > 2 ? words[2] : "");
    nd_nearest single = {.typed = words[1]};
    nd_nearest pair = {.typed = both};
    for (const cli_verb *const *verb = call->program->verbs; *verb != NULL; verb++) {
        nd_nearest_offer(strchr((*verb)->name, ' ') == NULL ? &single : &pair, (*verb)->name);
    }
    bool names_group = pair.best[0] != '\0' && strncmp(pair.best, both, strlen(words[1]) + 1) == 0;
    bool is_pair = names_group || (pair.best[0] != '\0' && pair.distance < single.distance);
    const nd_nearest *nearest = is_pair ? &pair : &single;
    if (!nd_nearest_is_close(nearest)) {
        return cli_misuse(call, "no verb '%s'", nearest->typed);
    }
    return cli_misuse(call, "no verb '%s'; did you mean '%s'?", nearest->typed, nearest->best);
}

static cli_status run_without_verb(const cli_call *call, int count, char *const *words)
{
    if (is_among("--help", count, words) || is_among("-h", count, words)) {
        cli_print_program_help(call->program);
        return CLI_DONE;
    }
    if (is_among("--version", count, words)) {
        return show_version(call);
    }
    return count < 2 || words[1][0] == '-' ? cli_misuse(call, "no verb given")
                                           : refuse_verb(call, count, words);
}

/* Why an earlier write failed is forgotten by now, so one more is tried. */
static bool finish_output(const cli_call *call)
{
    errno = 0;
    if (fflush(stdout) == 0 && !ferror(stdout)) {
        return true;
    }
    if (errno == 0 && putchar('\n') != EOF) {
        fflush(stdout);
    }
    cli_say(call, "standard output: %s", errno != 0 ? strerror(errno) : "a write failed");
    return false;
}

int cli_main(const cli_program *program, int argument_count, char **arguments)
{
    static char help[] = "--help";
    cli_system_start();
    cli_call call = {.program = program, .verb = program->verbs[0]};
    if (call.verb->name[0] != '\0') {
        if (argument_count > 1 && strcmp(arguments[1], "help") == 0) {
            arguments[1] = help;
        }
        call.verb = take_verb(program, &argument_count, arguments);
    }
    cli_status status = call.verb == NULL ? run_without_verb(&call, argument_count, arguments)
                                          : parse_and_run(&call, argument_count, arguments);
    return finish_output(&call) ? (int)status : CLI_FAILED;
}
