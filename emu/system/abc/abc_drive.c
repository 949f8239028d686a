#include "system/abc/abc_drive.h"

enum {
    HALF_SECTOR_SIZE = ABC_SECTOR_SIZE / 2,
    MO_MOST_CYLINDERS = 45, /* dumps often go a few cylinders past the fortieth */
    DOUBLE_DENSITY_SPREAD = 7,
    SINGLE_DENSITY_SPREAD = 5,
};

static const struct kind {
    const char *name;
    unsigned cylinders; /* 0: as many as the disk has */
    unsigned heads;     /* likewise */
    unsigned sectors;
    unsigned unused_tracks;
} kinds[ABC_DRIVE_KINDS] = {
    [ABC_HD] = {.name = "HD", .sectors = 32},
    [ABC_MF] = {.name = "MF", .cylinders = 80, .heads = 2, .sectors = 16},
    [ABC_MO] = {.name = "MO", .cylinders = 40, .sectors = 16},
    [ABC_SF] = {.name = "SF", .cylinders = 77, .heads = 2, .sectors = 26, .unused_tracks = 1},
};

static abc_drive_kind kind_for(const nd_geometry *geometry)
{
    if (geometry->track.sector_count == kinds[ABC_HD].sectors) {
        return ABC_HD;
    }
    if (geometry->track.sector_count == kinds[ABC_SF].sectors) {
        return ABC_SF;
    }
    return geometry->cylinders > MO_MOST_CYLINDERS && geometry->heads > 1 ? ABC_MF : ABC_MO;
}

static nd_track_format usual_track(abc_drive_kind kind, nd_density density)
{
    return (nd_track_format){
        .sector_count = kinds[kind].sectors,
        .sector_size = density == ND_FM ? HALF_SECTOR_SIZE : ABC_SECTOR_SIZE,
        .density = density,
    };
}

void abc_drive_start(abc_drive *drive, struct drive *mechanism, const nd_geometry *geometry)
{
    abc_drive_kind kind = kind_for(geometry);
    *drive = (abc_drive){
        .mechanism = mechanism,
        .kind = kind,
        .cylinders = kinds[kind].cylinders ? kinds[kind].cylinders : geometry->cylinders,
        .heads = kinds[kind].heads ? kinds[kind].heads : geometry->heads,
        .track = usual_track(kind, kind == ABC_MO ? geometry->track.density : ND_MFM),
    };
    if (drive->track.density == ND_FM && geometry->track.sector_size == ABC_SECTOR_SIZE) {
        drive->track.sector_count /= 2;
        drive->track.sector_size = ABC_SECTOR_SIZE;
    }
}

const char *abc_drive_kind_name(abc_drive_kind kind)
{
    return kinds[kind].name;
}

static unsigned sectors_per_track(const abc_drive *drive)
{
    return drive->track.sector_count * drive->track.sector_size / ABC_SECTOR_SIZE;
}

size_t abc_drive_sector_count(const abc_drive *drive)
{
    size_t tracks = (size_t)drive->cylinders * drive->heads - kinds[drive->kind].unused_tracks;
    return tracks * sectors_per_track(drive);
}

unsigned abc_drive_spread(const abc_drive *drive)
{
    if (drive->kind != ABC_MO || drive->heads > 1) {
        return 1;
    }
    if (drive->track.sector_size == HALF_SECTOR_SIZE) {
        return SINGLE_DENSITY_SPREAD;
    }
    return drive->track.density == ND_MFM ? DOUBLE_DENSITY_SPREAD : 1;
}

/* Moves the head. Returns where the sector is, or where its first half is. */
static nd_place seek(abc_drive *drive, size_t sector)
{
    unsigned count = sectors_per_track(drive);
    unsigned track = (unsigned)(sector / count) + kinds[drive->kind].unused_tracks;
    unsigned position = (unsigned)(sector % count) * abc_drive_spread(drive) % count;
    drive->mechanism->cylinder = track / drive->heads;
    return (nd_place){
        .cylinder = drive->mechanism->cylinder,
        .head = track % drive->heads,
        .number = 1 + position * (ABC_SECTOR_SIZE / drive->track.sector_size),
    };
}

