/* A completion script for bash. It needs no other package, and leaves file names to bash. */
#include "base/text.h"
#include "cli/help.h"
#include "cli/images.h"
#include "manual/manual.h"

/* Bash splits --type=name into three words. */
static const char script_opening[] =
    "    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}\n"
    "    local typed=\" ${COMP_WORDS[*]:1:COMP_CWORD-1} \" words\n"
    "    if [[ $current == = ]]; then\n"
    "        current=\n"
    "    elif [[ $previous == = ]]; then\n"
    "        previous=${COMP_WORDS[COMP_CWORD - 2]}\n"
    "    fi\n"
    "    case $typed in\n";

static const char script_closing[] =
    "    esac\n"
    "    mapfile -t COMPREPLY < <(compgen -W \"${words-}\" -- \"$current\")\n"
    "}\n";

static void add_type(const nd_type *type, void *context)
{
    nd_buffer_printf(context, " %s", type->name);
    if (type->aliases != NULL) {
        nd_buffer_printf(context, " %s", type->aliases);
    }
}

static void add_types(const cli_program *program, nd_buffer *choices)
{
    const nd_filesystem *filesystem = NULL;
    for (size_t i = 0; (filesystem = nd_filesystem_at(i)) != NULL; i++) {
        if (program->filesystem == NULL || strcmp(program->filesystem, filesystem->name) == 0) {
            filesystem->list_types(NULL, add_type, choices);
        }
    }
}

/* Help that has "a, b or c" after a colon, up to a semicolon or its end, lists the choices. */
static void add_listed(const char *help, nd_buffer *choices)
{
    const char *colon = strstr(help, ": ");
    const char *list = colon != NULL ? colon + 1 : "";
    nd_span rest = {(const uint8_t *)list, strcspn(list, ";")};
    nd_span word;
    bool in_list = true;
    while (in_list && nd_text_next_word(&rest, ",", &word)) {
        nd_buffer_printf(choices, " %.*s", (int)word.size, (const char *)word.data);
        in_list = nd_span_starts_with(rest, ",");
    }
    nd_span last;
    if (nd_text_next_word(&rest, "", &word) && nd_text_is(word, "or") &&
        nd_text_next_word(&rest, "", &last) && rest.size == 0) {
        nd_buffer_printf(choices, " %.*s", (int)last.size, (const char *)last.data);
    } else {
        nd_buffer_free(choices);
    }
}

static void print_value_case(const cli_program *program, const cli_option *option)
{
    nd_buffer choices = {0};
    if (option == &cli_type_option) {
        add_types(program, &choices);
    } else {
        add_listed(option->help, &choices);
    }
    if (choices.size > 0) {
        printf("        --%s", option->name);
        if (option->letter != 0) {
            printf(" | -%c", option->letter);
        }
        printf(") words='%s' ;;\n", nd_buffer_text(&choices) + 1);
    }
    nd_buffer_free(&choices);
}

static void print_verb_case(const cli_program *program, const cli_verb *verb)
{
    if (verb->name[0] == '\0') {
        puts("    *)");
    } else {
        printf("    ' %s '*)\n", verb->name);
    }
    puts("        case $previous in");
    nd_buffer names = {0};
    for (size_t i = 0; verb->options != NULL && verb->options[i] != NULL; i++) {
        const cli_option *option = verb->options[i];
        if (cli_offers(program, option)) {
            nd_buffer_printf(&names, "--%s ", option->name);
            if (option->value != NULL) {
                print_value_case(program, option);
            }
        }
    }
    printf("        *) [[ $current != -* ]] || words='%s--%s --%s' ;;\n", nd_buffer_text(&names),
           cli_help_option.name, cli_version_option.name);
    puts("        esac\n        ;;");
    nd_buffer_free(&names);
}

static int first_word_length(const cli_verb *verb)
{
    return (int)strcspn(verb->name, " ");
}

/* Verbs of two words stand together in their table. */
static bool in_same_group(const cli_verb *verb, const cli_verb *other)
{
    return other != NULL &&
           strncmp(verb->name, other->name, (size_t)first_word_length(verb) + 1) == 0;
}

static void print_naming_cases(const cli_program *program)
{
    nd_buffer first_words = {0};
    for (const cli_verb *const *verb = program->verbs; *verb != NULL; verb++) {
        int length = first_word_length(*verb);
        nd_buffer_printf(&first_words, "%.*s ", length, (*verb)->name);
        if ((*verb)->name[length] != '\0') {
            printf("    ' %.*s ') words='%s", length, (*verb)->name, (*verb)->name + length + 1);
            for (; in_same_group(*verb, verb[1]); verb++) {
                fputs(verb[1]->name + length, stdout);
            }
            puts("' ;;");
        }
    }
    printf("    '  ') words='%s--%s --%s' ;;\n", nd_buffer_text(&first_words), cli_help_option.name,
           cli_version_option.name);
    nd_buffer_free(&first_words);
}

void manual_print_completion(const cli_program *program)
{
    bool has_verbs = program->verbs[0]->name[0] != '\0';
    printf("# Completion for %s in bash, generated from the program's tables.\n\n_%s() {\n",
           program->name, program->name);
    fputs(script_opening, stdout);
    for (const cli_verb *const *verb = program->verbs; *verb != NULL; verb++) {
        print_verb_case(program, *verb);
    }
    if (has_verbs) {
        print_naming_cases(program);
    }
    fputs(script_closing, stdout);
    printf("\ncomplete -o default -F _%s %s\n", program->name, program->name);
}
