/* The printer port of the NDR computer, with a printer on it that is never busy. */
#ifndef EMU_SYSTEM_NDR_CENTRONICS_H
#define EMU_SYSTEM_NDR_CENTRONICS_H

#include "base/buffer.h"

enum { CENTRONICS_NOT_BUSY = 0x00 };

/* Starts as {0} with paper. */
typedef struct centronics {
    nd_buffer *paper;
    uint8_t data;
    bool strobing;
} centronics;

/* Bit 0 is the strobe. The printer takes `data` when that has been low and rises again. */
void centronics_write_strobe(centronics *port, uint8_t value);

#endif
