/*
 * The MC6850 ACIA. Characters take no time, and those that arrive queue up instead of overrunning
 * each other. Left out: word formats, parity, and the modem lines, which always say "go".
 */
#ifndef EMU_CHIP_ACIA_H
#define EMU_CHIP_ACIA_H

#include <stdbool.h>
#include <stdint.h>

/* The registers, by the chip's address line. What is written to ACIA_DATA is the board's to send.
 */
enum { ACIA_CONTROL, ACIA_STATUS = ACIA_CONTROL, ACIA_DATA };

enum { ACIA_QUEUE_SIZE = 256 };

/* Starts as {0}. */
typedef struct acia {
    uint8_t control;
    uint8_t data; /* the character that was last read */
    uint8_t queue[ACIA_QUEUE_SIZE];
    unsigned first, count;
} acia;

/* A character arrives. It is lost if the queue is full. */
void acia_receive(acia *chip, uint8_t character);
bool acia_has_received(const acia *chip);

uint8_t acia_status(const acia *chip);
uint8_t acia_read_data(acia *chip);

/* Whether a character would raise the IRQ line; and that line. */
bool acia_listens(const acia *chip);
bool acia_interrupt(const acia *chip);

#endif
