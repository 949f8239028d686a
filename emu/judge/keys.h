/* Keys written as text: characters, and names in braces such as {UP}, {F1} and {CTRL-C}. */
#ifndef EMU_JUDGE_KEYS_H
#define EMU_JUDGE_KEYS_H

#include "system.h"

/* Takes one key off the front of UTF-8 that is not empty. "{{" is a brace. Fails on a bad name. */
bool keys_take(nd_span *rest, uint32_t *key, nd_error *error);

#endif
