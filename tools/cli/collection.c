/* The main thread walks and prints; the others open images and work on them. */
#include "cli/collection.h"

#include "base/text.h"
#include "cli/output.h"
#include "host/threads.h"

#include <malloc.h>
#include <pthread.h>
#include <stdlib.h>

enum {
    RING_SIZE = 4 * ND_MOST_THREADS, /* results that can wait for a slow one before them */
    SMALLEST_SECTOR = 128,
    SMALLEST_DISK = 64 << 10,
    KEPT_MEMORY = 16 << 20,
};

typedef struct job {
    nd_source source;
    nd_error *failure;
    bool was_named;
    bool is_done;
    cli_status status;
    char *results;
    size_t results_size;
} job;

typedef struct pool {
    const cli_call *call;
    cli_collection_work *work;
    const void *context;
    nd_image_options options;
    const char *argument;
    bool ended_with_set;
    cli_status status;
    size_t worker_count;

    pthread_mutex_t mutex; /* guards what follows */
    pthread_cond_t has_work;
    pthread_cond_t has_progress;
    size_t added; /* job n is at n % RING_SIZE */
    size_t taken;
    size_t printed;
    bool is_closed;
    job jobs[RING_SIZE];
} pool;

/* A raw image of an unknown system has nothing to show for it but its size. */
static bool could_be_disk(const nd_image *image)
{
    nd_span bytes = nd_buffer_span(&image->disk.flat);
    bool is_text = memchr(bytes.data, 0, bytes.size) == NULL && nd_utf8_is_valid(bytes);
    return bytes.size >= SMALLEST_DISK && bytes.size % SMALLEST_SECTOR == 0 && !is_text;
}

static cli_status report_failure(const pool *pool, const char *path, const nd_error *error,
                                 FILE *results)
{
    nd_error bare = *error;
    size_t length = strlen(path);
    if (strncmp(error->message, path, length) == 0 && error->message[length] == ':') {
        nd_error_set(&bare, error->status, "%s", error->message + length + strlen(": "));
    }
    return pool->work(path, NULL, &bare, results, pool->context);
}

static cli_status open_and_work(const pool *pool, job *job, const char *path, FILE *results)
{
    nd_error error;
    nd_image image;
    if (job->failure != NULL) {
        cli_status status = report_failure(pool, path, job->failure, results);
        return job->was_named && job->failure->status == ND_NOT_FOUND ? CLI_FAILED : status;
    }
    if (nd_source_input(&job->source).size + job->source.part_count == 0 && !job->was_named) {
        return CLI_DONE;
    }
    if (!nd_image_open_source(&image, &job->source, &pool->options, &error)) {
        return report_failure(pool, path, &error, results);
    }
    bool counts = job->was_named || image.has_volume || image.container != &nd_raw_container ||
                  could_be_disk(&image);
    cli_status status = counts ? pool->work(path, &image, NULL, results, pool->context) : CLI_DONE;
    nd_image_close(&image);
    return status;
}

static void do_job(const pool *pool, job *job)
{
    FILE *results = open_memstream(&job->results, &job->results_size);
    char *path = job->source.path == NULL ? NULL : strdup(job->source.path);
    job->status =
        results == NULL || path == NULL ? CLI_FAILED : open_and_work(pool, job, path, results);
    if (results != NULL && fclose(results) != 0) {
        job->status = CLI_FAILED;
    }
    free(path);
    free(job->failure);
    nd_source_free(&job->source);
}

static void *serve(void *context)
{
    pool *pool = context;
    pthread_mutex_lock(&pool->mutex);
    while (pool->taken < pool->added || !pool->is_closed) {
        if (pool->taken == pool->added) {
            pthread_cond_wait(&pool->has_work, &pool->mutex);
            continue;
        }
        job *job = &pool->jobs[pool->taken++ % RING_SIZE];
        pthread_mutex_unlock(&pool->mutex);
        do_job(pool, job);
        pthread_mutex_lock(&pool->mutex);
        job->is_done = true;
        pthread_cond_signal(&pool->has_progress);
    }
    pthread_mutex_unlock(&pool->mutex);
    return NULL;
}

