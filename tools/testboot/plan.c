#include "testboot/plan.h"

#include "base/text.h"
#include "cli/images.h"
#include "host/clock.h"
#include "host/file.h"
#include "host/promdisk.h"
#include "judge/keys.h"
#include "testboot/program.h"
#include "testboot/roms.h"

#include <stdlib.h>

enum { MOST_SECONDS = 1000000000, MOST_INSTRUCTIONS = 1000000, ADDRESSES = 0x10000 };

static bool read_machine(const char *name, plan *plan, nd_error *error)
{
    plan->trial.machine = name == NULL ? NULL : machine_type_find(name, error);
    return name == NULL || plan->trial.machine != NULL;
}

static bool read_seconds(const char *typed, double *seconds, nd_error *error)
{
    char *end = NULL;
    *seconds = strtod(typed, &end);
    return (end != typed && *end == '\0' && *seconds >= 0 && *seconds <= MOST_SECONDS) ||
           ND_FAIL(error, ND_INVALID, "'%s' is not a number of seconds", typed);
}

static bool read_limit(const cli_given *given, plan *plan, nd_error *error)
{
    return read_seconds(given->value, &plan->trial.seconds, error);
}

static bool read_wait(const cli_given *given, plan *plan, nd_error *error)
{
    trial_step *step = &plan->steps[plan->trial.step_count++];
    *step = (trial_step){.action = TRIAL_WAIT, .text = ""};
    return read_seconds(given->value, &step->seconds, error);
}

static bool read_text(const cli_given *given, plan *plan, nd_error *error)
{
    const cli_option *option = given->option;
    nd_buffer *text = &plan->kept[plan->kept_count++];
    if (!nd_text_normalise(nd_span_of_text(given->value), text, error)) {
        return false;
    }
    if (option == &reject_option && text->size == 0) {
        return ND_FAIL(error, ND_INVALID, "the text is empty");
    }
    uint32_t key;
    for (nd_span rest = nd_buffer_span(text); option == &keys_option && rest.size > 0;) {
        if (!keys_take(&rest, &key, error)) {
            return false;
        }
    }
    trial_action action = option == &run_option      ? TRIAL_RUN
                          : option == &keys_option   ? TRIAL_KEYS
                          : option == &expect_option ? TRIAL_EXPECT
                                                     : TRIAL_REJECT;
    plan->steps[plan->trial.step_count++] =
        (trial_step){.action = action, .text = nd_buffer_text(text)};
    return nd_buffer_check(text, error);
}

static bool read_file(const cli_given *given, plan *plan, nd_error *error)
{
    nd_buffer *bytes = &plan->kept[plan->kept_count++];
    if (!nd_host_read(given->value, ND_MOST_BYTES, bytes, error)) {
        return false;
    }
    plan->files[plan->trial.file_count++] = (trial_file){
        .name = nd_path_name(given->value),
        .bytes = nd_buffer_span(bytes),
        .is_text = given->option == &put_text_option,
    };
    return true;
}

static bool read_address(nd_span typed, uint32_t *address, nd_error *error)
{
    return (nd_text_number(typed, address) && *address < ADDRESSES) ||
           ND_FAIL(error, ND_INVALID,
                   "'%.*s' is no address; write one up to 0xFFFF, as 0x1F0, $1F0 or 1F0h",
                   (int)typed.size, (const char *)typed.data);
}

static bool read_mark(const cli_given *given, plan *plan, nd_error *error)
{
    uint32_t address = 0;
    bool done = read_address(nd_span_of_text(given->value), &address, error);
    plan->marks[plan->trial.mark_count++] =
        (trial_mark){(uint16_t)address, given->option == &break_option ? CPU_BREAK : CPU_WATCH};
    return done;
}

static bool read_dump(const cli_given *given, plan *plan, nd_error *error)
{
    memory_range *range = &plan->dumps[plan->dump_count++];
    const char *typed = given->value;
    size_t colon = strcspn(typed, ":");
    if (!read_address((nd_span){(const uint8_t *)typed, colon}, &range->address, error)) {
        return false;
    }
    if (typed[colon] == '\0' ||
        !nd_text_number(nd_span_of_text(typed + colon + 1), &range->length) || range->length == 0 ||
        range->length > ADDRESSES - range->address) {
        return ND_FAIL(error, ND_INVALID, "'%s' is not ADDR:LENGTH, within the 64K", typed);
    }
    return true;
}

