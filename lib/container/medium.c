#include "container/medium.h"

#include "container/track_loss.h"

const nd_track *nd_medium_track(const nd_disk *disk, unsigned cylinder, unsigned head)
{
    static const nd_track blank = {0};
    const nd_track *track = nd_disk_track(disk, cylinder, head);
    return track == NULL ? &blank : track;
}

static unsigned plain_rate(unsigned rate)
{
    return rate == 0 || rate == ND_RATE_5_INCH_IN_FAST_DRIVE ? ND_RATE_5_INCH : rate;
}

static size_t bytes_needed(const nd_disk *disk, unsigned cylinder)
{
    size_t cells = 0;
    for (unsigned head = 0; head < disk->heads; head++) {
        const nd_track *track = nd_medium_track(disk, cylinder, head);
        cells = nd_max(cells, nd_cells_needed(track, track->count));
    }
    return nd_divide_up(cells, 8);
}

static size_t bytes_in_turn(unsigned rate, unsigned rpm)
{
    return (size_t)rate * 1000 * 60 / rpm * ND_CELLS_PER_BYTE / 8 / 8;
}

/* Each is said once, as it tends to hold for every track. */
static void report_tight_tracks(const nd_disk *disk, const nd_medium *medium, nd_report *report)
{
    bool is_long = false;
    bool is_cramped = false;
    for (unsigned i = 0; i < medium->cylinders * ND_MOST_HEADS; i++) {
        unsigned cylinder = i / ND_MOST_HEADS;
        bool fits = bytes_needed(disk, cylinder) <= medium->turn;
        if (!fits && !is_long) {
            nd_report_add(report, ND_ODDITY, "long-track", NULL,
                          "track %u holds more than one turn of a real disk does; "
                          "only a drive emulator can use the image",
                          cylinder);
            is_long = true;
        }
        if (fits && !is_cramped &&
            nd_cells_are_cramped(nd_medium_track(disk, cylinder, i % ND_MOST_HEADS),
                                 8 * medium->turn)) {
            nd_report_add(report, ND_ODDITY, "narrow-gaps", NULL,
                          "track %u has narrower gaps between its sectors than a controller needs; "
                          "writing one on a real disk may spoil the next",
                          cylinder);
            is_cramped = true;
        }
    }
}

/* At the higher rate a disk is 8 inch, unless it holds more than such a one can. */
nd_medium nd_medium_plan(const nd_disk *disk, const nd_geometry *geometry, const char *format,
                         unsigned most_cylinders, size_t longest, nd_report *report)
{
    nd_medium medium = {
        .format = format,
        .cylinders = (unsigned)nd_min(nd_max(disk->cylinders, 1), most_cylinders),
        .rate = plain_rate(geometry->rate),
        .longest = longest,
    };
    bool is_8_inch = medium.rate == ND_RATE_8_INCH && bytes_needed(disk, medium.cylinders / 2) <=
                                                          bytes_in_turn(medium.rate, ND_RPM_8_INCH);
    medium.rpm = is_8_inch ? ND_RPM_8_INCH : ND_RPM_5_INCH;
    medium.turn = nd_min(bytes_in_turn(medium.rate, medium.rpm), longest);
    report_tight_tracks(disk, &medium, report);
    if (disk->cylinders > medium.cylinders) {
        nd_report_add(report, ND_DAMAGE, "not-converted", NULL,
                      "tracks %u to %u: %s holds %u cylinders; left out", medium.cylinders,
                      disk->cylinders - 1, format, most_cylinders);
    }
    return medium;
}

size_t nd_medium_side_size(const nd_medium *medium, const nd_disk *disk, unsigned cylinder)
{
    return nd_min(nd_max(medium->turn, bytes_needed(disk, cylinder)), medium->longest);
}

void nd_medium_encode(const nd_medium *medium, const nd_disk *disk, nd_place place, nd_cells *cells,
                      nd_report *report)
{
    const nd_track *track = nd_medium_track(disk, place.cylinder, place.head);
    size_t written = nd_cells_encode(cells, track);
    if (written > 0 && plain_rate(track->rate) != medium->rate) {
        nd_report_add(report, ND_DAMAGE, "not-converted", NULL,
                      "track %u side %u: %s has one data rate for a disk; written at %u kbit/s",
                      place.cylinder, place.head, medium->format, medium->rate);
    }
    for (size_t i = 0; i < track->count; i++) {
        const nd_sector *sector = &track->sectors[i];
        place.number = sector->number;
        if (i >= written) {
            nd_report_sector_loss(report, place, "no room for it on the track; left out");
        } else if (sector->status != ND_SECTOR_NO_DATA &&
                   sector->size != nd_field_data_size(sector->size_code)) {
            nd_report_sector_loss(report, place,
                                  "its size is not what its ID says; cut or filled to fit");
        }
    }
}
