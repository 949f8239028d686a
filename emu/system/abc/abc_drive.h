/*
 * A drive as the program in a Luxor disk controller presents it: a row of 256-byte sectors,
 * numbered from 0. That program, and not the DOS, spreads the sectors of an ABC 830's tracks.
 *
 * Left out: the controller's own processor and FD1791, retries, and deleted-data marks.
 */
#ifndef EMU_SYSTEM_ABC_ABC_DRIVE_H
#define EMU_SYSTEM_ABC_ABC_DRIVE_H

#include "chip/drive.h"

enum { ABC_SECTOR_SIZE = 256 };

/* By the DOS's names, and in the order in which it searches them. */
typedef enum abc_drive_kind {
    ABC_HD, /* hard disk */
    ABC_MF, /* ABC 832 and 834 */
    ABC_MO, /* ABC 830 and its forerunners */
    ABC_SF, /* ABC 838, 8 inch */
    ABC_DRIVE_KINDS,
} abc_drive_kind;

/* The controller's error byte. */
typedef enum abc_disk_error {
    ABC_DISK_OK = 0x00,
    ABC_DISK_NO_SUCH_CYLINDER = 0x02,
    ABC_DISK_CRC_ERROR = 0x08,
    ABC_DISK_SECTOR_NOT_FOUND = 0x10,
    ABC_DISK_WRITE_FAULT = 0x20,
    ABC_DISK_PAST_THE_END = 0x21,
    ABC_DISK_WRITE_PROTECTED = 0x40,
    ABC_DISK_NOT_READY = 0x80,
} abc_disk_error;

typedef struct abc_drive {
    drive *mechanism; /* NULL if there is no disk */
    abc_drive_kind kind;
    unsigned cylinders;
    unsigned heads;
    nd_track_format track;
} abc_drive;

/* Becomes the kind of drive that suits a disk of that shape. Its sector order is not looked at. */
void abc_drive_start(abc_drive *drive, struct drive *mechanism, const nd_geometry *geometry);

/* "HD", "MF", "MO" or "SF". */
const char *abc_drive_kind_name(abc_drive_kind kind);

/* The rest need a disk. */
size_t abc_drive_sector_count(const abc_drive *drive);

/* How many places along the track it is from one sector to the next. */
unsigned abc_drive_spread(const abc_drive *drive);

/* A sector with a CRC error is read all the same. */
abc_disk_error abc_drive_read(abc_drive *drive, size_t sector, uint8_t data[ABC_SECTOR_SIZE]);
abc_disk_error abc_drive_write(abc_drive *drive, size_t sector,
                               const uint8_t data[ABC_SECTOR_SIZE]);

/* Formats cylinders `first` to `last`. Only an MO drive has a choice of density. */
abc_disk_error abc_drive_format(abc_drive *drive, unsigned first, unsigned last, nd_density density,
                                uint8_t filler);

#endif
