/* Working through folders and archives of images on all cores. */
#ifndef CLI_COLLECTION_H
#define CLI_COLLECTION_H

#include "cli/images.h"

typedef struct cli_job cli_job;

/* One image of a collection. */
typedef struct cli_item {
    const char *path;
    const char *below;       /* the end of the path, which sets it apart from the other images */
    bool was_named;          /* on the command line */
    nd_image *image;         /* NULL if it could not be opened; it may have no file system */
    const nd_error *failure; /* why not, with no path in front */
    bool is_disk;            /* else a library, or a raw "image" that is plainly some other file */
    FILE *results;           /* in place of standard output */
    cli_job *job;
} cli_item;

/* The work on one image, on any thread. */
typedef cli_status cli_collection_work(const cli_item *item, void *context);

/* As cli_say, when its turn comes. The item's path goes straight before the message. */
void cli_item_say(const cli_item *item, const char *format, ...) ND_PRINTF(2);

/* Hands something to the collection's `gather`. False, and it stays the caller's, if it cannot. */
bool cli_item_keep(const cli_item *item, void *kept);

typedef struct cli_collection {
    cli_collection_work *work;
    void *context;
    /* Takes over what the work kept: on the main thread, and in the order of the walk. */
    void (*gather)(void *kept, void *context);
    const char *output; /* a folder that is being written to, and so is not walked; may be NULL */
    bool takes_libraries;
    bool takes_inner_disks; /* those in a library of the host's, as items of their own */
    bool takes_any_file;
    bool is_serial; /* all the work is done on the main thread, so it may print and keep count */
} cli_collection;

/*
 * Does the work on every image at or below the arguments from `first` on. Prints the results in the
 * order of the walk, and holds only a few images at a time.
 */
cli_status cli_work_through(const cli_call *call, size_t first, const cli_collection *collection);

#endif
