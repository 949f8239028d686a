/*
 * The Kontiki-100's keyboard matrix, and a typist who presses the keys of a queue in turn.
 *
 * The typist holds each key until the guest has scanned it often enough, so none is lost while
 * interrupts are off. Left out: the number pad, LOCK and GRAFIKK, and two keys at once.
 */
#ifndef EMU_SYSTEM_KONTIKI_KONTIKI_KEYBOARD_H
#define EMU_SYSTEM_KONTIKI_KONTIKI_KEYBOARD_H

#include <stdbool.h>
#include <stdint.h>

enum { KONTIKI_KEY_COLUMNS = 12, KONTIKI_KEY_QUEUE_LENGTH = 256 };

typedef enum kontiki_stroke {
    KONTIKI_NO_STROKE,
    KONTIKI_KEY_HELD,
    KONTIKI_KEY_RELEASED,
} kontiki_stroke;

/* Starts as {0}. */
typedef struct kontiki_keyboard {
    uint8_t pressed[KONTIKI_KEY_COLUMNS];
    unsigned column;
    uint8_t queue[KONTIKI_KEY_QUEUE_LENGTH];
    unsigned first;
    unsigned count;
    kontiki_stroke stroke;
    unsigned scans; /* since the stroke last changed, */
    uint64_t since; /* which was at this cycle */
} kontiki_keyboard;

/* Queues the keys that give a code with the monitor's own tables. False if there are none. */
bool kontiki_keyboard_type(kontiki_keyboard *keyboard, uint8_t code);

/* Whether all has been typed and every key is up again. */
bool kontiki_keyboard_is_idle(const kontiki_keyboard *keyboard);

/* Takes the next code off the queue, for firmware that does not scan. False if there is none. */
bool kontiki_keyboard_take(kontiki_keyboard *keyboard, uint8_t *code);

/* A write to the port starts a scan; each read gives the next column, with 0 for a pressed key. */
void kontiki_keyboard_start_scan(kontiki_keyboard *keyboard, uint64_t now);
uint8_t kontiki_keyboard_read(kontiki_keyboard *keyboard);

#endif
