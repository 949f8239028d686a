/*
 * The Z80 CTC: four counters and timers, and their interrupts.
 *
 * Nothing ticks. Each call takes the processor's cycle count, `now`, and catches up with it. Left
 * out: the choice of edge, and the cycle or two that a timer takes to start.
 */
#ifndef EMU_CHIP_CTC_H
#define EMU_CHIP_CTC_H

#include <stdbool.h>
#include <stdint.h>

enum { CTC_CHANNELS = 4 };

#define CTC_NEVER UINT64_MAX

typedef struct ctc_channel {
    /* What the CLK/TRG input is wired to. The machine sets one of these, or neither. */
    unsigned input_period; /* a clock with a pulse every so many processor cycles */
    bool chained;          /* the output of the channel `source`, which has a lower number */
    unsigned source;

    /* The rest is the chip's own. */
    uint8_t control;
    bool awaits_constant;
    bool awaits_trigger;
    bool running;
    unsigned constant; /* 1 to 256 */
    unsigned count;    /* pulses left until zero */
    unsigned phase;    /* cycles since a timer's prescaler last gave a pulse */
    bool pending;
    bool in_service;
} ctc_channel;

/* Starts as {0}, which is the state after a reset. */
typedef struct ctc {
    ctc_channel channels[CTC_CHANNELS];
    uint8_t vector;
    uint64_t time; /* that it has caught up with */
} ctc;

/* What the RESET pin does. The wiring stays. */
void ctc_reset(ctc *chip);

/* Only the low two bits of `address` count: they are the channel. */
uint8_t ctc_read(ctc *chip, unsigned address, uint64_t now);
void ctc_write(ctc *chip, unsigned address, uint8_t value, uint64_t now);

/* The INT line: a channel wants an interrupt, and neither it nor one before it is being served. */
bool ctc_interrupt(ctc *chip, uint64_t now);

/* The processor takes the interrupt. Returns the vector. */
uint8_t ctc_acknowledge(ctc *chip);

/* Whether a channel is being served, which holds back the devices further down the daisy chain. */
bool ctc_in_service(const ctc *chip);

/* The processor ran RETI: ends the service of the first channel that is being served. */
void ctc_return(ctc *chip);

/* The cycle count before which no channel will newly ask for an interrupt, or CTC_NEVER. */
uint64_t ctc_next_event(const ctc *chip);

#endif
