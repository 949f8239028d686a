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
    DRIVE_FAULT_TEXT_SIZE = 96,
};

/* What a controller may hold against a sector of the right number. A later one is a nearer miss. */
typedef enum drive_objection {
    DRIVE_NO_OBJECTION,
    DRIVE_OTHER_DENSITY,
    DRIVE_OTHER_TRACK,
    DRIVE_OTHER_SIDE_BYTE,
    DRIVE_OTHER_LENGTH,
} drive_objection;

/* The sector that a controller looks for. Of its ID, the number always counts. */
typedef struct drive_request {
    unsigned head; /* or DRIVE_ANY_HEAD */
    unsigned number;
    bool is_write;
    bool compares_density;
    nd_density density;
    bool compares_track;
    uint8_t track;
    bool compares_side_byte; /* but not of an image without IDs, which has the machine's own */
    uint8_t side_byte;
    size_t length; /* 0 for any */
} drive_request;

typedef struct drive_access {
    unsigned unit;
    nd_place place;
    bool is_write;
    nd_sector_status status;   /* missing, if there is an objection */
    drive_objection objection; /* to a sector that is there */
    unsigned found;            /* what that has, and the controller would not take */
} drive_access;

typedef struct drive_log {
    drive_access accesses[DRIVE_LOG_LENGTH]; /* the latest, to any drive: n is at n % the length */
    size_t count;
    /*
     * The nearest miss of the latest sector that was objected to and has not been taken since.
     * Drivers find a disk's density by trying, so an objection alone says little.
     */
    drive_access refusal;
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

/* Finds a sector of the present cylinder, a good one before a bad twin; NULL if none suits. */
nd_sector *drive_find(const drive *drive, const drive_request *request);

/*
 * Likewise, and logs the access. The caller looks at the status of a sector to read. One to write
 * is good from now on, and the disk counts as changed; the caller has looked at its protection.
 */
nd_sector *drive_reach(drive *drive, const drive_request *request);

/* Reaches a sector to read by its number alone. */
const nd_sector *drive_read(drive *drive, unsigned head, unsigned number);

/* Empties the track under a head, to be filled with nd_disk_add_sector; NULL if that fails. */
nd_track *drive_format(drive *drive, unsigned head);

/* The access that was `age` before the latest; NULL if the log does not reach that far. */
const drive_access *drive_log_recall(const drive_log *log, size_t age);

/* "CRC error", or "its ID has the side byte 0, which the controller does not take". */
const char *drive_describe_fault(const drive_access *access, char text[DRIVE_FAULT_TEXT_SIZE]);

#endif
