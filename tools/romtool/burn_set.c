/* A set is planned as a whole, so that nothing that could be known stops it half way. */
#include "romtool/burn_set.h"

#include "cli/set_report.h"
#include "cli/system.h"
#include "host/file.h"
#include "romtool/layout.h"

#include <ctype.h>

const cli_option burn_set_socket_option = {
    .name = "socket",
    .value = "N",
    .help = "of a set, only the chip for this socket",
};

typedef struct step {
    unsigned socket;
    nd_span bytes;
    nd_programmer programmer;
    const char *chip_folder; /* of simulated chips, if they are in one */
    nd_buffer chip_path;
    nd_buffer path;
} step;

typedef struct plan {
    const cli_call *call;
    socket_task task;
    const nd_chip *stated_chip; /* by --chip, for a part whose name does not tell */
    step steps[ND_PROMDISK_SOCKETS];
    size_t count;
} plan;

static void append_chip_path(nd_buffer *path, const char *folder, unsigned socket)
{
    char name[ND_PROMDISK_FILE_NAME_SIZE];
    nd_buffer_printf(path, "%s%s%s", folder, nd_path_name(folder)[0] == '\0' ? "" : "/",
                     nd_promdisk_file_name(socket, name));
}

/* Several simulated chips are a folder, which is then a set that can be booted. */
static bool simulate(const plan *work, step *next, nd_error *error)
{
    const char *target = next->programmer.target;
    bool exists = nd_host_exists(target);
    if (exists && !nd_host_is_folder(target) && work->count > 1) {
        return ND_FAIL(error, ND_INVALID,
                       "%s is one chip, but the set has %zu; give sim:FOLDER, or --socket N",
                       target, work->count);
    }
    if (exists ? nd_host_is_folder(target) : work->count > 1 || nd_path_name(target)[0] == '\0') {
        next->chip_folder = target;
        append_chip_path(&next->chip_path, target, next->socket);
        next->programmer.target = nd_buffer_text(&next->chip_path);
    }
    return nd_buffer_check(&next->chip_path, error);
}

/* Takes the first --programmer that is for a chip of the step's size. */
static bool find_programmer(const plan *work, step *next, nd_error *error)
{
    const cli_call *call = work->call;
    const nd_chip *chip = nd_chip_of_size(next->bytes.size);
    if (chip == NULL) {
        return ND_FAIL(error, ND_BAD_FORMAT, "no chip has %zu bytes", next->bytes.size);
    }
    for (const cli_given *given = call->given; given < call->given + call->given_count; given++) {
        nd_programmer *programmer = &next->programmer;
        if (given->option != &socket_programmer_option) {
            continue;
        }
        if (!socket_choose(call, given->value, programmer, error)) {
            return false;
        }
        if (programmer->kind->is_simulated) {
            programmer->chip = chip;
            return simulate(work, next, error) && programmer->kind->identify(programmer, error);
        }
        programmer->chip = work->stated_chip == chip ? chip : NULL;
        if (programmer->kind->identify(programmer, error) && programmer->chip == chip) {
            return true;
        }
    }
    return ND_FAIL(error, ND_INVALID,
                   "no part is named for this %s; give --programmer minipro:PART for each size",
                   chip->name);
}

static bool make_plan(plan *work, const nd_promdisk *set, nd_error *error)
{
    const cli_call *call = work->call;
    uint32_t only = ND_PROMDISK_SOCKETS;
    if (!cli_number(call, &burn_set_socket_option, ND_PROMDISK_SOCKETS - 1, &only, error)) {
        return false;
    }
    for (unsigned socket = ND_PROMDISK_SOCKETS; socket-- > 0;) {
        if (set->chips[socket].size > 0 && (only == ND_PROMDISK_SOCKETS || only == socket)) {
            work->steps[work->count++] =
                (step){.socket = socket, .bytes = nd_buffer_span(&set->chips[socket])};
        }
    }
    for (step *next = work->steps; next < work->steps + work->count; next++) {
        append_chip_path(&next->path, call->arguments[0], next->socket);
        if (!nd_buffer_check(&next->path, error) || !find_programmer(work, next, error)) {
            return ND_FAIL_IN(error, "%s", nd_buffer_text(&next->path));
        }
    }
    return work->count > 0 || ND_FAIL(error, ND_NOT_FOUND, "%s: the set has no chip for socket %u",
                                      call->arguments[0], (unsigned)only);
}

