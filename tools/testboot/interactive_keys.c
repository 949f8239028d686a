/* UTF-8, and the escape sequences of VT100-like terminals. */
#include "testboot/interactive_keys.h"

#include "base/text.h"

enum { ESCAPE = 0x1B, CONTROL_BRACKET = 0x1D, DELETE = 0x7F, FIRST_FINAL_BYTE = '@' };

/* By what follows ESC [ or ESC O. */
static const struct sequence {
    const char *ending;
    uint32_t key;
} sequences[] = {
    {"A", KEY_UP},    {"B", KEY_DOWN},  {"C", KEY_RIGHT}, {"D", KEY_LEFT},    {"H", KEY_HOME},
    {"1~", KEY_HOME}, {"7~", KEY_HOME}, {"3~", DELETE},   {"24~", KEY_LEAVE}, {"M", '\r'},
};

static uint32_t key_of_sequence(nd_span ending)
{
    for (size_t i = 0; i < ND_COUNT(sequences); i++) {
        if (nd_span_equal(ending, nd_span_of_text(sequences[i].ending))) {
            return sequences[i].key;
        }
    }
    return KEY_UNKNOWN;
}

/* Each of these returns how many bytes the key has, or 0 if they end too soon. */

static size_t decode_escape(nd_span bytes, uint32_t *key)
{
    *key = ESCAPE;
    if (bytes.size > 1 && bytes.data[1] != '[' && bytes.data[1] != 'O') {
        return 1;
    }
    for (size_t last = 2; last < bytes.size; last++) {
        if (bytes.data[last] < ' ') {
            return 1;
        }
        if (bytes.data[last] >= FIRST_FINAL_BYTE) {
            *key = key_of_sequence((nd_span){bytes.data + 2, last - 1});
            return last + 1;
        }
    }
    return 0;
}

static size_t decode_character(nd_span bytes, uint32_t *key)
{
    nd_span rest = bytes;
    *key = nd_utf8_next(&rest);
    if (*key == ND_REPLACEMENT_CHARACTER && bytes.size < ND_UTF8_MOST_BYTES) {
        return 0;
    }
    if (*key == DELETE) {
        *key = KEY_RUB_OUT;
    } else if (*key == CONTROL_BRACKET) {
        *key = KEY_LEAVE;
    }
    return bytes.size - rest.size;
}

bool keys_decode(nd_span *rest, bool more_may_come, uint32_t *key)
{
    if (rest->size == 0) {
        return false;
    }
    size_t size =
        rest->data[0] == ESCAPE ? decode_escape(*rest, key) : decode_character(*rest, key);
    if (size == 0 && more_may_come) {
        return false;
    }
    *rest = nd_span_from(*rest, nd_max(size, 1));
    return true;
}
