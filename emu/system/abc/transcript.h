/*
 * Turns writes to an ABC's screen memory into the machine's transcript. These machines have no
 * terminal to listen to, and programs write to the screen behind BASIC's back, so the memory itself
 * is watched. Printing is told from scrolling, clearing and the cursor by what is read and written.
 */
#ifndef EMU_SYSTEM_ABC_TRANSCRIPT_H
#define EMU_SYSTEM_ABC_TRANSCRIPT_H

#include "system/abc/abc_screen.h"
#include "system/wiring.h"

/* Columns `first` up to but not including `end` of a row, which may have scrolled off the top. */
typedef struct abc_stretch {
    int row;
    unsigned first;
    unsigned end;
} abc_stretch;

/* Starts as {0} but for these two. */
typedef struct abc_transcript {
    machine *machine;
    abc_screen *screen;

    abc_stretch line;  /* what the transcript's last line holds */
    bool line_is_over; /* it has been rubbed out, so nothing more can be added to it */
    abc_stretch fresh; /* printed, but not yet in the transcript */
    bool has_read;     /* the last access was a read of `read_offset` */
    size_t read_offset;
} abc_transcript;

/* The processor's accesses to screen memory. A write says whether it printed something. */
uint8_t abc_transcript_read(abc_transcript *transcript, size_t offset);
bool abc_transcript_write(abc_transcript *transcript, size_t offset, uint8_t code);

/* Brings the machine's transcript up to date. */
void abc_transcript_flush(abc_transcript *transcript);

#endif
