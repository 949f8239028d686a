/* promdisk ls, promdisk get and promdisk verify. */
#include "romtool/promdisk.h"

#include "base/text.h"
#include "cli/entries.h"
#include "cli/host_names.h"
#include "cli/set_report.h"
#include "host/file.h"
#include "host/promdisk.h"
#include "program/flex_binary.h"

#include <ctype.h>

static const cli_option directory_option = {
    .name = "directory", .letter = 'C', .value = "DIR", .help = "the folder for the files"};

/* A verb's work on the set that the first argument names. */
typedef struct reading {
    const cli_call *call;
    nd_promdisk_listing listing;
    cli_table table;
    cli_host_names names;
} reading;

typedef cli_status command_work(reading *reading, const nd_promdisk_command *command,
                                const nd_entry *entry);

/* Takes a letter, a ? or a set such as [A-F] or [!X] off the front of a pattern. */
static bool takes_letter(const char **pattern, char stored, const void *context)
{
    (void)context;
    int letter = toupper((unsigned char)stored);
    const char *at = (*pattern)++;
    const char *end = *at == '[' ? strchr(at, ']') : NULL;
    if (end == NULL) {
        return *at == '?' || toupper((unsigned char)*at) == letter;
    }
    bool is_negated = at[1] == '!' || at[1] == '^';
    bool is_in = false;
    for (at += 1 + is_negated; at < end; at++) {
        int first = toupper((unsigned char)*at);
        at += at[1] == '-' && at + 2 < end ? 2 : 0;
        is_in = is_in || (letter >= first && letter <= toupper((unsigned char)*at));
    }
    *pattern = end + 1;
    return is_in != is_negated;
}

/* As a shell would match it, but in any letter case. */
static bool fits(const char *pattern, const char *name)
{
    const char *rest = nd_text_match(pattern, name, takes_letter, NULL);
    return rest != NULL && *rest == '\0';
}

/* With its extension or without. */
static bool matches(const char *pattern, const char *name)
{
    char bare[ND_PROMDISK_FILE_NAME_SIZE];
    snprintf(bare, sizeof bare, "%.*s", (int)(strrchr(name, '.') - name), name);
    return fits(pattern, name) || fits(pattern, bare);
}

bool promdisk_check_patterns(const cli_call *call, const nd_promdisk_listing *listing,
                             nd_error *error)
{
    for (size_t i = 1; i < call->argument_count; i++) {
        char name[ND_PROMDISK_FILE_NAME_SIZE];
        bool found = false;
        for (size_t at = 0; !found && nd_promdisk_file_at(listing, at, name) != NULL; at++) {
            found = matches(call->arguments[i], name);
        }
        if (!found) {
            return ND_FAIL(error, ND_NOT_FOUND, "%s: no command matches '%s'", call->arguments[0],
                           call->arguments[i]);
        }
    }
    return true;
}

bool promdisk_is_chosen(const cli_call *call, const char *name)
{
    bool chosen = call->argument_count == 1;
    for (size_t i = 1; !chosen && i < call->argument_count; i++) {
        chosen = matches(call->arguments[i], name);
    }
    return chosen;
}

/* The caller frees the listing. */
static cli_status for_each_command(reading *reading, command_work *work)
{
    const cli_call *call = reading->call;
    nd_error error;
    nd_promdisk set = {0};
    nd_report report = {0};
    bool done = nd_promdisk_load(call->arguments[0], &set, &error) &&
                nd_promdisk_list(&set, &reading->listing, &report, &error) &&
                promdisk_check_patterns(call, &reading->listing, &error);
    cli_status status = cli_warn(call, call->arguments[0], &report);
    nd_entry entry = {0};
    for (size_t i = 0; done; i++) {
        const nd_promdisk_command *command = nd_promdisk_file_at(&reading->listing, i, entry.name);
        if (command == NULL) {
            break;
        }
        if (promdisk_is_chosen(call, entry.name)) {
            status = cli_worst(status, work(reading, command, &entry));
        }
    }
    nd_report_free(&report);
    nd_promdisk_free(&set);
    return done ? status : cli_fail(call, &error);
}

