/*
 * Locks, and all-or-nothing writes. Windows cannot replace a file that is open, so a lock is held
 * on a hidden file beside it. That and an unfinished draft vanish however the process ends.
 */
#include "host/windows/win32.h"

#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <stdio.h>

enum { PAUSE_MILLISECONDS = 20, MOST_PAUSES = 100, SUFFIX_SIZE = 64 };

static const int64_t seconds_from_1601_to_1970 = 11644473600;
static const int64_t ticks_a_second = 10000000;

typedef char path_text[ND_SYSTEM_PATH_SIZE + SUFFIX_SIZE];

static void unlock(intptr_t handle)
{
    CloseHandle((HANDLE)handle);
}

bool nd_system_lock(const char *path, nd_lock *lock)
{
    path_text whole;
    if (!nd_system_resolve(path, whole)) {
        return false;
    }
    snprintf(strchr(whole, '\0'), SUFFIX_SIZE, "%s.nordisk-lock",
             nd_host_is_folder(whole) ? "/" : "");
    /* Access is denied for good in a protected folder, and for a moment as a lock is released. */
    for (unsigned denials = 0; denials < MOST_PAUSES;) {
        HANDLE handle = CreateFileA(whole, GENERIC_WRITE, 0, NULL, OPEN_ALWAYS,
                                    FILE_ATTRIBUTE_HIDDEN | FILE_FLAG_DELETE_ON_CLOSE, NULL);
        if (handle != INVALID_HANDLE_VALUE) {
            *lock = (nd_lock){.release = unlock, .handle = (intptr_t)handle};
            return true;
        }
        nd_windows_fail();
        if (errno != EBUSY && errno != EACCES) {
            return false;
        }
        denials = errno == EACCES ? denials + 1 : 0;
        Sleep(PAUSE_MILLISECONDS);
    }
    return false;
}

bool nd_windows_move(const char *from, const char *to, bool replace)
{
    DWORD flags = MOVEFILE_WRITE_THROUGH | (replace ? MOVEFILE_REPLACE_EXISTING : 0);
    for (unsigned pauses = 0; !MoveFileExA(from, to, flags); pauses++) {
        nd_windows_fail();
        if ((errno != EBUSY && errno != EACCES) || pauses == MOST_PAUSES) {
            return false;
        }
        Sleep(PAUSE_MILLISECONDS);
    }
    return true;
}

static bool set_vanishing(HANDLE handle, bool vanishes)
{
    FILE_DISPOSITION_INFO disposition = {vanishes};
    return SetFileInformationByHandle(handle, FileDispositionInfo, &disposition,
                                      sizeof disposition);
}

static void set_date(HANDLE handle, nd_date date)
{
    uint64_t ticks =
        (uint64_t)((nd_date_to_time(date) + seconds_from_1601_to_1970) * ticks_a_second);
    SetFileTime(handle, NULL, NULL, &(FILETIME){(DWORD)ticks, (DWORD)(ticks >> 32)});
}

/* An image has no date, and is synced. */
static bool write_draft(const char *draft, const nd_new_file *file, const nd_date *date)
{
    HANDLE handle = CreateFileA(draft, GENERIC_WRITE | DELETE, 0, NULL, CREATE_ALWAYS,
                                FILE_ATTRIBUTE_NORMAL, NULL);
    int descriptor = nd_windows_descriptor(handle, O_WRONLY);
    if (descriptor < 0) {
        return false;
    }
    bool vanishes = set_vanishing(handle, true);
    bool done = nd_host_fill_file(descriptor, file);
    if (done && date == NULL) {
        done = FlushFileBuffers(handle) || nd_windows_fail();
    } else if (done && nd_date_is_valid(*date)) {
        set_date(handle, *date);
    }
    if (done && vanishes) {
        done = set_vanishing(handle, false) || nd_windows_fail();
    }
    return _close(descriptor) == 0 && done;
}

static bool write_by_draft(const char *path, const nd_new_file *file, const nd_date *date)
{
    path_text draft;
    snprintf(draft, sizeof draft, "%.*s.nordisk-draft-%lu-%lu", (int)(nd_path_name(path) - path),
             path, GetCurrentProcessId(), GetCurrentThreadId());
    if (write_draft(draft, file, date) && nd_windows_move(draft, path, file->replaces)) {
        return true;
    }
    DeleteFileA(draft);
    return false;
}

bool nd_system_write_beside(const char *path, const nd_new_file *file, bool exists)
{
    path_text whole;
    if (exists && !nd_system_resolve(path, whole)) {
        return false;
    }
    return write_by_draft(exists ? whole : path, file, NULL);
}

bool nd_system_put(const char *folder, const char *path, nd_span bytes, nd_date date, bool replace)
{
    path_text whole;
    if (snprintf(whole, ND_SYSTEM_PATH_SIZE, "%s/%s", folder, path) >= ND_SYSTEM_PATH_SIZE) {
        errno = ENAMETOOLONG;
        return false;
    }
    for (char *slash = whole + strlen(folder); (slash = strchr(slash + 1, '/')) != NULL;) {
        *slash = '\0';
        if (!nd_system_make_folder(whole) && errno != EEXIST) {
            return false;
        }
        if (nd_system_is_link(whole) || !nd_host_is_folder(whole)) {
            errno = ENOTDIR;
            return false;
        }
        *slash = '/';
    }
    return nd_path_name(whole)[0] == '\0' ||
           write_by_draft(whole, &(nd_new_file){.bytes = bytes, .replaces = replace}, &date);
}

bool nd_system_make_folder(const char *path)
{
    return CreateDirectoryA(path, NULL) || nd_windows_fail();
}

/* A move is written through. */
void nd_system_sync_folder(const char *path)
{
    (void)path;
}

bool nd_system_rename(const char *from, const char *to)
{
    return nd_windows_move(from, to, !nd_host_is_folder(from));
}

bool nd_system_link(const char *from, const char *to)
{
    return CreateHardLinkA(to, from, NULL) || nd_windows_fail();
}

bool nd_system_make_twin(const char *folder, const char *twin)
{
    (void)folder;
    return nd_system_make_folder(twin);
}

/* Windows needs three steps. After the first, and only then, `right` is found as NAME.nordisk-old.
 */
bool nd_system_exchange(const char *left, const char *right)
{
    path_text aside;
    snprintf(aside, sizeof aside, "%s.nordisk-old", right);
    if (!MoveFileExA(right, aside, MOVEFILE_WRITE_THROUGH)) {
        return false;
    }
    bool done = nd_windows_move(left, right, false);
    nd_windows_move(aside, done ? left : right, false);
    return done;
}
