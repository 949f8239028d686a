#include "testboot/plan.h"

#include "base/text.h"
#include "cli/images.h"
#include "host/clock.h"
#include "host/promdisk.h"
#include "testboot/program.h"

#include <stdlib.h>

enum { MOST_SECONDS = 1000000000 };

static bool read_machine(const char *name, plan *plan, nd_error *error)
{
    nd_nearest nearest = {.typed = name};
    for (size_t i = 0; name != NULL && machine_type_at(i) != NULL; i++) {
        if (nd_text_is(nd_span_of_text(name), machine_type_at(i)->name)) {
            plan->machine = machine_type_at(i);
        }
        nd_nearest_offer(&nearest, machine_type_at(i)->name);
    }
    return name == NULL || plan->machine != NULL ||
           ND_FAIL(error, ND_INVALID, "no machine '%s'; did you mean %s?", name, nearest.best);
}

static bool read_seconds(const char *typed, plan *plan, nd_error *error)
{
    char *end = NULL;
    plan->seconds = typed == NULL ? PLAN_DEFAULT_SECONDS : strtod(typed, &end);
    return typed == NULL ||
           (end != typed && *end == '\0' && plan->seconds >= 0 && plan->seconds <= MOST_SECONDS) ||
           ND_FAIL(error, ND_INVALID, "--seconds: '%s' is not a number of seconds", typed);
}

static bool read_steps(const cli_call *call, plan *plan, nd_error *error)
{
    plan->steps = calloc(call->given_count + 1, sizeof *plan->steps);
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
        plan->steps[plan->step_count++] = (step){given->option == &run_option, (char *)text.data};
    }
    return done;
}

static void add_usual_roms(rom_shelf *shelf)
{
    nd_error ignored;
    const char *listed = getenv("NORDISK_ROMS");
    const char *data_home = getenv("XDG_DATA_HOME");
    const char *home = getenv("HOME");
    nd_buffer path = {0};
    for (const char *rest = listed; rest != NULL && *rest != '\0'; rest += strspn(rest, ":")) {
        size_t length = strcspn(rest, ":");
        nd_buffer_append(&path, rest, length);
        rom_shelf_add(shelf, nd_buffer_text(&path), false, &ignored);
        path.size = 0;
        rest += length;
    }
    if (data_home != NULL && data_home[0] != '\0') {
        nd_buffer_printf(&path, "%s/nordisk/roms", data_home);
    } else if (home != NULL) {
        nd_buffer_printf(&path, "%s/.local/share/nordisk/roms", home);
    }
    rom_shelf_add(shelf, nd_buffer_text(&path), false, &ignored);
    nd_buffer_free(&path);
}

static bool read_roms(const cli_call *call, plan *plan, nd_error *error)
{
    for (size_t i = 0; i < call->given_count; i++) {
        if (call->given[i].option == &rom_option &&
            !rom_shelf_add(&plan->roms, call->given[i].value, true, error)) {
            return false;
        }
    }
    if (!cli_has(call, &builtin_option)) {
        add_usual_roms(&plan->roms);
    }
    return true;
}

static bool read_promdisk(const char *path, plan *plan, nd_error *error)
{
    plan->setup.has_promdisk = path != NULL;
    bool done = path == NULL || nd_promdisk_load(path, &plan->promdisk, error);
    for (size_t socket = 0; socket < MACHINE_SOCKETS; socket++) {
        plan->setup.eproms[socket] = nd_buffer_span(&plan->promdisk.chips[socket]);
    }
    return done;
}

static bool parse_hru2(nd_span file, plan *plan, nd_error *error)
{
    plan->setup.hru2 = (nd_span){plan->hru2, sizeof plan->hru2};
    return nd_hru2_load(file, plan->hru2, error);
}

/* The registers mean different things on different machines, so a map settles which it is. */
static bool parse_map(nd_span file, plan *plan, nd_error *error)
{
    const char *name = plan->machine != NULL ? plan->machine->name : NULL;
    plan->setup.map = (nd_span){plan->map.registers, sizeof plan->map.registers};
    return (plan->machine == NULL || plan_suits(plan, plan->machine, error)) &&
           nd_map_load(file, name, &plan->map, error) &&
           (plan->machine != NULL || read_machine(plan->map.machine->name, plan, error));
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
        .setup = {.roms = &plan->roms, .self_test = cli_has(call, &self_test_option)},
        .verifies_files = cli_has(call, &verify_files_option),
    };
    return read_machine(cli_value(call, &machine_option), plan, error) &&
           read_seconds(cli_value(call, &seconds_option), plan, error) &&
           read_steps(call, plan, error) && cli_hints(call, &plan->hints, error) &&
           nd_date_now(&plan->setup.now, error) && read_roms(call, plan, error) &&
           read_promdisk(cli_value(call, &promdisk_option), plan, error) &&
           read_table(cli_value(call, &hru2_option), parse_hru2, plan, error) &&
           read_table(cli_value(call, &map_option), parse_map, plan, error) &&
           (plan->machine == NULL || plan_suits(plan, plan->machine, error));
}

void plan_free(plan *plan)
{
    for (size_t i = 0; i < plan->step_count; i++) {
        free(plan->steps[i].text);
    }
    free(plan->steps);
    rom_shelf_free(&plan->roms);
    nd_promdisk_free(&plan->promdisk);
}

bool plan_suits(const plan *plan, const machine_type *type, nd_error *error)
{
    const machine_setup *setup = &plan->setup;
    const cli_option *unfit = setup->has_promdisk && !type->takes_promdisk  ? &promdisk_option
                              : setup->hru2.size > 0 && !type->takes_hru2   ? &hru2_option
                              : setup->map.size > 0 && !type->takes_map     ? &map_option
                              : setup->self_test && type->self_test == NULL ? &self_test_option
                                                                            : NULL;
    return unfit == NULL || ND_FAIL(error, ND_UNSUPPORTED, "the machine %s has no use for --%s",
                                    type->name, unfit->name);
}
