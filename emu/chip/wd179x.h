/*
 * A floppy disk controller of the WD179x family (FD1797, WD2797) with all its commands. It takes a
 * sector only in the density that is set, and if its ID has the track and sector of the registers
 * and the side byte of the command. The ID gives the length.
 *
 * The head moves and data is ready at once. Time matters only to the index pulse and to a transfer
 * whose data nobody moves, which ends by itself with lost data; `now` is the processor's cycle
 * count. Left out: the other command flags of the 1791 and 1793, and interrupts on a change of the
 * ready line.
 */
#ifndef EMU_CHIP_WD179X_H
#define EMU_CHIP_WD179X_H

#include "chip/drive.h"

/* The registers, by the chip's two address lines. */
enum { WD179X_COMMAND, WD179X_STATUS = WD179X_COMMAND, WD179X_TRACK, WD179X_SECTOR, WD179X_DATA };

enum {
    WD179X_SIDE_BIT = 0x02, /* of a read or write command; what it is wired to is up to the board */
    WD179X_LONGEST_TRACK = 10416, /* bytes in one turn of an 8-inch disk in MFM */
};

typedef enum wd179x_transfer {
    WD179X_IDLE,
    WD179X_SEARCHING, /* for the sector after the last of the track */
    WD179X_READING_SECTOR,
    WD179X_WRITING_SECTOR,
    WD179X_READING_RAW, /* an ID or a whole track */
    WD179X_WRITING_TRACK,
} wd179x_transfer;

/* What the board decides. It may change at any time; a command goes by it as it starts. */
typedef struct wd179x_wiring {
    drive *drive; /* NULL if none is selected */
    unsigned head;
    nd_density density;
    bool eight_inch;      /* sets the length of a track that is formatted, and of a turn */
    bool side_in_command; /* WD179X_SIDE_BIT selects the side, and `head` is ignored */
    bool any_head;        /* a sector is looked for on both sides */
    bool any_density;     /* a sector is found whatever its density */
} wd179x_wiring;

typedef struct wd179x {
    wd179x_wiring wiring;

    /* The rest is the chip's own. */
    wd179x_wiring latched; /* for the command in hand */
    uint32_t clock_rate;
    uint8_t command, status, track, sector, data;
    bool shows_head_status; /* the status is that of a head movement */
    bool steps_inward;
    bool interrupt;
    size_t next_id; /* how far the disk has turned */
    wd179x_transfer transfer;
    uint8_t final_status; /* what the transfer will end with */
    uint64_t deadline;    /* when it ends if no byte is moved */
    size_t position, length;
    uint8_t buffer[WD179X_LONGEST_TRACK];
} wd179x;

/* Clears everything, the wiring too. `clock_rate` is the processor's cycles in a second. */
void wd179x_reset(wd179x *chip, uint32_t clock_rate);

/* Only the low two bits of `address` count. */
uint8_t wd179x_read(wd179x *chip, unsigned address, uint64_t now);
void wd179x_write(wd179x *chip, unsigned address, uint8_t value, uint64_t now);

/* The INTRQ and DRQ lines. */
bool wd179x_interrupt(wd179x *chip, uint64_t now);
bool wd179x_data_request(wd179x *chip, uint64_t now);

/* When INTRQ may next rise with no help from the processor; UINT64_MAX if it will not. */
uint64_t wd179x_next_event(const wd179x *chip);

#endif
