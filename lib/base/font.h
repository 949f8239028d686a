/* Our own 5 x 8 font: ASCII and the Swedish, Norwegian and German letters. */
#ifndef ND_BASE_FONT_H
#define ND_BASE_FONT_H

#include <stdbool.h>
#include <stdint.h>

enum {
    ND_FONT_WIDTH = 5,
    ND_FONT_HEIGHT = 8, /* capitals take the upper seven rows */
    ND_FONT_ADVANCE = 6,
};

/* Whether a dot of a Unicode character is set; row 0 is the top. Unknown ones are a box. */
bool nd_font_dot(uint32_t character, unsigned column, unsigned row);

#endif
