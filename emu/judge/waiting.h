/*
 * Tells when a guest waits for a key, whatever the machine and whatever runs on it: it keeps
 * looking for one, and neither prints nor works a device. Times are in processor cycles.
 */
#ifndef EMU_JUDGE_WAITING_H
#define EMU_JUDGE_WAITING_H

#include "base/bytes.h"

enum { WAITING_LOOPS = 2, WAITING_MOST_MEMORY = 0x10000 };

/*
 * A kind of loop in which programs wait. The figures differ from one family to the next, since some
 * interpreters look for a key between statements, and would swallow one.
 */
typedef struct waiting_loop {
    uint32_t longest_turn; /* from one look to the next, on average; 0 for an unused row */
    uint32_t patience;     /* how long it must go on */
    bool changes_nothing;  /* it counts only if one turn leaves the memory as it was */
} waiting_loop;

/* The owner fills in the first three, and zeroes the rest. */
typedef struct waiting {
    const waiting_loop *loops;
    uint32_t longest_pause; /* between two looks, as for blinking a cursor */
    nd_span memory;

    uint64_t work;
    uint64_t last_look;
    bool is_blocked;
    struct waiting_spell {
        uint64_t length;
        uint64_t slack; /* by how much the turns so far have been shorter than they may be */
    } spells[WAITING_LOOPS];
    unsigned looks;
    bool stands_still;
    uint8_t old_memory[WAITING_MOST_MEMORY];
} waiting;

/*
 * The guest looks for a key and finds none; if it `is_blocked`, it can do nothing else. `work` is
 * any count that changes when it does something.
 */
void waiting_note_look(waiting *watch, uint64_t now, uint64_t work, bool is_blocked);

/* The guest has been given something to do. */
void waiting_end(waiting *watch);

bool waiting_is_on(const waiting *watch, uint64_t now, uint64_t work);

#endif
