#include "system/flex/loader.h"

enum { BOOT_SECTOR = 0x0001, FIRST_DIRECTORY_SECTOR = 0x0005, MOST_DIRECTORY_SECTORS = 4096 };
enum { BOOT_SECTOR_OF_6800 = 0x0000 };
enum { BOOT_LINK = 5, FIRST_ENTRY = 16, ENTRY_SIZE = 24, ENTRY_FIRST_SECTOR = 13 };
enum { DELETED = 0x80 };

/* `address` is a track and a sector, as FLEX links them. */
static const nd_sector *find_sector(const drive *unit, unsigned address)
{
    drive copy = *unit;
    copy.cylinder = address >> 8;
    return drive_find(&copy, &(drive_request){.head = DRIVE_ANY_HEAD, .number = address & 0xFF});
}

static bool starts_a_file(const drive *drive, unsigned link)
{
    const nd_sector *sector = find_sector(drive, FIRST_DIRECTORY_SECTOR);
    for (unsigned count = 0; sector != NULL && count < MOST_DIRECTORY_SECTORS; count++) {
        for (size_t at = FIRST_ENTRY; at + ENTRY_SIZE <= sector->size; at += ENTRY_SIZE) {
            const uint8_t *entry = sector->data + at;
            if (entry[0] != 0 && !(entry[0] & DELETED) &&
                nd_get_be16(entry + ENTRY_FIRST_SECTOR) == link) {
                return true;
            }
        }
        unsigned next = sector->size > FIRST_ENTRY ? nd_get_be16(sector->data) : 0;
        sector = next != 0 ? find_sector(drive, next) : NULL;
    }
    return false;
}

flex_boot_state flex_boot_inspect(const drive *drive)
{
    if (drive->disk == NULL) {
        return BOOT_NO_DISK;
    }
    const nd_sector *sector = find_sector(drive, BOOT_SECTOR);
    if (sector == NULL || sector->status != ND_SECTOR_GOOD || sector->size <= FIRST_ENTRY) {
        return BOOT_UNREADABLE;
    }
    /* A formatter may have left a sector link, and LINK its two bytes. */
    const uint8_t *rest = sector->data + BOOT_LINK + 2;
    if (nd_all_equal(rest, sector->size - BOOT_LINK - 2, rest[0])) {
        return BOOT_BLANK;
    }
    unsigned link = nd_get_be16(sector->data + BOOT_LINK);
    if (link == 0) {
        return BOOT_NOT_LINKED;
    }
    return starts_a_file(drive, link) ? BOOT_LINKED : BOOT_STALE_LINK;
}

/* FLEX for the 6800 lives at $A000, and its loaders begin by putting the stack there. */
bool flex_boot_is_for_6800(const drive *drive)
{
    const nd_sector *sector = find_sector(drive, BOOT_SECTOR_OF_6800);
    sector = sector != NULL ? sector : find_sector(drive, BOOT_SECTOR);
    return sector != NULL && sector->size >= 2 && memcmp(sector->data, "\x8E\xA0", 2) == 0;
}
