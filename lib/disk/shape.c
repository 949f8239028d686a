/* From a geometry to tracks. */
#include "disk/disk.h"

#include "base/limits.h"
#include "disk/ids.h"

enum { NUMBER_COUNT = UINT8_MAX + 1, FORMAT_FILL = 0xE5 };

/* Lists a track's sector numbers in the order in which they pass the head. Returns how many. */
static unsigned interleave(const nd_geometry *geometry, unsigned cylinder, unsigned head,
                           unsigned numbers[NUMBER_COUNT])
{
    const nd_track_format *format = nd_geometry_track(geometry, cylinder, head);
    unsigned count = (unsigned)nd_min(format->sector_count, NUMBER_COUNT);
    unsigned first = nd_geometry_first_number(geometry, cylinder, head);
    const uint8_t *order =
        head == 1 && format->back_order != NULL ? format->back_order : format->order;
    if (order != NULL) {
        for (unsigned slot = 0; slot < count; slot++) {
            numbers[slot] = first + order[slot];
        }
        return count;
    }
    bool taken[NUMBER_COUNT] = {false};
    size_t slot = 0;
    for (unsigned i = 0; i < count; i++) {
        while (taken[slot]) {
            slot = (slot + 1) % count;
        }
        taken[slot] = true;
        numbers[slot] = first + i;
        slot = (slot + nd_max(format->interleave, 1)) % count;
    }
    return count;
}

static nd_sector model_sector(const nd_geometry *geometry, nd_place place)
{
    const nd_track_format *format = nd_geometry_track(geometry, place.cylinder, place.head);
    return (nd_sector){
        .cylinder = (uint8_t)place.cylinder,
        .head = nd_side_byte_for(geometry->side_byte, place.head, format->density),
        .number = (uint8_t)place.number,
        .size_code = nd_sector_size_code(format->sector_size),
        .density = format->density,
        .size = format->sector_size,
    };
}

static bool shape_track(nd_disk *disk, const nd_geometry *geometry, unsigned cylinder,
                        unsigned head, nd_error *error)
{
    nd_track *track = nd_disk_start_track(disk, cylinder, head, geometry->rate, error);
    unsigned numbers[NUMBER_COUNT];
    unsigned count = interleave(geometry, cylinder, head, numbers);
    for (unsigned slot = 0; track != NULL && slot < count; slot++) {
        nd_place place = {cylinder, head, numbers[slot]};
        nd_sector sector = model_sector(geometry, place);
        size_t offset = nd_geometry_raw_offset(geometry, place);
        if (offset + sector.size > disk->flat.size) {
            continue;
        }
        sector.data = disk->flat.data + offset;
        if (nd_track_add(track, &sector, error) == NULL) {
            return false;
        }
    }
    return track != NULL;
}

bool nd_disk_shape(nd_disk *disk, const nd_geometry *geometry, nd_error *error)
{
    for (unsigned cylinder = 0; cylinder < geometry->cylinders; cylinder++) {
        for (unsigned head = 0; head < geometry->heads; head++) {
            if (!shape_track(disk, geometry, cylinder, head, error)) {
                return false;
            }
        }
    }
    if (geometry->may_boot_from_0) {
        nd_disk_number_loader(disk);
    }
    return nd_disk_add_first_track(disk, geometry, error);
}

static bool complete_track(nd_disk *disk, const nd_geometry *geometry, nd_place place, uint8_t fill,
                           nd_error *error)
{
    unsigned stored = nd_geometry_on_disk(geometry, place).cylinder;
    nd_track *track = nd_disk_track(disk, stored, place.head);
    if (track == NULL || track->count == 0) {
        track = nd_disk_start_track(disk, stored, place.head, geometry->rate, error);
    }
    unsigned numbers[NUMBER_COUNT];
    unsigned count = interleave(geometry, place.cylinder, place.head, numbers);
    for (unsigned slot = 0; track != NULL && slot < count; slot++) {
        place.number = numbers[slot];
        if (nd_disk_locate(disk, geometry, place) != NULL) {
            continue;
        }
        nd_sector model = model_sector(geometry, place);
        nd_sector *sector = nd_disk_add_sector(disk, track, &model, error);
        if (sector == NULL) {
            return false;
        }
        memset(sector->data, fill, sector->size);
        disk->changed = true;
    }
    return track != NULL;
}

bool nd_disk_add_first_track(nd_disk *disk, const nd_geometry *geometry, nd_error *error)
{
    const nd_track *track = nd_disk_track(disk, 0, 0);
    if (!nd_geometry_omits_first_track(geometry) || (track != NULL && track->count > 0)) {
        return true;
    }
    nd_geometry whole = *geometry;
    whole.has_first_tracks = false;
    bool was_changed = disk->changed;
    bool done = complete_track(disk, &whole, (nd_place){0}, FORMAT_FILL, error);
    disk->changed = was_changed;
    return done;
}

static bool complete_flat(nd_disk *disk, const nd_geometry *geometry, uint8_t fill, nd_error *error)
{
    size_t size = nd_geometry_raw_size(geometry);
    if (size > ND_MOST_BYTES) {
        return ND_FAIL(error, ND_TOO_LARGE, "the disk would be larger than the limit of %d MiB",
                       ND_MOST_BYTES >> 20);
    }
    if (size > disk->flat.size) {
        nd_buffer_fill(&disk->flat, fill, size - disk->flat.size);
        disk->changed = true;
    }
    return nd_buffer_check(&disk->flat, error);
}

bool nd_disk_complete(nd_disk *disk, const nd_geometry *geometry, uint8_t fill, nd_error *error)
{
    if (nd_disk_is_flat(disk)) {
        return complete_flat(disk, geometry, fill, error);
    }
    for (unsigned cylinder = 0; cylinder < geometry->cylinders; cylinder++) {
        for (unsigned head = 0; head < geometry->heads; head++) {
            if (!complete_track(disk, geometry, (nd_place){cylinder, head, 0}, fill, error)) {
                return false;
            }
        }
    }
    return true;
}
