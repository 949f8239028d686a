/* The main thread walks and prints; the others open images and work on them. */
#include "cli/collection.h"

#include "base/text.h"
#include "cli/output.h"
#include "cli/system.h"
#include "content/library.h"
#include "host/file.h"
#include "host/threads.h"
#include "ops/card.h"
#include "ops/explore.h"

#include <pthread.h>
#include <stdlib.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

enum {
    RING_SIZE = 4 * ND_MOST_THREADS, /* results that can wait for a slow one before them */
    SMALLEST_SECTOR = 128,
    SMALLEST_DISK = 64 << 10,
    KEPT_MEMORY = 16 << 20,
};

struct cli_job {
    nd_source source;
    nd_error *failure;
    size_t below; /* where that starts in the path */
    bool was_named;
    bool is_done;
    cli_status status;
    cli_gathering results;
    nd_buffer messages; /* each ends in a NUL */
    nd_buffer kept;     /* pointers */
};

typedef struct pool {
    const cli_call *call;
    const cli_collection *collection;
    nd_image_options options;
    const char *argument;
    size_t below;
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
    cli_job jobs[RING_SIZE];
} pool;

void cli_item_say(const cli_item *item, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    nd_buffer_append_text(&item->job->messages, item->path);
    nd_buffer_vprintf(&item->job->messages, format, arguments);
    nd_buffer_append_byte(&item->job->messages, '\0');
    va_end(arguments);
}

bool cli_item_keep(const cli_item *item, void *kept)
{
    nd_buffer_append(&item->job->kept, (const void *)&kept, sizeof kept);
    return !item->job->kept.failed;
}

/* A raw image of an unknown system has nothing to show for it but its size. */
static bool is_disk(const nd_image *image)
{
    if (image->has_volume || image->container != &nd_raw_container) {
        return true;
    }
    nd_span bytes = nd_buffer_span(&image->disk.flat);
    bool is_text = memchr(bytes.data, 0, bytes.size) == NULL && nd_utf8_is_valid(bytes);
    return bytes.size >= SMALLEST_DISK && bytes.size % SMALLEST_SECTOR == 0 && !is_text &&
           nd_content_detect_wrapper(bytes) == NULL;
}

static void work_on(const pool *pool, const cli_item *item)
{
    cli_status status = pool->collection->work(item, pool->collection->context);
    item->job->status = cli_worst(item->job->status, status);
}

static void report_failure(const pool *pool, cli_item item, const nd_error *error)
{
    nd_error bare = *error;
    size_t length = strlen(item.path);
    if (strncmp(error->message, item.path, length) == 0 && error->message[length] == ':') {
        nd_error_set(&bare, error->status, "%s", error->message + length + strlen(": "));
    }
    item.failure = &bare;
    item.image = NULL;
    work_on(pool, &item);
    if (item.was_named && error->status == ND_NOT_FOUND) {
        item.job->status = CLI_FAILED;
    }
}

typedef struct library_walk {
    const pool *pool;
    const cli_item *library;
} library_walk;

static bool work_on_inner(const nd_find *find, void *context)
{
    const library_walk *walk = context;
    if (find->image == NULL) {
        return true;
    }
    cli_item item = *walk->library;
    nd_buffer path = {0};
    nd_buffer_printf(&path, "%s/%s", item.path, find->path);
    if (!path.failed) {
        item.path = nd_buffer_text(&path);
        item.below = item.path + item.job->below;
        item.was_named = false;
        item.image = find->image;
        item.is_disk = true;
        work_on(walk->pool, &item);
    }
    item.job->status = path.failed ? CLI_FAILED : item.job->status;
    nd_buffer_free(&path);
    return true;
}

static void work_on_image(const pool *pool, cli_item item)
{
    const cli_collection *collection = pool->collection;
    nd_error error;
    item.is_disk = is_disk(item.image);
    if ((collection->takes_libraries || collection->takes_inner_disks) &&
        !nd_image_mount_library(item.image, &error)) {
        report_failure(pool, item, &error);
        return;
    }
    bool is_library = item.image->has_volume && nd_volume_is_library(&item.image->volume);
    if (is_library ? collection->takes_libraries
                   : item.is_disk || item.was_named || collection->takes_any_file) {
        work_on(pool, &item);
    }
    if (is_library && collection->takes_inner_disks) {
        library_walk walk = {pool, &item};
        nd_exploring plan = {
            .visit = work_on_inner, .context = &walk, .hints = pool->options.hints};
        (void)nd_explore_volume(&item.image->volume, &plan, &error);
    }
}

