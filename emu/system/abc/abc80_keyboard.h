/*
 * The ABC 80's keyboard on port A of its PIO: a key's code, a bit that is set while the key is
 * down, and an interrupt when it goes down. Left out: the PIO's other modes, masks and port B.
 */
#ifndef EMU_SYSTEM_ABC_ABC80_KEYBOARD_H
#define EMU_SYSTEM_ABC_ABC80_KEYBOARD_H

#include <stdbool.h>
#include <stdint.h>

/* Starts as {0}, which is the state after a reset. */
typedef struct abc80_keyboard {
    uint8_t code;
    bool is_down;
    uint8_t vector;
    bool expects_mask;
    bool interrupts_enabled;
    bool interrupt; /* the INT line */
} abc80_keyboard;

void abc80_keyboard_move(abc80_keyboard *keyboard, uint8_t code, bool is_down);
uint8_t abc80_keyboard_read(const abc80_keyboard *keyboard);
void abc80_keyboard_write_control(abc80_keyboard *keyboard, uint8_t value);

/* The processor takes the interrupt. Returns the vector. */
uint8_t abc80_keyboard_acknowledge(abc80_keyboard *keyboard);

#endif
