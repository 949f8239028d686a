/* promdisk ls, promdisk get and promdisk verify. */
#include "romtool/promdisk.h"

#include "cli/entries.h"
#include "cli/host_names.h"
#include "host/file.h"
#include "program/flex_binary.h"
#include "rom/promdisk.h"

#include <fnmatch.h>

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

/* The commands, and after them FLEX; NULL past that. `entry` gets the name that a disk would use.
 */
static const nd_promdisk_command *command_at(const nd_promdisk_listing *listing, size_t position,
                                             nd_entry *entry)
{
    bool is_flex = position == listing->count && listing->has_flex;
    if (position >= listing->count && !is_flex) {
        return NULL;
    }
    const nd_promdisk_command *command = is_flex ? &listing->flex : &listing->commands[position];
    *entry = (nd_entry){0};
    snprintf(entry->name, sizeof entry->name, "%s.%s", command->name, is_flex ? "SYS" : "CMD");
    return command;
}

static bool matches(const char *pattern, const nd_promdisk_command *command, const nd_entry *entry)
{
    return fnmatch(pattern, entry->name, FNM_CASEFOLD) == 0 ||
           fnmatch(pattern, command->name, FNM_CASEFOLD) == 0;
}

static bool check_patterns(const reading *reading, nd_error *error)
{
    const cli_call *call = reading->call;
    for (size_t i = 1; i < call->argument_count; i++) {
        nd_entry entry;
        const nd_promdisk_command *command = NULL;
        size_t position = 0;
        do {
            command = command_at(&reading->listing, position++, &entry);
        } while (command != NULL && !matches(call->arguments[i], command, &entry));
        if (command == NULL) {
            return ND_FAIL(error, ND_NOT_FOUND, "%s: no command matches '%s'", call->arguments[0],
                           call->arguments[i]);
        }
    }
    return true;
}

static bool is_chosen(const cli_call *call, const nd_promdisk_command *command,
                      const nd_entry *entry)
{
    bool chosen = call->argument_count == 1;
    for (size_t i = 1; !chosen && i < call->argument_count; i++) {
        chosen = matches(call->arguments[i], command, entry);
    }
    return chosen;
}

static cli_status for_each_command(reading *reading, command_work *work)
{
    const cli_call *call = reading->call;
    nd_error error;
    nd_promdisk set = {0};
    nd_report report = {0};
    bool done = nd_promdisk_load(call->arguments[0], &set, &error) &&
                nd_promdisk_list(&set, &reading->listing, &report, &error) &&
                check_patterns(reading, &error);
    cli_status status = cli_warn(call, call->arguments[0], &report);
    nd_entry entry;
    const nd_promdisk_command *command = NULL;
    for (size_t i = 0; done && (command = command_at(&reading->listing, i, &entry)) != NULL; i++) {
        if (is_chosen(call, command, &entry)) {
            status = cli_worst(status, work(reading, command, &entry));
        }
    }
    nd_promdisk_listing_free(&reading->listing);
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
    return status;
}

static cli_status get_command(reading *reading, const nd_promdisk_command *command,
                              const nd_entry *entry)
{
    const cli_call *call = reading->call;
    const char *folder =
        cli_has(call, &directory_option) ? cli_value(call, &directory_option) : ".";
    nd_error error;
    nd_buffer file = {0};
    nd_buffer name = {0};
    nd_buffer path = {0};
    bool done = nd_flex_binary_write(&command->program, &file, &error) &&
                cli_host_name(&reading->names, entry, !command->is_whole, &name, &error) &&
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
    cli_host_names_free(&reading.names);
    return status;
}

static void print_verdict(const cli_call *call, const char *path, const nd_report *report)
{
    const char *health = report->damage_count > 0 ? "damaged" : "sound";
    if (cli_has(call, &cli_json_option)) {
        cli_json json = cli_json_begin(stdout);
        cli_json_text(&json, "set", path);
        cli_json_text(&json, "health", health);
        cli_report_json(&json, "findings", report);
        cli_json_end(&json);
        return;
    }
    for (size_t i = 0; i < report->count; i++) {
        const nd_finding *finding = &report->findings[i];
        cli_print_safely(stdout, path);
        printf(": %s: %s%s%s\n", nd_severity_name(finding->severity), finding->file,
               finding->file[0] == '\0' ? "" : ": ", finding->message);
    }
    cli_print_safely(stdout, path);
    printf(": %s\n", health);
}

static cli_status verify_set(const cli_call *call, const char *path)
{
    nd_error error;
    nd_promdisk set = {0};
    nd_report report = {0};
    bool done = nd_promdisk_load(path, &set, &error) && nd_promdisk_verify(&set, &report, &error);
    if (done) {
        print_verdict(call, path, &report);
    }
    cli_status status = report.damage_count > 0 ? CLI_NO : CLI_DONE;
    nd_report_free(&report);
    nd_promdisk_free(&set);
    return done ? status : cli_fail(call, &error);
}

static cli_status verify(const cli_call *call)
{
    cli_status status = CLI_DONE;
    for (size_t i = 0; i < call->argument_count; i++) {
        status = cli_worst(status, verify_set(call, call->arguments[i]));
    }
    return status;
}

const cli_verb romtool_promdisk_ls_verb = {
    .name = "promdisk ls",
    .arguments = "DIR [PATTERN]...",
    .summary = "list the commands of a set",
    .details = "The columns are those of the machine's EPCAT. For a program of several segments, "
               "which EPCAT gets wrong, they show its lowest and highest address, its start "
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
    .details = "With no pattern it takes all of them, and what socket 13 holds as FLEX.SYS.",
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
