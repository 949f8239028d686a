/* The registers and commands of the EF9366. ef9366.h says what is left out. */
#include "chip/ef9366.h"

#include "base/bytes.h"
#include "base/font.h"

enum status {
    LIGHT_PEN_IDLE = 0x01,
    BLANKING = 0x02,
    READY = 0x04,
    OFF_SCREEN = 0x08,
    ANY_EVENT = 0x80,
};

enum {
    CONTROL_1_BITS = 0x7F,
    CONTROL_2_BITS = 0x0F,
    HIGH_BITS = 0x0F,
    RESERVED = 0xFF,
    BLANKING_PER_MILLE = 175, /* 3.5 ms of 20 */
    LARGEST_SCALE = 16,
    SQUARE_BLOCK_SIZE = 4,
    DIRECTION_BITS = 0x07,
    SHORT_DELTA_BITS = 0x03,
    SHORT_DELTA_X_SHIFT = 5,
    SHORT_DELTA_Y_SHIFT = 3,
    STYLE_LENGTH = 16,
};

static const struct direction {
    int x, y;
} directions[] = {{1, 0}, {1, 1}, {0, 1}, {-1, 1}, {0, -1}, {1, -1}, {-1, 0}, {-1, -1}};

static const char line_styles[][STYLE_LENGTH + 1] = {
    "################",
    "##..##..##..##..",
    "####....####....",
    "##########..##..",
};

static unsigned moved(unsigned coordinate, int distance)
{
    return (coordinate + (unsigned)distance) % EF9366_COORDINATES;
}

static bool is_on_screen(unsigned x, unsigned y)
{
    return x < EF9366_WIDTH && y < EF9366_HEIGHT;
}

static void touch(const ef9366 *chip, unsigned x, unsigned y)
{
    uint8_t control = chip->registers.control_1;
    if (control & EF9366_PEN_DOWN && (control & EF9366_WRAP || is_on_screen(x, y))) {
        chip->card->dot(chip->context, x % EF9366_WIDTH, y % EF9366_HEIGHT, control & EF9366_PEN);
    }
}

/* Vectors */

/* The share of `delta` that lies before a step, to the nearest dot. */
static int share(unsigned delta, unsigned step, unsigned steps)
{
    return steps == 0 ? 0 : (int)((delta * step + steps / 2) / steps);
}

static void draw_vector(ef9366 *chip, uint8_t command, unsigned delta_x, unsigned delta_y)
{
    ef9366_registers *registers = &chip->registers;
    const struct direction *direction = &directions[command & DIRECTION_BITS];
    const char *style = line_styles[registers->control_2 & EF9366_LINE_STYLE];
    unsigned steps = (unsigned)nd_max(direction->x ? delta_x : 0, direction->y ? delta_y : 0);
    unsigned start_x = registers->x;
    unsigned start_y = registers->y;
    for (unsigned step = 0; step <= steps; step++) {
        registers->x = moved(start_x, direction->x * share(delta_x, step, steps));
        registers->y = moved(start_y, direction->y * share(delta_y, step, steps));
        if (style[step % STYLE_LENGTH] == '#') {
            touch(chip, registers->x, registers->y);
        }
    }
    chip->steps += steps + 1;
}

/* Characters and blocks */

static unsigned scale(unsigned nibble)
{
    return nibble == 0 ? LARGEST_SCALE : nibble;
}

/* `along` runs the way that the text does, and `up` towards the top of its letters. */
static void touch_in_symbol(const ef9366 *chip, unsigned along, unsigned up)
{
    const ef9366_registers *registers = &chip->registers;
    if (registers->control_2 & EF9366_SLANTED) {
        along += up;
    }
    if (registers->control_2 & EF9366_UPWARD) {
        touch(chip, moved(registers->x, -(int)up), moved(registers->y, (int)along));
    } else {
        touch(chip, moved(registers->x, (int)along), moved(registers->y, (int)up));
    }
}

static bool has_dot(uint8_t code, unsigned column, unsigned rows_up)
{
    if (code == EF9366_SQUARE_BLOCK) {
        return column < SQUARE_BLOCK_SIZE && rows_up < SQUARE_BLOCK_SIZE;
    }
    return code == EF9366_LETTER_BLOCK || nd_font_dot(code, column, ND_FONT_HEIGHT - 1 - rows_up);
}

