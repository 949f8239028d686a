#include "host/threads.h"

#include "host/system.h"

#include <pthread.h>
#include <stdatomic.h>

typedef struct batch {
    nd_job *job;
    void *context;
    size_t count;
    atomic_size_t taken;
    atomic_size_t done;
} batch;

size_t nd_host_core_count(void)
{
    long count = nd_system_core_count();
    return count < 1 ? 1 : nd_min((size_t)count, ND_MOST_THREADS);
}

static bool do_next_job(batch *batch)
{
    size_t index = atomic_fetch_add(&batch->taken, 1);
    if (index >= batch->count) {
        return false;
    }
    batch->job(index, batch->context);
    atomic_fetch_add(&batch->done, 1);
    return true;
}

static void *help(void *batch)
{
    while (do_next_job(batch)) {
    }
    return NULL;
}

void nd_host_run_jobs(const nd_workers *workers, const char *what, size_t count, nd_job *job,
                      void *context)
{
    batch batch = {.job = job, .context = context, .count = count};
    pthread_t helpers[ND_MOST_THREADS];
    size_t wanted = nd_min(nd_host_core_count(), count);
    size_t started = 0;
    /* If a thread cannot be had, those that there are do its share. */
    while (started + 1 < wanted && pthread_create(&helpers[started], NULL, help, &batch) == 0) {
        started++;
    }
    while (do_next_job(&batch)) {
        size_t done = atomic_load(&batch.done);
        if (workers->progress != NULL && done < count) {
            workers->progress(what, done, count);
        }
    }
    for (size_t i = 0; i < started; i++) {
        pthread_join(helpers[i], NULL);
    }
    if (workers->progress != NULL) {
        workers->progress(what, count, count);
    }
}
