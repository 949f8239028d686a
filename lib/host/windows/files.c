/* Looking at files and folders. */
#include "host/windows/win32.h"

#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <stdio.h>

bool nd_windows_fail(void)
{
    static const struct {
        DWORD code;
        int number;
    } causes[] = {
        {ERROR_FILE_NOT_FOUND, ENOENT},    {ERROR_PATH_NOT_FOUND, ENOENT},
        {ERROR_INVALID_NAME, ENOENT},      {ERROR_BAD_NETPATH, ENOENT},
        {ERROR_INVALID_DRIVE, ENOENT},     {ERROR_DIRECTORY, ENOTDIR},
        {ERROR_FILE_EXISTS, EEXIST},       {ERROR_ALREADY_EXISTS, EEXIST},
        {ERROR_ACCESS_DENIED, EACCES},     {ERROR_WRITE_PROTECT, EROFS},
        {ERROR_SHARING_VIOLATION, EBUSY},  {ERROR_LOCK_VIOLATION, EBUSY},
        {ERROR_DISK_FULL, ENOSPC},         {ERROR_HANDLE_DISK_FULL, ENOSPC},
        {ERROR_NOT_ENOUGH_MEMORY, ENOMEM}, {ERROR_FILENAME_EXCED_RANGE, ENAMETOOLONG},
    };
    DWORD code = GetLastError();
    errno = EIO;
    for (size_t i = 0; i < ND_COUNT(causes); i++) {
        if (causes[i].code == code) {
            errno = causes[i].number;
        }
    }
    return false;
}

int nd_windows_descriptor(HANDLE handle, int access)
{
    if (handle == INVALID_HANDLE_VALUE) {
        nd_windows_fail();
        return -1;
    }
    int file = _open_osfhandle((intptr_t)handle, access | O_BINARY);
    if (file < 0) {
        CloseHandle(handle);
    }
    return file;
}

/* Scripts name the standard streams as on other systems. Gives the descriptor, or -1. */
static int standard_stream(const char *path)
{
    static const char *const names[] = {"/dev/stdin", "/dev/stdout", "/dev/stderr"};
    for (size_t i = 0; i < ND_COUNT(names); i++) {
        if (strcmp(path, names[i]) == 0) {
            return (int)i;
        }
    }
    return -1;
}

static HANDLE open_to_look(const char *path)
{
    return CreateFileA(path, 0, ND_WINDOWS_SHARE_ALL, NULL, OPEN_EXISTING,
                       FILE_FLAG_BACKUP_SEMANTICS, NULL);
}

/* Windows does not tell a path that leads through a file from one that leads nowhere. */
static bool leads_through_file(const char *path)
{
    char start[ND_SYSTEM_PATH_SIZE];
    snprintf(start, sizeof start, "%s", path);
    for (char *slash = NULL; (slash = strrchr(start, '/')) != NULL;) {
        *slash = '\0';
        DWORD attributes = GetFileAttributesA(start);
        if (attributes != INVALID_FILE_ATTRIBUTES) {
            return (attributes & FILE_ATTRIBUTE_DIRECTORY) == 0;
        }
    }
    return false;
}

static nd_host_status examine(const char *path, BY_HANDLE_FILE_INFORMATION *facts)
{
    if (standard_stream(path) >= 0) {
        return (nd_host_status){.kind = ND_HOST_STREAM};
    }
    HANDLE handle = open_to_look(path);
    if (handle == INVALID_HANDLE_VALUE) {
        nd_windows_fail();
        errno = errno == ENOENT && leads_through_file(path) ? ENOTDIR : errno;
        return (nd_host_status){.kind = ND_HOST_NOTHING};
    }
    nd_host_status status = {.kind = ND_HOST_FILE};
    if (GetFileType(handle) != FILE_TYPE_DISK) {
        status.kind = ND_HOST_STREAM;
    } else if (!GetFileInformationByHandle(handle, facts)) {
        status.kind = ND_HOST_DRIVE;
    } else if ((facts->dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) != 0) {
        status.kind = ND_HOST_FOLDER;
    } else {
        status.size = (int64_t)facts->nFileSizeHigh << 32 | facts->nFileSizeLow;
    }
    CloseHandle(handle);
    return status;
}

