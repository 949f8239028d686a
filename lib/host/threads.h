/* The host's cores, put to work. */
#ifndef ND_HOST_THREADS_H
#define ND_HOST_THREADS_H

#include "base/workers.h"

enum { ND_MOST_THREADS = 64 };

/* How many cores this process may use: from 1 to ND_MOST_THREADS. */
size_t nd_host_core_count(void);

/* The `run` of an nd_workers that uses them all, the caller's thread among them. */
void nd_host_run_jobs(const nd_workers *workers, const char *what, size_t count, nd_job *job,
                      void *context);

#endif
