#include "system/kontiki/kontiki_keyboard.h"

#include "base/bytes.h"

enum { KEYS_IN_COLUMN = 8, CONTROL_KEY = 0x01, SHIFT_KEY = 0x02 /* both in column 0 */ };
enum { CONTROL_TO_LOWER_CASE = 0x60 };

/* What each key gives, column by column, from bit 0; 0 for those that we have no use for. */
/* clang-format off */
static const char plain_codes[KONTIKI_KEY_COLUMNS][KEYS_IN_COLUMN] = {
    {0,    0,    0x03, '\r', ' ',  0,    0x7F, 0},    /* CTRL SHIFT BRYT Return space / SLETT */
    {0,    '1',  0x1A, 'a',  '<',  'z',  'q',  0},    /* GRAFIKK 1 ANGRE ... LOCK */
    {'2',  'w',  's',  'x',  '3',  'e',  'd',  'c'},
    {'4',  'r',  'f',  'v',  '5',  't',  'g',  'b'},
    {'6',  'y',  'h',  'n',  '7',  'u',  'j',  'm'},
    {'8',  'i',  'k',  ',',  '9',  'o',  'l',  '.'},
    {'0',  'p',  '|',  '-',  '+',  '}',  '{',  '\n'}, /* ... HJELP */
    {'@',  '^',  '\'', '\b', 0x05, 0x01, 0x07, 0x0C}, /* ... left UTVID F1 F4 page up */
    {0x02, 0x06, 0x0E, 0x0F, 0x1C, 0x17, 0x1F, 0x0B}, /* F2 F3 F5 F6 up page down VTAB down */
    {0},
    {0,    0,    0,    '\t'},
    {0x1D, 0x18},                                     /* home right */
};

static const char shifted_codes[KONTIKI_KEY_COLUMNS][KEYS_IN_COLUMN] = {
    {0},
    {0,    '!',  0,    'A',  '>',  'Z',  'Q',  0},
    {'"',  'W',  'S',  'X',  '#',  'E',  'D',  'C'},
    {'$',  'R',  'F',  'V',  '%',  'T',  'G',  'B'},
    {'&',  'Y',  'H',  'N',  '/',  'U',  'J',  'M'},
    {'(',  'I',  'K',  ';',  ')',  'O',  'L',  ':'},
    {'=',  'P',  '\\', '_',  '?',  ']',  '[',  0},
    {'`',  '~',  '*'},
    {0,    0,    0,    0x1B},                         /* F6 */
};
/* clang-format on */

static bool press_key(const char codes[][KEYS_IN_COLUMN], uint8_t code, uint8_t modifier,
                      uint8_t pressed[KONTIKI_KEY_COLUMNS])
{
    for (unsigned column = 0; column < KONTIKI_KEY_COLUMNS; column++) {
        const char *key = memchr(codes[column], code, KEYS_IN_COLUMN);
        if (key != NULL) {
            pressed[0] |= modifier;
            pressed[column] |= (uint8_t)(1 << (key - codes[column]));
            return true;
        }
    }
    return false;
}

static void press_keys_for(uint8_t code, uint8_t pressed[KONTIKI_KEY_COLUMNS])
{
    enum { CONTROL_CARET = 0x1E };
    if (!press_key(plain_codes, code, 0, pressed) &&
        !press_key(shifted_codes, code, SHIFT_KEY, pressed)) {
        uint8_t letter = code == CONTROL_CARET ? '^' : code | CONTROL_TO_LOWER_CASE;
        press_key(plain_codes, letter, CONTROL_KEY, pressed);
    }
}

void kontiki_keyboard_move(kontiki_keyboard *keyboard, uint8_t code, bool is_down)
{
    keyboard->is_held[code] = is_down;
    memset(keyboard->pressed, 0, sizeof keyboard->pressed);
    for (unsigned held = 1; held < KONTIKI_KEY_CODES; held++) {
        if (keyboard->is_held[held]) {
            press_keys_for((uint8_t)held, keyboard->pressed);
        }
    }
}

void kontiki_keyboard_start_scan(kontiki_keyboard *keyboard)
{
    keyboard->column = 0;
}

uint8_t kontiki_keyboard_read(kontiki_keyboard *keyboard)
{
    uint8_t pressed = keyboard->pressed[keyboard->column];
    keyboard->column = (keyboard->column + 1) % KONTIKI_KEY_COLUMNS;
    return (uint8_t)~pressed;
}
