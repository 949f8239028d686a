/* Finding the machine that the disks and ROMs are for, by trying those that they suit. */
#ifndef TESTBOOT_CHOOSE_H
#define TESTBOOT_CHOOSE_H

#include "testboot/trial.h"

enum { MOST_CANDIDATES = 8 };

typedef struct candidates {
    const machine_type *types[MOST_CANDIDATES];
    size_t count;
} candidates;

/* Only the best suited: a real ROM's failure must not be hidden by built-in firmware that passes.
 */
bool find_candidates(const plan *plan, disk_set set, candidates *candidates, nd_error *error);

/* Where a run shows itself as it goes. Either may be NULL. */
typedef struct onlookers {
    FILE *echo;
    machine_tracer *tracer;
} onlookers;

/* The first trial that passes; or else the first of those that came furthest. NULL on failure. */
trial *try_candidates(const plan *plan, disk_set set, const candidates *candidates,
                      onlookers onlookers, nd_error *error);

#endif
