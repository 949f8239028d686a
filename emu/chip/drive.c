#include "chip/drive.h"

#include "disk/ids.h"

#include <stdio.h>

static unsigned stored_cylinder(const drive *drive)
{
    return drive->double_stepped ? 2 * drive->cylinder : drive->cylinder;
}

nd_track *drive_track(const drive *drive, unsigned head)
{
    return drive->disk == NULL ? NULL : nd_disk_track(drive->disk, stored_cylinder(drive), head);
}

/* Sets `found` to what is objected to. */
static drive_objection judge(const drive *drive, const drive_request *request,
                             const nd_sector *sector, unsigned *found)
{
    const struct {
        bool is_compared;
        size_t found, wanted;
    } fields[] = {
        [DRIVE_OTHER_DENSITY] = {request->compares_density, sector->density, request->density},
        [DRIVE_OTHER_TRACK] = {request->compares_track, sector->cylinder, request->track},
        [DRIVE_OTHER_SIDE_BYTE] = {request->compares_side_byte && nd_disk_has_own_ids(drive->disk),
                                   sector->head, request->side_byte},
        [DRIVE_OTHER_LENGTH] = {request->length != 0, sector->size, request->length},
    };
    for (size_t i = 0; i < ND_COUNT(fields); i++) {
        if (fields[i].is_compared && fields[i].found != fields[i].wanted) {
            *found = (unsigned)fields[i].found;
            return (drive_objection)i;
        }
    }
    return DRIVE_NO_OBJECTION;
}

/* The disk is not to blame if the head stands on another cylinder than the controller thinks. */
static bool is_astray(const drive *drive, const drive_request *request, const nd_sector *sector)
{
    return request->compares_track && request->track != drive->cylinder &&
           sector->cylinder == drive->cylinder;
}

static nd_sector *search(const drive *drive, const drive_request *request, drive_access *outcome)
{
    nd_sector *best = NULL;
    *outcome = (drive_access){
        .unit = drive->unit,
        .place = {drive->cylinder, request->head == 1, request->number},
        .is_write = request->is_write,
        .status = ND_SECTOR_MISSING,
    };
    for (unsigned head = 0; head < ND_MOST_HEADS; head++) {
        bool is_searched = request->head == head || request->head == DRIVE_ANY_HEAD;
        const nd_track *track = is_searched ? drive_track(drive, head) : NULL;
        for (size_t i = 0; track != NULL && i < track->count; i++) {
            nd_sector *sector = &track->sectors[i];
            if (sector->number != request->number) {
                continue;
            }
            drive_access access = *outcome;
            access.place.head = head;
            access.objection = judge(drive, request, sector, &access.found);
            if (access.objection == DRIVE_NO_OBJECTION && sector->status < outcome->status) {
                best = sector;
                access.status = sector->status;
                *outcome = access;
            } else if (best == NULL && access.objection > outcome->objection &&
                       !is_astray(drive, request, sector)) {
                *outcome = access;
            }
        }
    }
    return best;
}

nd_sector *drive_find(const drive *drive, const drive_request *request)
{
    drive_access unlogged;
    return search(drive, request, &unlogged);
}

static void log_access(drive_log *log, const drive_access *access)
{
    drive_access *refusal = &log->refusal;
    bool is_again = refusal->unit == access->unit && refusal->place.number == access->place.number;
    log->accesses[log->count++ % DRIVE_LOG_LENGTH] = *access;
    if (is_again && access->status != ND_SECTOR_MISSING) {
        bool is_same = refusal->place.cylinder == access->place.cylinder;
        *refusal = is_same ? (drive_access){0} : *refusal;
    } else if (access->objection > (is_again ? refusal->objection : DRIVE_NO_OBJECTION)) {
        *refusal = *access;
    }
}

nd_sector *drive_reach(drive *drive, const drive_request *request)
{
    drive_access access;
    nd_sector *sector = search(drive, request, &access);
    if (sector != NULL && request->is_write) {
        access.status = sector->status = ND_SECTOR_GOOD;
        drive->disk->changed = true;
    }
    log_access(drive->log, &access);
    return sector;
}

const nd_sector *drive_read(drive *drive, unsigned head, unsigned number)
{
    return drive_reach(drive, &(drive_request){.head = head, .number = number});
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
    if (drive->log->refusal.unit == drive->unit) {
        drive->log->refusal = (drive_access){0};
    }
    return nd_disk_start_track(drive->disk, stored_cylinder(drive), head, rate, &ignored);
}

const drive_access *drive_log_recall(const drive_log *log, size_t age)
{
    if (age >= nd_min(log->count, DRIVE_LOG_LENGTH)) {
        return NULL;
    }
    return &log->accesses[(log->count - 1 - age) % DRIVE_LOG_LENGTH];
}

const char *drive_describe_fault(const drive_access *access, char text[DRIVE_FAULT_TEXT_SIZE])
{
    static const char *const beginnings[] = {
        [DRIVE_OTHER_TRACK] = "its ID has the track number",
        [DRIVE_OTHER_SIDE_BYTE] = "its ID has the side byte",
        [DRIVE_OTHER_LENGTH] = "its length is",
    };
    static const char ending[] = "which is not what the controller looks for";
    if (access->objection == DRIVE_NO_OBJECTION) {
        return nd_sector_status_name(access->status);
    }
    if (access->objection == DRIVE_OTHER_DENSITY) {
        snprintf(text, DRIVE_FAULT_TEXT_SIZE, "its density is %s, %s",
                 nd_density_name((nd_density)access->found), ending);
    } else {
        snprintf(text, DRIVE_FAULT_TEXT_SIZE, "%s %u, %s", beginnings[access->objection],
                 access->found, ending);
    }
    return text;
}