static cli_status list_command(reading *reading, const nd_promdisk_command *command,
                               const nd_entry *entry)
{
    const nd_program *program = &command->program;
    uint32_t begin = 0;
    uint32_t end = 0;
    size_t size = 0;
    nd_program_range(program, &begin, &end);
    for (size_t i = 0; i < program->count; i++) {
        size += program->segments[i].bytes.size;
    }
    if (cli_has(reading->call, &cli_json_option)) {
        cli_json json = cli_json_begin(stdout);
        cli_json_text(&json, "name", entry->name);
        cli_json_number(&json, "socket", command->socket);
        cli_json_number(&json, "address", command->offset);
        cli_json_number(&json, "begin", begin);
        cli_json_number(&json, "end", end);
        cli_json_number(&json, "transfer", program->entry);
        cli_json_number(&json, "size", size);
        cli_json_number(&json, "segments", program->count);
        cli_json_boolean(&json, "whole", command->is_whole);
        cli_json_end(&json);
        return CLI_DONE;
    }
    if (reading->table.cells.size == 0) {
        cli_table_row(&reading->table, "NAME\tEPROM\tADDRESS\tBEGIN\tEND\tTRANSFER\tSIZE");
    }
    if (command->is_whole) {
        cli_table_row(&reading->table, "%s\t%u\t%04X\t%04X\t%04X\t%04X\t%zu", entry->name,
                      command->socket, command->offset, begin, end, program->entry, size);
    } else {
        cli_table_row(&reading->table, "%s\t%u\t%04X\t-\t-\t-\t-", entry->name, command->socket,
                      command->offset);
    }
    return CLI_DONE;
}

static cli_status list(const cli_call *call)
{
    reading reading = {.call = call, .table.columns = "lrrrrrr"};
    cli_status status = for_each_command(&reading, list_command);
    cli_table_print(&reading.table, stdout);
    nd_promdisk_listing_free(&reading.listing);
    return status;
}

static const char *folder_of(const cli_call *call)
{
    return cli_has(call, &directory_option) ? cli_value(call, &directory_option) : ".";
}

static cli_status get_command(reading *reading, const nd_promdisk_command *command,
                              const nd_entry *entry)
{
    const cli_call *call = reading->call;
    const char *folder = folder_of(call);
    nd_error error;
    nd_buffer file = {0};
    nd_buffer name = {0};
    nd_buffer path = {0};
    bool done =
        nd_flex_binary_write(&command->program, &file, &error) &&
        cli_host_name(&reading->names, entry, command->is_whole ? "" : ".partial", &name, &error) &&
        nd_host_make_folder(folder, &error);
    nd_buffer_printf(&path, "%s/%s", folder, nd_buffer_text(&name));
    done = done && nd_buffer_check(&path, &error) &&
           nd_host_write(nd_buffer_text(&path), nd_buffer_span(&file),
                         cli_has(call, &cli_force_option), &error);
    nd_buffer_free(&file);
    nd_buffer_free(&name);
    nd_buffer_free(&path);
    return done ? CLI_DONE : cli_fail(call, &error);
}

static cli_status get(const cli_call *call)
{
    reading reading = {.call = call};
    cli_status status = for_each_command(&reading, get_command);
    nd_error error;
    if (status == CLI_DONE && call->argument_count == 1 &&
        !nd_promdisk_leave_order(folder_of(call), &reading.listing, &error)) {
        status = cli_fail(call, &error);
    }
    nd_promdisk_listing_free(&reading.listing);
    cli_host_names_free(&reading.names);
    return status;
}

static cli_status verify(const cli_call *call)
{
    cli_status status = CLI_DONE;
    for (size_t i = 0; i < call->argument_count; i++) {
        status = cli_worst(status, cli_check_set(call, call->arguments[i]));
    }
    return status;
}

const cli_verb romtool_promdisk_ls_verb = {
    .name = "promdisk ls",
    .arguments = "DIR [PATTERN]...",
    .summary = "list the commands of a set",
    .details = "The columns are those of the machine's EPCAT. For a program of several segments, "
               "they show its lowest and highest address, its start "
               "address and all its bytes. The set may be in an archive.",
    .examples = "promdisk build -o eproms hello.hex\n"
                "promdisk ls eproms\n",
    .options = (const cli_option *const[]){&cli_json_option, NULL},
    .least_arguments = 1,
    .most_arguments = CLI_ANY_NUMBER,
    .run = list,
};

const cli_verb romtool_promdisk_get_verb = {
    .name = "promdisk get",
    .arguments = "DIR [PATTERN]...",
    .summary = "take commands out of a set as FLEX binaries",
    .details = "With no pattern it takes all of them, and what socket 13 holds as FLEX.SYS. "
               "Their order is kept in a hidden file, so that the folder builds the same set.",
    .examples = "promdisk build -o eproms hello.hex\n"
                "promdisk get eproms HELLO -C commands\n",
    .options = (const cli_option *const[]){&directory_option, &cli_force_option, NULL},
    .least_arguments = 1,
    .most_arguments = CLI_ANY_NUMBER,
    .run = get,
};

const cli_verb romtool_promdisk_verify_verb = {
    .name = "promdisk verify",
    .arguments = "DIR...",
    .summary = "find what would crash the machine's loader",
    .details = "Follows every command through the chips as the monitor does. Damage gives exit "
               "status 1. To compare chips with a set, use 'romtool verify'.",
    .examples = "promdisk build -o eproms hello.hex\n"
                "promdisk verify eproms\n",
    .options = (const cli_option *const[]){&cli_json_option, NULL},
    .least_arguments = 1,
    .most_arguments = CLI_ANY_NUMBER,
    .run = verify,
};
