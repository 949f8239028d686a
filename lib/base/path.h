/* Taking paths apart. Their parts are divided by slashes on every host. */
#ifndef ND_BASE_PATH_H
#define ND_BASE_PATH_H

#include <string.h>

/* What follows the last slash. */
static inline const char *nd_path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash == NULL ? path : slash + 1;
}

/* What follows the last dot of the name, or "". */
static inline const char *nd_path_extension(const char *path)
{
    const char *dot = strrchr(nd_path_name(path), '.');
    return dot == NULL ? "" : dot + 1;
}

#endif
