/*
 * Tells when an ABC waits for a key, whatever ROM or program runs: it keeps looking at the keyboard
 * and neither prints nor uses a disk. Times are in processor cycles.
 */
#ifndef EMU_SYSTEM_ABC_KEY_WATCH_H
#define EMU_SYSTEM_ABC_KEY_WATCH_H

#include <stdbool.h>
#include <stdint.h>

/* Starts as {0}, and is set to that again whenever the guest does something or a key is typed. */
typedef struct key_watch {
    bool has_looked;
    uint64_t first_look;
    uint64_t last_look;
    unsigned quick_looks; /* in a row; once there have been enough, the count stands */
} key_watch;

/* The guest looks for a key and finds none. */
void key_watch_look(key_watch *watch, uint64_t now);

bool key_watch_is_waiting(const key_watch *watch, uint64_t now);

/* Whether it waits, and is at this moment in a loop too short to do anything else. */
bool key_watch_is_spinning(const key_watch *watch, uint64_t now);

#endif
