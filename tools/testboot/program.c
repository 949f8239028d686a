#include "testboot/program.h"

#include "cli/images.h"
#include "testboot/modes.h"

const cli_option run_option = {.name = "run",
                               .value = "LINE",
                               .help = "type this and Return, once the machine waits for a key"};
const cli_option expect_option = {
    .name = "expect", .value = "TEXT", .help = "this must be printed after the line before it"};
const cli_option keys_option = {
    .name = "keys",
    .value = "TEXT",
    .help = "press these keys with no Return: characters, {UP}, {F1}, {CTRL-C} and so on"};
const cli_option wait_option = {
    .name = "wait",
    .value = "SECONDS",
    .help = "let that much time pass, whether or not the machine waits for a key"};
const cli_option reject_option = {
    .name = "reject", .value = "TEXT", .help = "this must not be printed"};
const cli_option strict_option = {.name = "strict",
                                  .help = "fail if the guest's DOS or BASIC reports an error"};
const cli_option put_option = {
    .name = "put",
    .value = "FILE",
    .help = "put this on the run's copy of drive 0; a hex file becomes a program"};
const cli_option put_text_option = {
    .name = "put-text", .value = "FILE", .help = "likewise, as text"};
const cli_option get_option = {
    .name = "get", .value = "DIR", .help = "save the files that the guest has made or changed"};
const cli_option break_option = {
    .name = "break", .value = "ADDR", .help = "stop before the instruction there; may be repeated"};
const cli_option watch_option = {
    .name = "watch", .value = "ADDR", .help = "stop after a write there; may be repeated"};
const cli_option dump_option = {.name = "dump",
                                .value = "ADDR:LENGTH",
                                .help = "show that memory when the run ends; may be repeated"};
const cli_option trace_last_option = {
    .name = "trace-last", .value = "N", .help = "show the last N instructions of the run"};
const cli_option machine_option = {
    .name = "machine",
    .letter = 'm',
    .value = "NAME",
    .help = "what to boot on: epcuf, swtpc, kontiki, abc806, abc802, abc80 or ndr; else the disk "
            "and the ROMs decide",
};
const cli_option rom_option = {.name = "rom",
                               .value = "PATH",
                               .help =
                                   "a ROM dump, or a folder or archive of dumps; may be repeated"};
const cli_option builtin_option = {.name = "builtin",
                                   .help = "run the built-in firmware, whatever dumps there are"};
const cli_option promdisk_option = {
    .name = "promdisk", .value = "DIR", .help = "an EPROM set for the EPCUF's DC4 card"};
const cli_option hru2_option = {
    .name = "hru2", .value = "FILE", .help = "the ABC 806's colour PROM, as a dump or a table"};
const cli_option map_option = {
    .name = "map", .value = "FILE", .help = "the sixteen page registers, as bytes or a table"};
const cli_option verify_files_option = {
    .name = "verify-files",
    .help = "have the system's own DOS read every file, and compare the bytes"};
const cli_option self_test_option = {.name = "self-test",
                                     .help = "run the machine's hardware tests as guest code"};
const cli_option screenshot_option = {.name = "screenshot",
                                      .value = "PNG",
                                      .help =
                                          "save the last screen; with --each, a folder for them"};
const cli_option printer_option = {
    .name = "printer", .value = "FILE", .help = "save what is sent to the printer port"};
const cli_option audio_option = {.name = "audio", .value = "WAV", .help = "save the run's sound"};
const cli_option trace_option = {.name = "trace",
                                 .help = "show each instruction on standard error"};
const cli_option seconds_option = {.name = "seconds",
                                   .value = "N",
                                   .help =
                                       "the limit in emulated time: 120 by default, 0 for none"};
const cli_option write_option = {.name = "write",
                                 .help = "keep the guest's writes; without it no image is changed"};
const cli_option interactive_option = {.name = "interactive",
                                       .letter = 'i',
                                       .help = "use the machine in the terminal, at its own speed"};
