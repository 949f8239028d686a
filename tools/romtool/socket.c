/* Burning or verifying one chip. */
#include "romtool/socket.h"

#include "cli/output.h"
#include "romtool/comparison.h"
#include "romtool/layout.h"

const cli_option socket_programmer_option = {
    .name = "programmer",
    .letter = 'p',
    .value = "P",
    .help = "minipro:PART, or sim:FILE for a simulated chip",
};
const cli_option socket_minipro_option = {
    .name = "minipro-option",
    .value = "WORD",
    .help = "one more argument for minipro; may be repeated",
};

bool socket_choose(const cli_call *call, const char *name, nd_programmer *programmer,
                   nd_error *error)
{
    const char *chip = cli_value(call, &layout_chip_option);
    *programmer = (nd_programmer){.progress = cli_progress,
                                  .erases = chip != NULL && nd_chip_erases_electrically(chip)};
    if (name == NULL) {
        return ND_FAIL(error, ND_INVALID,
                       "give --programmer minipro:PART or --programmer sim:FILE");
    }
    for (size_t i = 0; i < call->given_count; i++) {
        if (call->given[i].option == &socket_minipro_option) {
            if (programmer->option_count == ND_PROGRAMMER_MOST_OPTIONS) {
                return ND_FAIL(error, ND_INVALID, "more than %d of --minipro-option",
                               ND_PROGRAMMER_MOST_OPTIONS);
            }
            programmer->options[programmer->option_count++] = call->given[i].value;
        }
    }
    return nd_programmer_choose(programmer, name, error) ||
           ND_FAIL(error, ND_INVALID,
                   "%s; give minipro:PART, with a name that 'minipro -L' lists, or sim:FILE",
                   error->message);
}

static cli_status refuse(const cli_call *call, const nd_chip *chip, const char *path,
                         const nd_error *error)
{
    if (error->status == ND_UNSUPPORTED) {
        cli_say(call,
                "%s: %s; for a programmer that can, 'romtool convert %s prom.hex --chip %s' writes "
                "the file",
                path, error->message, path, chip->name);
    } else {
        cli_say(call, "%s: %s%s", path, error->message, cli_way_out(call, error));
    }
    return CLI_FAILED;
}

cli_status socket_work(const cli_call *call, socket_task task, const nd_programmer *programmer,
                       const char *path, nd_span wanted)
{
    nd_error error;
    nd_report report = {0};
    nd_buffer held = {0};
    bool done = task == SOCKET_BURN ? nd_programmer_burn(programmer, wanted, &held, &report, &error)
                                    : nd_programmer_read(programmer, &held, &error);
    cli_progress_end();
    cli_status status = cli_warn(call, path, &report);
    if (done) {
        comparison pair = {path, wanted, "the chip", nd_buffer_span(&held), 0};
        cli_status outcome = comparison_print(call, &pair);
        if (outcome != CLI_DONE && nd_all_equal(held.data, held.size, programmer->chip->blank)) {
            cli_say(call, "the chip reads as blank%s",
                    task == SOCKET_BURN ? "; check that it sits right, and that the part's name "
                                          "gives it enough programming voltage"
                                        : "");
        }
        status = cli_worst(status, outcome);
    } else {
        status = refuse(call, programmer->chip, path, &error);
    }
    nd_buffer_free(&held);
    nd_report_free(&report);
    return status;
}
