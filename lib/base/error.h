/*
 * How the library reports failure. A function that can fail returns false (or NULL) and fills the
 * nd_error that it takes as its last parameter. A message is a lower-case phrase without a full
 * stop. It names the place, but no option or program; callers put the file in front.
 */
#ifndef ND_BASE_ERROR_H
#define ND_BASE_ERROR_H

#include <stdbool.h>

/* To mingw-w64, "printf" means Microsoft's, which is not the one that is linked. */
#ifdef __MINGW32__
#define ND_PRINTF_DIALECT gnu_printf
#else
#define ND_PRINTF_DIALECT printf
#endif
#define ND_PRINTF(format_index) \
    __attribute__((format(ND_PRINTF_DIALECT, format_index, (format_index) + 1)))

typedef enum nd_status {
    ND_OK,
    ND_DAMAGED,     /* the data is there in part, or is not to be trusted */
    ND_NOT_FOUND,   /* no such file, member or sector */
    ND_EXISTS,      /* something would have been replaced */
    ND_FULL,        /* no room on the disk, in its directory or in the chip */
    ND_INVALID,     /* the request makes no sense: a bad name, number or option */
    ND_BAD_FORMAT,  /* the bytes are not what they should be */
    ND_AMBIGUOUS,   /* the input can be read in more than one way */
    ND_READ_ONLY,   /* protected, or in a form that cannot be written */
    ND_UNSUPPORTED, /* this format or system has no such thing */
    ND_TOO_LARGE,   /* past one of the limits in base/limits.h */
    ND_SYSTEM,      /* the host failed: input, output or memory */
} nd_status;

enum { ND_MESSAGE_SIZE = 1024 };

typedef struct nd_error {
    nd_status status;
    unsigned way_out; /* see base/way_out.h */
    char message[ND_MESSAGE_SIZE];
} nd_error;

void nd_error_set(nd_error *error, nd_status status, const char *format, ...) ND_PRINTF(3);

/* Puts the text and ": " in front of the message. */
void nd_error_prefix(nd_error *error, const char *format, ...) ND_PRINTF(2);

/* Describes errno as "what: reason". */
void nd_error_set_errno(nd_error *error, const char *what);

/* For `return ND_FAIL(error, ND_FULL, "...")`. Macros, so that the analyser sees the false. */
#define ND_FAIL(...) (nd_error_set(__VA_ARGS__), false)
#define ND_FAIL_IN(...) (nd_error_prefix(__VA_ARGS__), false)
#define ND_FAIL_ERRNO(error, what) (nd_error_set_errno(error, what), false)
#define ND_FAIL_MEMORY(error) ND_FAIL(error, ND_SYSTEM, "out of memory")

#endif
