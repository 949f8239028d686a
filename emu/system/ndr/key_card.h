/*
 * The KEY card of the NDR computer: a latch for one ASCII key, and eight switches. The switches
 * stand at 0, which gives FLOMON the keyboard and the screen for its console.
 */
#ifndef EMU_SYSTEM_NDR_KEY_CARD_H
#define EMU_SYSTEM_NDR_KEY_CARD_H

#include <stdbool.h>
#include <stdint.h>

enum { KEY_CARD_NO_KEY = 0x80 };

/* Starts as {0}. */
typedef struct key_card {
    uint8_t code;
    bool has_key;
} key_card;

void key_card_press(key_card *card, uint8_t code);

/* The last key, with KEY_CARD_NO_KEY once it has been taken. */
uint8_t key_card_read_key(key_card *card);

/* Reading the switches is what takes the key. */
uint8_t key_card_read_switches(key_card *card);

#endif
