/* The process and its surroundings: cores, time zone, Ctrl-C, libraries and other programs. */
#include "host/windows/win32.h"

#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <stdio.h>

enum { MOST_SCRATCH_FOLDERS = 100 };

long nd_system_core_count(void)
{
    SYSTEM_INFO system;
    GetSystemInfo(&system);
    return (long)system.dwNumberOfProcessors;
}

bool nd_system_local_time(struct tm *calendar)
{
    time_t now = time(NULL);
    return localtime_s(calendar, &now) == 0;
}

/* Ctrl-C is handled on a thread of its own, which waits for this before the process may end. */
static SRWLOCK at_work = SRWLOCK_INIT;

static BOOL WINAPI await_work(DWORD event)
{
    (void)event;
    AcquireSRWLockExclusive(&at_work);
    return FALSE;
}

bool nd_system_undisturbed(bool (*work)(void *context), void *context)
{
    SetConsoleCtrlHandler(await_work, TRUE);
    AcquireSRWLockShared(&at_work);
    bool done = work(context);
    ReleaseSRWLockShared(&at_work);
    return done;
}

/* The manifest has seen to it. */
bool nd_system_in_utf8(bool (*work)(void *context), void *context)
{
    return work(context);
}

/* Only from the program's own folder: one that holds downloaded images may hold anything. */
void *nd_system_load(const char *name, nd_error *error)
{
    HMODULE library = LoadLibraryExA(
        name, NULL, LOAD_LIBRARY_SEARCH_APPLICATION_DIR | LOAD_LIBRARY_SEARCH_SYSTEM32);
    if (library == NULL) {
        nd_error_set(error, ND_SYSTEM, "%s must be in the program's folder", name);
    }
    return library;
}

bool nd_system_find(void *library, const char *name, void *function_pointer)
{
    FARPROC address = GetProcAddress(library, name);
    memcpy(function_pointer, &address, sizeof address);
    return address != NULL;
}

bool nd_system_make_scratch_folder(char path[ND_SYSTEM_PATH_SIZE])
{
    char parent[MAX_PATH + 1] = "";
    GetTempPathA(sizeof parent, parent);
    for (char *slash = NULL; (slash = strchr(parent, '\\')) != NULL;) {
        *slash = '/';
    }
    for (unsigned number = 0; number < MOST_SCRATCH_FOLDERS; number++) {
        snprintf(path, ND_SYSTEM_PATH_SIZE, "%snordisk-%lu-%u", parent, GetCurrentProcessId(),
                 number);
        if (nd_system_make_folder(path)) {
            return true;
        }
    }
    return false;
}

/* So that the program's C library reads it back: only before a quote is a backslash special. */
static void append_quoted(nd_buffer *line, const char *argument)
{
    nd_buffer_append_byte(line, '"');
    for (size_t backslashes = 0;; argument++) {
        if (*argument == '"' || *argument == '\0') {
            nd_buffer_fill(line, '\\', backslashes + (*argument == '"'));
        }
        if (*argument == '\0') {
            break;
        }
        backslashes = *argument == '\\' ? backslashes + 1 : 0;
        nd_buffer_append_byte(line, (uint8_t)*argument);
    }
    nd_buffer_append_text(line, "\" ");
}

static bool spawn(const char *const *arguments, HANDLE output, PROCESS_INFORMATION *process)
{
    nd_buffer line = {0};
    for (; *arguments != NULL; arguments++) {
        append_quoted(&line, *arguments);
    }
    nd_buffer_append_byte(&line, '\0');
    STARTUPINFOA start = {
        .cb = sizeof start,
        .dwFlags = STARTF_USESTDHANDLES,
        .hStdOutput = output,
        .hStdError = output,
    };
    errno = ENOMEM;
    bool done = !line.failed &&
                SetHandleInformation(output, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT) &&
                (CreateProcessA(NULL, (char *)line.data, NULL, NULL, TRUE, 0, NULL, NULL, &start,
                                process) ||
                 nd_windows_fail());
    nd_buffer_free(&line);
    return done;
}

bool nd_system_start(const char *const *arguments, nd_system_child *child)
{
    HANDLE ours = NULL;
    HANDLE theirs = NULL;
    if (!CreatePipe(&ours, &theirs, NULL, 0)) {
        return nd_windows_fail();
    }
    PROCESS_INFORMATION process;
    int output = nd_windows_descriptor(ours, O_RDONLY);
    bool done = output >= 0 && spawn(arguments, theirs, &process);
    CloseHandle(theirs);
    if (done) {
        CloseHandle(process.hThread);
        *child = (nd_system_child){.process = (intptr_t)process.hProcess, .output = output};
    } else if (output >= 0) {
        _close(output);
    }
    return done;
}

bool nd_system_wait(const nd_system_child *child, int *status)
{
    HANDLE process = (HANDLE)child->process;
    DWORD code = 0;
    _close(child->output);
    WaitForSingleObject(process, INFINITE);
    bool done = GetExitCodeProcess(process, &code) || nd_windows_fail();
    CloseHandle(process);
    *status = (int)nd_min(code, INT_MAX);
    return done;
}