static bool check_set(const cli_call *call, const nd_promdisk *set, nd_error *error)
{
    nd_report report = {0};
    bool done = nd_promdisk_verify(set, &report, error);
    if (done && cli_warn_of_set(call, call->arguments[0], &report) != CLI_DONE &&
        !cli_has(call, &cli_force_option)) {
        done = ND_FAIL(error, ND_DAMAGED, "%s: the set would not work; --force burns it anyway",
                       call->arguments[0]);
    }
    nd_report_free(&report);
    return done;
}

enum answer { GO_ON, SKIP, STOP };

/* A script that simulates, or that names its one socket, has no chips to change. */
static enum answer ask(const plan *work, const step *next)
{
    const cli_call *call = work->call;
    fflush(stdout);
    fprintf(stderr, "Socket %u, chip %zu of %zu: a %s", next->socket,
            (size_t)(next - work->steps) + 1, work->count, next->programmer.chip->name);
    if (!cli_system_is_terminal(stdin) &&
        (next->programmer.kind->is_simulated || cli_has(call, &burn_set_socket_option))) {
        fputc('\n', stderr);
        return GO_ON;
    }
    for (;;) {
        fputs(". Put it in the programmer and press Return (s skips it, q stops): ", stderr);
        int first = getchar();
        for (int next_key = first; next_key != '\n' && next_key != EOF;) {
            next_key = getchar();
        }
        fputs(first == EOF || !cli_system_is_terminal(stdin) ? "\n" : "", stderr);
        first = tolower(first);
        if (first == '\n' || first == '\r' || first == 'y') {
            return GO_ON;
        }
        if (first == 's' || first == 'q' || first == EOF) {
            return first == 's' ? SKIP : STOP;
        }
        fputs("Not understood", stderr);
    }
}

static cli_status take_step(const plan *work, step *next)
{
    nd_error error;
    if (work->task == SOCKET_BURN && next->chip_folder != NULL &&
        !nd_host_make_folder(next->chip_folder, &error)) {
        return cli_fail(work->call, &error);
    }
    return socket_work(work->call, work->task, &next->programmer, nd_buffer_text(&next->path),
                       next->bytes);
}

/* At a terminal, a chip that failed can be swapped for another. A script must not burn on. */
static cli_status follow_plan(plan *work)
{
    cli_status status = CLI_DONE;
    for (step *next = work->steps; next < work->steps + work->count; next++) {
        cli_status outcome = CLI_DONE;
        enum answer answer = ask(work, next);
        while (answer == GO_ON && (outcome = take_step(work, next)) != CLI_DONE &&
               cli_system_is_terminal(stdin)) {
            answer = ask(work, next);
        }
        status = cli_worst(status, outcome);
        if (answer == STOP ||
            (answer == GO_ON && outcome != CLI_DONE && work->task == SOCKET_BURN)) {
            cli_say(work->call, "stopped at socket %u; --socket N takes one chip alone",
                    next->socket);
            return answer == STOP ? CLI_FAILED : status;
        }
    }
    return status;
}

cli_status burn_set(const cli_call *call, socket_task task, const nd_chip *chip,
                    const nd_promdisk *set)
{
    const cli_option *const unfit[] = {LAYOUT_OPTIONS, &layout_repeat_option};
    for (size_t i = 0; i < ND_COUNT(unfit); i++) {
        if (cli_has(call, unfit[i])) {
            return cli_misuse(call, "--%s is not for a set, whose chips are taken as they are",
                              unfit[i]->name);
        }
    }
    nd_error error;
    plan work = {.call = call, .task = task, .stated_chip = chip};
    bool ready =
        make_plan(&work, set, &error) && (task != SOCKET_BURN || check_set(call, set, &error));
    cli_status status = ready ? follow_plan(&work) : cli_fail(call, &error);
    for (size_t i = 0; i < work.count; i++) {
        nd_buffer_free(&work.steps[i].path);
        nd_buffer_free(&work.steps[i].chip_path);
    }
    return status;
}
