/*
 * What each file of libarchive starts with, compiled once: most of the time would otherwise go on
 * reading windows.h.
 */
#include <archive_platform.h>

/* Told of no locale, it goes by the program's code page, which our manifest makes UTF-8. */
#ifdef _WIN32
#include <locale.h>
#define setlocale(category, name) NULL
#endif
