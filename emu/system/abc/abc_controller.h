/*
 * A Luxor disk controller card, as the ABC bus sees it: four-byte commands, four sector buffers, a
 * status byte and an error byte. The four kinds differ only in their drives and cluster size.
 *
 * Sources: the ABC 830 service manual, and what the DOS ROMs and DOSGEN ask of the card. Left out:
 * time (a command is done with its last byte), the motor, and special commands other than format.
 */
#ifndef EMU_SYSTEM_ABC_ABC_CONTROLLER_H
#define EMU_SYSTEM_ABC_ABC_CONTROLLER_H

#include "system/abc/abc_drive.h"

enum {
    ABC_UNITS = 4,
    ABC_BUFFERS = 4,
    ABC_COMMAND_SIZE = 4,
    ABC_CLUSTER_SHIFT = 5, /* a disk address is a cluster above five bits of sector */
};

/* A command's first byte; the steps are taken from bit 0 upwards. */
enum abc_command_step {
    ABC_DISK_TO_BUFFER = 0x01,
    ABC_BUFFER_TO_HOST = 0x02,
    ABC_HOST_TO_BUFFER = 0x04,
    ABC_BUFFER_TO_DISK = 0x08,
    ABC_SPECIAL = 0x10,
    ABC_CHECK_ADDRESS = 0x80,
};

enum abc_status {
    ABC_STATUS_READY = 0x01,
    ABC_STATUS_NO_ERROR = 0x08,
    ABC_STATUS_IDLE = 0x80,
};

typedef enum abc_phase {
    ABC_IDLE,
    ABC_TAKING_COMMAND,
    ABC_GIVING_DATA,
    ABC_TAKING_DATA,
} abc_phase;

/* Starts as {0} but for these two. */
typedef struct abc_controller {
    unsigned cluster_size;
    abc_drive *units[ABC_UNITS]; /* NULL where there is no disk */

    /* The rest is the card's own. */
    abc_phase phase;
    size_t position; /* in the command or the buffer */
    uint8_t command[ABC_COMMAND_SIZE];
    unsigned steps_left;
    abc_disk_error error;
    uint8_t buffers[ABC_BUFFERS * ABC_SECTOR_SIZE];
} abc_controller;

void abc_controller_reset(abc_controller *card);

/* Abandons whatever was going on, and expects a command. */
void abc_controller_attend(abc_controller *card);

uint8_t abc_controller_status(const abc_controller *card);

/* Outside a transfer, a read gives the error byte. */
uint8_t abc_controller_read(abc_controller *card);
void abc_controller_write(abc_controller *card, uint8_t value);

#endif
