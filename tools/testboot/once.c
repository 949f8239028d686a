/* One machine with its disks: scripted or interactive. */
#include "base/text.h"
#include "base/way_out.h"
#include "cli/images.h"
#include "host/file.h"
#include "program/hex.h"
#include "testboot/audio.h"
#include "testboot/interactive.h"
#include "testboot/interactive_terminal.h"
#include "testboot/modes.h"
#include "testboot/outcome.h"
#include "testboot/program.h"
#include "testboot/roms.h"

#include <sys/stat.h>

/* Before the run, so that an evening at the keyboard does not end in a refusal. */
static bool check_output(const cli_call *call, const cli_option *option, nd_error *error)
{
    struct stat status;
    const char *path = cli_value(call, option);
    for (size_t i = 0; path != NULL && i < call->argument_count; i++) {
        if (!cli_spare_image(call->arguments[i], path, error)) {
            return false;
        }
    }
    return path == NULL || cli_has(call, &cli_force_option) || stat(path, &status) != 0 ||
           !S_ISREG(status.st_mode) || ND_FAIL(error, ND_EXISTS, "%s: exists already", path);
}

/* No disk is that small, and an image of a blank one, to be formatted, has bytes of one value. */
static bool is_plain_file(const nd_image *image)
{
    enum { SMALLEST_DISK = 64 << 10 };
    nd_span bytes = nd_buffer_span(&image->disk.flat);
    return !image->has_geometry && bytes.size > 0 &&
           !nd_all_equal(bytes.data, bytes.size, bytes.data[0]) &&
           (bytes.size < SMALLEST_DISK || nd_hex_detect(bytes));
}

/* With --machine, the first may be a bare boot sector. */
static bool check_disks(const cli_call *call, const trial_plan *plan, disk_set set, nd_error *error)
{
    for (size_t unit = plan->machine != NULL; unit < set.count; unit++) {
        if (is_plain_file(&set.images[unit])) {
            return ND_FAIL(error, ND_BAD_FORMAT,
                           "%s: is no disk image; --put puts a file on the disk in drive 0",
                           call->arguments[unit]);
        }
    }
    bool keeps_files = plan->file_count > 0 && set.count > 0 && cli_has(call, &write_option);
    if (keeps_files && set.images[0].has_volume && !nd_image_is_sound(&set.images[0], error)) {
        nd_error_prefix(error, "%s", call->arguments[0]);
        return ND_SUGGEST(ND_WAY_REPAIR, error);
    }
    return true;
}

static bool open_disks(const cli_call *call, disk_set *set, nd_error *error)
{
    bool writes = cli_has(call, &write_option);
    for (; set->count < call->argument_count; set->count++) {
        const char *path = call->arguments[set->count];
        for (size_t i = 0; writes && i < set->count; i++) {
            if (nd_host_same_file(call->arguments[i], path)) {
                return ND_FAIL(error, ND_INVALID,
                               "%s: with --write, an image can be in only one drive", path);
            }
        }
        if (!cli_open(call, path, writes ? ND_ACCESS_WRITE_SECTORS : ND_ACCESS_READ_SECTORS,
                      &set->images[set->count], error)) {
            return false;
        }
    }
    return true;
}

static void echo(nd_span text, void *unused)
{
    (void)unused;
    fwrite(text.data, 1, text.size, stdout);
}

static void trace(const char *line, void *unused)
{
    (void)unused;
    fprintf(stderr, "%s\n", line);
}

/* The user sees the machine start, unless lines are to be typed first. */
static trial *run_interactively(const cli_call *call, const trial_plan *plan, disk_set set,
                                const candidates *candidates, bool *was_cut_off, nd_error *error)
{
    const machine_type *type = candidates->types[0];
    trial *trial = NULL;
    if (candidates->count > 1 || plan->step_count > 0) {
        trial = trial_boot(plan, set, (onlookers){0}, error);
        if (trial == NULL) {
            return NULL;
        }
        type = trial->machine->type;
    }
    if (plan->step_count == 0) {
        trial_free(trial);
        trial = trial_start(plan, set, type, error);
    }
    if (trial != NULL && trial->judge->verdict == VERDICT_NONE) {
        trial->was_interactive = true;
        if (!trial_set_marks(trial, error) ||
            !interactive_run(trial->judge, cli_has(call, &write_option), was_cut_off, error)) {
            trial_free(trial);
            return NULL;
        }
    }
    return trial;
}

static trial *run(const cli_call *call, const trial_plan *plan, disk_set set, bool *was_cut_off,
                  nd_error *error)
{
    candidates candidates;
    if (!trial_find_candidates(plan, set, &candidates, error)) {
        if (set.count > 0) {
            nd_error_prefix(error, "%s", set.images[0].source.path);
        }
        return NULL;
    }
    if (cli_has(call, &interactive_option)) {
        return run_interactively(call, plan, set, &candidates, was_cut_off, error);
    }
    onlookers onlookers = {
        .echo = cli_has(call, &cli_json_option) ? NULL : echo,
        .tracer = cli_has(call, &trace_option) ? trace : NULL,
    };
    if (onlookers.tracer != NULL) {
        setvbuf(stderr, NULL, _IOFBF, BUFSIZ);
    }
    return trial_boot(plan, set, onlookers, error);
}

static void print_lines(const char *title, const nd_buffer *lines)
{
    nd_span rest = nd_buffer_span(lines);
    nd_span line;
    if (rest.size > 0) {
        fprintf(stderr, "  %s:\n", title);
    }
    while (nd_text_next_line(&rest, &line)) {
        fprintf(stderr, "    %.*s\n", (int)line.size, (const char *)line.data);
    }
}

