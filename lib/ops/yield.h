/* What reading a real disk has yielded: how its sectors were got, and what is worth another try. */
#ifndef ND_OPS_YIELD_H
#define ND_OPS_YIELD_H

#include "ops/image.h"

/* Of the sectors that the disk's geometry has. The counts add up to the total. */
typedef struct nd_yield {
    size_t total;
    size_t clean;
    size_t combined;
    size_t mended;
    size_t conflicts;
    size_t bad;
    size_t missing;
} nd_yield;

/* All zero for a raw image, which cannot tell. */
nd_yield nd_image_yield(const nd_image *image);

/* Appends "790 clean, 8 combined, 2 bad". */
void nd_yield_describe(const nd_yield *yield, nd_buffer *text);

/* Appends the tracks with sectors that were not read, as Greaseweazle takes them: "c=3,7-9:h=1". */
void nd_image_tracks_to_read_again(const nd_image *image, nd_buffer *text);

/*
 * Reports each sector that was mended or is in conflict, with its file; and then, with the severity
 * given, how many were not read and which tracks they are on.
 */
bool nd_image_report_yield(const nd_image *image, nd_severity severity, nd_report *report,
                           nd_error *error);

#endif
