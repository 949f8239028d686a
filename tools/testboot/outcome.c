#include "testboot/outcome.h"

#include "cli/entries.h"
#include "host/file.h"
#include "host/picture_file.h"

cli_status outcome_status(const trial *trial)
{
    return trial_has_passed(trial) ? CLI_DONE : CLI_NO;
}

void outcome_json(const trial *trial, cli_json *json)
{
    const judge *judge = trial->judge;
    machine *machine = trial->machine;
    cli_json_text(json, "verdict", verdict_key(judge->verdict));
    cli_json_boolean(json, "ok", trial_has_passed(trial));
    cli_json_text(json, "reason", judge->reason[0] == '\0' ? NULL : judge->reason);
    cli_json_text(json, "advice", trial_advise(trial));
    cli_json_text(json, "machine", machine->type->name);
    cli_json_text(json, "firmware", machine->firmware);
    cli_json_decimal(json, "seconds", trial_seconds(trial));
    cli_json_text(json, "output", nd_buffer_text(&machine->transcript));
    if (trial->has_verified) {
        cli_json_number(json, "files_verified", trial->verified_count);
        cli_report_json(json, "findings", &trial->files);
    }
}

bool outcome_screenshot(const trial *trial, const char *path, bool replace, nd_error *error)
{
    nd_picture picture = {0};
    bool done = machine_photograph(trial->machine, &picture, error) &&
                nd_picture_save(&picture, path, replace, error);
    nd_picture_free(&picture);
    return done;
}
