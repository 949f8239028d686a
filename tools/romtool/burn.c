/* romtool burn, verify and read. */
#include "cli/output.h"
#include "host/file.h"
#include "host/promdisk.h"
#include "rom/inspect.h"
#include "romtool/burn_set.h"
#include "romtool/comparison.h"
#include "romtool/layout.h"
#include "romtool/verbs.h"

static bool read_options(const cli_call *call, rom_layout *layout, nd_programmer *programmer,
                         nd_error *error)
{
    if (!layout_read(call, layout, error) ||
        !socket_choose(call, cli_value(call, &socket_programmer_option), programmer, error)) {
        return false;
    }
    programmer->chip = layout->chip;
    return true;
}

/* A new simulated chip needs no --chip if the data is exactly as long as one. */
static bool identify_chip(socket_task task, size_t size, nd_programmer *programmer, nd_error *error)
{
    if (programmer->kind->identify(programmer, error)) {
        return true;
    }
    if (task == SOCKET_BURN && error->status == ND_NOT_FOUND) {
        programmer->chip = nd_chip_of_size(size);
        return programmer->chip != NULL;
    }
    return false;
}

static bool load_for_chip(const cli_call *call, socket_task task, rom_layout layout,
                          nd_programmer *programmer, nd_buffer *wanted, nd_error *error)
{
    rom_file file;
    uint32_t start = 0;
    bool done = rom_file_read(call, call->arguments[0], &file, error) &&
                layout_place(&layout, &file, &start, error);
    uint32_t lowest = 0;
    uint32_t highest = 0;
    nd_program_range(&file.program, &lowest, &highest);
    done = done && identify_chip(task, (size_t)(highest - start) + 1, programmer, error);
    layout.chip = programmer->chip;
    done = done && layout_flatten(&layout, &file, start, wanted, error) &&
           layout_fit(call, &layout, file.path, start, wanted, error);
    nd_program_free(&file.program);
    return done;
}

/* An archive is a set if it holds more than one chip. A pipe can be read only once. */
static bool load_set(const char *path, nd_promdisk *set, bool *is_set, nd_error *error)
{
    nd_host_kind kind = nd_host_examine(path).kind;
    bool loaded = kind != ND_HOST_STREAM && nd_promdisk_load(path, set, error);
    size_t chips = 0;
    for (size_t socket = 0; loaded && socket < ND_PROMDISK_SOCKETS; socket++) {
        chips += set->chips[socket].size > 0;
    }
    *is_set = chips > 1 || kind == ND_HOST_FOLDER;
    return loaded || !*is_set;
}

static cli_status run_task(const cli_call *call, socket_task task)
{
    const char *path = call->arguments[0];
    nd_error error;
    rom_layout layout;
    nd_programmer programmer;
    nd_promdisk set = {0};
    bool is_set = false;
    if (!read_options(call, &layout, &programmer, &error) ||
        !load_set(path, &set, &is_set, &error)) {
        return cli_fail(call, &error);
    }
    nd_buffer wanted = {0};
    cli_status status = CLI_DONE;
    if (is_set) {
        status = burn_set(call, task, layout.chip, &set);
    } else if (cli_has(call, &burn_set_socket_option)) {
        status = cli_misuse(call, "--socket is for a set's folder, and %s is one chip", path);
    } else if (load_for_chip(call, task, layout, &programmer, &wanted, &error)) {
        status = socket_work(call, task, &programmer, path, nd_buffer_span(&wanted));
    } else {
        status = cli_fail(call, &error);
    }
    nd_buffer_free(&wanted);
    nd_promdisk_free(&set);
    return status;
}

static cli_status run_burn(const cli_call *call)
{
    return run_task(call, SOCKET_BURN);
}

static cli_status run_verify(const cli_call *call)
{
    return run_task(call, SOCKET_VERIFY);
}