/* The options that may be repeated, or whose order counts. */
static bool read_in_order(const cli_call *call, plan *plan, nd_error *error)
{
    static const struct {
        const cli_option *option;
        bool (*read)(const cli_given *given, struct plan *plan, nd_error *error);
    } readers[] = {
        {&run_option, read_text},    {&keys_option, read_text},     {&expect_option, read_text},
        {&reject_option, read_text}, {&wait_option, read_wait},     {&seconds_option, read_limit},
        {&put_option, read_file},    {&put_text_option, read_file}, {&break_option, read_mark},
        {&watch_option, read_mark},  {&dump_option, read_dump},
    };
    size_t room = call->given_count + 1;
    plan->trial.steps = plan->steps = calloc(room, sizeof *plan->steps);
    plan->trial.files = plan->files = calloc(room, sizeof *plan->files);
    plan->trial.marks = plan->marks = calloc(room, sizeof *plan->marks);
    plan->dumps = calloc(room, sizeof *plan->dumps);
    plan->kept = calloc(room, sizeof *plan->kept);
    if (plan->steps == NULL || plan->files == NULL || plan->marks == NULL || plan->dumps == NULL ||
        plan->kept == NULL) {
        return ND_FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < call->given_count; i++) {
        const cli_given *given = &call->given[i];
        for (size_t j = 0; j < ND_COUNT(readers); j++) {
            if (readers[j].option == given->option && !readers[j].read(given, plan, error)) {
                return ND_FAIL_IN(error, "--%s", given->option->name);
            }
        }
    }
    return true;
}

static bool read_trace_length(const cli_call *call, plan *plan, nd_error *error)
{
    uint32_t count = 0;
    bool done = cli_number(call, &trace_last_option, MOST_INSTRUCTIONS, &count, error);
    plan->trial.last_instructions = count;
    return done;
}

static bool read_promdisk(const char *path, plan *plan, nd_error *error)
{
    plan->trial.promdisk = path != NULL ? &plan->promdisk : NULL;
    return path == NULL || nd_promdisk_load(path, &plan->promdisk, error);
}

static bool check_options(const trial_plan *plan, nd_error *error)
{
    const machine_type *type = plan->machine;
    if (type == NULL) {
        return true;
    }
    const cli_option *unfit = plan->promdisk != NULL && !type->takes_promdisk   ? &promdisk_option
                              : plan->hru2.size > 0 && !type->takes_hru2        ? &hru2_option
                              : plan->map.size > 0 && !type->takes_map          ? &map_option
                              : plan->tests_hardware && type->self_test == NULL ? &self_test_option
                                                                                : NULL;
    return unfit == NULL || ND_FAIL(error, ND_UNSUPPORTED, "the machine %s has no use for --%s",
                                    type->name, unfit->name);
}

static bool parse_hru2(nd_span file, plan *plan, nd_error *error)
{
    plan->trial.hru2 = (nd_span){plan->hru2, sizeof plan->hru2};
    return nd_hru2_load(file, plan->hru2, error);
}

/* The registers mean different things on different machines, so a map settles which it is. */
static bool parse_map(nd_span file, plan *plan, nd_error *error)
{
    const char *name = plan->trial.machine != NULL ? plan->trial.machine->name : NULL;
    plan->trial.map = (nd_span){plan->map.registers, sizeof plan->map.registers};
    return check_options(&plan->trial, error) && nd_map_load(file, name, &plan->map, error) &&
           (plan->trial.machine != NULL || read_machine(plan->map.machine->name, plan, error));
}

static bool read_table(const char *path, bool (*parse)(nd_span, plan *, nd_error *), plan *plan,
                       nd_error *error)
{
    nd_source source = {0};
    bool done =
        path == NULL ||
        (nd_source_read(path, NULL, NULL, &source, error) &&
         (parse(nd_buffer_span(&source.bytes), plan, error) || ND_FAIL_IN(error, "%s", path)));
    nd_source_free(&source);
    return done;
}

bool plan_read(const cli_call *call, plan *plan, nd_error *error)
{
    *plan = (struct plan){
        .trial.roms = &plan->roms,
        .trial.tests_hardware = cli_has(call, &self_test_option),
        .trial.awaits_printer =
            cli_has(call, &printer_option) && !cli_has(call, &interactive_option),
        .trial.seconds = TRIAL_DEFAULT_SECONDS,
        .trial.is_strict = cli_has(call, &strict_option),
        .trial.is_heard = cli_has(call, &audio_option),
        .trial.verifies_files = cli_has(call, &verify_files_option),
    };
    return read_machine(cli_value(call, &machine_option), plan, error) &&
           read_in_order(call, plan, error) && read_trace_length(call, plan, error) &&
           cli_hints(call, &plan->trial.hints, error) && nd_date_now(&plan->trial.now, error) &&
           roms_gather(call, &plan->roms, &plan->strangers, error) &&
           read_promdisk(cli_value(call, &promdisk_option), plan, error) &&
           read_table(cli_value(call, &hru2_option), parse_hru2, plan, error) &&
           read_table(cli_value(call, &map_option), parse_map, plan, error) &&
           check_options(&plan->trial, error);
}

void plan_free(plan *plan)
{
    for (size_t i = 0; i < plan->kept_count; i++) {
        nd_buffer_free(&plan->kept[i]);
    }
    free(plan->kept);
    free(plan->dumps);
    free(plan->marks);
    free(plan->files);
    free(plan->steps);
    nd_buffer_free(&plan->strangers);
    rom_shelf_free(&plan->roms);
    nd_promdisk_free(&plan->promdisk);
}
