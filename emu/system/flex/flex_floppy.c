#include "system/flex/flex_floppy.h"

#include "disk/ids.h"
#include "system/flex/flex.h"

enum { LATCH_DRIVE = 0x03, LATCH_SIDE = 0xC0 }; /* drivers disagree on which bit has the side */
enum { SHOWS_INTERRUPT = 0x40, SHOWS_DATA_REQUEST = 0x80 };
enum { STATUS_NOT_FOUND = 0x10, STATUS_NOT_READY = 0x80 };

static bool has_own_ids(const drive *drive)
{
    return drive->disk != NULL && nd_disk_has_own_ids(drive->disk);
}

static bool is_eight_inch(const drive *drive)
{
    const nd_track *first = drive->disk == NULL ? NULL : nd_disk_track(drive->disk, 0, 0);
    return first != NULL && first->rate == ND_RATE_8_INCH;
}

static void select_drive(flex_floppy *card, uint8_t latch)
{
    wd179x_wiring *wiring = &card->controller.wiring;
    wiring->drive = &card->drives[latch & LATCH_DRIVE];
    wiring->head = (latch & LATCH_SIDE) != 0;
    wiring->eight_inch = is_eight_inch(wiring->drive);
    wiring->any_density = !has_own_ids(wiring->drive);
    wiring->any_head = wiring->any_density || wiring->eight_inch;
}

void flex_floppy_reset(flex_floppy *card, drive drives[FLEX_FLOPPY_DRIVES], uint32_t clock_rate)
{
    wd179x_reset(&card->controller, clock_rate);
    card->drives = drives;
    select_drive(card, 0);
}

/* Drivers for drives with no ready line would take "not ready" alone for success. */
static uint8_t read_controller(wd179x *chip, unsigned address, uint64_t now)
{
    uint8_t value = wd179x_read(chip, address, now);
    bool has_failed =
        address == WD179X_STATUS && !chip->shows_head_status && (value & STATUS_NOT_READY);
    return has_failed ? value | STATUS_NOT_FOUND : value;
}

uint8_t flex_floppy_read(flex_floppy *card, unsigned port, uint64_t now)
{
    if (port >= FLEX_FLOPPY_CONTROLLER) {
        return read_controller(&card->controller, port - FLEX_FLOPPY_CONTROLLER, now);
    }
    return (wd179x_data_request(&card->controller, now) ? SHOWS_DATA_REQUEST : 0) |
           (wd179x_interrupt(&card->controller, now) ? SHOWS_INTERRUPT : 0);
}

void flex_floppy_write(flex_floppy *card, unsigned port, uint8_t value, uint64_t now)
{
    if (port < FLEX_FLOPPY_CONTROLLER) {
        select_drive(card, value);
        return;
    }
    if (port == FLEX_FLOPPY_CONTROLLER + WD179X_COMMAND) {
        /* The controller's side output is wired to its own density input. */
        card->controller.wiring.density = value & WD179X_SIDE_BIT ? ND_MFM : ND_FM;
    }
    wd179x_write(&card->controller, port, value, now);
}

nd_sector *flex_floppy_reach(drive *drive, unsigned number, bool is_write)
{
    drive_request request = {
        .head = DRIVE_ANY_HEAD,
        .number = number,
        .is_write = is_write,
        .compares_density = has_own_ids(drive),
        .density = ND_FM,
        .compares_track = true,
        .track = (uint8_t)drive->cylinder,
        .compares_side_byte = true,
        .length = has_own_ids(drive) ? FLEX_SECTOR_SIZE : 0,
    };
    const nd_sector *there =
        drive_find(drive, &(drive_request){.head = DRIVE_ANY_HEAD, .number = number});
    if (drive->cylinder > 0 && there != NULL && there->density == ND_MFM) {
        request.density = ND_MFM;
        request.side_byte = 1;
    }
    return drive_reach(drive, &request);
}
