/* --each: a verdict for every image of a collection. */
#include "base/digest.h"
#include "cli/collection.h"
#include "host/file.h"
#include "testboot/modes.h"
#include "testboot/outcome.h"
#include "testboot/program.h"
#include "testboot/roms.h"

#include <inttypes.h>
#include <stdatomic.h>

enum { MOST_NAME_LENGTH = 200 };

typedef struct tally {
    atomic_bool has_image;
    atomic_bool has_run_built_in;
} tally;

typedef struct survey {
    const plan *plan;
    bool prints_json;
    bool replaces;
    const char *screenshots; /* the folder, or NULL */
    tally *tally;
} survey;

/* The checksum of the whole path tells apart images of one name. */
static void name_screenshot(const survey *survey, const char *path, nd_buffer *name)
{
    const char *own = nd_path_name(path);
    nd_buffer_printf(name, "%s/", survey->screenshots);
    cli_append_safely(name, strlen(own) > MOST_NAME_LENGTH ? "image" : own + strspn(own, "-."));
    nd_buffer_printf(name, "-%08" PRIx32 ".png", nd_crc32(nd_span_of_text(path)));
}

/* `trial` is NULL for an image that was not run; `failure` for one with which nothing went wrong.
 */
static void print_json(const char *path, const trial *trial, const nd_error *failure,
                       nd_buffer *screenshot, FILE *results)
{
    cli_json json = cli_json_begin(results);
    cli_json_text(&json, "image", path);
    if (trial != NULL) {
        outcome_json(trial, &json);
    } else {
        cli_json_text(&json, "verdict", "not-run");
        cli_json_boolean(&json, "ok", false);
    }
    cli_json_text(&json, "error", failure == NULL ? NULL : failure->message);
    cli_json_text(&json, "screenshot", screenshot->size == 0 ? NULL : nd_buffer_text(screenshot));
    cli_json_end(&json);
}

static void print_line(const char *path, const trial *trial, const nd_error *failure, FILE *results)
{
    nd_buffer line = {0};
    nd_buffer_printf(&line, "%s: %s", path, trial == NULL ? "not run" : "");
    if (trial != NULL) {
        trial_describe(trial, &line);
    }
    if (failure != NULL) {
        nd_buffer_printf(&line, ": %s", failure->message);
    }
    cli_print_safely(results, nd_buffer_text(&line));
    putc('\n', results);
    nd_buffer_free(&line);
}

static bool take_screenshot(const survey *survey, const char *path, const trial *trial,
                            nd_buffer *screenshot, nd_error *error)
{
    if (survey->screenshots == NULL) {
        return true;
    }
    name_screenshot(survey, path, screenshot);
    return outcome_screenshot(trial, nd_buffer_text(screenshot), survey->replaces, error);
}

static cli_status boot_image(const cli_item *item, void *context)
{
    const char *path = item->path;
    nd_image *image = item->image;
    const nd_error *failure = item->failure;
    const survey *survey = context;
    nd_error error;
    disk_set set = {image, 1};
    trial *trial =
        image != NULL ? trial_boot(&survey->plan->trial, set, (onlookers){0}, &error) : NULL;
    nd_buffer screenshot = {0};
    cli_status status = CLI_NO;
    survey->tally->has_image = true;
    if (trial != NULL && trial->machine->is_built_in) {
        survey->tally->has_run_built_in = true;
    }
    if (trial != NULL) {
        bool has_picture = take_screenshot(survey, path, trial, &screenshot, &error);
        bool is_settled = trial_conclude(trial, &error);
        failure = has_picture && is_settled ? NULL : &error;
        status = !has_picture ? CLI_FAILED : is_settled ? outcome_status(trial) : CLI_NO;
    } else if (image != NULL) {
        failure = &error;
    }
    if (survey->prints_json) {
        print_json(path, trial, failure, &screenshot, item->results);
    } else {
        print_line(path, trial, failure, item->results);
    }
    nd_buffer_free(&screenshot);
    trial_free(trial);
    return status;
}

cli_status boot_each(const cli_call *call, const plan *plan)
{
    nd_error error;
    tally tally = {0};
    survey survey = {
        .tally = &tally,
        .plan = plan,
        .prints_json = cli_has(call, &cli_json_option),
        .replaces = cli_has(call, &cli_force_option),
        .screenshots = cli_value(call, &screenshot_option),
    };
    if (plan->trial.seconds <= 0) {
        return cli_misuse(call, "--each needs a time limit, or one endless loop would stop it");
    }
    if (survey.screenshots != NULL && !nd_host_make_folder(survey.screenshots, &error)) {
        return cli_fail(call, &error);
    }
    cli_collection collection = {.work = boot_image, .context = &survey, .takes_inner_disks = true};
    cli_status status = cli_work_through(call, 0, &collection);
    if (tally.has_run_built_in) {
        roms_name_strangers(call, &plan->strangers);
    }
    if (!tally.has_image) {
        cli_say(call, "no image was found, so nothing was booted");
        return CLI_FAILED;
    }
    return status;
}
