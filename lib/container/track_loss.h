/* What the writers of IMD and Extended DSK share: both give a whole track one density. */
#ifndef ND_CONTAINER_TRACK_LOSS_H
#define ND_CONTAINER_TRACK_LOSS_H

#include "base/report.h"
#include "disk/disk.h"

/* Reports something about a sector that the container cannot hold. */
void nd_report_sector_loss(nd_report *report, nd_place place, const char *what);

/* The density of most of a track's sectors. Reports the others as lost. */
nd_density nd_settle_density(const nd_track *track, unsigned cylinder, unsigned head,
                             nd_report *report);

#endif
