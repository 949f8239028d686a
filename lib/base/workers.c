#include "base/workers.h"

void nd_workers_run(const nd_workers *workers, const char *what, size_t count, nd_job *job,
                    void *context)
{
    if (workers != NULL && workers->run != NULL) {
        workers->run(workers, what, count, job, context);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        job(i, context);
        if (workers != NULL && workers->progress != NULL) {
            workers->progress(what, i + 1, count);
        }
    }
}
