/* How a disk would lie on a real floppy, for the containers that hold whole tracks of cells. */
#ifndef ND_CONTAINER_MEDIUM_H
#define ND_CONTAINER_MEDIUM_H

#include "flux/cells.h"

enum { ND_RPM_5_INCH = 300, ND_RPM_8_INCH = 360 };

/* What all tracks have in common. */
typedef struct nd_medium {
    const char *format; /* the container's name, for messages */
    unsigned cylinders;
    unsigned rate;
    unsigned rpm;
    size_t turn;    /* bytes of cells on a side */
    size_t longest; /* that the container can hold */
} nd_medium;

/* A track outside the disk is blank. */
const nd_track *nd_medium_track(const nd_disk *disk, unsigned cylinder, unsigned head);

/* Reports the cylinders that are left out, and tracks that a real drive would not manage. */
nd_medium nd_medium_plan(const nd_disk *disk, const nd_geometry *geometry, const char *format,
                         unsigned most_cylinders, size_t longest, nd_report *report);

/* The bytes of cells on each side of a cylinder: one turn, or more if its sectors need that. */
size_t nd_medium_side_size(const nd_medium *medium, const nd_disk *disk, unsigned cylinder);

/* Formats the cells with one track of the disk, and reports what is lost. */
void nd_medium_encode(const nd_medium *medium, const nd_disk *disk, nd_place place, nd_cells *cells,
                      nd_report *report);

#endif
