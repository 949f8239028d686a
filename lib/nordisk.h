/*
 * libnordisk: files on Luxor ABC, FLEX and CP/M disk images. Link with `pkg-config --libs nordisk`.
 *
 * What this header offers is kept in every later release. The library never prints and never
 * exits. Threads may use different images at the same time. Names and text are UTF-8.
 *
 * A function that can fail returns false or NULL, and then fills `error` unless that is NULL.
 */
#ifndef NORDISK_H
#define NORDISK_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Later releases may add codes; treat one that you do not know as NORDISK_FAILED. */
enum nordisk_code {
    NORDISK_FAILED = 1,    /* for a reason that only the message gives */
    NORDISK_NOT_FOUND = 2, /* no such image or file */
    NORDISK_EXISTS = 3,    /* something would have been replaced */
    NORDISK_FULL = 4,      /* no room on the disk or in its directory */
    NORDISK_DAMAGED = 5,
    NORDISK_READ_ONLY = 6,
};

typedef struct nordisk_error {
    int code;
    char message[1024];
} nordisk_error;

enum nordisk_flag {
    NORDISK_WRITE = 1,   /* nordisk_open: for changing */
    NORDISK_TEXT = 2,    /* nordisk_read, nordisk_write: convert line ends and national letters */
    NORDISK_REPLACE = 4, /* nordisk_write, nordisk_save: replace what has that name */
};

typedef struct nordisk_image nordisk_image;

/* Of the library that is running, such as "1.0.0". */
const char *nordisk_version(void);

/*
 * Opens an image in any container, perhaps compressed or in an archive. `type` is a name from
 * `diskimg types`, or NULL to go by the content. NORDISK_WRITE keeps other writers out until the
 * image is closed, and refuses a damaged disk.
 */
nordisk_image *nordisk_open(const char *path, const char *type, unsigned flags,
                            nordisk_error *error);

/* A new, empty disk, open for changing. The extension of `path` picks the container. */
nordisk_image *nordisk_format(const char *path, const char *type, nordisk_error *error);

/*
 * Changes are made in memory until this writes them, all or nothing. Only a new image needs
 * NORDISK_REPLACE. After it has succeeded the image can only be read.
 */
bool nordisk_save(nordisk_image *image, unsigned flags, nordisk_error *error);

/* Drops changes that have not been saved. Harmless on NULL. */
void nordisk_close(nordisk_image *image);

/* Strings from these five are good until the image changes or is closed. */
const char *nordisk_type(const nordisk_image *image);
const char *nordisk_label(const nordisk_image *image);
size_t nordisk_file_count(const nordisk_image *image);
/* "HELLO.BAS", "SUB/HELLO.BAS", or "7/HELLO.BAS" for a CP/M user; NULL past the last file. */
const char *nordisk_file_path(const nordisk_image *image, size_t position);
size_t nordisk_file_size(const nordisk_image *image, size_t position);

/* Fails with NORDISK_DAMAGED, and the first finding, unless the file system is sound. */
bool nordisk_check(const nordisk_image *image, nordisk_error *error);

/* A file's bytes, with a NUL after them that `size` does not count. Release them with free. */
void *nordisk_read(const nordisk_image *image, const char *path, unsigned flags, size_t *size,
                   nordisk_error *error);

/* When these fail, the disk is as it was. They do not look at a file's protection. */
bool nordisk_write(nordisk_image *image, const char *path, const void *bytes, size_t size,
                   unsigned flags, nordisk_error *error);
bool nordisk_remove(nordisk_image *image, const char *path, nordisk_error *error);

#ifdef __cplusplus
}
#endif

#endif
