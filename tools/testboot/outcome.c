#include "testboot/outcome.h"

#include "cli/entries.h"
#include "host/file.h"
#include "host/picture_file.h"
#include "testboot/explain.h"
#include "testboot/verify.h"

static const struct {
    const char *words;
    const char *key;
} verdict_names[] = {
    [VERDICT_BOOTED] = {"booted", "booted"},
    [VERDICT_NO_BOOT_CODE] = {"no boot code", "no-boot-code"},
    [VERDICT_DISK_ERROR] = {"disk error", "disk-error"},
    [VERDICT_CRASH] = {"crash", "crash"},
    [VERDICT_OUT_OF_TIME] = {"out of time", "out-of-time"},
    [VERDICT_TEXT_NOT_SEEN] = {"text not seen", "text-not-seen"},
    [VERDICT_FILES_DIFFER] = {"files differ", "files-differ"},
    [VERDICT_SELF_TEST_PASSED] = {"self-test passed", "self-test-passed"},
    [VERDICT_SELF_TEST_FAILED] = {"self-test failed", "self-test-failed"},
};

bool outcome_settle(trial *trial, nd_error *error)
{
    machine *machine = trial->machine;
    bool done = machine->verdict != VERDICT_NONE || !trial->plan->verifies_files ||
                verify_files(trial, error);
    machine_stop(machine, trial->setup.self_test ? VERDICT_SELF_TEST_PASSED : VERDICT_BOOTED, "%s",
                 machine->remark == NULL || trial->setup.self_test ? "" : machine->remark);
    return done;
}

cli_status outcome_status(const trial *trial)
{
    verdict verdict = trial->machine->verdict;
    return verdict == VERDICT_BOOTED || verdict == VERDICT_SELF_TEST_PASSED ? CLI_DONE : CLI_NO;
}

static double seconds_of(const machine *machine)
{
    return (double)machine->cycles / machine->type->clock_rate;
}

void outcome_describe(const trial *trial, nd_buffer *line)
{
    const machine *machine = trial->machine;
    nd_buffer_printf(line, "%s%s%s", verdict_names[machine->verdict].words,
                     machine->reason[0] == '\0' ? "" : ": ", machine->reason);
    if (trial->has_verified) {
        nd_buffer_printf(line, "; %zu file%s verified", trial->verified_count,
                         trial->verified_count == 1 ? "" : "s");
    }
    nd_buffer_printf(line, " (%s, %s, %.1f s)", machine->type->name, machine->firmware,
                     seconds_of(machine));
}

void outcome_json(const trial *trial, cli_json *json)
{
    machine *machine = trial->machine;
    cli_json_text(json, "verdict", verdict_names[machine->verdict].key);
    cli_json_boolean(json, "ok", outcome_status(trial) == CLI_DONE);
    cli_json_text(json, "reason", machine->reason[0] == '\0' ? NULL : machine->reason);
    cli_json_text(json, "advice", advise(trial));
    cli_json_text(json, "machine", machine->type->name);
    cli_json_text(json, "firmware", machine->firmware);
    cli_json_decimal(json, "seconds", seconds_of(machine));
    cli_json_text(json, "output", nd_buffer_text(&machine->transcript));
    if (trial->has_verified) {
        cli_json_number(json, "files_verified", trial->verified_count);
        cli_report_json(json, "findings", &trial->files);
    }
}

bool outcome_screenshot(const trial *trial, const char *path, bool replace, nd_error *error)
{
    nd_picture picture = {0};
    bool done = trial->machine->type->draw_screen(trial->machine, &picture, error) &&
                nd_picture_save(&picture, path, replace, error);
    nd_picture_free(&picture);
    return done;
}