nd_host_status nd_host_examine(const char *path)
{
    BY_HANDLE_FILE_INFORMATION facts;
    return examine(path, &facts);
}

static bool identify(const char *path, BY_HANDLE_FILE_INFORMATION *facts)
{
    nd_host_kind kind = examine(path, facts).kind;
    return kind == ND_HOST_FILE || kind == ND_HOST_FOLDER;
}

bool nd_host_same_file(const char *left, const char *right)
{
    BY_HANDLE_FILE_INFORMATION first;
    BY_HANDLE_FILE_INFORMATION second;
    return identify(left, &first) && identify(right, &second) &&
           first.dwVolumeSerialNumber == second.dwVolumeSerialNumber &&
           first.nFileIndexHigh == second.nFileIndexHigh &&
           first.nFileIndexLow == second.nFileIndexLow;
}

/* A folder that is kept in the cloud is a reparse point too, but stands for no other name. */
bool nd_system_is_link(const char *path)
{
    WIN32_FIND_DATAA found;
    HANDLE search = FindFirstFileA(path, &found);
    if (search == INVALID_HANDLE_VALUE) {
        return false;
    }
    FindClose(search);
    return (found.dwFileAttributes & FILE_ATTRIBUTE_REPARSE_POINT) != 0 &&
           IsReparseTagNameSurrogate(found.dwReserved0);
}

bool nd_system_resolve(const char *path, char whole[ND_SYSTEM_PATH_SIZE])
{
    HANDLE handle = open_to_look(path);
    if (handle == INVALID_HANDLE_VALUE) {
        return nd_windows_fail();
    }
    char found[ND_SYSTEM_PATH_SIZE];
    DWORD length = GetFinalPathNameByHandleA(handle, found, sizeof found, 0);
    CloseHandle(handle);
    /* Some drivers, as of RAM disks, cannot answer. */
    if (length == 0 || length >= sizeof found) {
        length = GetFullPathNameA(path, sizeof found, found, NULL);
    }
    if (length == 0 || length >= sizeof found) {
        return nd_windows_fail();
    }
    for (char *slash = NULL; (slash = strchr(found, '\\')) != NULL;) {
        *slash = '/';
    }
    /* After these prefixes a slash would be no divider. */
    nd_span text = nd_span_of_text(found);
    if (nd_span_starts_with(text, "//?/UNC/")) {
        snprintf(whole, ND_SYSTEM_PATH_SIZE, "//%s", found + strlen("//?/UNC/"));
    } else {
        snprintf(whole, ND_SYSTEM_PATH_SIZE, "%s",
                 found + (nd_span_starts_with(text, "//?/") ? strlen("//?/") : 0));
    }
    return true;
}

int nd_system_open(const char *path)
{
    if (standard_stream(path) >= 0) {
        return _dup(standard_stream(path));
    }
    return nd_windows_descriptor(
        CreateFileA(path, GENERIC_READ, ND_WINDOWS_SHARE_ALL, NULL, OPEN_EXISTING, 0, NULL),
        O_RDONLY);
}

bool nd_system_write_device(const char *path, nd_span bytes)
{
    if (standard_stream(path) >= 0) {
        return nd_host_write_open(standard_stream(path), bytes);
    }
    int file = nd_windows_descriptor(CreateFileA(path, GENERIC_WRITE, ND_WINDOWS_SHARE_ALL, NULL,
                                                 OPEN_EXISTING, FILE_FLAG_WRITE_THROUGH, NULL),
                                     O_WRONLY);
    if (file < 0) {
        return false;
    }
    bool done = nd_host_write_open(file, bytes);
    return _close(file) == 0 && done;
}

/* A file that is mapped cannot be replaced, so readers would keep writers out. */
bool nd_host_map(const char *path, size_t limit, nd_buffer *bytes)
{
    (void)path;
    (void)limit;
    (void)bytes;
    return false;
}
