/* A capture is the flux of a whole disk, which is fetched and decoded a track at a time. */
#ifndef ND_FLUX_CAPTURE_H
#define ND_FLUX_CAPTURE_H

#include "base/report.h"
#include "base/source.h"
#include "base/workers.h"
#include "flux/flux.h"

enum { ND_CAPTURE_CYLINDERS = 168, ND_CAPTURE_MOST = 16 /* that are decoded together */ };

/* The kind of the note that a capture has two cylinders for each of the disk's. */
#define ND_CAPTURE_DOUBLE_STEPPED "double-stepped"

typedef struct nd_capture_track {
    const nd_source *source; /* NULL if the track was not captured */
    size_t offset;
    size_t most_changes;
} nd_capture_track;

typedef struct nd_capture nd_capture;

struct nd_capture {
    nd_capture_track tracks[ND_CAPTURE_CYLINDERS][ND_MOST_HEADS];
    unsigned step;        /* 2 if every other cylinder lies between the disk's tracks, else 1 */
    unsigned revolutions; /* these two are for `load` */
    double tick_rate;

    /*
     * Runs on any thread. `flux` has room for the track's `most_changes`. What is garbled fails
     * with ND_BAD_FORMAT, and the flux is then used as far as it goes.
     */
    bool (*load)(const nd_capture *capture, const nd_capture_track *track, nd_flux *flux,
                 nd_error *error);
};

typedef struct nd_read_options {
    const nd_workers *workers;
    bool mend; /* doubtful bits may be tried both ways */
} nd_read_options;

/* Fills an empty disk, and finds the capture's step. */
bool nd_capture_read(nd_capture *capture, const nd_read_options *options, nd_disk *disk,
                     nd_report *report, nd_error *error);

/* Decodes some tracks from the revolutions of all captures together, into an empty disk. */
bool nd_capture_combine(const nd_capture *captures, size_t count, const nd_place *tracks,
                        size_t track_count, const nd_read_options *options, nd_disk *disk,
                        nd_error *error);

#endif
