/* Sector transfers through the FLO2, and the kinds of NDR disk that a Z80 cannot start. */
#include "system/ndr/disk.h"

enum { RESTORE = 0x08, SEEK = 0x18, READ_SECTOR = 0x88, WRITE_SECTOR = 0xA8 };

enum {
    READ_FAILED = 0x9C,  /* not ready, not found, CRC error or lost data */
    WRITE_FAILED = 0xFC, /* or protected, or a write fault */
    BOOT_SECTOR_SIZE = 1024,
    NOP_OF_68000 = 0x4E71, /* which that machine's monitor demands of a boot sector */
};

static const nd_place boot_place = {.cylinder = 0, .head = 0, .number = 1};

bool ndr_disk_transfer(ndr_cards *cards, const ndr_disk_request *request)
{
    flo2 *card = &cards->floppy;
    uint64_t now = cards->cpu.cycles;
    flo2_write(card, FLO2_LATCH, request->latch, now);
    flo2_write(card, WD179X_COMMAND, RESTORE, now);
    flo2_write(card, WD179X_DATA, request->cylinder, now);
    flo2_write(card, WD179X_COMMAND, SEEK, now);
    flo2_write(card, WD179X_SECTOR, request->sector, now);
    uint8_t side_bit = request->has_side_bytes && request->latch & FLO2_SIDE ? WD179X_SIDE_BIT : 0;
    flo2_write(card, WD179X_COMMAND, (request->is_write ? WRITE_SECTOR : READ_SECTOR) | side_bit,
               now);
    for (uint16_t address = request->address; flo2_read(card, FLO2_LINES, now) & FLO2_DATA_REQUEST;
         address++) {
        if (request->is_write) {
            flo2_write(card, WD179X_DATA, z80_peek(&cards->cpu, address), now);
        } else {
            z80_poke(&cards->cpu, address, flo2_read(card, WD179X_DATA, now));
        }
    }
    uint8_t status = flo2_read(card, WD179X_STATUS, now);
    return !(status & (request->is_write ? WRITE_FAILED : READ_FAILED));
}

/* Empty if the disk has none. */
static nd_span boot_sector(const nd_disk *disk)
{
    if (nd_disk_is_flat(disk)) {
        return (nd_span){disk->flat.data, nd_min(disk->flat.size, BOOT_SECTOR_SIZE)};
    }
    const nd_sector *sector = nd_disk_find(disk, boot_place);
    return sector != NULL ? (nd_span){sector->data, sector->size} : (nd_span){0};
}

bool ndr_disk_is_for_68000(const nd_disk *disk)
{
    nd_span code = boot_sector(disk);
    return code.size == BOOT_SECTOR_SIZE && nd_get_be16(code.data) == NOP_OF_68000;
}

static bool refuse(machine *machine, const char *reason, const char *advice)
{
    machine_stop(machine, VERDICT_NO_BOOT_CODE, "%s", reason);
    machine->advice = advice;
    return false;
}

bool ndr_disk_check_boot_code(ndr_cards *cards)
{
    static const char jados[] = "JADOS";
    machine *machine = &cards->machine;
    const nd_disk *disk = machine->drives[0].disk;
    if (disk == NULL) {
        return refuse(machine, "drive A is empty", "give a disk image, or an EPROM with --rom");
    }
    const nd_sector *sector = drive_read(&machine->drives[0], boot_place.head, boot_place.number);
    if (machine_blame_disk(machine) || sector == NULL) {
        return false;
    }
    if (ndr_disk_is_for_68000(disk)) {
        return refuse(machine,
                      memmem(sector->data, sector->size, jados, strlen(jados)) != NULL
                          ? "this is a JADOS disk, for the 68000"
                          : "the disk has 68000 boot code, as for CP/M-68K",
                      "it needs an NDR computer with a 68000; only the Z80 one is emulated");
    }
    if (nd_all_equal(sector->data, sector->size, sector->data[0])) {
        return refuse(machine, "this is a data disk: its first sector is blank",
                      "give a system disk before it, or copy a system to it with 'cpmfs sysgen'");
    }
    return true;
}
