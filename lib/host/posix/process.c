/* The process and its surroundings: cores, time zone, signals, locale, libraries and other
 * programs. */
#include "host/system.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <locale.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

/* POSIX leaves this to the program to declare. */
extern char **environ; /* NOLINT(readability-redundant-declaration) */

long nd_system_core_count(void)
{
#ifdef __linux__
    /* A container or taskset may allow fewer than the machine has. */
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
        return CPU_COUNT(&allowed);
    }
#endif
    return sysconf(_SC_NPROCESSORS_ONLN);
}

bool nd_system_local_time(struct tm *calendar)
{
    time_t now = time(NULL);
    return localtime_r(&now, calendar) != NULL;
}

bool nd_system_undisturbed(bool (*work)(void *context), void *context)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    bool done = work(context);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return done;
}

/* Made once, as that means reading files. */
static locale_t utf8;

static void make_utf8(void)
{
    static const char *const names[] = {"C.UTF-8", "en_US.UTF-8"};
    for (size_t i = 0; utf8 == (locale_t)0 && i < ND_COUNT(names); i++) {
        utf8 = newlocale(LC_CTYPE_MASK, names[i], (locale_t)0);
    }
}

bool nd_system_in_utf8(bool (*work)(void *context), void *context)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_utf8);
    locale_t before = uselocale(utf8);
    bool done = work(context);
    uselocale(before);
    return done;
}

void *nd_system_load(const char *name, nd_error *error)
{
    void *library = dlopen(name, RTLD_LAZY);
    if (library == NULL) {
        nd_error_set(error, ND_SYSTEM, "%s", dlerror());
    }
    return library;
}

/* C has no cast from dlsym's result to a function pointer; POSIX promises the same bytes. */
bool nd_system_find(void *library, const char *name, void *function_pointer)
{
    void *address = dlsym(library, name);
    memcpy(function_pointer, &address, sizeof address);
    return address != NULL;
}

bool nd_system_make_scratch_folder(char path[ND_SYSTEM_PATH_SIZE])
{
    const char *parent = getenv("TMPDIR");
    snprintf(path, ND_SYSTEM_PATH_SIZE, "%s/nordisk-XXXXXX",
             parent != NULL && parent[0] == '/' ? parent : "/tmp");
    return mkdtemp(path) != NULL;
}

/* Returns an error number. */
static int spawn(const char *const *arguments, int output, pid_t *child)
{
    posix_spawn_file_actions_t files;
    int failure = posix_spawn_file_actions_init(&files);
    if (failure != 0) {
        return failure;
    }
    if (posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0) != 0 ||
        posix_spawn_file_actions_adddup2(&files, output, STDOUT_FILENO) != 0 ||
        posix_spawn_file_actions_adddup2(&files, output, STDERR_FILENO) != 0) {
        failure = ENOMEM;
    } else {
        failure = posix_spawnp(child, arguments[0], &files, NULL, (char **)arguments, environ);
    }
    posix_spawn_file_actions_destroy(&files);
    return failure;
}

bool nd_system_start(const char *const *arguments, nd_system_child *child)
{
    int ends[2];
    if (pipe(ends) != 0) {
        return false;
    }
    fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    fcntl(ends[1], F_SETFD, FD_CLOEXEC);
    pid_t process = 0;
    int failure = spawn(arguments, ends[1], &process);
    close(ends[1]);
    if (failure != 0) {
        close(ends[0]);
        errno = failure;
        return false;
    }
    *child = (nd_system_child){.process = process, .output = ends[0]};
    return true;
}

bool nd_system_wait(const nd_system_child *child, int *status)
{
    close(child->output);
    int outcome = 0;
    while (waitpid((pid_t)child->process, &outcome, 0) < 0) {
        if (errno != EINTR) {
            return false;
        }
    }
    *status = WIFSIGNALED(outcome) ? -WTERMSIG(outcome) : WEXITSTATUS(outcome);
    return true;
}
