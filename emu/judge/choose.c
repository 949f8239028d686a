/* Finding the machine that the disks and ROMs are for, by trying those that they suit. */
#include "base/way_out.h"
#include "judge/family.h"
#include "judge/trial.h"

/* What the plan has that the machine has no use for; or NULL. */
static const char *find_misfit(const trial_plan *plan, const machine_type *type)
{
    if (plan->promdisk != NULL && !type->takes_promdisk) {
        return "a promdisk";
    }
    if (plan->hru2.size > 0 && !type->takes_hru2) {
        return "an HRU II";
    }
    if (plan->map.size > 0 && !type->takes_map) {
        return "a MAP table";
    }
    return plan->tests_hardware && type->self_test == NULL ? "a self-test" : NULL;
}

static bool refuse(const trial_plan *plan, disk_set set, nd_error *error)
{
    if (set.count == 0) {
        bool has_code =
            plan->tests_hardware || (plan->roms != NULL && plan->roms->unknown.size > 0);
        return ND_FAIL_WITH(ND_WAY_NAME_MACHINE, error, ND_INVALID, "%s",
                            has_code ? "nothing tells which machine is meant"
                                     : "nothing to boot: there is no image or promdisk");
    }
    const nd_image *image = &set.images[0];
    if (!image->has_volume) {
        return ND_FAIL_WITH(ND_WAY_NAME_MACHINE, error, ND_BAD_FORMAT,
                            "no machine knows this disk (%s)", image->no_volume.message);
    }
    return ND_FAIL_WITH(ND_WAY_NAME_MACHINE, error, ND_UNSUPPORTED,
                        "none of the machines starts from a disk of type %s",
                        image->volume.type.name);
}

bool trial_find_candidates(const trial_plan *plan, disk_set set, candidates *candidates,
                           nd_error *error)
{
    *candidates = (struct candidates){.types = {plan->machine}, .count = plan->machine != NULL};
    if (plan->machine != NULL) {
        const char *misfit = find_misfit(plan, plan->machine);
        return misfit == NULL || ND_FAIL(error, ND_UNSUPPORTED, "the machine %s has no use for %s",
                                         plan->machine->name, misfit);
    }
    judge_setup setup;
    trial_set_up(plan, set, &setup);
    judge_fit best = JUDGE_FITS_BUILT_IN;
    for (size_t i = 0; machine_type_at(i) != NULL && candidates->count < TRIAL_MOST_MACHINES; i++) {
        const machine_type *type = machine_type_at(i);
        judge_fit fit = find_misfit(plan, type) == NULL ? judge_family_of(type)->fit(type, &setup)
                                                        : JUDGE_UNFIT;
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

static bool is_better(const trial *trial, const struct trial *best)
{
    return best == NULL || trial->judge->verdict == VERDICT_NONE ||
           (trial->came_up && !best->came_up);
}

trial *trial_boot(const trial_plan *plan, disk_set set, onlookers onlookers, nd_error *error)
{
    candidates candidates;
    if (!trial_find_candidates(plan, set, &candidates, error)) {
        return NULL;
    }
    trial *best = NULL;
    for (size_t i = 0;
         i < candidates.count && (best == NULL || best->judge->verdict != VERDICT_NONE); i++) {
        nd_error later;
        nd_error *failure = i == 0 ? error : &later;
        trial *trial = trial_start(plan, set, candidates.types[i], failure);
        if (trial == NULL) {
            continue;
        }
        trial->onlookers = candidates.count == 1 ? onlookers : (struct onlookers){0};
        trial->machine->tracer = onlookers.tracer;
        trial->machine->tracer_context = onlookers.context;
        trial->has_rival = i + 1 < candidates.count;
        if (trial_run(trial, failure) && is_better(trial, best)) {
            trial_free(best);
            best = trial;
            best->onlookers = onlookers;
        } else {
            trial_free(trial);
        }
    }
    return best;
}
