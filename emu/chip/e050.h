/*
 * The E050-16 real-time clock: seven BCD registers behind a three-wire serial port.
 *
 * Sources: appendix C of the ABC 806 service manual, and Luxor's SETCAL. Nothing ticks; the chip
 * catches up with the time that it is given. Left out: the pulse outputs and the stop input.
 */
#ifndef EMU_CHIP_E050_H
#define EMU_CHIP_E050_H

#include "base/date.h"

#include <stdint.h>

enum e050_register {
    E050_SECOND,
    E050_MINUTE,
    E050_HOUR,
    E050_DAY,
    E050_MONTH,
    E050_WEEKDAY,
    E050_YEAR,
    E050_REGISTERS, /* as an address: all of them */
};

typedef struct e050_pins {
    bool selected;
    bool clock;
    bool data;
} e050_pins;

typedef struct e050 {
    unsigned registers[E050_REGISTERS]; /* in binary */
    uint64_t seconds;                   /* since power-on, that it has caught up with */
    e050_pins pins;
    unsigned bits; /* clocked since the transfer began */
    unsigned command;
    uint8_t shifter;
    bool output;
} e050;

void e050_start(e050 *chip, nd_date now);

/* The pins change, so many seconds after power-on. */
void e050_drive(e050 *chip, e050_pins pins, uint64_t seconds);

/* The level on the data line. */
bool e050_data(const e050 *chip);

#endif
