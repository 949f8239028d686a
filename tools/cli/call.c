/* What a verb asks of its call: the options that were given, and a voice. */
#include "cli/cli.h"

#include "base/text.h"
#include "base/way_out.h"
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

const char *cli_way_out(const cli_call *call, const nd_error *error)
{
    static const char *const ways_out[] = {
        [ND_WAY_NONE] = "",
        [ND_WAY_NAME_TYPE] = "; if you know its type, give it with --type",
        [ND_WAY_CHOOSE_TYPE] = "; say which with --type",
        [ND_WAY_LIST_TYPES] = " 'diskimg types' lists them all",
        [ND_WAY_ANY_SYSTEM] = "; use diskimg",
        [ND_WAY_CONVERT] = "; make a copy with 'diskimg convert' and change that",
        [ND_WAY_RESIZE] = "; 'diskimg resize' moves the files to a disk of another size",
        [ND_WAY_REPAIR] = "; run 'check --repair' first",
        [ND_WAY_INSIST] = "; --force goes ahead all the same",
        [ND_WAY_MAKE_FOLDER] = "; make it with mkdir",
        [ND_WAY_ADD_SYSTEM] = "; add one with 'cpmfs sysgen'",
        [ND_WAY_OTHER_NAME] = "; give it another name with --as",
        [ND_WAY_OTHER_CHARSET] = "; choose that with --charset",
        [ND_WAY_LIST_DELETED] = "; 'ls --deleted' lists them",
        [ND_WAY_PICK_DELETED] = "; pick one with --nth",
        [ND_WAY_NAME_MACHINE] = "; --machine names one to try",
        [ND_WAY_GIVE_ROMS] = "; give them with --rom",
        [ND_WAY_NAME_SLICE] = "; 'info' lists them, and --slice chooses one",
        [ND_WAY_NAME_CHIP] = "; give its type with --chip",
        [ND_WAY_TRUST_CHIP] = "; if the part is right, --minipro-option=-y goes on anyway",
    };
    bool force_replaces = error->status == ND_EXISTS && error->way_out == ND_WAY_NONE &&
                          takes_force(call->verb) && !cli_has(call, &cli_force_option);
    return force_replaces ? "; --force replaces it" : ways_out[error->way_out];
}

const char *cli_finding_way_out(const nd_finding *finding)
{
    static const struct {
        const char *kind;
        const char *way_out;
    } ways_out[] = {
        {"flex-as-command", "; give it with --flex"},
        {"side-bytes", "; 'diskimg convert IN OUT --side-byte density' mends them"},
        {"sector-order", "; 'diskimg convert IN OUT --order physical' mends them"},
        {"first-track", "; 'diskimg convert' adds it"},
        {"doubtful-type", "; if you know the type, give it with --type"},
        {"no-loader", "; 'format --system' copies one"},
        {"missing-system-file", "; copy it with 'cpmfs cp'"},
    };
    for (size_t i = 0; i < ND_COUNT(ways_out); i++) {
        if (strcmp(finding->kind, ways_out[i].kind) == 0) {
            return ways_out[i].way_out;
        }
    }
    return "";
}

cli_status cli_fail(const cli_call *call, const nd_error *error)
{
    cli_say(call, "%s%s", error->message, cli_way_out(call, error));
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
        cli_say(call, "%s%s: %s%s%s%s", finding->severity == ND_NOTE ? "" : "warning: ", path,
                finding->file, finding->file[0] == '\0' ? "" : ": ", finding->message,
                cli_finding_way_out(finding));
    }
    return report->damage_count > 0 ? CLI_NO : CLI_DONE;
}

cli_status cli_worst(cli_status left, cli_status right)
{
    return left > right ? left : right;
}
