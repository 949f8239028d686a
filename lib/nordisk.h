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
    NORDISK_WRITE = 1,     /* nordisk_open: for changing */
    NORDISK_TEXT = 2,      /* nordisk_read, nordisk_write: convert line ends and national letters */
    NORDISK_REPLACE = 4,   /* nordisk_write, _rename and _save: replace what has that name */
    NORDISK_KEEP_OPEN = 8, /* nordisk_save: for more changes and saves */
    NORDISK_AS_FLEX = 16,  /* nordisk_promdisk_add and its kin: FLEX itself, for socket 13 */
    NORDISK_VERIFY = 32,   /* nordisk_boot_run: the guest's own DOS reads every file */
    NORDISK_STRICT = 64,   /* nordisk_boot_run: an error that the guest reports fails it */
};

/* A file has those that its file system can store. */
enum nordisk_attribute {
    NORDISK_WRITE_PROTECTED = 1,
    NORDISK_DELETE_PROTECTED = 2,
    NORDISK_READ_PROTECTED = 4,
    NORDISK_HIDDEN = 8, /* FLEX's catalogue protection, CP/M's system flag */
    NORDISK_ARCHIVED = 16,
};

/* In no time zone. The year is in full, and months and days count from 1. */
typedef struct nordisk_date {
    int year;
    int month;
    int day;
    bool has_time;
    int hour;
    int minute;
} nordisk_date;

enum nordisk_severity {
    NORDISK_NOTE = 1,   /* good to know */
    NORDISK_ODDITY = 2, /* irregular but harmless */
    NORDISK_DAMAGE = 3, /* data is lost or at risk */
};

typedef struct nordisk_finding {
    int severity;
    const char *kind; /* a constant, such as "cross-link" */
    const char *file; /* empty if no file is concerned */
    const char *message;
} nordisk_finding;

typedef struct nordisk_image nordisk_image;

/* Of the library that is running, such as "1.0.0". */
const char *nordisk_version(void);

/* Releases bytes that the library gave. Unlike free, it is right with any C runtime. */
void nordisk_free(void *bytes);

/*
 * Opens an image in any container, perhaps compressed or in an archive. `type` is a name from
 * `diskimg types`, or NULL to go by the content. NORDISK_WRITE keeps other writers out until the
 * image is closed, and refuses a damaged disk.
 */
nordisk_image *nordisk_open(const char *path, const char *type, unsigned flags,
                            nordisk_error *error);

/* Likewise for a copy of an image's bytes, which are not compressed. It is saved to memory. */
nordisk_image *nordisk_open_memory(const void *bytes, size_t size, const char *type, unsigned flags,
                                   nordisk_error *error);

/*
 * A new, empty disk, open for changing. The extension of `path` picks the container; only
 * nordisk_save makes a file there.
 */
nordisk_image *nordisk_format(const char *path, const char *type, nordisk_error *error);

/*
 * Changes are made in memory until this reads them back and writes them, all or nothing. Only a new
 * image needs NORDISK_REPLACE. After it has succeeded the image can only be read, unless
 * NORDISK_KEEP_OPEN was given.
 */
bool nordisk_save(nordisk_image *image, unsigned flags, nordisk_error *error);

/* The bytes that a save would write, for nordisk_free. The image stays open for changing. */
void *nordisk_save_memory(nordisk_image *image, size_t *size, nordisk_error *error);

/* Drops changes that have not been saved. Harmless on NULL. */
void nordisk_close(nordisk_image *image);

/* Strings from what follows are good until the image changes or is closed. */
const char *nordisk_type(const nordisk_image *image);
const char *nordisk_label(const nordisk_image *image);
size_t nordisk_file_count(const nordisk_image *image);
/* "HELLO.BAS", "SUB/HELLO.BAS", or "7/HELLO.BAS" for a CP/M user; NULL past the last file. */
const char *nordisk_file_path(const nordisk_image *image, size_t position);
size_t nordisk_file_size(const nordisk_image *image, size_t position);
unsigned nordisk_file_attributes(const nordisk_image *image, size_t position);
/* False if the file has no date. */
bool nordisk_file_date(const nordisk_image *image, size_t position, nordisk_date *date);
/* The subdirectories, each before those within it; NULL past the last. */
const char *nordisk_folder_path(const nordisk_image *image, size_t position);

