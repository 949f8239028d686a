/* The console, which from Windows 10 on speaks a terminal's escape sequences in both directions. */
#include "testboot/interactive_terminal.h"

#include "base/text.h"
#include "host/file.h"

#include <unistd.h>
#include <windows.h>

static DWORD users_input_mode;
static DWORD users_output_mode;
static bool is_taken;
static bool is_disturbed;
static volatile LONG is_ending;

static HANDLE input(void)
{
    return GetStdHandle(STD_INPUT_HANDLE);
}

static HANDLE output(void)
{
    return GetStdHandle(STD_OUTPUT_HANDLE);
}

void terminal_give_back(void)
{
    if (is_taken) {
        is_taken = false;
        nd_host_write_open(STDOUT_FILENO, nd_span_of_text(TERMINAL_LEAVE_SCREEN));
        FlushConsoleInputBuffer(input());
        SetConsoleMode(input(), users_input_mode);
        SetConsoleMode(output(), users_output_mode);
    }
}

/* This runs on a thread of its own. The program ends when it returns, if it has not by itself. */
static BOOL WINAPI put_off_ending(DWORD event)
{
    enum { GRACE_MILLISECONDS = 4000 };
    (void)event;
    InterlockedExchange(&is_ending, 1);
    Sleep(GRACE_MILLISECONDS);
    terminal_give_back();
    return FALSE;
}

void terminal_yield_to_ending(void)
{
    if (is_ending) {
        ExitProcess(STATUS_CONTROL_C_EXIT);
    }
}

bool terminal_take(nd_error *error)
{
    if (!GetConsoleMode(input(), &users_input_mode) ||
        !GetConsoleMode(output(), &users_output_mode) ||
        !SetConsoleMode(input(), ENABLE_VIRTUAL_TERMINAL_INPUT | ENABLE_WINDOW_INPUT)) {
        return ND_FAIL(error, ND_INVALID, TERMINAL_IS_NEEDED);
    }
    SetConsoleMode(output(), users_output_mode | DISABLE_NEWLINE_AUTO_RETURN);
    SetConsoleCtrlHandler(put_off_ending, TRUE);
    nd_host_write_open(STDOUT_FILENO, nd_span_of_text(TERMINAL_ENTER_SCREEN));
    is_taken = true;
    is_disturbed = true;
    return true;
}

terminal_size terminal_measure(void)
{
    CONSOLE_SCREEN_BUFFER_INFO screen;
    if (!GetConsoleScreenBufferInfo(output(), &screen)) {
        return (terminal_size){80, 24};
    }
    return (terminal_size){(unsigned)(screen.srWindow.Right - screen.srWindow.Left + 1),
                           (unsigned)(screen.srWindow.Bottom - screen.srWindow.Top + 1)};
}

bool terminal_was_disturbed(void)
{
    bool was_disturbed = is_disturbed;
    is_disturbed = false;
    return was_disturbed;
}

bool terminal_read(int milliseconds, uint8_t *bytes, size_t size, size_t *count)
{
    *count = 0;
    for (DWORD patience = (DWORD)milliseconds;
         *count + ND_UTF8_MOST_BYTES <= size &&
         WaitForSingleObject(input(), patience) == WAIT_OBJECT_0;
         patience = 0) {
        INPUT_RECORD event;
        DWORD events = 0;
        if (!ReadConsoleInputW(input(), &event, 1, &events)) {
            return false;
        }
        const KEY_EVENT_RECORD *key = &event.Event.KeyEvent;
        if (event.EventType == KEY_EVENT && key->bKeyDown && key->uChar.UnicodeChar != 0) {
            *count += nd_utf8_encode(key->uChar.UnicodeChar, (char *)bytes + *count);
        }
        is_disturbed = is_disturbed || event.EventType == WINDOW_BUFFER_SIZE_EVENT;
    }
    return !is_ending;
}
