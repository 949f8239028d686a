/* Someone at the keyboard, who types a key each time that the guest waits for one. */
#ifndef EMU_JUDGE_TYPIST_H
#define EMU_JUDGE_TYPIST_H

#include "judge/judge.h"

/* Starts as {0}. */
typedef struct typist {
    nd_span keys;   /* UTF-8 that is still to be typed */
    bool has_asked; /* for the machine's own answer, since the last key */
} typist;

/*
 * Runs the machine to the deadline, typing the keys and then, if `answers`, whatever is typed
 * unasked. Returns true, perhaps sooner, if the guest waits and nothing is left to type.
 */
bool typist_run(typist *typist, judge *judge, bool answers, uint64_t deadline);

#endif
