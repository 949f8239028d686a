#include "testboot/outcome.h"

#include "cli/entries.h"
#include "cli/host_names.h"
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
    cli_json_text(json, "guest_error", trial->guest_error[0] == '\0' ? NULL : trial->guest_error);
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

void outcome_dump(const trial *trial, memory_range range)
{
    enum { ROW = 16 };
    for (uint32_t done = 0; done < range.length; done += ROW) {
        uint32_t address = range.address + done;
        char text[ROW + 1] = "";
        fprintf(stderr, "%04X ", (unsigned)address);
        for (uint32_t i = 0; i < ROW; i++) {
            if (done + i >= range.length) {
                fputs("   ", stderr);
                continue;
            }
            uint8_t byte = machine_peek(trial->machine, (uint16_t)(address + i));
            fprintf(stderr, " %02X", byte);
            text[i] = (char)(byte >= ' ' && byte <= '~' ? byte : '.');
        }
        fprintf(stderr, "  %s\n", text);
    }
}

typedef struct download {
    const cli_call *call;
    const char *folder;
    cli_host_names names;
    cli_status status;
} download;

static bool save_file(const nd_volume *volume, const nd_entry *entry, nd_span bytes,
                      const nd_error *damage, void *context, nd_error *error)
{
    download *self = context;
    nd_buffer path = {0};
    self->names.charset = volume->charset;
    bool done =
        cli_host_name(&self->names, entry, damage != NULL ? ".partial" : "", &path, error) &&
        nd_host_put(self->folder, nd_buffer_text(&path), bytes, entry->date,
                    cli_has(self->call, &cli_force_option), error);
    if (done && damage != NULL) {
        cli_say(self->call, "%s: %s", nd_buffer_text(&path), damage->message);
        self->status = CLI_NO;
    }
    nd_buffer_free(&path);
    return done;
}

cli_status outcome_get(const cli_call *call, trial *trial, const char *folder)
{
    nd_error error;
    download self = {.call = call, .folder = folder, .status = CLI_DONE};
    bool done =
        nd_host_make_folder(folder, &error) && trial_collect(trial, save_file, &self, &error);
    cli_host_names_free(&self.names);
    return done ? self.status : cli_fail(call, &error);
}
