/* flexemu's .flx: a raw image with track 0 at its true length, behind a header that gives its
 * shape. */
#include "container/container.h"

#include "disk/flex_media.h"

enum {
    HEADER_SIZE = 16,
    WRITE_PROTECTED = 4,
    SIZE_CODE = 5,
    FIRST_SIDES = 6,
    FIRST_SECTORS = 7, /* on one side */
    SIDES = 8,
    SECTORS = 9,
    TRACKS = 10,

    SMALLEST_SECTOR = 128,
    LARGEST_SIZE_CODE = 3,
};

static const uint8_t signature[] = {0x33, 0x9A, 0x5C, 0x48};

static unsigned probe(nd_span bytes)
{
    bool is_signed =
        bytes.size >= HEADER_SIZE && memcmp(bytes.data, signature, sizeof signature) == 0;
    return is_signed ? ND_CONTAINER_SIGNED : 0;
}

static bool is_possible(unsigned sides, unsigned sectors)
{
    return sides >= 1 && sides <= ND_MOST_HEADS && sectors >= 1 && sides * sectors <= UINT8_MAX;
}

static bool read_header(const uint8_t *header, nd_geometry *geometry, nd_error *error)
{
    if (header[SIZE_CODE] > LARGEST_SIZE_CODE || header[TRACKS] == 0 ||
        !is_possible(header[FIRST_SIDES], header[FIRST_SECTORS]) ||
        !is_possible(header[SIDES], header[SECTORS])) {
        return ND_FAIL(error, ND_BAD_FORMAT,
                       "the .flx header describes no disk: %u tracks, %u sides of %u sectors, size "
                       "code %u; %u sides of %u on track 0",
                       header[TRACKS], header[SIDES], header[SECTORS], header[SIZE_CODE],
                       header[FIRST_SIDES], header[FIRST_SECTORS]);
    }
    unsigned size = (unsigned)SMALLEST_SECTOR << header[SIZE_CODE];
    unsigned first_count = (unsigned)header[FIRST_SIDES] * header[FIRST_SECTORS];
    unsigned on_side_0 = header[SIDES] == 1 ? first_count : header[FIRST_SECTORS];
    nd_flex_medium medium = nd_flex_medium_for(header[SECTORS], size);
    *geometry = nd_flex_geometry(header[TRACKS], header[SIDES], &medium);
    geometry->has_first_tracks = true;
    geometry->first_tracks[0] = nd_flex_medium_for(on_side_0, size).track;
    geometry->first_tracks[1] = nd_flex_medium_for(first_count - on_side_0, size).track;
    geometry->raw.header_size = HEADER_SIZE;
    return true;
}

static bool read_flx(nd_span bytes, nd_disk *disk, nd_report *report, nd_error *error)
{
    nd_geometry geometry;
    nd_disk raw = {0};
    bool done = (probe(bytes) > 0 || ND_FAIL(error, ND_BAD_FORMAT, "not a .flx image")) &&
                read_header(bytes.data, &geometry, error) &&
                nd_raw_container.read(bytes, &raw, report, error) &&
                nd_disk_shape(&raw, &geometry, error);
    if (!done) {
        nd_disk_free(&raw);
        return false;
    }
    *disk = raw;
    disk->write_protected = bytes.data[WRITE_PROTECTED] != 0;
    return true;
}

static bool make_header(const nd_geometry *geometry, uint8_t header[HEADER_SIZE], nd_error *error)
{
    const nd_track_format *front = nd_geometry_track(geometry, 0, 0);
    const nd_track_format *back = nd_geometry_track(geometry, 0, geometry->heads - 1);
    unsigned size = geometry->track.sector_size;
    bool has_even_sides = front->sector_count == back->sector_count;
    unsigned first_sides = has_even_sides ? geometry->heads : 1;
    unsigned first_sectors = front->sector_count + (has_even_sides ? 0 : back->sector_count);
    if (geometry->cylinders > UINT8_MAX) {
        return ND_FAIL(error, ND_UNSUPPORTED, ".flx holds at most %d tracks; use .dsk", UINT8_MAX);
    }
    if (front->sector_size != size || back->sector_size != size || geometry->first_number != 1 ||
        nd_sector_size_code(size) > LARGEST_SIZE_CODE || !is_possible(first_sides, first_sectors) ||
        !is_possible(geometry->heads, geometry->track.sector_count)) {
        return ND_FAIL(error, ND_UNSUPPORTED,
                       ".flx holds only sectors of one size that are numbered from 1; use .imd");
    }
    memcpy(header, signature, sizeof signature);
    header[SIZE_CODE] = nd_sector_size_code(size);
    header[FIRST_SIDES] = (uint8_t)first_sides;
    header[FIRST_SECTORS] = (uint8_t)first_sectors;
    header[SIDES] = (uint8_t)geometry->heads;
    header[SECTORS] = (uint8_t)geometry->track.sector_count;
    header[TRACKS] = (uint8_t)geometry->cylinders;
    return true;
}

static bool write_flx(const nd_disk *disk, const nd_geometry *geometry, nd_span original,
                      nd_buffer *bytes, nd_report *report, nd_error *error)
{
    uint8_t header[HEADER_SIZE] = {[WRITE_PROTECTED] = disk->write_protected};
    nd_geometry stored = *geometry;
    stored.raw = (nd_raw_layout){.header_size = HEADER_SIZE};
    /* A file that is edited keeps its shape, unless a repair has added tracks. */
    if (original.size > 0 && original.data[TRACKS] >= disk->cylinders) {
        return read_header(original.data, &stored, error) &&
               nd_raw_container.write(disk, &stored, original, bytes, report, error);
    }
    if (!make_header(geometry, header, error) ||
        !nd_raw_container.write(disk, &stored, (nd_span){0}, bytes, report, error)) {
        return false;
    }
    if (geometry->heads > 1 && !geometry->side_1_continues) {
        nd_report_add(report, ND_DAMAGE, "not-converted", NULL,
                      "side 1 of every track: .flx numbers its sectors on from those of side 0");
    }
    memcpy(bytes->data, header, sizeof header);
    return true;
}

const nd_container nd_flx_container = {
    .name = "flx",
    .description = "flexemu's FLEX image, with its geometry in a header",
    .extensions = "flx",
    .probe = probe,
    .read = read_flx,
    .write = write_flx,
};
