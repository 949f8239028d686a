#include "system/abc/abc80_keyboard.h"

enum { KEY_IS_DOWN = 0x80 };

/* The PIO's control words. */
enum {
    WORD_IS_NO_VECTOR = 0x01,
    WORD_KIND = 0x0F,
    WORD_SWITCH_INTERRUPTS = 0x03,
    WORD_SET_UP_INTERRUPTS = 0x07,
    WORD_BIT_MODE = 0xCF,
    INTERRUPTS_MASK_FOLLOWS = 0x10,
    INTERRUPTS_ON = 0x80,
};

/* Of two keys that are down, the later one counts. */
void abc80_keyboard_move(abc80_keyboard *keyboard, uint8_t code, bool is_down)
{
    if (is_down) {
        keyboard->code = code;
        keyboard->interrupt = keyboard->interrupts_enabled;
    }
    if (code == keyboard->code) {
        keyboard->is_down = is_down;
    }
}

uint8_t abc80_keyboard_read(const abc80_keyboard *keyboard)
{
    return keyboard->code | (keyboard->is_down ? KEY_IS_DOWN : 0);
}

void abc80_keyboard_write_control(abc80_keyboard *keyboard, uint8_t value)
{
    unsigned kind = value & WORD_KIND;
    if (keyboard->expects_mask) {
        keyboard->expects_mask = false;
    } else if (!(value & WORD_IS_NO_VECTOR)) {
        keyboard->vector = value;
    } else if (kind == WORD_SWITCH_INTERRUPTS || kind == WORD_SET_UP_INTERRUPTS) {
        keyboard->interrupts_enabled = value & INTERRUPTS_ON;
        keyboard->expects_mask = kind == WORD_SET_UP_INTERRUPTS && value & INTERRUPTS_MASK_FOLLOWS;
    } else {
        keyboard->expects_mask = (value & WORD_BIT_MODE) == WORD_BIT_MODE;
    }
}

uint8_t abc80_keyboard_acknowledge(abc80_keyboard *keyboard)
{
    keyboard->interrupt = false;
    return keyboard->vector;
}
