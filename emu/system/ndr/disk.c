/* Sector transfers through the FLO2. */
#include "system/ndr/disk.h"

enum { RESTORE = 0x08, SEEK = 0x18, READ_SECTOR = 0x88, WRITE_SECTOR = 0xA8 };

enum {
    READ_FAILED = 0x9C,  /* not ready, not found, CRC error or lost data */
    WRITE_FAILED = 0xFC, /* or protected, or a write fault */
};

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