static void draw_matrix(const ef9366 *chip, uint8_t code, unsigned dot_width, unsigned dot_height)
{
    for (unsigned up = 0; up < ND_FONT_HEIGHT * dot_height; up++) {
        for (unsigned column = 0; column < ND_FONT_WIDTH; column++) {
            unsigned count = has_dot(code, column, up / dot_height) ? dot_width : 0;
            for (unsigned i = 0; i < count; i++) {
                touch_in_symbol(chip, column * dot_width + i, up);
            }
        }
    }
}

static void draw_symbol(ef9366 *chip, uint8_t code)
{
    ef9366_registers *registers = &chip->registers;
    unsigned dot_width = scale(registers->character_size >> 4);
    unsigned dot_height = scale(registers->character_size & 0x0F);
    bool is_square = code == EF9366_SQUARE_BLOCK;
    ef9366_symbol symbol = {
        .code = code,
        .x = registers->x,
        .y = registers->y,
        .width = dot_width * (is_square ? SQUARE_BLOCK_SIZE : ND_FONT_ADVANCE),
        .height = dot_height * (is_square ? SQUARE_BLOCK_SIZE : ND_FONT_HEIGHT),
        .upward = registers->control_2 & EF9366_UPWARD,
        .with_pen = registers->control_1 & EF9366_PEN,
    };
    if (registers->control_1 & EF9366_WRAP) {
        symbol.x %= EF9366_WIDTH;
        symbol.y %= EF9366_HEIGHT;
    }
    if (registers->control_1 & EF9366_PEN_DOWN) {
        chip->card->symbol(chip->context, &symbol);
        draw_matrix(chip, code, dot_width, dot_height);
    }
    unsigned *advancing = symbol.upward ? &registers->y : &registers->x;
    *advancing = moved(*advancing, (int)symbol.width);
    chip->steps += symbol.width * symbol.height;
}

/* The other commands */

static void fill(ef9366 *chip, bool with_pen)
{
    chip->card->fill(chip->context, with_pen);
    chip->steps += EF9366_WIDTH * EF9366_HEIGHT / 8; /* a byte at a time */
}

static void set_control(ef9366 *chip, unsigned bit, bool set)
{
    chip->registers.control_1 = (uint8_t)((chip->registers.control_1 & ~bit) | (set ? bit : 0));
}

static void execute_other(ef9366 *chip, uint8_t command)
{
    ef9366_registers *registers = &chip->registers;
    switch (command) {
    case EF9366_CHOOSE_PEN:
    case EF9366_CHOOSE_ERASER:
        set_control(chip, EF9366_PEN, command == EF9366_CHOOSE_PEN);
        break;
    case EF9366_LOWER_PEN:
    case EF9366_LIFT_PEN:
        set_control(chip, EF9366_PEN_DOWN, command == EF9366_LOWER_PEN);
        break;
    case EF9366_CLEAR:
        fill(chip, false);
        break;
    case EF9366_HOME:
        registers->x = registers->y = 0;
        break;
    case EF9366_CLEAR_AND_HOME:
        fill(chip, false);
        registers->x = registers->y = 0;
        break;
    case EF9366_CLEAR_AND_RESET:
        fill(chip, false);
        *registers = (ef9366_registers){.character_size = EF9366_SMALLEST_SIZE};
        break;
    case EF9366_LETTER_BLOCK:
    case EF9366_SQUARE_BLOCK:
        draw_symbol(chip, command);
        break;
    case EF9366_FILL:
        fill(chip, registers->control_1 & EF9366_PEN);
        break;
    case EF9366_ZERO_X:
        registers->x = 0;
        break;
    case EF9366_ZERO_Y:
        registers->y = 0;
        break;
    case EF9366_READ_BACK:
        chip->card->read_back(chip->context, registers->x % EF9366_WIDTH,
                              registers->y % EF9366_HEIGHT);
        break;
    default: /* the light pen's */
        break;
    }
}