/* Whether the controller's program has its FD1791 compare the side byte is not known. */
static nd_sector *reach(const abc_drive *drive, unsigned head, unsigned number, bool is_write)
{
    drive_request request = {
        .head = head,
        .number = number,
        .is_write = is_write,
        .compares_density = true,
        .density = drive->track.density,
        .compares_track = true,
        .track = (uint8_t)drive->mechanism->cylinder,
        .length = drive->track.sector_size,
    };
    return drive_reach(drive->mechanism, &request);
}

abc_disk_error abc_drive_read(abc_drive *drive, size_t sector, uint8_t data[ABC_SECTOR_SIZE])
{
    if (sector >= abc_drive_sector_count(drive)) {
        return ABC_DISK_PAST_THE_END;
    }
    nd_place place = seek(drive, sector);
    size_t size = drive->track.sector_size;
    for (size_t done = 0; done < ABC_SECTOR_SIZE; done += size) {
        const nd_sector *part = reach(drive, place.head, place.number++, false);
        if (part == NULL || part->status == ND_SECTOR_NO_DATA) {
            return ABC_DISK_SECTOR_NOT_FOUND;
        }
        memcpy(data + done, part->data, size);
        if (part->status == ND_SECTOR_BAD_CRC) {
            return ABC_DISK_CRC_ERROR;
        }
    }
    return ABC_DISK_OK;
}

abc_disk_error abc_drive_write(abc_drive *drive, size_t sector, const uint8_t data[ABC_SECTOR_SIZE])
{
    if (sector >= abc_drive_sector_count(drive)) {
        return ABC_DISK_PAST_THE_END;
    }
    if (drive->mechanism->disk->write_protected) {
        return ABC_DISK_WRITE_PROTECTED;
    }
    nd_place place = seek(drive, sector);
    size_t size = drive->track.sector_size;
    for (size_t done = 0; done < ABC_SECTOR_SIZE; done += size) {
        nd_sector *part = reach(drive, place.head, place.number++, true);
        if (part == NULL) {
            return ABC_DISK_SECTOR_NOT_FOUND;
        }
        memcpy(part->data, data + done, size);
    }
    return ABC_DISK_OK;
}

/* Fills the sectors that the track has. False if they are not the ones that it should have. */
static bool refill_track(const abc_drive *drive, unsigned head, uint8_t filler)
{
    for (unsigned number = 1; number <= drive->track.sector_count; number++) {
        nd_sector *sector = reach(drive, head, number, true);
        if (sector == NULL) {
            return false;
        }
        memset(sector->data, filler, sector->size);
    }
    return true;
}

static bool lay_track(const abc_drive *drive, unsigned head)
{
    nd_track *track = drive_format(drive->mechanism, head);
    for (unsigned number = 1; track != NULL && number <= drive->track.sector_count; number++) {
        nd_sector model = {
            .cylinder = (uint8_t)drive->mechanism->cylinder,
            .head = (uint8_t)head,
            .number = (uint8_t)number,
            .size_code = nd_sector_size_code(drive->track.sector_size),
            .density = drive->track.density,
            .size = drive->track.sector_size,
        };
        nd_error error;
        if (nd_disk_add_sector(drive->mechanism->disk, track, &model, &error) == NULL) {
            return false;
        }
    }
    return track != NULL;
}

abc_disk_error abc_drive_format(abc_drive *drive, unsigned first, unsigned last, nd_density density,
                                uint8_t filler)
{
    if (first > last || last >= drive->cylinders) {
        return ABC_DISK_NO_SUCH_CYLINDER;
    }
    if (drive->mechanism->disk->write_protected) {
        return ABC_DISK_WRITE_PROTECTED;
    }
    if (drive->kind == ABC_MO && density != drive->track.density) {
        drive->track = usual_track(ABC_MO, density);
    }
    size_t start = nd_max((size_t)first * drive->heads, kinds[drive->kind].unused_tracks);
    for (unsigned track = (unsigned)start; track < (last + 1) * drive->heads; track++) {
        unsigned head = track % drive->heads;
        drive->mechanism->cylinder = track / drive->heads;
        /* A track that has the right sectors keeps them, and so its place in the image. */
        if (!refill_track(drive, head, filler) &&
            !(lay_track(drive, head) && refill_track(drive, head, filler))) {
            return ABC_DISK_WRITE_FAULT;
        }
    }
    return ABC_DISK_OK;
}
