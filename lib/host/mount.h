/* A disk as a folder of the host, through libfuse3, which is loaded only for this. */
#ifndef ND_HOST_MOUNT_H
#define ND_HOST_MOUNT_H

#include "ops/image.h"

typedef struct nd_mount_options {
    bool as_text;        /* text files are UTF-8 on the host's side */
    bool stays_in_front; /* else the caller's process ends with status 0, and a child goes on */

    /* Gets the words of each failed change, of which programs see only a number. May be NULL. */
    void (*tell)(const nd_error *error, const void *context);
    const void *context;
} nd_mount_options;

/* Serves an image until the folder is unmounted; read-only unless it is open for writing. */
bool nd_mount_serve(nd_image *image, const char *folder, const nd_mount_options *options,
                    nd_error *error);

/* Whether the file is mounted for writing, so that waiting for its lock would be in vain. */
bool nd_mount_has_claimed(const char *path);

#endif
