#include "chip/drive.h"

static unsigned stored_cylinder(const drive *drive)
{
    return drive->double_stepped ? 2 * drive->cylinder : drive->cylinder;
}

nd_track *drive_track(const drive *drive, unsigned head)
{
    return drive->disk == NULL ? NULL : nd_disk_track(drive->disk, stored_cylinder(drive), head);
}

static void log_access(drive *drive, unsigned head, unsigned number, bool is_write,
                       nd_sector_status status)
{
    drive_log *log = drive->log;
    log->accesses[log->count++ % DRIVE_LOG_LENGTH] = (drive_access){
        .unit = drive->unit,
        .place = {drive->cylinder, head == DRIVE_ANY_HEAD ? 0 : head, number},
        .is_write = is_write,
        .status = status,
    };
}

void drive_miss(drive *drive, unsigned head, unsigned number, bool is_write)
{
    log_access(drive, head, number, is_write, ND_SECTOR_MISSING);
}

static nd_sector *reach(drive *drive, unsigned head, unsigned number, bool is_write)
{
    for (unsigned side = 0; drive->disk != NULL && side < ND_MOST_HEADS; side++) {
        nd_sector *sector =
            head == side || head == DRIVE_ANY_HEAD
                ? nd_disk_find(drive->disk, (nd_place){stored_cylinder(drive), side, number})
                : NULL;
        if (sector != NULL) {
            log_access(drive, side, number, is_write, is_write ? ND_SECTOR_GOOD : sector->status);
            return sector;
        }
    }
    drive_miss(drive, head, number, is_write);
    return NULL;
}

const nd_sector *drive_read(drive *drive, unsigned head, unsigned number)
{
    return reach(drive, head, number, false);
}

nd_sector *drive_write(drive *drive, unsigned head, unsigned number)
{
    nd_sector *sector = reach(drive, head, number, true);
    if (sector != NULL) {
        sector->status = ND_SECTOR_GOOD;
        drive->disk->changed = true;
    }
    return sector;
}

nd_track *drive_format(drive *drive, unsigned head)
{
    if (drive->disk == NULL) {
        return NULL;
    }
    nd_error ignored;
    const nd_track *first = nd_disk_track(drive->disk, 0, 0);
    unsigned rate = first == NULL || first->rate == 0 ? ND_RATE_5_INCH : first->rate;
    drive->disk->changed = true;
    return nd_disk_start_track(drive->disk, stored_cylinder(drive), head, rate, &ignored);
}

const drive_access *drive_log_recall(const drive_log *log, size_t age)
{
    if (age >= nd_min(log->count, DRIVE_LOG_LENGTH)) {
        return NULL;
    }
    return &log->accesses[(log->count - 1 - age) % DRIVE_LOG_LENGTH];
}
