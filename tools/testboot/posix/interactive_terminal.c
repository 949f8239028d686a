/* Terminal modes and signals. Handlers take no context, so the state is this file's. */
#include "testboot/interactive_terminal.h"

#include "host/file.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

static struct termios users_modes;
static struct termios raw_modes;
static volatile sig_atomic_t is_taken;
static volatile sig_atomic_t is_disturbed;
static volatile sig_atomic_t ending_signal;

static void emit(const char *text)
{
    nd_host_write_open(STDOUT_FILENO, nd_span_of_text(text));
}

static void enter(void)
{
    tcsetattr(STDIN_FILENO, TCSANOW, &raw_modes);
    if (!is_taken) {
        is_taken = true;
        emit(TERMINAL_ENTER_SCREEN);
    }
    is_disturbed = true;
}

/* Keys that were meant for the guest are thrown away, lest the shell should get them. */
static void leave(void)
{
    if (is_taken) {
        emit(TERMINAL_LEAVE_SCREEN);
        tcflush(STDIN_FILENO, TCIFLUSH);
        tcsetattr(STDIN_FILENO, TCSANOW, &users_modes);
        is_taken = false;
    }
}

/* Lets a signal do what it would have done with no handler: end the program, or stop it. */
static void yield_to(int number)
{
    struct sigaction ours;
    sigset_t only_this;
    sigemptyset(&only_this);
    sigaddset(&only_this, number);
    sigaction(number, &(struct sigaction){.sa_handler = SIG_DFL}, &ours);
    raise(number);
    sigprocmask(SIG_UNBLOCK, &only_this, NULL);
    sigaction(number, &ours, NULL);
}

static bool asks_to_end(int number)
{
    return number == SIGHUP || number == SIGINT || number == SIGTERM;
}

static void handle(int number)
{
    if (asks_to_end(number)) {
        ending_signal = number;
        return;
    }
    int old_errno = errno;
    if (number != SIGWINCH && number != SIGCONT) {
        leave();
        yield_to(number);
    }
    enter();
    errno = old_errno;
}

static const int handled_signals[] = {
    SIGHUP,  SIGINT,  SIGQUIT, SIGILL,  SIGTRAP, SIGABRT, SIGBUS,  SIGFPE,  SIGUSR1,  SIGSEGV,
    SIGUSR2, SIGPIPE, SIGALRM, SIGTERM, SIGXCPU, SIGXFSZ, SIGTSTP, SIGCONT, SIGWINCH,
};

static struct sigaction users_actions[ND_COUNT(handled_signals)];

bool terminal_take(nd_error *error)
{
    if (!isatty(STDOUT_FILENO) || tcgetattr(STDIN_FILENO, &users_modes) != 0) {
        return ND_FAIL(error, ND_INVALID, TERMINAL_IS_NEEDED);
    }
    raw_modes = users_modes;
    cfmakeraw(&raw_modes);
    for (size_t i = 0; i < ND_COUNT(handled_signals); i++) {
        sigaction(handled_signals[i], NULL, &users_actions[i]);
        if (users_actions[i].sa_handler != SIG_IGN) {
            struct sigaction action = {.sa_handler = handle, .sa_flags = SA_RESTART};
            sigaction(handled_signals[i], &action, NULL);
        }
    }
    enter();
    return true;
}

void terminal_give_back(void)
{
    sigset_t all;
    sigset_t old;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &old);
    leave();
    for (size_t i = 0; i < ND_COUNT(handled_signals); i++) {
        if (!asks_to_end(handled_signals[i])) {
            sigaction(handled_signals[i], &users_actions[i], NULL);
        }
    }
    sigprocmask(SIG_SETMASK, &old, NULL);
}

void terminal_yield_to_ending(void)
{
    if (ending_signal != 0) {
        yield_to((int)ending_signal);
    }
}

terminal_size terminal_measure(void)
{
    struct winsize size;
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col == 0 || size.ws_row == 0) {
        return (terminal_size){80, 24}; /* a serial line does not know */
    }
    return (terminal_size){size.ws_col, size.ws_row};
}

bool terminal_was_disturbed(void)
{
    if (!is_disturbed) {
        return false;
    }
    is_disturbed = false;
    return true;
}

bool terminal_read(int milliseconds, uint8_t *bytes, size_t size, size_t *count)
{
    *count = 0;
    if (ending_signal != 0) {
        return false;
    }
    if (poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, milliseconds) <= 0) {
        return true;
    }
    ssize_t result = read(STDIN_FILENO, bytes, size);
    *count = result > 0 ? (size_t)result : 0;
    return result > 0 || (result < 0 && (errno == EINTR || errno == EAGAIN));
}