/* Fails with NORDISK_DAMAGED, and the first finding, unless the file system is sound. */
bool nordisk_check(const nordisk_image *image, nordisk_error *error);

/* Gathers all findings about the disk. Damage is among them, and is no failure. */
bool nordisk_examine(nordisk_image *image, nordisk_error *error);

/*
 * The findings of the opening, examination or change that came last; false past their end. After
 * opening, the kind "doubtful-type" says that the type was guessed or assumed.
 */
bool nordisk_finding_at(const nordisk_image *image, size_t position, nordisk_finding *finding);

/*
 * From here on, a path is exact but for letter case: it holds no pattern, and "A.TXT" means the one
 * at the top, never "7/A.TXT".
 */

/*
 * A file's bytes, for nordisk_free, with a NUL after them that `size` does not count. NORDISK_TEXT
 * refuses a file that is not text.
 */
void *nordisk_read(const nordisk_image *image, const char *path, unsigned flags, size_t *size,
                   nordisk_error *error);

/* Copies up to `*size` stored bytes from `offset` on, and sets `*size` to how many there were. */
bool nordisk_read_range(nordisk_image *image, const char *path, size_t offset, void *bytes,
                        size_t *size, nordisk_error *error);

/* The date for what is written from now on. It starts as the day on which the image was opened. */
bool nordisk_set_date(nordisk_image *image, const nordisk_date *date, nordisk_error *error);

/*
 * When these fail, the disk is as it was. They do not look at a file's protection. A file in which
 * a disk keeps notes on itself, such as SYSDIR.SYS, is never replaced: writing it gives a finding
 * of the kind "left-out". nordisk_remove takes an empty folder too.
 */
bool nordisk_write(nordisk_image *image, const char *path, const void *bytes, size_t size,
                   unsigned flags, nordisk_error *error);
bool nordisk_remove(nordisk_image *image, const char *path, nordisk_error *error);
bool nordisk_rename(nordisk_image *image, const char *path, const char *new_path, unsigned flags,
                    nordisk_error *error);
bool nordisk_set_attributes(nordisk_image *image, const char *path, unsigned attributes,
                            nordisk_error *error);
bool nordisk_make_folder(nordisk_image *image, const char *path, nordisk_error *error);

/* A set of EPROMs for the EPCUF's promdisk, in memory. Its sockets are 0 to 13. */
typedef struct nordisk_promdisk nordisk_promdisk;

enum nordisk_chip_need {
    NORDISK_CHIP_NOTHING = 0,
    NORDISK_CHIP_NEW = 1,       /* burn a blank one */
    NORDISK_CHIP_BURN_OVER = 2, /* burn it again, without erasing */
    NORDISK_CHIP_ERASE = 3,     /* erase it, then burn it */
    NORDISK_CHIP_TAKE_OUT = 4,  /* it is no longer needed */
};

/* A set with no commands; a sound one from a folder or an archive. Closing is harmless on NULL. */
nordisk_promdisk *nordisk_promdisk_new(nordisk_error *error);
nordisk_promdisk *nordisk_promdisk_open(const char *path, nordisk_error *error);
void nordisk_promdisk_close(nordisk_promdisk *set);

/* The size in bytes of the chip that a socket will get when it is needed; else 32768. */
bool nordisk_promdisk_choose_chip(nordisk_promdisk *set, unsigned socket, size_t size,
                                  nordisk_error *error);

