#include "base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void nd_error_set(nd_error *error, nd_status status, const char *format, ...)
{
    /* By way of a copy, so that the old message may be among the arguments. */
    char message[ND_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    error->status = status;
    error->way_out = 0;
    memcpy(error->message, message, strlen(message) + 1);
}

void nd_error_prefix(nd_error *error, const char *format, ...)
{
    char prefix[ND_MESSAGE_SIZE / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(prefix, sizeof prefix, format, arguments);
    va_end(arguments);

    unsigned way_out = error->way_out;
    nd_error_set(error, error->status, "%s: %s", prefix, error->message);
    error->way_out = way_out;
}

void nd_error_set_errno(nd_error *error, const char *what)
{
    nd_status status = errno == ENOENT ? ND_NOT_FOUND : errno == EEXIST ? ND_EXISTS : ND_SYSTEM;
    nd_error_set(error, status, "%s: %s", what, strerror(errno));
}
