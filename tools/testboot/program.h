/* testboot's command line. */
#ifndef TESTBOOT_PROGRAM_H
#define TESTBOOT_PROGRAM_H

#include "cli/cli.h"

extern const cli_program testboot_program;

extern const cli_option run_option;
extern const cli_option expect_option;
extern const cli_option keys_option;
extern const cli_option wait_option;
extern const cli_option reject_option;
extern const cli_option strict_option;
extern const cli_option put_option;
extern const cli_option put_text_option;
extern const cli_option get_option;
extern const cli_option break_option;
extern const cli_option watch_option;
extern const cli_option dump_option;
extern const cli_option trace_last_option;
extern const cli_option machine_option;
extern const cli_option rom_option;
extern const cli_option builtin_option;
extern const cli_option promdisk_option;
extern const cli_option hru2_option;
extern const cli_option map_option;
extern const cli_option verify_files_option;
extern const cli_option self_test_option;
extern const cli_option screenshot_option;
extern const cli_option printer_option;
extern const cli_option audio_option;
extern const cli_option trace_option;
extern const cli_option seconds_option;
extern const cli_option write_option;
extern const cli_option interactive_option;
extern const cli_option each_option;

#endif
