/* A manual page in the man macros of roff. */
#include "base/text.h"
#include "cli/help.h"
#include "manual/manual.h"

#include <ctype.h>
#include <inttypes.h>

enum { FIRST_BEYOND_ASCII = 0x80 };

static const char *const program_names[] = {"diskimg", "flexfs", "cpmfs", "romtool", "testboot"};

static const char closing_sections[] =
    ".SH EXIT STATUS\n"
    ".TP\n.B 0\nDone.\n"
    ".TP\n.B 1\nThe answer is no: damage, a difference, no boot, or files that could not be read.\n"
    ".TP\n.B 2\nIt could not be done: a wrong command line, an unknown format or a refusal.\n"
    ".SH ENVIRONMENT\n"
    ".TP\n.B SOURCE_DATE_EPOCH\nThe date to use for today, in seconds since 1970.\n"
    ".TP\n.B NO_COLOR\nIf it is set, a terminal gets no colour.\n";

/* Spells what roff would obey or prettify, so that text can be pasted into a shell. */
static void print_span(nd_span text)
{
    static const char *const spellings[FIRST_BEYOND_ASCII] = {
        ['\\'] = "\\e",  ['-'] = "\\-",   ['\''] = "\\(aq", ['"'] = "\\(dq",
        ['`'] = "\\(ga", ['^'] = "\\(ha", ['~'] = "\\(ti",
    };
    fputs(nd_span_starts_with(text, ".") ? "\\&" : "", stdout);
    while (text.size > 0) {
        uint32_t character = nd_utf8_next(&text);
        if (character >= FIRST_BEYOND_ASCII) {
            printf("\\[u%04" PRIX32 "]", character);
        } else if (spellings[character] != NULL) {
            fputs(spellings[character], stdout);
        } else {
            putchar((int)character);
        }
    }
}

static void print_between(const char *before, const char *text, const char *after)
{
    fputs(before, stdout);
    print_span(nd_span_of_text(text));
    fputs(after, stdout);
}

/* Summaries and the help of options are lower-case phrases. */
static void print_as_sentence(const char *phrase)
{
    bool is_letter = islower((unsigned char)phrase[0]) != 0;
    if (is_letter) {
        putchar(toupper((unsigned char)phrase[0]));
    }
    print_between("", phrase + is_letter, ".\n");
}

static void print_lines(const char *before_each, const char *text)
{
    nd_span rest = nd_span_of_text(text != NULL ? text : "");
    nd_span line;
    while (nd_text_next_line(&rest, &line)) {
        if (line.size > 0) {
            fputs(before_each, stdout);
            print_span(line);
            putchar('\n');
        }
    }
}

static void print_examples(const char *lines)
{
    if (lines != NULL && lines[0] != '\0') {
        puts(".PP\n.RS 4\n.EX");
        print_lines("$ ", lines);
        puts(".EE\n.RE");
    }
}

static void print_option(const cli_option *option)
{
    puts(".TP");
    if (option->letter != 0) {
        printf("\\fB\\-%c\\fR, ", option->letter);
    }
    print_between("\\fB\\-\\-", option->name, "\\fR");
    if (option->value != NULL) {
        print_between(" \\fI", option->value, "\\fR");
    }
    putchar('\n');
    print_between("", option->help, "\n");
}

static void print_options(const cli_program *program, const cli_verb *verb)
{
    for (size_t i = 0; verb->options != NULL && verb->options[i] != NULL; i++) {
        if (cli_offers(program, verb->options[i])) {
            print_option(verb->options[i]);
        }
    }
}

static void print_verb(const cli_program *program, const cli_verb *verb)
{
    print_between(".SS ", verb->name, verb->arguments[0] != '\0' ? " " : "");
    print_between("", verb->arguments, "\n");
    print_as_sentence(verb->summary);
    print_lines(".PP\n", verb->details);
    print_options(program, verb);
    nd_buffer examples = {0};
    cli_verb_examples(program, verb, &examples);
    print_examples(nd_buffer_text(&examples));
    nd_buffer_free(&examples);
}

static void print_opening(const cli_program *program, const cli_verb *only_verb)
{
    fputs(".TH ", stdout);
    for (const char *letter = program->name; *letter != '\0'; letter++) {
        putchar(toupper((unsigned char)*letter));
    }
    printf(" 1 \"\" \"nordisk %s\" \"User Commands\"\n.nr HY 0\n.nh\n.ad l\n", ND_VERSION);
    printf(".SH NAME\n%s", program->name);
    print_between(" \\- ", program->summary, "\n");
    printf(".SH SYNOPSIS\n.B %s\n%s[\\fIOPTION\\fR]... ", program->name,
           only_verb != NULL ? "" : "\\fIVERB\\fR ");
    print_between("\\fI", only_verb != NULL ? only_verb->arguments : "ARGUMENT...", "\\fR\n");
    puts(".SH DESCRIPTION");
    print_lines(".PP\n", program->details);
    puts(".PP\nOptions may come after the arguments.\n.SH EXAMPLES");
    print_examples(program->examples);
}

static void print_relatives(const cli_program *program)
{
    const char *before = ".SH SEE ALSO\n";
    for (size_t i = 0; i < ND_COUNT(program_names); i++) {
        if (strcmp(program_names[i], program->name) != 0) {
            printf("%s.BR %s (1)", before, program_names[i]);
            before = ",\n";
        }
    }
    putchar('\n');
}

void manual_print_page(const cli_program *program)
{
    const cli_verb *only_verb = program->verbs[0]->name[0] == '\0' ? program->verbs[0] : NULL;
    print_opening(program, only_verb);
    puts(".SH OPTIONS");
    if (only_verb != NULL) {
        print_options(program, only_verb);
    }
    print_option(&cli_help_option);
    print_option(&cli_version_option);
    if (only_verb == NULL) {
        puts(".SH VERBS");
        for (const cli_verb *const *verb = program->verbs; *verb != NULL; verb++) {
            print_verb(program, *verb);
        }
    }
    fputs(closing_sections, stdout);
    print_relatives(program);
}
