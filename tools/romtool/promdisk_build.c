/* promdisk build and promdisk add. */
#include "romtool/promdisk.h"

#include "base/text.h"
#include "cli/output.h"
#include "rom/chip.h"
#include "rom/promdisk_layout.h"
#include "romtool/promdisk_source.h"

#include <unistd.h>

static const cli_option folder_option = {
    .name = "output", .letter = 'o', .value = "DIR", .help = "the folder for the chips' files"};
static const cli_option flex_option = {
    .name = "flex", .value = "FILE", .help = "FLEX itself, for socket 13; or a disk that boots it"};
static const cli_option chip_option = {
    .name = "chip",
    .value = "TYPE",
    .help = "new chips in sockets 0 to 11: 2764, 27128, 27256 (the default) or 27512"};
static const cli_option socket_option = {
    .name = "socket", .value = "N=TYPE", .help = "the chip in one socket; may be repeated"};

static bool find_size(const char *name, size_t *size, nd_error *error)
{
    const nd_chip *chip = nd_chip_find(name, error);
    *size = chip != NULL ? chip->size : 0;
    return chip != NULL &&
           (nd_promdisk_takes(*size) ||
            ND_FAIL(error, ND_INVALID, "the card takes a 2764, 27128, 27256 or 27512, not a %s",
                    chip->name));
}

static bool choose_for_socket(nd_promdisk_builder *builder, const char *typed, nd_error *error)
{
    const char *equals = strchr(typed, '=');
    uint32_t socket = 0;
    size_t size = 0;
    if (equals == NULL ||
        !nd_text_number((nd_span){(const uint8_t *)typed, (size_t)(equals - typed)}, &socket) ||
        socket >= ND_PROMDISK_SOCKETS) {
        return ND_FAIL(error, ND_INVALID, "give a socket from 0 to 13 and a chip, as in 11=2764");
    }
    if (!find_size(equals + 1, &size, error)) {
        return false;
    }
    size_t held = builder->set.chips[socket].size;
    if (held > 0 && held != size) {
        return ND_FAIL(error, ND_INVALID, "the set has a chip of %zu bytes there already", held);
    }
    if (socket < ND_COUNT(builder->sizes)) {
        builder->sizes[socket] = size;
        return true;
    }
    bool is_flex = socket == ND_PROMDISK_FLEX_SOCKET;
    return size == (is_flex ? ND_PROMDISK_SIZE_2764 : ND_PROMDISK_SIZE_27256) ||
           ND_FAIL(error, ND_INVALID, "socket %u is always a %s", socket,
                   is_flex ? "2764" : "27256");
}

static bool choose_chips(const cli_call *call, nd_promdisk_builder *builder, nd_error *error)
{
    const char *usual = cli_value(call, &chip_option);
    size_t size = ND_PROMDISK_SIZE_27256;
    if (usual != NULL && !find_size(usual, &size, error)) {
        return ND_FAIL_IN(error, "--chip");
    }
    for (size_t socket = 0; socket < ND_COUNT(builder->sizes); socket++) {
        builder->sizes[socket] = size;
    }
    for (size_t i = 0; i < call->given_count; i++) {
        const cli_given *given = &call->given[i];
        if (given->option == &socket_option && !choose_for_socket(builder, given->value, error)) {
            return ND_FAIL_IN(error, "--socket %s", given->value);
        }
    }
    return true;
}

/* The set is verified as any other would be, which also gives the warnings that it deserves. */
static bool check_result(const cli_call *call, const char *folder, const nd_promdisk *set,
                         nd_error *error)
{
    nd_report report = {0};
    bool done = (nd_promdisk_verify(set, &report, error) && nd_report_check(&report, error)) ||
                ND_FAIL_IN(error, "%s", folder);
    if (done) {
        cli_warn(call, folder, &report);
    }
    nd_report_free(&report);
    return done;
}

static bool fill_set(const cli_call *call, const char *folder, size_t first_source,
                     nd_promdisk_builder *builder, nd_error *error)
{
    const char *flex = cli_value(call, &flex_option);
    size_t count = 0;
    bool done = choose_chips(call, builder, error) &&
                (nd_promdisk_begin(builder, error) || ND_FAIL_IN(error, "%s", folder)) &&
                (flex == NULL || promdisk_add_flex(call, builder, flex, error));
    for (size_t i = first_source; done && i < call->argument_count; i++) {
        done = promdisk_add_source(call, builder, call->arguments[i], &count, error);
    }
    return done &&
           (count > 0 || flex != NULL ||
            ND_FAIL(error, ND_NOT_FOUND, "there is nothing to put in the set")) &&
           check_result(call, folder, &builder->set, error);
}

