#include "testboot/choose.h"

static bool refuse(const plan *plan, disk_set set, nd_error *error)
{
    if (set.count == 0) {
        return ND_FAIL(error, ND_INVALID, "%s",
                       plan->setup.self_test || plan->roms.unknown.size > 0
                           ? "say which machine with --machine"
                           : "nothing to boot; give an image, --promdisk or --machine");
    }
    const nd_image *image = &set.images[0];
    if (!image->has_volume) {
        return ND_FAIL(error, ND_BAD_FORMAT,
                       "no machine knows this disk (%s); --machine tries one all the same",
                       image->no_volume.message);
    }
    return ND_FAIL(
        error, ND_UNSUPPORTED,
        "none of the machines starts from a disk of type %s; --machine tries one all the same",
        image->volume.type.name);
}

bool find_candidates(const plan *plan, disk_set set, candidates *candidates, nd_error *error)
{
    *candidates = (struct candidates){.types = {plan->machine}, .count = plan->machine != NULL};
    if (plan->machine != NULL) {
        return true;
    }
    machine_setup setup;
    trial_describe(plan, set, &setup);
    machine_fit best = MACHINE_FITS_BUILT_IN;
    for (size_t i = 0; machine_type_at(i) != NULL && candidates->count < MOST_CANDIDATES; i++) {
        const machine_type *type = machine_type_at(i);
        machine_fit fit = plan_suits(plan, type, error) ? type->fit(&setup) : MACHINE_UNFIT;
        if (fit > best) {
            best = fit;
            candidates->count = 0;
        }
        if (fit == best) {
            candidates->types[candidates->count++] = type;
        }
    }
    return candidates->count > 0 || refuse(plan, set, error);
}

trial *try_candidates(const plan *plan, disk_set set, const candidates *candidates,
                      onlookers onlookers, nd_error *error)
{
    trial *best = NULL;
    for (size_t i = 0;
         i < candidates->count && (best == NULL || best->machine->verdict != VERDICT_NONE); i++) {
        nd_error later;
        nd_error *failure = i == 0 ? error : &later;
        trial *trial = trial_start(plan, set, candidates->types[i], failure);
        if (trial == NULL) {
            continue;
        }
        trial->echo = candidates->count == 1 ? onlookers.echo : NULL;
        trial->machine->tracer = onlookers.tracer;
        trial->has_rival = i + 1 < candidates->count;
        if (trial_run(trial, failure) && (best == NULL || trial->machine->verdict == VERDICT_NONE ||
                                          (trial->came_up && !best->came_up))) {
            trial_free(best);
            best = trial;
            best->echo = onlookers.echo;
        } else {
            trial_free(trial);
        }
    }
    return best;
}
