/*
 * A disk drive: a head that stands on a cylinder, and a log of what it last did. Controllers and
 * built-in firmware reach sectors through this. Left out: rotation, the motor and step times.
 */
#ifndef EMU_CHIP_DRIVE_H
#define EMU_CHIP_DRIVE_H

#include "disk/disk.h"

enum {
    DRIVE_ANY_HEAD = ND_MOST_HEADS, /* for systems whose sector numbers tell the side */
    DRIVE_LOG_LENGTH = 8,
};

typedef struct drive_access {
    unsigned unit;
    nd_place place;
    bool is_write;
    nd_sector_status status;
} drive_access;

/* The latest accesses to any drive; access n is at n % DRIVE_LOG_LENGTH. */
typedef struct drive_log {
    drive_access accesses[DRIVE_LOG_LENGTH];
    size_t count;
} drive_log;

typedef struct drive {
    nd_disk *disk;       /* has tracks; NULL in an empty drive. The guest writes to it in memory. */
    bool double_stepped; /* the image has two cylinders for each step of the head */
    unsigned unit;
    unsigned cylinder;
    drive_log *log;
} drive;

/* The track under a head; NULL if there is none. */
nd_track *drive_track(const drive *drive, unsigned head);

/*
 * Finds a sector of the present cylinder by its number, and logs the access. NULL if it is missing.
 * The caller looks at the status of a sector to read. One to write is good from now on, and the
 * disk counts as changed; the caller has looked at its write protection.
 */
const nd_sector *drive_read(drive *drive, unsigned head, unsigned number);
nd_sector *drive_write(drive *drive, unsigned head, unsigned number);

/* Logs that the controller found no ID to suit it, by density or cylinder. */
void drive_miss(drive *drive, unsigned head, unsigned number, bool is_write);

/* Empties the track under a head, to be filled with nd_disk_add_sector; NULL if that fails. */
nd_track *drive_format(drive *drive, unsigned head);

/* The access that was `age` before the latest; NULL if the log does not reach that far. */
const drive_access *drive_log_recall(const drive_log *log, size_t age);

#endif
