#include "host/threads.h"

#include "host/system.h"

#include <stdatomic.h>

enum { STACK_SIZE = 8 << 20 };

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

bool nd_host_start_thread(pthread_t *thread, void *(*work)(void *context), void *context)
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0) {
        return false;
    }
    bool has_started = pthread_attr_setstacksize(&attributes, STACK_SIZE) == 0 &&
                       pthread_create(thread, &attributes, work, context) == 0;
    pthread_attr_destroy(&attributes);
    return has_started;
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
    while (started + 1 < wanted && nd_host_start_thread(&helpers[started], help, &batch)) {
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