static void print_job(pool *pool, job *job)
{
    if (job->results_size > 0 && cli_is_terminal(stdout)) {
        cli_progress_end();
    }
    if (job->results != NULL) {
        fwrite(job->results, 1, job->results_size, stdout);
    }
    free(job->results);
    pool->status = cli_worst(pool->status, job->status);
    cli_progress("files read:", pool->printed + 1, 0);
}

/* Prints what is ready until at most so many jobs are unprinted, and so many not yet taken. */
static void catch_up(pool *pool, size_t most_unprinted, size_t most_untaken)
{
    for (;;) {
        job *oldest = &pool->jobs[pool->printed % RING_SIZE];
        if (pool->printed < pool->added && oldest->is_done) {
            pthread_mutex_unlock(&pool->mutex);
            print_job(pool, oldest);
            pthread_mutex_lock(&pool->mutex);
            pool->printed++;
        } else if (pool->added - pool->printed > most_unprinted ||
                   pool->added - pool->taken > most_untaken) {
            pthread_cond_wait(&pool->has_progress, &pool->mutex);
        } else {
            return;
        }
    }
}

static bool add_job(nd_source *source, const nd_error *failure, void *context)
{
    pool *pool = context;
    job job = {
        .source = *source,
        .failure = failure == NULL ? NULL : malloc(sizeof *failure),
        .was_named = source->path != NULL && strcmp(source->path, pool->argument) == 0,
    };
    if (failure != NULL && job.failure == NULL) {
        pool->status = cli_fail(pool->call, failure);
        return false;
    }
    if (failure != NULL) {
        *job.failure = *failure;
    }
    pool->ended_with_set = source->part_count > 0;
    *source = (nd_source){0};
    pthread_mutex_lock(&pool->mutex);
    catch_up(pool, RING_SIZE - 1, pool->worker_count);
    pool->jobs[pool->added++ % RING_SIZE] = job;
    pthread_cond_signal(&pool->has_work);
    pthread_mutex_unlock(&pool->mutex);
    return !ferror(stdout);
}

static void run_pool(pool *pool)
{
    pthread_t workers[ND_MOST_THREADS];
    size_t wanted = nd_host_core_count();
    size_t started = 0;
    while (started < wanted && pthread_create(&workers[started], NULL, serve, pool) == 0) {
        started++;
    }
    pool->worker_count = started;
    if (started == 0) {
        cli_say(pool->call, "cannot start a thread");
        pool->status = CLI_FAILED;
        return;
    }
    for (size_t i = 0; i < pool->call->argument_count; i++) {
        /* A pattern such as *.raw names a set once for each of its files. */
        bool is_repeated = i > 0 && pool->ended_with_set &&
                           nd_container_same_set(pool->argument, pool->call->arguments[i]);
        pool->argument = pool->call->arguments[i];
        if (!is_repeated) {
            nd_source_walk_images(pool->argument, add_job, pool);
        }
    }
    pthread_mutex_lock(&pool->mutex);
    pool->is_closed = true;
    pthread_cond_broadcast(&pool->has_work);
    catch_up(pool, 0, 0);
    pthread_mutex_unlock(&pool->mutex);
    for (size_t i = 0; i < started; i++) {
        pthread_join(workers[i], NULL);
    }
    cli_progress_end();
}

cli_status cli_work_through(const cli_call *call, cli_collection_work *work, const void *context)
{
    nd_error error;
    pool pool = {
        .call = call,
        .work = work,
        .context = context,
        .mutex = PTHREAD_MUTEX_INITIALIZER,
        .has_work = PTHREAD_COND_INITIALIZER,
        .has_progress = PTHREAD_COND_INITIALIZER,
    };
    if (!cli_image_options(call, ND_ACCESS_READ_SECTORS, &pool.options, &error)) {
        return cli_fail(call, &error);
    }
    pool.options.reading.workers = NULL; /* the images keep the cores busy */
#ifdef M_MMAP_THRESHOLD
    /* Fresh pages from the kernel for each image would cost more than hashing it. */
    mallopt(M_MMAP_THRESHOLD, KEPT_MEMORY);
    mallopt(M_TRIM_THRESHOLD, KEPT_MEMORY);
#endif
    run_pool(&pool);
    return pool.status;
}
