#include "container/track_loss.h"

void nd_report_sector_loss(nd_report *report, nd_place place, const char *what)
{
    nd_report_add(report, ND_DAMAGE, "not-converted", NULL, "track %u side %u sector %u: %s",
                  place.cylinder, place.head, place.number, what);
}

nd_density nd_settle_density(const nd_track *track, unsigned cylinder, unsigned head,
                             nd_report *report)
{
    size_t in_fm = 0;
    for (size_t i = 0; i < track->count; i++) {
        in_fm += track->sectors[i].density == ND_FM;
    }
    nd_density density = 2 * in_fm > track->count ? ND_FM : ND_MFM;
    for (size_t i = 0; i < track->count; i++) {
        if (track->sectors[i].density != density) {
            nd_report_sector_loss(report, (nd_place){cylinder, head, track->sectors[i].number},
                                  "its density differs from the track's; the data is kept");
        }
    }
    return density;
}
