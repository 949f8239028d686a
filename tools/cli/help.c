#include "cli/help.h"

#include "base/text.h"
#include "cli/output.h"

#define TYPE_MARK "{type}"

enum { PAGE_WIDTH = 80, OPTION_WIDTH = 24 };

bool cli_offers(const cli_program *program, const cli_option *option)
{
    return option->only_for == NULL || program->filesystem == NULL ||
           strcmp(option->only_for, program->filesystem) == 0;
}

void cli_verb_examples(const cli_program *program, const cli_verb *verb, nd_buffer *lines)
{
    nd_span rest = nd_span_of_text(verb->examples == NULL ? "" : verb->examples);
    nd_span line;
    while (nd_text_next_line(&rest, &line)) {
        nd_buffer_printf(lines, "%s ", program->name);
        const uint8_t *mark = nd_span_find(line, nd_span_of_text(TYPE_MARK));
        if (mark != NULL) {
            nd_buffer_append(lines, line.data, (size_t)(mark - line.data));
            nd_buffer_append_text(lines, program->example_type);
            line = nd_span_from(line, (size_t)(mark - line.data) + strlen(TYPE_MARK));
        }
        nd_buffer_append(lines, line.data, line.size);
        nd_buffer_append_byte(lines, '\n');
    }
}

/* The cursor stands at `margin` already. */
static void print_wrapped(const char *text, size_t margin)
{
    nd_span rest = nd_span_of_text(text);
    nd_span line;
    while (nd_text_next_line(&rest, &line)) {
        size_t column = margin;
        nd_span word;
        while (nd_text_next_word(&line, "", &word)) {
            if (column > margin && column + 1 + word.size >= PAGE_WIDTH) {
                printf("\n%*s", (int)margin, "");
                column = margin;
            }
            column += (size_t)printf("%s%.*s", column > margin ? " " : "", (int)word.size,
                                     (const char *)word.data);
        }
        putchar('\n');
    }
}

static void print_details(const char *details)
{
    if (details != NULL) {
        putchar('\n');
        print_wrapped(details, 0);
    }
}

static void print_examples(const char *examples)
{
    nd_span rest = nd_span_of_text(examples == NULL ? "" : examples);
    nd_span line;
    fputs(rest.size > 0 ? "\nExamples:\n" : "", stdout);
    while (nd_text_next_line(&rest, &line)) {
        printf("  %.*s\n", (int)line.size, (const char *)line.data);
    }
}

static void print_option(const cli_option *option)
{
    int width = option->letter != 0 ? printf("  -%c, ", option->letter) : printf("      ");
    width += printf("--%s %s", option->name, option->value == NULL ? "" : option->value);
    if (width >= OPTION_WIDTH) {
        putchar('\n');
        width = 0;
    }
    printf("%*s", OPTION_WIDTH - width, "");
    print_wrapped(option->help, OPTION_WIDTH);
}

void cli_print_program_help(const cli_program *program)
{
    printf("Usage: %s VERB [OPTION]... ARGUMENT...\n  %s\n", program->name, program->summary);
    print_details(program->details);
    puts("\nVerbs:");
    cli_table table = {.columns = "ll", .indent = "  "};
    for (const cli_verb *const *verb = program->verbs; *verb != NULL; verb++) {
        cli_table_row(&table, "%s\t%s", (*verb)->name, (*verb)->summary);
    }
    cli_table_print(&table, stdout);
    print_examples(program->examples);
    printf("\n'%s VERB --help' describes a verb.\n"
           "Exit status: 0 done, 1 the answer is no, 2 could not do it.\n",
           program->name);
}

void cli_print_verb_help(const cli_program *program, const cli_verb *verb)
{
    bool is_only_verb = verb->name[0] == '\0';
    printf("Usage: %s %s%s[OPTION]... %s\n  %s\n", program->name, verb->name,
           is_only_verb ? "" : " ", verb->arguments,
           is_only_verb ? program->summary : verb->summary);
    print_details(is_only_verb ? program->details : verb->details);
    puts("\nOptions:");
    for (size_t i = 0; verb->options != NULL && verb->options[i] != NULL; i++) {
        if (cli_offers(program, verb->options[i])) {
            print_option(verb->options[i]);
        }
    }
    print_option(&cli_help_option);
    print_option(&cli_version_option);
    nd_buffer examples = {0};
    cli_verb_examples(program, verb, &examples);
    print_examples(is_only_verb ? program->examples : nd_buffer_text(&examples));
    nd_buffer_free(&examples);
}
