/*
 * The Z80 DART, which also stands for an SIO in asynchronous use: two serial channels, their modem
 * lines and their receive interrupts.
 *
 * Left out: baud rates (a byte is sent at once, so the machine takes it straight from the data
 * port), the receive queue, line errors, and interrupts for sending and for the modem lines.
 */
#ifndef EMU_CHIP_DART_H
#define EMU_CHIP_DART_H

#include <stdbool.h>
#include <stdint.h>

enum { DART_A, DART_B, DART_CHANNELS, DART_REGISTERS = 8 };

/* Modem lines, as the bits that they have in read register 0 and write register 5. */
enum dart_input { DART_DCD = 0x08, DART_RI = 0x10, DART_CTS = 0x20 };
enum dart_output { DART_RTS = 0x02, DART_DTR = 0x80 };

typedef struct dart_channel {
    uint8_t inputs; /* the machine sets these */

    /* The rest is the chip's own. */
    uint8_t registers[DART_REGISTERS];
    unsigned pointer;
    uint8_t received;
    bool has_received;
    bool in_service;
} dart_channel;

/* Starts as {0}, which is the state after a reset. */
typedef struct dart {
    dart_channel channels[DART_CHANNELS];
} dart;

uint8_t dart_read_data(dart *chip, unsigned channel);
uint8_t dart_read_control(dart *chip, unsigned channel);
void dart_write_control(dart *chip, unsigned channel, uint8_t value);

/* A byte comes in on the line. */
void dart_receive(dart *chip, unsigned channel, uint8_t value);

bool dart_output_is_on(const dart *chip, unsigned channel, enum dart_output line);
bool dart_interrupts_on_receipt(const dart *chip, unsigned channel);

/* The INT line, the vector when the processor takes the interrupt, and RETI. */
bool dart_interrupt(const dart *chip);
uint8_t dart_acknowledge(dart *chip);
void dart_return(dart *chip);

#endif