/* Each formatted slice is an image of its own, CARD#N. */
static void work_on_card(const pool *pool, cli_item item, const nd_image *card)
{
    for (size_t i = 0; i < card->card.slice_count; i++) {
        if (!card->card.slices[i].is_formatted) {
            continue;
        }
        nd_error error;
        nd_image image;
        nd_buffer path = {0};
        nd_buffer_printf(&path, "%s#%zu", card->source.path, i);
        if (path.failed) {
            item.job->status = CLI_FAILED;
            return;
        }
        item.path = nd_buffer_text(&path);
        item.below = item.path + item.job->below;
        item.image = &image;
        if (nd_image_open_slice(&image, card, i, item.path, &error)) {
            work_on_image(pool, item);
        } else {
            report_failure(pool, item, &error);
        }
        nd_image_close(&image);
        nd_buffer_free(&path);
    }
}

/* The host's walk ends at a disk, but a path that was typed may lead on into it. */
static void open_and_work(const pool *pool, cli_item item)
{
    cli_job *job = item.job;
    nd_error error;
    nd_image image;
    bool may_lead_on =
        job->was_named && job->failure != NULL && job->failure->status == ND_NOT_FOUND;
    if (job->failure != NULL && !may_lead_on) {
        report_failure(pool, item, job->failure);
        return;
    }
    if (nd_source_input(&job->source).size + job->source.part_count == 0 && !job->was_named) {
        return;
    }
    if (may_lead_on ? !nd_image_open(&image, item.path, &pool->options, &error)
                    : !nd_image_open_source(&image, &job->source, &pool->options, &error)) {
        report_failure(pool, item, &error);
        return;
    }
    item.image = &image;
    if (nd_image_is_whole_card(&image)) {
        work_on_card(pool, item, &image);
    } else {
        work_on_image(pool, item);
    }
    nd_image_close(&image);
}

static void do_job(const pool *pool, cli_job *job)
{
    bool is_serial = pool->collection->is_serial;
    bool is_gathering = !is_serial && cli_gathering_open(&job->results);
    char *path = job->source.path == NULL ? NULL : strdup(job->source.path);
    if ((!is_serial && !is_gathering) || path == NULL) {
        job->status = CLI_FAILED;
    } else {
        open_and_work(pool, (cli_item){.path = path,
                                       .below = path + job->below,
                                       .was_named = job->was_named,
                                       .results = is_serial ? stdout : job->results.stream,
                                       .job = job});
    }
    if (is_gathering && !cli_gathering_close(&job->results)) {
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
        cli_job *job = &pool->jobs[pool->taken++ % RING_SIZE];
        pthread_mutex_unlock(&pool->mutex);
        do_job(pool, job);
        pthread_mutex_lock(&pool->mutex);
        job->is_done = true;
        pthread_cond_signal(&pool->has_progress);
    }
    pthread_mutex_unlock(&pool->mutex);
    return NULL;
}

static void print_job(pool *pool, cli_job *job)
{
    if (job->results.size > 0 && cli_is_terminal(stdout)) {
        cli_progress_end();
    }
    if (job->results.bytes != NULL) {
        fwrite(job->results.bytes, 1, job->results.size, stdout);
    }
    free(job->results.bytes);
    const char *messages = nd_buffer_text(&job->messages);
    for (size_t at = 0; at < job->messages.size; at += strlen(messages + at) + 1) {
        cli_say(pool->call, "%s", messages + at);
    }
    nd_buffer_free(&job->messages);
    for (size_t at = 0; at < job->kept.size; at += sizeof(void *)) {
        void *kept = NULL;
        memcpy((void *)&kept, job->kept.data + at, sizeof kept);
        pool->collection->gather(kept, pool->collection->context);
    }
    nd_buffer_free(&job->kept);
    pool->status = cli_worst(pool->status, job->status);
    cli_progress("files read:", pool->printed + 1, 0);
}

