/*
 * How the core has independent jobs done in parallel, and tells how far it has got, without
 * knowing of threads or terminals. A NULL record means one job after another, in silence.
 */
#ifndef ND_BASE_WORKERS_H
#define ND_BASE_WORKERS_H

#include <stddef.h>

/* Runs on any thread, beside the other jobs: it writes only to what belongs to its index. */
typedef void nd_job(size_t index, void *context);

/* Called on the thread that asked for the work; the last call has `done` equal to `total`. */
typedef void nd_progress(const char *what, size_t done, size_t total);

typedef struct nd_workers nd_workers;

struct nd_workers {
    /* NULL for one job after another. */
    void (*run)(const nd_workers *workers, const char *what, size_t count, nd_job *job,
                void *context);
    nd_progress *progress; /* may be NULL */
};

/* Does jobs 0 to count - 1, and returns when all are done. `what` is as in "decoding tracks". */
void nd_workers_run(const nd_workers *workers, const char *what, size_t count, nd_job *job,
                    void *context);

#endif