/* A dirty pin or a fading cell shows as two readings that differ. */
static cli_status judge_reading(const cli_call *call, const nd_programmer *programmer,
                                const char *path, nd_span first)
{
    nd_report report = {0};
    nd_rom_inspect(first, &report);
    cli_warn(call, path, &report);
    nd_report_free(&report);

    nd_error error;
    nd_buffer second = {0};
    bool done = nd_programmer_read(programmer, &second, &error);
    cli_progress_end();
    size_t differing = 0;
    size_t first_differing = 0;
    for (size_t i = first.size; done && i-- > 0;) {
        if (first.data[i] != second.data[i]) {
            differing++;
            first_differing = i;
        }
    }
    nd_buffer_free(&second);
    if (!done) {
        cli_say(call, "%s is saved, but a second reading failed: %s", path, error.message);
    } else if (differing > 0) {
        cli_say(call,
                "%s is saved, but a second reading differs in %zu of the bytes, first at %04zX; "
                "clean the pins and read again",
                path, differing, first_differing);
    }
    return done && differing == 0 ? CLI_DONE : CLI_NO;
}

static cli_status run_read(const cli_call *call)
{
    const char *output = cli_value(call, &cli_output_option);
    if (output == NULL) {
        return cli_misuse(call, "name the new file with -o FILE");
    }
    nd_error error;
    rom_layout layout;
    nd_programmer programmer;
    nd_buffer bytes = {0};
    bool done = read_options(call, &layout, &programmer, &error) &&
                programmer.kind->identify(&programmer, &error) &&
                rom_file_check_output(call, output, &error) &&
                nd_programmer_read(&programmer, &bytes, &error);
    cli_progress_end();
    cli_status status =
        done && rom_file_write(call, output, layout.base, nd_buffer_span(&bytes), &error)
            ? judge_reading(call, &programmer, output, nd_buffer_span(&bytes))
            : cli_fail(call, &error);
    nd_buffer_free(&bytes);
    return status;
}

#define TASK_OPTIONS                                                              \
    SOCKET_OPTIONS, &layout_chip_option, &burn_set_socket_option, LAYOUT_OPTIONS, \
        &layout_repeat_option, ROM_INPUT_OPTIONS, COMPARISON_OPTIONS

const cli_verb romtool_burn_verb = {
    .name = "burn",
    .arguments = "FILE --programmer P",
    .summary = "program a chip, or each chip of a set",
    .details = "The chip is read first. A used EEPROM, such as a W27C512, is erased; an EPROM that "
               "would need ultraviolet light is left alone. Afterwards it "
               "is read back, and addresses that differ are listed. PART is minipro's name for the "
               "chip, and sets the programming voltage. For a set's folder, give a --programmer "
               "for each size of chip, or sim:FOLDER; --force burns a set that would not work. The "
               "minipro path has not been tried on hardware.",
    .examples = "burn hello.hex --programmer sim:eprom.bin --chip 2764 --base 0xC000\n",
    .options = (const cli_option *const[]){TASK_OPTIONS, &cli_force_option, NULL},
    .least_arguments = 1,
    .most_arguments = 1,
    .run = run_burn,
};

const cli_verb romtool_verify_verb = {
    .name = "verify",
    .arguments = "FILE --programmer P",
    .summary = "compare a chip, or each chip of a set, with what should be in it",
    .details =
        "Takes the options that the chip was burnt with. The exit status is 1 if it differs.",
    .examples = "verify hru2.bin --programmer sim:prom.bin\n",
    .options = (const cli_option *const[]){TASK_OPTIONS, NULL},
    .least_arguments = 1,
    .most_arguments = 1,
    .run = run_verify,
};

const cli_verb romtool_read_verb = {
    .name = "read",
    .arguments = "-o FILE --programmer P",
    .summary = "save what a chip holds",
    .details =
        "The chip is read twice, and the exit status is 1 if the readings differ. Signs of a "
        "bad read give warnings.",
    .examples = "read -o dump.hex --programmer sim:prom.bin\n",
    .options = (const cli_option *const[]){&cli_output_option, SOCKET_OPTIONS, &layout_chip_option,
                                           &layout_base_option, ROM_OUTPUT_OPTIONS, NULL},
    .run = run_read,
};