static void add_lines(cli_json *json, const char *key, const nd_buffer *lines)
{
    nd_span rest = nd_buffer_span(lines);
    nd_span line;
    cli_json_open_array(json, key);
    while (nd_text_next_line(&rest, &line)) {
        cli_json_span(json, NULL, line);
    }
    cli_json_close_array(json);
}

static void print_json(const trial *trial, const explanation *explanation)
{
    cli_json json = cli_json_begin(stdout);
    cli_json_text(&json, "image", trial->set.count > 0 ? trial->set.images[0].source.path : NULL);
    outcome_json(trial, &json);
    add_lines(&json, "last_sectors", &explanation->sectors);
    add_lines(&json, "last_instructions", &explanation->instructions);
    add_lines(&json, "registers", &explanation->registers);
    cli_json_end(&json);
}

static void print_verdict(const cli_call *call, const trial *trial, const explanation *explanation)
{
    for (size_t i = 0; i < trial->files.count; i++) {
        const nd_finding *finding = &trial->files.findings[i];
        cli_say(call, "%s%s%s", finding->file, finding->file[0] == '\0' ? "" : ": ",
                finding->message);
    }
    nd_buffer line = {0};
    trial_describe(trial, &line);
    cli_say(call, "%s", nd_buffer_text(&line));
    nd_buffer_free(&line);
    print_lines("last sectors", &explanation->sectors);
    print_lines("last instructions", &explanation->instructions);
    print_lines("registers, and the next instruction", &explanation->registers);
    const char *advice = trial_advise(trial);
    if (advice != NULL) {
        fprintf(stderr, "  likely cure: %s\n", advice);
    }
}

static void report(const cli_call *call, const trial *trial)
{
    explanation explanation = {0};
    trial_explain(trial, &explanation);
    if (cli_has(call, &cli_json_option)) {
        print_json(trial, &explanation);
    } else {
        print_verdict(call, trial, &explanation);
    }
    explanation_free(&explanation);
}

/* A guest that broke down may have been half-way through changing its disk. */
static cli_status keep_writes(const cli_call *call, trial *trial)
{
    cli_status status = CLI_DONE;
    for (size_t unit = 0; unit < trial->set.count; unit++) {
        nd_error error;
        nd_image *image = &trial->set.images[unit];
        if (!trial->disks[unit].changed) {
            continue;
        }
        if (!trial_is_at_rest(trial)) {
            cli_say(call, "%s: the guest's writes were not kept, since it did not come to rest",
                    image->source.path);
            continue;
        }
        nd_image_adopt(image, &trial->disks[unit], &trial->geometries[unit], &trial->plan->hints);
        status = nd_image_save(image, true, &error) ? status : cli_fail(call, &error);
    }
    return status;
}

static bool save_outputs(const cli_call *call, const trial *trial, nd_error *error)
{
    bool replace = cli_has(call, &cli_force_option);
    const char *screenshot = cli_value(call, &screenshot_option);
    const char *printer = cli_value(call, &printer_option);
    const char *audio = cli_value(call, &audio_option);
    return (screenshot == NULL || outcome_screenshot(trial, screenshot, replace, error)) &&
           (audio == NULL || audio_save(call, trial->machine, audio, error)) &&
           (printer == NULL ||
            nd_host_write(printer, nd_buffer_span(&trial->machine->printer), replace, error));
}

static cli_status conclude(const cli_call *call, const plan *plan, trial *trial)
{
    nd_error error;
    if (trial->onlookers.echo != NULL) {
        nd_span printed = nd_buffer_span(&trial->machine->transcript);
        trial_echo(trial);
        fputs(printed.size > 0 && printed.data[printed.size - 1] != '\n' ? "\n" : "", stdout);
    }
    cli_status status = save_outputs(call, trial, &error) ? CLI_DONE : cli_fail(call, &error);
    for (size_t i = 0; i < plan->dump_count; i++) {
        outcome_dump(trial, plan->dumps[i]);
    }
    if (cli_has(call, &get_option)) {
        status = cli_worst(status, outcome_get(call, trial, cli_value(call, &get_option)));
    }
    bool is_settled = trial_conclude(trial, &error);
    report(call, trial);
    status = cli_worst(status, is_settled ? outcome_status(trial) : cli_fail(call, &error));
    return cli_has(call, &write_option) ? cli_worst(status, keep_writes(call, trial)) : status;
}

cli_status boot_once(const cli_call *call, const plan *plan)
{
    nd_error error;
    nd_image images[MACHINE_MOST_DRIVES];
    disk_set set = {.images = images};
    bool was_cut_off = false;
    trial *trial = check_output(call, &screenshot_option, &error) &&
                           check_output(call, &printer_option, &error) &&
                           check_output(call, &audio_option, &error) &&
                           open_disks(call, &set, &error) &&
                           check_disks(call, &plan->trial, set, &error)
                       ? run(call, &plan->trial, set, &was_cut_off, &error)
                       : NULL;
    if (trial != NULL ? trial->machine->is_built_in : error.status == ND_NOT_FOUND) {
        roms_name_strangers(call, &plan->strangers);
    }
    cli_status status = trial == NULL ? cli_fail(call, &error) : conclude(call, plan, trial);
    trial_free(trial);
    for (size_t unit = 0; unit < set.count; unit++) {
        nd_image_close(&images[unit]);
    }
    if (was_cut_off) {
        fflush(NULL);
        terminal_yield_to_ending();
        cli_say(call, "the terminal has gone");
        return CLI_FAILED;
    }
    return status;
}
