#include "system/abc/abc_controller.h"

enum { STEPS, SELECTION, ADDRESS, FIRST_CYLINDER = ADDRESS, LAST_CYLINDER }; /* command bytes */

enum {
    SELECTION_UNIT = 0x07,
    SELECTION_FORMAT = 0x08,
    SELECTION_BUFFER_SHIFT = 6,
    SECTOR_IN_CLUSTER = (1 << ABC_CLUSTER_SHIFT) - 1,
};

/* In the FD1791's write-track template, which the host gives an MO controller. */
enum { TEMPLATE_CRC = 0xF7, TEMPLATE_DATA_MARK = 0xFB, USUAL_FILLER = 0xE5 };

static uint8_t *buffer(abc_controller *card)
{
    size_t number = card->command[SELECTION] >> SELECTION_BUFFER_SHIFT;
    return card->buffers + number * ABC_SECTOR_SIZE;
}

static size_t addressed_sector(const abc_controller *card)
{
    size_t address = nd_get_be16(card->command + ADDRESS);
    return (address >> ABC_CLUSTER_SHIFT) * card->cluster_size + (address & SECTOR_IN_CLUSTER);
}

/* The size code that ends the ID field tells the density, and the data field has the filler. */
static void read_template(const abc_controller *card, nd_density *density, uint8_t *filler)
{
    const uint8_t *last = card->buffers + sizeof card->buffers - 1;
    const uint8_t *crc = memchr(card->buffers + 1, TEMPLATE_CRC, sizeof card->buffers - 1);
    const uint8_t *mark =
        crc != NULL ? memchr(crc, TEMPLATE_DATA_MARK, (size_t)(last - crc)) : NULL;
    if (mark != NULL) {
        *density = crc[-1] == 0 ? ND_FM : ND_MFM;
        *filler = mark[1];
    }
}

static abc_disk_error format(const abc_controller *card, abc_drive *drive)
{
    nd_density density = drive->track.density;
    uint8_t filler = USUAL_FILLER;
    if (drive->kind == ABC_MO) {
        read_template(card, &density, &filler);
    }
    return abc_drive_format(drive, card->command[FIRST_CYLINDER], card->command[LAST_CYLINDER],
                            density, filler);
}

static abc_disk_error use_drive(abc_controller *card, unsigned step)
{
    unsigned unit = card->command[SELECTION] & SELECTION_UNIT;
    abc_drive *drive = unit < ABC_UNITS ? card->units[unit] : NULL;
    if (drive == NULL) {
        return ABC_DISK_NOT_READY;
    }
    size_t sector = addressed_sector(card);
    switch (step) {
    case ABC_DISK_TO_BUFFER:
        return abc_drive_read(drive, sector, buffer(card));
    case ABC_BUFFER_TO_DISK:
        return abc_drive_write(drive, sector, buffer(card));
    case ABC_SPECIAL:
        return card->command[SELECTION] & SELECTION_FORMAT ? format(card, drive) : ABC_DISK_OK;
    case ABC_CHECK_ADDRESS:
        return sector < abc_drive_sector_count(drive) ? ABC_DISK_OK : ABC_DISK_PAST_THE_END;
    default:
        return ABC_DISK_OK;
    }
}

/* Takes steps until one needs the host, one fails or none is left. */
static void proceed(abc_controller *card)
{
    card->phase = ABC_IDLE;
    card->position = 0;
    while (card->steps_left && card->phase == ABC_IDLE && card->error == ABC_DISK_OK) {
        unsigned step = card->steps_left & -card->steps_left;
        card->steps_left &= ~step;
        if (step == ABC_BUFFER_TO_HOST) {
            card->phase = ABC_GIVING_DATA;
        } else if (step == ABC_HOST_TO_BUFFER) {
            card->phase = ABC_TAKING_DATA;
        } else {
            card->error = use_drive(card, step);
        }
    }
}

void abc_controller_reset(abc_controller *card)
{
    card->phase = ABC_IDLE;
    card->position = 0;
    card->error = ABC_DISK_OK;
}

void abc_controller_attend(abc_controller *card)
{
    abc_controller_reset(card);
    card->phase = ABC_TAKING_COMMAND;
}

uint8_t abc_controller_status(const abc_controller *card)
{
    return ABC_STATUS_READY | (card->error == ABC_DISK_OK ? ABC_STATUS_NO_ERROR : 0) |
           (card->phase == ABC_IDLE ? ABC_STATUS_IDLE : 0);
}

uint8_t abc_controller_read(abc_controller *card)
{
    if (card->phase != ABC_GIVING_DATA) {
        return (uint8_t)card->error;
    }
    uint8_t value = buffer(card)[card->position++];
    if (card->position == ABC_SECTOR_SIZE) {
        proceed(card);
    }
    return value;
}

void abc_controller_write(abc_controller *card, uint8_t value)
{
    if (card->phase == ABC_TAKING_COMMAND) {
        card->command[card->position++] = value;
        if (card->position == ABC_COMMAND_SIZE) {
            card->steps_left = card->command[STEPS];
            proceed(card);
        }
    } else if (card->phase == ABC_TAKING_DATA) {
        buffer(card)[card->position++] = value;
        if (card->position == ABC_SECTOR_SIZE) {
            proceed(card);
        }
    }
}
