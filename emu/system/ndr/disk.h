/* The built-in NDR monitor's disk driver. */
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

#endif