/*
 * These add a source as `romtool promdisk add` takes it; a FLEX binary or a hex file, as the
 * command `name`; a file of a FLEX disk, or for NULL all its commands or the system that it boots;
 * and our own EPCAT. They take NORDISK_REPLACE. When a change fails, the set is as it was.
 */
bool nordisk_promdisk_add(nordisk_promdisk *set, const char *path, unsigned flags,
                          nordisk_error *error);
bool nordisk_promdisk_add_program(nordisk_promdisk *set, const char *name, const void *bytes,
                                  size_t size, unsigned flags, nordisk_error *error);
bool nordisk_promdisk_add_from(nordisk_promdisk *set, const nordisk_image *image, const char *path,
                               unsigned flags, nordisk_error *error);
bool nordisk_promdisk_add_epcat(nordisk_promdisk *set, unsigned flags, nordisk_error *error);
bool nordisk_promdisk_remove(nordisk_promdisk *set, const char *name, nordisk_error *error);

/* What these give is good until the set changes. "CAT.CMD" and so on, then "FLEX.SYS", then NULL.
 */
const char *nordisk_promdisk_file_name(const nordisk_promdisk *set, size_t position);
/* What a socket's chip holds; NULL if it has none. */
const void *nordisk_promdisk_chip(const nordisk_promdisk *set, unsigned socket, size_t *size);
/* What it needs, if it was burnt as the set was opened or last saved. */
int nordisk_promdisk_chip_needs(const nordisk_promdisk *set, unsigned socket);
/* What the last change skipped, and what is amiss with the set; false past the end. */
bool nordisk_promdisk_finding_at(const nordisk_promdisk *set, size_t position,
                                 nordisk_finding *finding);

/*
 * Writes a file for each chip, all or nothing. It needs NORDISK_REPLACE if the folder holds any
 * other set than the one that was opened or last saved.
 */
bool nordisk_promdisk_save(nordisk_promdisk *set, const char *folder, unsigned flags,
                           nordisk_error *error);

/* A boot on an emulated machine, as testboot makes it. */
typedef struct nordisk_boot nordisk_boot;

/* Its strings are good until the next run, or until the boot is closed. */
typedef struct nordisk_verdict {
    bool ok;
    const char *verdict; /* a constant, such as "booted" or "disk-error" */
    const char *reason;  /* this and the next may be empty */
    const char *advice;
    const char *machine;
    const char *firmware;
    const char *output; /* all that the machine printed */
    double seconds;     /* of emulated time */
} nordisk_verdict;

/* `machine` is a name such as "kontiki", or NULL to go by the disk. Closing is harmless on NULL. */
nordisk_boot *nordisk_boot_new(const char *machine, nordisk_error *error);
void nordisk_boot_close(nordisk_boot *boot);

/*
 * An image goes in the next drive. It must stay open, is run as it is at the time, and is never
 * changed. A set and a ROM file are copied. No folder is searched for ROMs; a file that is no known
 * dump must be the last.
 */
bool nordisk_boot_add_disk(nordisk_boot *boot, nordisk_image *image, nordisk_error *error);
bool nordisk_boot_add_promdisk(nordisk_boot *boot, const nordisk_promdisk *set,
                               nordisk_error *error);
bool nordisk_boot_add_rom(nordisk_boot *boot, const void *bytes, size_t size, nordisk_error *error);

/* Steps, taken in order: a line to type, and a text that must be printed after the last line. */
bool nordisk_boot_type(nordisk_boot *boot, const char *line, nordisk_error *error);
bool nordisk_boot_expect(nordisk_boot *boot, const char *text, nordisk_error *error);

/*
 * Runs from power-on for at most so many emulated seconds; 0 means 120. It takes NORDISK_VERIFY and
 * NORDISK_STRICT. A bad verdict is no failure.
 */
bool nordisk_boot_run(nordisk_boot *boot, double seconds, unsigned flags, nordisk_verdict *verdict,
                      nordisk_error *error);

#ifdef __cplusplus
}
#endif

#endif
