/*
 * The MC6821 PIA as SWTPC's parallel cards use it: a printer takes whatever either port puts out,
 * and acknowledges it at once. Left out: input, and the interrupts.
 */
#ifndef EMU_CHIP_PIA_H
#define EMU_CHIP_PIA_H

#include "base/buffer.h"

enum { PIA_REGISTERS = 4 };

typedef struct pia_port {
    uint8_t data, direction, control;
} pia_port;

/* Starts as {0}, but for the printer. */
typedef struct pia {
    nd_buffer *printer;
    pia_port ports[2];
} pia;

/* Only the low two bits of `address` count. */
uint8_t pia_read(pia *chip, unsigned address);
void pia_write(pia *chip, unsigned address, uint8_t value);

#endif
