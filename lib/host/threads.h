/* The host's cores, put to work. */
#ifndef ND_HOST_THREADS_H
#define ND_HOST_THREADS_H

#include "base/workers.h"

#include <pthread.h>
#include <stdbool.h>

enum { ND_MOST_THREADS = 64 };

/* How many cores this process may use: from 1 to ND_MOST_THREADS. */
size_t nd_host_core_count(void);

/* With as large a stack as a main thread has, which not every system gives unasked. */
bool nd_host_start_thread(pthread_t *thread, void *(*work)(void *context), void *context);

/* The `run` of an nd_workers that uses them all, the caller's thread among them. */
void nd_host_run_jobs(const nd_workers *workers, const char *what, size_t count, nd_job *job,
                      void *context);

#endif
