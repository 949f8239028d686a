#include "judge/kontiki_advice.h"

#include "judge/family.h"

/* Offsets in the system, which lies in the same order on all four formats. */
enum {
    BOOTER_SECTOR_SIZE = 0x0029,
    COMMAND_PROCESSOR = 0x0080,
    BIOS = 0x1680,
    IO_BYTE = 0x16B7,
    LAST_DOUBLE_DENSITY_BLOCK = 0x1759,
};

enum { RECORD_SIZE = 128, BIOS_JUMPS = 17, JUMP_SIZE = 3, SERIAL_CONSOLE = 0x03 };
enum { OPCODE_JUMP = 0xC3 };

static const char single_density_type[] = "kpm-90k";

static const struct {
    const char *type;
    unsigned last_block;
} double_density_types[] = {
    {.type = "kpm-200k", .last_block = 189},
    {.type = "kpm-400k", .last_block = 194},
    {.type = "kpm-800k", .last_block = 394},
};

/* The bytes from an offset of the whole disk to the end of their record; NULL past the last. */
static const uint8_t *bytes_at(const kontiki_medium *disk, size_t offset)
{
    nd_geometry geometry;
    nd_place place;
    if (disk->disk == NULL || !nd_disk_observe(disk->disk, &geometry)) {
        return NULL;
    }
    size_t size = geometry.track.sector_size;
    if (size < RECORD_SIZE || !nd_geometry_place(&geometry, offset / size, &place)) {
        return NULL;
    }
    const nd_sector *sector = nd_disk_find(disk->disk, nd_geometry_on_disk(&geometry, place));
    return sector != NULL && sector->size == size ? sector->data + offset % size : NULL;
}

static unsigned word_at(const kontiki_medium *disk, size_t offset)
{
    const uint8_t *bytes = bytes_at(disk, offset);
    return bytes != NULL ? nd_get_le16(bytes) : 0;
}

static bool starts_with_jump(const kontiki_medium *disk, size_t offset)
{
    const uint8_t *bytes = bytes_at(disk, offset);
    return bytes != NULL && bytes[0] == OPCODE_JUMP;
}

static bool is_bios(const uint8_t *record)
{
    for (size_t jump = 0; record != NULL && jump < BIOS_JUMPS; jump++) {
        if (record[jump * JUMP_SIZE] != OPCODE_JUMP) {
            return false;
        }
    }
    return record != NULL;
}

static bool track_holds_bios(const nd_track *track)
{
    for (size_t i = 0; track != NULL && i < track->count; i++) {
        const nd_sector *sector = &track->sectors[i];
        for (size_t offset = 0; offset + RECORD_SIZE <= sector->size; offset += RECORD_SIZE) {
            if (is_bios(sector->data + offset)) {
                return true;
            }
        }
    }
    return false;
}

static bool disk_holds_bios(const nd_disk *disk)
{
    for (unsigned track = 0; track < disk->cylinders * disk->heads; track++) {
        if (track_holds_bios(nd_disk_track(disk, track / disk->heads, track % disk->heads))) {
            return true;
        }
    }
    return false;
}

bool kontiki_has_booter(const kontiki_medium *disk)
{
    /* clang-format off */
    static const uint8_t read_sector[] = {0xCD, 0x24, 0xF0}; /* CALL F024h */
    static const uint8_t start_bios[] = {0xC3, 0x00, 0xDA};  /* JP DA00h   */
    /* clang-format on */
    const nd_buffer *flat = &disk->disk->flat;
    const uint8_t *booter =
        flat->size >= RECORD_SIZE && nd_disk_is_flat(disk->disk) ? flat->data : bytes_at(disk, 0);
    nd_span code = {booter, booter != NULL ? RECORD_SIZE : 0};
    return nd_span_find(code, (nd_span){read_sector, sizeof read_sector}) != NULL &&
           nd_span_find(code, (nd_span){start_bios, sizeof start_bios}) != NULL;
}

static bool is_type(const kontiki_medium *disk, const char *type)
{
    return disk->disk != NULL && strcmp(disk->type, type) == 0;
}

/* A system has tables for single density and for one of the double-density formats. */
static bool lacks_table_for(const kontiki_medium *system, const kontiki_medium *data)
{
    unsigned last_block = word_at(system, LAST_DOUBLE_DENSITY_BLOCK);
    bool system_known = false;
    bool other_format = false;
    for (size_t i = 0; i < ND_COUNT(double_density_types); i++) {
        if (double_density_types[i].last_block == last_block) {
            system_known = true;
        } else if (is_type(data, double_density_types[i].type)) {
            other_format = true;
        }
    }
    return system_known && other_format;
}

static bool was_made_for_another_format(const kontiki_medium *disk)
{
    bool single_density_booter = word_at(disk, BOOTER_SECTOR_SIZE) == RECORD_SIZE;
    return (disk->type[0] != '\0' && single_density_booter != is_type(disk, single_density_type)) ||
           lacks_table_for(disk, disk);
}

const char *kontiki_advise_format(const kontiki_medium *system, const kontiki_medium *data)
{
    if (system == data) {
        return was_made_for_another_format(system) && is_bios(bytes_at(system, BIOS))
                   ? "the system on the disk was made for another format; put it on anew with "
                     "'cpmfs sysgen', which adapts it"
                   : NULL;
    }
    return lacks_table_for(system, data)
               ? "wrong format for this system, which reads only 90K disks and those of its own "
                 "format; boot from a disk of that format, made with 'cpmfs format --system'"
               : NULL;
}

const char *kontiki_advise_boot(const kontiki_medium *disk, nd_sector_status last_access)
{
    if (last_access == ND_SECTOR_BAD_CRC || last_access == ND_SECTOR_NO_DATA) {
        return "read the real disk again, or give a sound system disk before this one";
    }
    if (!kontiki_has_booter(disk)) {
        return "the disk has no KP/M or TIKO on it; put that there with 'cpmfs sysgen', or give a "
               "system disk before it";
    }
    const uint8_t *bios = bytes_at(disk, BIOS);
    if (last_access == ND_SECTOR_MISSING) {
        return "the system was made for another format, or the image lacks sectors; 'cpmfs sysgen' "
               "adapts a system to the disk";
    }
    if (!is_bios(bios) && disk_holds_bios(disk->disk)) {
        return "the BIOS is not where the booter looks for it, so the sector order is probably "
               "wrong; an image must have each track by sector number, and side 1 after side 0 of "
               "each cylinder";
    }
    if (!is_bios(bios) || !starts_with_jump(disk, COMMAND_PROCESSOR)) {
        return "the system tracks are incomplete; copy a whole system to them with 'cpmfs sysgen'";
    }
    if (bios[IO_BYTE - BIOS] & SERIAL_CONSOLE) {
        return "the system is set up for a terminal on serial port B, where none is attached";
    }
    return kontiki_advise_format(disk, disk);
}
