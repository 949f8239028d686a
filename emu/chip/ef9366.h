/*
 * The Thomson EF9366 graphic display processor: its registers, vectors, characters and blocks.
 *
 * The chip has no memory. It hands each dot to the card that it sits on. Every command is over at
 * once, so the chip is always ready. The letters are our own. Left out: the light pen, the
 * interrupt line, and the dark picture of fast writing.
 */
#ifndef EMU_CHIP_EF9366_H
#define EMU_CHIP_EF9366_H

#include <stdbool.h>
#include <stdint.h>

enum {
    EF9366_WIDTH = 512,
    EF9366_HEIGHT = 256,
    EF9366_COORDINATES = 4096, /* X and Y count modulo this */
    EF9366_FRAMES_IN_SECOND = 50,
};

enum ef9366_register {
    EF9366_COMMAND = 0x0,
    EF9366_STATUS = EF9366_COMMAND,
    EF9366_CONTROL_1 = 0x1,
    EF9366_CONTROL_2 = 0x2,
    EF9366_CHARACTER_SIZE = 0x3,
    EF9366_DELTA_X = 0x5,
    EF9366_DELTA_Y = 0x7,
    EF9366_X_HIGH = 0x8,
    EF9366_X_LOW = 0x9,
    EF9366_Y_HIGH = 0xA,
    EF9366_Y_LOW = 0xB,
    EF9366_REGISTERS = 0x10,
};

enum ef9366_command {
    EF9366_CHOOSE_PEN = 0x00,
    EF9366_CHOOSE_ERASER = 0x01,
    EF9366_LOWER_PEN = 0x02,
    EF9366_LIFT_PEN = 0x03,
    EF9366_CLEAR = 0x04,
    EF9366_HOME = 0x05,
    EF9366_CLEAR_AND_HOME = 0x06,
    EF9366_CLEAR_AND_RESET = 0x07,
    EF9366_LETTER_BLOCK = 0x0A,
    EF9366_SQUARE_BLOCK = 0x0B,
    EF9366_FILL = 0x0C,
    EF9366_ZERO_X = 0x0D,
    EF9366_ZERO_Y = 0x0E,
    EF9366_READ_BACK = 0x0F,
    EF9366_VECTOR = 0x10, /* each kind of vector has its direction in the low three bits */
    EF9366_SQUARE_VECTOR = 0x18,
    EF9366_FIRST_CHARACTER = 0x20,
    EF9366_SHORT_VECTOR = 0x80,
};

enum ef9366_control_1 {
    EF9366_PEN_DOWN = 0x01,
    EF9366_PEN = 0x02, /* else the eraser */
    EF9366_WRAP = 0x08,
    EF9366_NOTE_BLANKING = 0x20,
    EF9366_NOTE_READY = 0x40,
};

enum ef9366_control_2 { EF9366_LINE_STYLE = 0x03, EF9366_SLANTED = 0x04, EF9366_UPWARD = 0x08 };

enum { EF9366_SMALLEST_SIZE = 0x11 };

/* A character or block, and the box that it takes up, the gap after it included. */
typedef struct ef9366_symbol {
    uint8_t code; /* its command */
    unsigned x, y;
    unsigned width, height; /* as it is read, whichever way that is */
    bool upward;
    bool with_pen;
} ef9366_symbol;

/* What the chip asks of its card. (0, 0) is the bottom left corner. */
typedef struct ef9366_card {
    void (*dot)(void *context, unsigned x, unsigned y, bool with_pen);
    void (*fill)(void *context, bool with_pen);
    void (*read_back)(void *context, unsigned x, unsigned y);
    void (*symbol)(void *context, const ef9366_symbol *symbol); /* its dots come next */
} ef9366_card;

typedef struct ef9366_registers {
    uint8_t control_1, control_2, character_size, delta_x, delta_y;
    unsigned x, y;
} ef9366_registers;

typedef struct ef9366 {
    ef9366_registers registers;
    uint64_t steps; /* the dots that it has passed over, drawn or not */

    /* The rest is the chip's own. */
    const ef9366_card *card;
    void *context;
    uint32_t frame_length;
    uint8_t noted; /* the events that the status has yet to tell */
    uint64_t last_access;
} ef9366;

/* `clock_rate` is the processor's cycles in a second, and `now` its cycle count. */
void ef9366_start(ef9366 *chip, const ef9366_card *card, void *context, uint32_t clock_rate);

/* Only the low four bits of `address` count. */
uint8_t ef9366_read(ef9366 *chip, unsigned address, uint64_t now);
void ef9366_write(ef9366 *chip, unsigned address, uint8_t value, uint64_t now);

/* What a write to the command register does. */
void ef9366_execute(ef9366 *chip, uint8_t command);

#endif