void ef9366_execute(ef9366 *chip, uint8_t command)
{
    const ef9366_registers *registers = &chip->registers;
    if (command >= EF9366_SHORT_VECTOR) {
        draw_vector(chip, command, command >> SHORT_DELTA_X_SHIFT & SHORT_DELTA_BITS,
                    command >> SHORT_DELTA_Y_SHIFT & SHORT_DELTA_BITS);
    } else if (command >= EF9366_FIRST_CHARACTER) {
        draw_symbol(chip, command);
    } else if (command >= EF9366_SQUARE_VECTOR) {
        unsigned larger = (unsigned)nd_max(registers->delta_x, registers->delta_y);
        draw_vector(chip, command, larger, larger);
    } else if (command >= EF9366_VECTOR) {
        draw_vector(chip, command, registers->delta_x, registers->delta_y);
    } else {
        execute_other(chip, command);
    }
    chip->noted |= registers->control_1 & EF9366_NOTE_READY;
}

/* Registers */

/* Blanking comes first in a frame. */
static uint32_t blanking_length(const ef9366 *chip)
{
    return chip->frame_length * BLANKING_PER_MILLE / 1000;
}

static void catch_up(ef9366 *chip, uint64_t now)
{
    if (now / chip->frame_length != chip->last_access / chip->frame_length) {
        chip->noted |= chip->registers.control_1 & EF9366_NOTE_BLANKING;
    }
    chip->last_access = now;
}

static uint8_t read_status(ef9366 *chip, uint64_t now)
{
    uint8_t events = chip->noted ? chip->noted | ANY_EVENT : 0;
    chip->noted = 0;
    return events | LIGHT_PEN_IDLE | READY |
           (now % chip->frame_length < blanking_length(chip) ? BLANKING : 0) |
           (is_on_screen(chip->registers.x, chip->registers.y) ? 0 : OFF_SCREEN);
}

void ef9366_start(ef9366 *chip, const ef9366_card *card, void *context, uint32_t clock_rate)
{
    *chip = (ef9366){
        .registers = {.character_size = EF9366_SMALLEST_SIZE},
        .card = card,
        .context = context,
        .frame_length = clock_rate / EF9366_FRAMES_IN_SECOND,
    };
}

uint8_t ef9366_read(ef9366 *chip, unsigned address, uint64_t now)
{
    const ef9366_registers *registers = &chip->registers;
    catch_up(chip, now);
    switch (address % EF9366_REGISTERS) {
    case EF9366_STATUS:
        return read_status(chip, now);
    case EF9366_CONTROL_1:
        return registers->control_1;
    case EF9366_CONTROL_2:
        return registers->control_2;
    case EF9366_CHARACTER_SIZE:
        return registers->character_size;
    case EF9366_DELTA_X:
        return registers->delta_x;
    case EF9366_DELTA_Y:
        return registers->delta_y;
    case EF9366_X_HIGH:
        return (uint8_t)(registers->x >> 8);
    case EF9366_X_LOW:
        return (uint8_t)registers->x;
    case EF9366_Y_HIGH:
        return (uint8_t)(registers->y >> 8);
    case EF9366_Y_LOW:
        return (uint8_t)registers->y;
    default:
        return RESERVED;
    }
}

static void set_half(unsigned *coordinate, bool is_high, unsigned value)
{
    *coordinate = is_high ? (value & HIGH_BITS) << 8 | (*coordinate & 0xFF)
                          : (*coordinate & HIGH_BITS << 8) | value;
}

void ef9366_write(ef9366 *chip, unsigned address, uint8_t value, uint64_t now)
{
    ef9366_registers *registers = &chip->registers;
    catch_up(chip, now);
    address %= EF9366_REGISTERS;
    switch (address) {
    case EF9366_COMMAND:
        ef9366_execute(chip, value);
        break;
    case EF9366_CONTROL_1:
        registers->control_1 = value & CONTROL_1_BITS;
        break;
    case EF9366_CONTROL_2:
        registers->control_2 = value & CONTROL_2_BITS;
        break;
    case EF9366_CHARACTER_SIZE:
        registers->character_size = value;
        break;
    case EF9366_DELTA_X:
        registers->delta_x = value;
        break;
    case EF9366_DELTA_Y:
        registers->delta_y = value;
        break;
    case EF9366_X_HIGH:
    case EF9366_X_LOW:
        set_half(&registers->x, address == EF9366_X_HIGH, value);
        break;
    case EF9366_Y_HIGH:
    case EF9366_Y_LOW:
        set_half(&registers->y, address == EF9366_Y_HIGH, value);
        break;
    default:
        break;
    }
}