const cli_option each_option = {
    .name = "each", .help = "boot every image of the folders and archives given, a verdict a line"};

static const struct {
    const cli_option *one;
    const cli_option *other;
} conflicts[] = {
    {&builtin_option, &rom_option},
    {&each_option, &interactive_option},
    {&each_option, &write_option},
    {&each_option, &printer_option},
    {&each_option, &audio_option},
    {&each_option, &trace_option},
    {&each_option, &self_test_option},
    {&each_option, &get_option},
    {&each_option, &dump_option},
    {&each_option, &trace_last_option},
    {&interactive_option, &cli_json_option},
    {&interactive_option, &trace_option},
    {&interactive_option, &self_test_option},
    {&interactive_option, &trace_last_option},
    {&self_test_option, &run_option},
    {&self_test_option, &keys_option},
    {&self_test_option, &wait_option},
    {&self_test_option, &break_option},
    {&self_test_option, &watch_option},
    {&self_test_option, &verify_files_option},
};

static cli_status run(const cli_call *call)
{
    for (size_t i = 0; i < ND_COUNT(conflicts); i++) {
        if (cli_has(call, conflicts[i].one) && cli_has(call, conflicts[i].other)) {
            return cli_misuse(call, "--%s does not go with --%s", conflicts[i].one->name,
                              conflicts[i].other->name);
        }
    }
    bool is_bulk = cli_has(call, &each_option);
    if (is_bulk && call->argument_count == 0) {
        return cli_misuse(call, "--each needs a folder, an archive or images");
    }
    if (!is_bulk && call->argument_count > MACHINE_MOST_DRIVES) {
        return cli_misuse(call, "there are only %d drives; --each boots images one by one",
                          MACHINE_MOST_DRIVES);
    }
    nd_error error;
    plan plan;
    cli_status status = !plan_read(call, &plan, &error) ? cli_fail(call, &error)
                        : is_bulk                       ? boot_each(call, &plan)
                                                        : boot_once(call, &plan);
    plan_free(&plan);
    return status;
}

static const cli_verb verb = {
    .name = "",
    .arguments = "[IMAGE]...",
    .options =
        (const cli_option *const[]){&run_option,         &expect_option,       &keys_option,
                                    &wait_option,        &reject_option,       &strict_option,
                                    &put_option,         &put_text_option,     &get_option,
                                    &break_option,       &watch_option,        &dump_option,
                                    &trace_last_option,  &machine_option,      &rom_option,
                                    &builtin_option,     &promdisk_option,     &hru2_option,
                                    &map_option,         &verify_files_option, &self_test_option,
                                    &screenshot_option,  &printer_option,      &audio_option,
                                    &trace_option,       &seconds_option,      &write_option,
                                    &interactive_option, &each_option,         &cli_json_option,
                                    &cli_force_option,   CLI_IMAGE_OPTIONS,    NULL},
    .most_arguments = CLI_ANY_NUMBER,
    .run = run,
};

const cli_program testboot_program = {
    .name = "testboot",
    .summary = "boot disks and EPROM sets on an emulated machine, and say whether they work",
    .details = "The images go in drives 0, 1 and so on. What the machine prints goes to standard "
               "output and the verdict to standard error. Exit status 0 means that the system came "
               "up, that it or a program waits for a key, and that every expectation held; 1 that "
               "it did not, and the verdict "
               "says why.\n\n"
               "ROM dumps are known by checksum. They are looked for in --rom, $NORDISK_ROMS and "
               "$XDG_DATA_HOME/nordisk/roms; with none, the built-in firmware runs.",
    .examples = "testboot --machine abc806 --self-test\n"
                "diskimg format work.dsk --type abc-640k\n"
                "testboot work.dsk --builtin --expect SYSDIR --screenshot work.png\n"
                "testboot --each . --builtin --json\n",
    .verbs = (const cli_verb *const[]){&verb, NULL},
};
