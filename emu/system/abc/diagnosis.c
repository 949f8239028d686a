/* Whether an ABC machine has failed to start from its disk, and the likely cure. */
#include "system/abc/computer.h"

enum { MO_SECTORS = 16, CHANCE_SEQUELS = 1, PREFIX_ID = 0, PREFIX_NUMBER = 1, PREFIX_SIZE = 3 };

static bool is_next_of_file(const uint8_t *sector, const uint8_t *next)
{
    return sector[PREFIX_ID] == next[PREFIX_ID] &&
           nd_get_le16(sector + PREFIX_NUMBER) + 1 == nd_get_le16(next + PREFIX_NUMBER);
}

/* How many sectors are followed in their file by the one `step` numbers further on the track. */
static unsigned count_sequels(const abc_drive *drive, unsigned step)
{
    const nd_disk *disk = drive->mechanism->disk;
    unsigned sequels = 0;
    for (unsigned i = 0; i < disk->cylinders * MO_SECTORS; i++) {
        nd_place place = {.cylinder = i / MO_SECTORS, .number = 1 + i % MO_SECTORS};
        const nd_sector *sector = nd_disk_find(disk, place);
        place.number = 1 + (i + step) % MO_SECTORS;
        const nd_sector *next = nd_disk_find(disk, place);
        sequels += sector != NULL && next != NULL &&
                   nd_min(sector->size, next->size) >= PREFIX_SIZE &&
                   is_next_of_file(sector->data, next->data);
    }
    return sequels;
}

static bool has_wrong_order(const abc_drive *drive)
{
    unsigned spread = abc_drive_spread(drive);
    return drive->track.sector_size == ABC_SECTOR_SIZE && spread > 1 &&
           count_sequels(drive, 1) > count_sequels(drive, spread) + CHANCE_SEQUELS;
}

static bool has_foreign_tracks(const abc_drive *drive)
{
    nd_geometry geometry;
    return nd_disk_observe(drive->mechanism->disk, &geometry) &&
           (geometry.track.sector_size != drive->track.sector_size ||
            geometry.track.sector_count != drive->track.sector_count);
}

static const char *advise(const abc_computer *computer, const abc_drive *drive)
{
    if (has_foreign_tracks(drive)) {
        return "the disk has the wrong format for this system: no ABC drive has such tracks; "
               "'diskimg info' tells what it is";
    }
    if (has_wrong_order(drive)) {
        return "the disk has the wrong sector order: its sectors follow their numbers, while an "
               "ABC 830 takes every seventh; 'diskimg convert' it to a .dsk file and back";
    }
    if (!abc_computer_dos_reaches(computer, drive->kind)) {
        return "the disk has the wrong format for this system: its DOS knows only ABC 830 drives; "
               "give the UFD-DOS ROM, or copy the files to an abcdos-160k disk";
    }
    return NULL;
}

/* BASIC comes to its prompt whatever became of the disk, so the prompt alone proves nothing. */
const char *abc_computer_answer(machine *machine)
{
    abc_computer *computer = (abc_computer *)machine;
    const abc_drive *first = &computer->bus.drives[0];
    if (computer->has_waited || first->mechanism == NULL) {
        return NULL;
    }
    computer->has_waited = true;
    if (has_wrong_order(first)) {
        machine_stop(machine, VERDICT_DISK_ERROR, "the DOS cannot follow the files in drive 0");
    } else if (machine->remark == NULL) {
        machine_blame_disk(machine);
    }
    return NULL;
}

void abc_computer_diagnose(machine *machine)
{
    const abc_computer *computer = (abc_computer *)machine;
    for (size_t unit = 0; unit < ABC_UNITS; unit++) {
        const abc_drive *drive = &computer->bus.drives[unit];
        const char *advice = drive->mechanism != NULL ? advise(computer, drive) : NULL;
        if (advice != NULL) {
            machine->advice = advice;
            return;
        }
    }
}
