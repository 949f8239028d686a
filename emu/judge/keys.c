#include "judge/keys.h"

#include "base/text.h"

#include <ctype.h>

enum { ESCAPE = 0x1B, DELETE = 0x7F };

static const struct {
    const char *name;
    uint32_t key;
} names[] = {
    {"UP", KEY_UP},       {"DOWN", KEY_DOWN}, {"LEFT", KEY_LEFT},
    {"RIGHT", KEY_RIGHT}, {"HOME", KEY_HOME}, {"BACKSPACE", KEY_RUB_OUT},
    {"RETURN", '\r'},     {"ENTER", '\r'},    {"ESC", ESCAPE},
    {"TAB", '\t'},        {"SPACE", ' '},     {"DEL", DELETE},
};

static bool find_key(nd_span name, uint32_t *key)
{
    int last = name.size > 0 ? toupper(name.data[name.size - 1]) : 0;
    nd_span stem = {name.data, name.size > 0 ? name.size - 1 : 0};
    if (nd_text_is(stem, "CTRL-") && last >= '@' && last <= '_') {
        *key = (uint32_t)(last - '@');
        return true;
    }
    if (nd_text_is(stem, "F") && last >= '1' && last - '1' <= KEY_F8 - KEY_F1) {
        *key = (uint32_t)(KEY_F1 + last - '1');
        return true;
    }
    for (size_t i = 0; i < ND_COUNT(names); i++) {
        if (nd_text_is(name, names[i].name)) {
            *key = names[i].key;
            return true;
        }
    }
    return false;
}

bool keys_take(nd_span *rest, uint32_t *key, nd_error *error)
{
    *key = nd_utf8_next(rest);
    if (*key != '{') {
        *key = *key == '\n' ? '\r' : *key;
        return true;
    }
    if (nd_span_starts_with(*rest, "{")) {
        *rest = nd_span_from(*rest, 1);
        return true;
    }
    const uint8_t *end = memchr(rest->data, '}', rest->size);
    nd_span name = {rest->data, end != NULL ? (size_t)(end - rest->data) : rest->size};
    if (end == NULL || !find_key(name, key)) {
        return ND_FAIL(error, ND_INVALID,
                       "no key is named {%.*s%s; there are {UP}, {DOWN}, {LEFT}, {RIGHT}, {HOME}, "
                       "{BACKSPACE}, {RETURN}, {ESC}, {TAB}, {SPACE}, {DEL}, {F1} to {F8} and "
                       "{CTRL-A} and so on, and {{ is a brace",
                       (int)name.size, (const char *)name.data, end != NULL ? "}" : "");
    }
    *rest = nd_span_from(*rest, name.size + 1);
    return true;
}
