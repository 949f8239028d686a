/* How a writer tells of what its container cannot hold. */
#ifndef ND_CONTAINER_TRACK_LOSS_H
#define ND_CONTAINER_TRACK_LOSS_H

#include "base/report.h"
#include "disk/disk.h"

/* Reports something about a sector that the container cannot hold. */
void nd_report_sector_loss(nd_report *report, nd_place place, const char *what);

/* For containers with one density to a track: that of most sectors. Reports the others as lost. */
nd_density nd_settle_density(const nd_track *track, unsigned cylinder, unsigned head,
                             nd_report *report);

#endif
