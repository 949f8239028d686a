/*
 * XGecu's TL866, T48 and T56, through the program minipro. It is started with an argument list and
 * given only binaries of exactly the chip's size, since it drops hex records that lie beyond that.
 */
#include "host/programmer.h"

#include "base/text.h"
#include "host/file.h"
#include "host/source.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { FIXED_ARGUMENTS = 5, LINE_SIZE = 256, ESCAPE = 0x1B, WHOLE = 100 };

/* How the lines start that minipro prints whatever happens. */
static const char *const routine_lines[] = {
    "Found ",       "Expected ", "Warning: ", "Device code", "Serial code",
    "Manufactured", "USB speed", "Supply v",  "Chip ID OK",  "VPP=",
    "Reading ",     "Writing ",  "(use '-y'",
};

/* What has been made of minipro's output so far. */
typedef struct listener {
    const nd_programmer *programmer;
    const char *activity;
    char line[LINE_SIZE];
    size_t length;
    bool in_escape;
    nd_buffer complaints;
} listener;

static bool identify(nd_programmer *programmer, nd_error *error)
{
    const nd_chip *named = nd_chip_find(programmer->target, error);
    if (programmer->chip == NULL) {
        programmer->chip = named;
    }
    if (programmer->chip == NULL) {
        return ND_FAIL(error, ND_INVALID,
                       "cannot tell the size of part '%s'; say with --chip which type it is like",
                       programmer->target);
    }
    return named == NULL || named->size == programmer->chip->size ||
           ND_FAIL(error, ND_INVALID, "part '%s' is a %s, not a %s", programmer->target,
                   named->name, programmer->chip->name);
}

static void end_line(listener *heard)
{
    nd_span line = {(const uint8_t *)heard->line, heard->length};
    heard->length = 0;
    for (size_t i = 0; i < ND_COUNT(routine_lines); i++) {
        if (nd_span_starts_with(line, routine_lines[i])) {
            return;
        }
    }
    if (line.size > 0 && heard->complaints.size < ND_MESSAGE_SIZE / 2) {
        nd_buffer_append_text(&heard->complaints, heard->complaints.size > 0 ? "; " : "");
        nd_buffer_append(&heard->complaints, line.data, line.size);
    }
}

/* Passes on the percentage with which the line ends so far. */
static void show_progress(const listener *heard)
{
    size_t start = heard->length;
    while (start > 0 && isdigit((unsigned char)heard->line[start - 1])) {
        start--;
    }
    nd_span digits = {(const uint8_t *)heard->line + start, heard->length - start};
    uint32_t percent = 0;
    if (heard->programmer->progress != NULL && nd_text_number(digits, &percent)) {
        heard->programmer->progress(heard->activity, nd_min(percent, WHOLE), WHOLE);
    }
}

static void hear(listener *heard, unsigned char code)
{
    if (heard->in_escape || code == ESCAPE) {
        heard->in_escape = !isalpha(code);
    } else if (code == '\n' || code == '\r') {
        end_line(heard);
    } else if (code >= ' ' && (code != ' ' || heard->length > 0) && heard->length < LINE_SIZE) {
        if (code == '%') {
            show_progress(heard);
        }
        heard->line[heard->length++] = (char)code;
    }
}

static void listen_to(listener *heard, int output)
{
    unsigned char chunk[LINE_SIZE];
    ssize_t count = 0;
    while ((count = read(output, chunk, sizeof chunk)) > 0 || (count < 0 && errno == EINTR)) {
        for (ssize_t i = 0; i < count; i++) {
            hear(heard, chunk[i]);
        }
    }
    end_line(heard);
}

/* Returns an error number. Standard input is kept from minipro, since our prompts read it. */
static int start(const nd_programmer *programmer, const char *action, const char *path, int output,
                 pid_t *child)
{
    const char *arguments[FIXED_ARGUMENTS + ND_PROGRAMMER_MOST_OPTIONS + 1] = {
        "minipro", "-p", programmer->target, action, path};
    memcpy(arguments + FIXED_ARGUMENTS, programmer->options,
           programmer->option_count * sizeof *arguments);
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

static bool judge(pid_t child, const char *complaints, nd_error *error)
{
    int status = 0;
    while (waitpid(child, &status, 0) < 0) {
        if (errno != EINTR) {
            return ND_FAIL_ERRNO(error, "minipro");
        }
    }
    if (WIFSIGNALED(status)) {
        return ND_FAIL(error, ND_SYSTEM, "minipro was ended by signal %d", WTERMSIG(status));
    }
    if (WEXITSTATUS(status) == 0) {
        return true;
    }
    if (complaints[0] == '\0') {
        return ND_FAIL(error, ND_SYSTEM, "minipro failed with status %d", WEXITSTATUS(status));
    }
    bool other_chip = strstr(complaints, "Invalid Chip ID") != NULL;
    return ND_FAIL(error, strstr(complaints, "Verification failed") ? ND_DAMAGED : ND_SYSTEM,
                   "minipro says: %s%s", complaints,
                   other_chip ? "; if the part is right, --minipro-option=-y goes on anyway" : "");
}

static bool run(const nd_programmer *programmer, const char *activity, const char *action,
                const char *path, nd_error *error)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) {
        return ND_FAIL_ERRNO(error, "minipro");
    }
    pid_t child = 0;
    int failure = start(programmer, action, path, ends[1], &child);
    close(ends[1]);
    listener heard = {.programmer = programmer, .activity = activity};
    listen_to(&heard, ends[0]);
    close(ends[0]);
    bool done = failure == 0 ? judge(child, nd_buffer_text(&heard.complaints), error)
                             : ND_FAIL(error, ND_SYSTEM,
                                       "cannot start minipro: %s; install it from "
                                       "https://gitlab.com/DavidGriffith/minipro",
                                       strerror(failure));
    nd_buffer_free(&heard.complaints);
    return done;
}

/* A file for minipro to read or write, in a folder of our own. */
typedef struct scratch {
    char folder[PATH_MAX];
    char path[PATH_MAX + sizeof "/chip.bin"];
} scratch;

static bool open_scratch(scratch *file, nd_error *error)
{
    const char *parent = getenv("TMPDIR");
    snprintf(file->folder, sizeof file->folder, "%s/romtool-XXXXXX",
             parent != NULL && parent[0] == '/' ? parent : "/tmp");
    if (mkdtemp(file->folder) == NULL) {
        return ND_FAIL_ERRNO(error, file->folder);
    }
    snprintf(file->path, sizeof file->path, "%s/chip.bin", file->folder);
    return true;
}

static void remove_scratch(const scratch *file)
{
    unlink(file->path);
    rmdir(file->folder);
}

static bool read_chip(const nd_programmer *programmer, nd_buffer *bytes, nd_error *error)
{
    scratch file;
    if (!open_scratch(&file, error)) {
        return false;
    }
    bool done = run(programmer, "reading", "-r", file.path, error) &&
                (nd_host_read(file.path, ND_MOST_BYTES, bytes, error) ||
                 ND_FAIL_IN(error, "minipro left no dump"));
    remove_scratch(&file);
    return done;
}

static bool write_chip(const nd_programmer *programmer, nd_span bytes, nd_error *error)
{
    scratch file;
    if (!open_scratch(&file, error)) {
        return false;
    }
    bool done = nd_host_write(file.path, bytes, false, error) &&
                run(programmer, "burning", "-w", file.path, error);
    remove_scratch(&file);
    return done;
}

const nd_programmer_kind nd_minipro = {
    .prefix = "minipro:",
    .identify = identify,
    .read = read_chip,
    .write = write_chip,
};