/* A line for each chip that has to be burnt. */
static void print_changes(const cli_call *call, const nd_promdisk *before, const nd_promdisk *after)
{
    cli_table table = {.columns = "llrl"};
    for (unsigned socket = ND_PROMDISK_SOCKETS; socket-- > 0;) {
        nd_span chip = nd_buffer_span(&after->chips[socket]);
        if (nd_span_equal(chip, nd_buffer_span(&before->chips[socket]))) {
            continue;
        }
        char name[ND_PROMDISK_FILE_NAME_SIZE];
        const char *type = nd_chip_of_size(chip.size)->name;
        bool is_new = before->chips[socket].size == 0;
        nd_promdisk_file_name(socket, name);
        if (cli_has(call, &cli_json_option)) {
            cli_json json = cli_json_begin(stdout);
            cli_json_text(&json, "file", name);
            cli_json_number(&json, "socket", socket);
            cli_json_text(&json, "chip", type);
            cli_json_boolean(&json, "new", is_new);
            cli_json_end(&json);
        } else {
            cli_table_row(&table, "%s\tsocket %u\t%s\t%s", name, socket, type,
                          is_new ? "new" : "burn again, without erasing");
        }
    }
    cli_table_print(&table, stdout);
}

static cli_status build(const cli_call *call)
{
    const char *folder = cli_value(call, &folder_option);
    if (folder == NULL) {
        return cli_misuse(call, "name the set's folder with -o");
    }
    if (call->argument_count == 0 && !cli_has(call, &flex_option)) {
        return cli_misuse(call, "name at least one source");
    }
    nd_error error;
    nd_promdisk_builder builder = {0};
    int lock = fill_set(call, folder, 0, &builder, &error) ? nd_promdisk_lock(folder, &error) : -1;
    bool done = lock >= 0 &&
                nd_promdisk_save(folder, &builder.set, cli_has(call, &cli_force_option), &error);
    if (lock >= 0) {
        close(lock);
    }
    if (done) {
        print_changes(call, &(nd_promdisk){0}, &builder.set);
    }
    nd_promdisk_free(&builder.set);
    return done ? CLI_DONE : cli_fail(call, &error);
}

static cli_status add(const cli_call *call)
{
    const char *folder = call->arguments[0];
    if (call->argument_count == 1 && !cli_has(call, &flex_option)) {
        return cli_misuse(call, "name at least one source");
    }
    nd_error error;
    nd_promdisk before = {0};
    nd_promdisk_builder builder = {0};
    int lock = access(folder, F_OK) == 0 || ND_FAIL_ERRNO(&error, folder)
                   ? nd_promdisk_lock(folder, &error)
                   : -1;
    bool done = lock >= 0 && nd_promdisk_load(folder, &before, &error) &&
                nd_promdisk_load(folder, &builder.set, &error) &&
                fill_set(call, folder, 1, &builder, &error) &&
                nd_promdisk_save(folder, &builder.set, true, &error);
    if (lock >= 0) {
        close(lock);
    }
    if (done) {
        print_changes(call, &before, &builder.set);
    }
    nd_promdisk_free(&before);
    nd_promdisk_free(&builder.set);
    return done ? CLI_DONE : cli_fail(call, &error);
}

const cli_verb romtool_promdisk_build_verb = {
    .name = "promdisk build",
    .arguments = "-o DIR SOURCE...",
    .summary = "build a set of EPROMs for the EPCUF's promdisk",
    .details =
        "A source is a FLEX binary, a hex file, a FLEX disk (all its .CMD files), or a folder "
        "or archive of these. A command is named after its file. Commands go into socket 12 "
        "and then 11, 10 and so on, in the order given. The files are eprom00.bin to "
        "eprom13.bin, only those in use, each the size of its chip.",
    .examples = "promdisk build -o eproms hello.hex\n"
                "promdisk build -o small hello.hex --chip 2764 --socket 11=27128\n",
    .options =
        (const cli_option *const[]){&folder_option, &flex_option, &chip_option, &socket_option,
                                    &cli_force_option, &cli_json_option, NULL},
    .most_arguments = CLI_ANY_NUMBER,
    .run = build,
};

const cli_verb romtool_promdisk_add_verb = {
    .name = "promdisk add",
    .arguments = "DIR SOURCE...",
    .summary = "add commands to a set without erasing its chips",
    .details =
        "Only bits that are set get cleared, so the chips that are listed can be burnt again "
        "as they are. Sources are as for 'promdisk build'.",
    .examples = "promdisk build -o eproms hello.hex\n"
                "convert hello.hex hi.s19\n"
                "promdisk add eproms hi.s19\n",
    .options = (const cli_option *const[]){&flex_option, &chip_option, &socket_option,
                                           &cli_json_option, NULL},
    .least_arguments = 1,
    .most_arguments = CLI_ANY_NUMBER,
    .run = add,
};
