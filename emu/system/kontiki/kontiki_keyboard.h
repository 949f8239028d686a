/* The Kontiki-100's keyboard matrix. Left out: the number pad, LOCK and GRAFIKK. */
#ifndef EMU_SYSTEM_KONTIKI_KONTIKI_KEYBOARD_H
#define EMU_SYSTEM_KONTIKI_KONTIKI_KEYBOARD_H

#include <stdbool.h>
#include <stdint.h>

enum { KONTIKI_KEY_COLUMNS = 12, KONTIKI_KEY_CODES = 0x80 };

/* Starts as {0}. */
typedef struct kontiki_keyboard {
    bool is_held[KONTIKI_KEY_CODES];
    uint8_t pressed[KONTIKI_KEY_COLUMNS];
    unsigned column;
} kontiki_keyboard;

/* Moves the keys that give a code, from 01 to 7F, with the monitor's own tables. */
void kontiki_keyboard_move(kontiki_keyboard *keyboard, uint8_t code, bool is_down);

/* A write to the port starts a scan; each read gives the next column, with 0 for a pressed key. */
void kontiki_keyboard_start_scan(kontiki_keyboard *keyboard);
uint8_t kontiki_keyboard_read(kontiki_keyboard *keyboard);

#endif
