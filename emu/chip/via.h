/*
 * The 6522 VIA: its ports, both timers and their interrupts, with a printer on port A that
 * acknowledges each byte at once.
 *
 * Nothing ticks. Each call takes the processor's cycle count, `now`, and catches up with it. Left
 * out: the shift register, input latching, pulse counting and timer 1's output on PB7.
 */
#ifndef EMU_CHIP_VIA_H
#define EMU_CHIP_VIA_H

#include "base/buffer.h"

enum via_register {
    VIA_PORT_B,
    VIA_PORT_A,
    VIA_DIRECTION_B,
    VIA_DIRECTION_A,
    VIA_TIMER_1_LOW,
    VIA_TIMER_1_HIGH,
    VIA_LATCH_1_LOW,
    VIA_LATCH_1_HIGH,
    VIA_TIMER_2_LOW,
    VIA_TIMER_2_HIGH,
    VIA_SHIFT,
    VIA_AUXILIARY,
    VIA_PERIPHERAL,
    VIA_FLAGS,
    VIA_ENABLE,
    VIA_PORT_A_QUIETLY, /* without the handshake */
    VIA_REGISTERS,
};

#define VIA_NEVER UINT64_MAX

typedef struct via_timer {
    uint64_t expiry; /* the cycle at which the counter goes from 0 to $FFFF */
    bool is_armed;
} via_timer;

/* Starts as {0}, but for what it is wired to. */
typedef struct via {
    uint8_t port_b_pins;
    nd_buffer *printer;

    uint8_t registers[VIA_REGISTERS];
    via_timer timers[2];
} via;

uint8_t via_read(via *chip, unsigned address, uint64_t now);
void via_write(via *chip, unsigned address, uint8_t value, uint64_t now);

/* The IRQ line; and the cycle at which a timer will next raise it, or VIA_NEVER. */
bool via_interrupt(via *chip, uint64_t now);
uint64_t via_next_event(const via *chip);

#endif
