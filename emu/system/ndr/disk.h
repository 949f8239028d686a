/* The built-in NDR monitor's disk driver, and telling what a disk's first sector is. */
#ifndef EMU_SYSTEM_NDR_DISK_H
#define EMU_SYSTEM_NDR_DISK_H

#include "system/ndr/cards.h"

typedef struct ndr_disk_request {
    uint8_t latch; /* the FLO2's: drive, side and density */
    uint8_t cylinder;
    uint8_t sector;
    uint16_t address;
    bool is_write;
    bool has_side_bytes; /* the IDs of side 1 have the side byte 1, not 0 */
} ndr_disk_request;

/* Moves one sector through the floppy card, and leaves the card as a driver in ROM would. */
bool ndr_disk_transfer(ndr_cards *cards, const ndr_disk_request *request);

/* Whether a disk, which may be flat, starts with code for the 68000 version of this computer. */
bool ndr_disk_is_for_68000(const nd_disk *disk);

/* Says whether drive A has boot code for a Z80. If not, stops the machine with what it has. */
bool ndr_disk_check_boot_code(ndr_cards *cards);

#endif
