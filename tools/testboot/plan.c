#include "testboot/plan.h"

#include "base/text.h"
#include "cli/images.h"
#include "host/clock.h"
#include "host/promdisk.h"
#include "testboot/program.h"
#include "testboot/roms.h"

#include <stdlib.h>

enum { MOST_SECONDS = 1000000000 };

static bool read_machine(const char *name, plan *plan, nd_error *error)
{
    plan->trial.machine = name == NULL ? NULL : machine_type_find(name, error);
    return name == NULL || plan->trial.machine != NULL;
}

static bool read_seconds(const char *typed, plan *plan, nd_error *error)
{
    char *end = NULL;
    plan->trial.seconds = typed == NULL ? TRIAL_DEFAULT_SECONDS : strtod(typed, &end);
    return typed == NULL ||
           (end != typed && *end == '\0' && plan->trial.seconds >= 0 &&
            plan->trial.seconds <= MOST_SECONDS) ||
           ND_FAIL(error, ND_INVALID, "--seconds: '%s' is not a number of seconds", typed);
}

static bool read_steps(const cli_call *call, plan *plan, nd_error *error)
{
    plan->steps = calloc(call->given_count + 1, sizeof *plan->steps);
    plan->trial.steps = plan->steps;
    bool done = plan->steps != NULL || ND_FAIL_MEMORY(error);
    for (size_t i = 0; done && i < call->given_count; i++) {
        const cli_given *given = &call->given[i];
        if (given->option != &run_option && given->option != &expect_option) {
            continue;
        }
        nd_buffer text = {0};
        done = nd_text_normalise(nd_span_of_text(given->value), &text, error);
        nd_buffer_append_byte(&text, '\0');
        done = done && nd_buffer_check(&text, error);
        plan->steps[plan->trial.step_count++] = (trial_step){
            given->option == &run_option ? TRIAL_RUN : TRIAL_EXPECT, (char *)text.data};
    }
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
        .trial.verifies_files = cli_has(call, &verify_files_option),
    };
    return read_machine(cli_value(call, &machine_option), plan, error) &&
           read_seconds(cli_value(call, &seconds_option), plan, error) &&
           read_steps(call, plan, error) && cli_hints(call, &plan->trial.hints, error) &&
           nd_date_now(&plan->trial.now, error) &&
           roms_gather(call, &plan->roms, &plan->strangers, error) &&
           read_promdisk(cli_value(call, &promdisk_option), plan, error) &&
           read_table(cli_value(call, &hru2_option), parse_hru2, plan, error) &&
           read_table(cli_value(call, &map_option), parse_map, plan, error) &&
           check_options(&plan->trial, error);
}

void plan_free(plan *plan)
{
    for (size_t i = 0; i < plan->trial.step_count; i++) {
        free((char *)plan->steps[i].text);
    }
    free(plan->steps);
    nd_buffer_free(&plan->strangers);
    rom_shelf_free(&plan->roms);
    nd_promdisk_free(&plan->promdisk);
}
