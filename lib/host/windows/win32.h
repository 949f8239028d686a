/*
 * What the files for Windows share. The programs' manifest makes UTF-8 their code page, so paths go
 * as they are to the functions whose names end in A.
 */
#ifndef ND_HOST_WINDOWS_WIN32_H
#define ND_HOST_WINDOWS_WIN32_H

#include "host/system.h"

#include <windows.h>

enum { ND_WINDOWS_SHARE_ALL = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE };

/* Sets errno to what GetLastError says, and returns false. */
bool nd_windows_fail(void);

/* A descriptor that owns the handle; or -1, with errno set. The handle may be invalid. */
int nd_windows_descriptor(HANDLE handle, int access);

/* Moves a file or folder, waiting a little for readers to let go. */
bool nd_windows_move(const char *from, const char *to, bool replace);

#endif