/* Prints what is ready until at most so many jobs are unprinted, and so many not yet taken. */
static void catch_up(pool *pool, size_t most_unprinted, size_t most_untaken)
{
    for (;;) {
        cli_job *oldest = &pool->jobs[pool->printed % RING_SIZE];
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

/* An argument that is the output folder itself is meant to be walked. */
static bool is_output(const pool *pool, char *path)
{
    bool is_inside = false;
    char *slash = path + nd_min(strlen(path), strlen(pool->argument) + 1);
    while (!is_inside && pool->collection->output != NULL && (slash = strchr(slash, '/')) != NULL) {
        *slash = '\0';
        is_inside = nd_host_same_file(path, pool->collection->output);
        *slash++ = '/';
    }
    return is_inside;
}

static bool add_job(nd_source *source, const nd_error *failure, void *context)
{
    pool *pool = context;
    const char *path = source->path == NULL ? "" : source->path;
    if (source->path != NULL && is_output(pool, source->path)) {
        return true;
    }
    size_t below = nd_min(pool->below, (size_t)(nd_path_name(path) - path));
    cli_job job = {
        .source = *source,
        .failure = failure == NULL ? NULL : malloc(sizeof *failure),
        .below = below + strspn(path + below, "/"),
        .was_named = strcmp(path, pool->argument) == 0,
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
    if (pool->collection->is_serial) {
        do_job(pool, &job);
        print_job(pool, &job);
        pool->printed = pool->taken = ++pool->added;
        return !ferror(stdout);
    }
    pthread_mutex_lock(&pool->mutex);
    catch_up(pool, RING_SIZE - 1, pool->worker_count);
    pool->jobs[pool->added++ % RING_SIZE] = job;
    pthread_cond_signal(&pool->has_work);
    pthread_mutex_unlock(&pool->mutex);
    return !ferror(stdout);
}

/* What lies below a lone folder needs no more to set it apart; else the argument's name is kept. */
static size_t start_of_below(const char *argument, bool is_alone)
{
    size_t end = strlen(argument);
    if (is_alone && nd_host_is_folder(argument)) {
        return end;
    }
    while (end > 0 && argument[end - 1] == '/') {
        end--;
    }
    size_t start = end;
    while (start > 0 && argument[start - 1] != '/') {
        start--;
    }
    return strspn(argument + start, ".") >= end - start ? end : start;
}

static void walk_arguments(pool *pool, size_t first)
{
    const cli_call *call = pool->call;
    for (size_t i = first; i < call->argument_count; i++) {
        /* A pattern such as *.raw names a set once for each of its files. */
        bool is_repeated = i > first && pool->ended_with_set &&
                           nd_container_same_set(pool->argument, call->arguments[i]);
        pool->argument = call->arguments[i];
        pool->below = start_of_below(pool->argument, call->argument_count == first + 1);
        if (!is_repeated) {
            nd_source_walk_images(pool->argument, add_job, pool);
        }
    }
}

static void run_pool(pool *pool, size_t first)
{
    pthread_t workers[ND_MOST_THREADS];
    size_t wanted = nd_host_core_count();
    size_t started = 0;
    while (started < wanted && nd_host_start_thread(&workers[started], serve, pool)) {
        started++;
    }
    pool->worker_count = started;
    if (started == 0) {
        cli_say(pool->call, "cannot start a thread");
        pool->status = CLI_FAILED;
        return;
    }
    walk_arguments(pool, first);
    pthread_mutex_lock(&pool->mutex);
    pool->is_closed = true;
    pthread_cond_broadcast(&pool->has_work);
    catch_up(pool, 0, 0);
    pthread_mutex_unlock(&pool->mutex);
    for (size_t i = 0; i < started; i++) {
        pthread_join(workers[i], NULL);
    }
}

cli_status cli_work_through(const cli_call *call, size_t first, const cli_collection *collection)
{
    nd_error error;
    pool pool = {
        .call = call,
        .collection = collection,
        .mutex = PTHREAD_MUTEX_INITIALIZER,
        .has_work = PTHREAD_COND_INITIALIZER,
        .has_progress = PTHREAD_COND_INITIALIZER,
    };
    if (!cli_image_options(call, ND_ACCESS_READ_SECTORS, &pool.options, &error)) {
        return cli_fail(call, &error);
    }
    pool.options.takes_whole_card = true;
#ifdef __GLIBC__
    /* Fresh pages from the kernel for each image would cost more than hashing it. */
    mallopt(M_MMAP_THRESHOLD, KEPT_MEMORY);
    mallopt(M_TRIM_THRESHOLD, KEPT_MEMORY);
#endif
    if (collection->is_serial) {
        walk_arguments(&pool, first);
    } else {
        pool.options.reading.workers = NULL; /* the images keep the cores busy */
        run_pool(&pool, first);
    }
    cli_progress_end();
    return pool.status;
}
