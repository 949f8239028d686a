/*
 * The M3000 real-time clock. It has one port, four bits wide: a register's number is written, and
 * then its tens and its units are read or written. At other times the port reads 0, for "not busy".
 * Left out: the alarm, and the pulse output, which a jumper can take to FIRQ.
 */
#ifndef EMU_CHIP_M3000_H
#define EMU_CHIP_M3000_H

#include "base/date.h"

#include <stdint.h>

enum m3000_register {
    M3000_SECOND,
    M3000_MINUTE,
    M3000_HOUR,
    M3000_DAY,
    M3000_MONTH,
    M3000_YEAR,
    M3000_WEEKDAY,
    M3000_WEEK,
    M3000_TIMER = 12, /* seconds, minutes and hours */
    M3000_STATUS = 15,
    M3000_REGISTERS,
};

typedef struct m3000 {
    uint8_t registers[M3000_REGISTERS]; /* in BCD */
    unsigned selected;
    unsigned digits_left;
    uint64_t seconds; /* that it has caught up with */
} m3000;

void m3000_reset(m3000 *chip, nd_date now);

uint8_t m3000_read(m3000 *chip);

/* `seconds` is the time since the reset. */
void m3000_write(m3000 *chip, uint8_t value, uint64_t seconds);

#endif
