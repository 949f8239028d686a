/* From the bytes that a terminal sends to the keys of system.h. */
#ifndef TESTBOOT_INTERACTIVE_KEYS_H
#define TESTBOOT_INTERACTIVE_KEYS_H

#include "system.h"

enum {
    KEY_LEAVE = 0x120000, /* Ctrl-], or F12 where a national keyboard makes that awkward */
    KEY_UNKNOWN,
};

/*
 * Takes one key off the front of `rest`. False if there is none; or if there is only the start of
 * one and `more_may_come`, since Escape is both a key and the start of others.
 */
bool keys_decode(nd_span *rest, bool more_may_come, uint32_t *key);

#endif
