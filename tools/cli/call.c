/* What a verb asks of its call: the options that were given, and a voice. */
#include "cli/cli.h"

#include "base/text.h"
#include "cli/output.h"

#include <inttypes.h>

static const cli_given *last_given(const cli_call *call, const cli_option *option)
{
    for (size_t i = call->given_count; i-- > 0;) {
        if (call->given[i].option == option) {
            return &call->given[i];
        }
    }
    return NULL;
}

bool cli_has(const cli_call *call, const cli_option *option)
{
    return last_given(call, option) != NULL;
}

const char *cli_value(const cli_call *call, const cli_option *option)
{
    const cli_given *given = last_given(call, option);
    return given == NULL ? NULL : given->value;
}

bool cli_number(const cli_call *call, const cli_option *option, uint32_t most, uint32_t *number,
                nd_error *error)
{
    const char *typed = cli_value(call, option);
    return typed == NULL || (nd_text_number(nd_span_of_text(typed), number) && *number <= most) ||
           ND_FAIL(error, ND_INVALID, "--%s: '%s' is not a number from 0 to %" PRIu32, option->name,
                   typed, most);
}

static void say(const cli_call *call, nd_buffer *message)
{
    cli_progress_end();
    fflush(stdout); /* where both go to one place, they stay in order */
    nd_buffer line = {0};
    nd_buffer_printf(&line, "%s: ", call->program->name);
    cli_append_safely(&line, nd_buffer_text(message));
    fprintf(stderr, "%s\n", nd_buffer_text(&line));
    nd_buffer_free(&line);
    nd_buffer_free(message);
}

void cli_say(const cli_call *call, const char *format, ...)
{
    nd_buffer message = {0};
    va_list arguments;
    va_start(arguments, format);
    nd_buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    say(call, &message);
}

static bool takes_force(const cli_verb *verb)
{
    for (size_t i = 0; verb->options != NULL && verb->options[i] != NULL; i++) {
        if (verb->options[i] == &cli_force_option) {
            return true;
        }
    }
    return false;
}

cli_status cli_fail(const cli_call *call, const nd_error *error)
{
    bool force_helps = error->status == ND_EXISTS && takes_force(call->verb) &&
                       !cli_has(call, &cli_force_option) &&
                       strstr(error->message, "--force") == NULL;
    cli_say(call, "%s%s", error->message, force_helps ? "; --force replaces it" : "");
    return CLI_FAILED;
}

cli_status cli_misuse(const cli_call *call, const char *format, ...)
{
    nd_buffer message = {0};
    va_list arguments;
    va_start(arguments, format);
    nd_buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    say(call, &message);
    const char *verb = call->verb == NULL ? "" : call->verb->name;
    fprintf(stderr, "Try '%s %s%s--help'.\n", call->program->name, verb,
            verb[0] == '\0' ? "" : " ");
    return CLI_FAILED;
}

cli_status cli_warn(const cli_call *call, const char *path, const nd_report *report)
{
    for (size_t i = 0; i < report->count; i++) {
        const nd_finding *finding = &report->findings[i];
        cli_say(call, "%s%s: %s%s%s", finding->severity == ND_NOTE ? "" : "warning: ", path,
                finding->file, finding->file[0] == '\0' ? "" : ": ", finding->message);
    }
    return report->damage_count > 0 ? CLI_NO : CLI_DONE;
}

cli_status cli_worst(cli_status left, cli_status right)
{
    return left > right ? left : right;
}
