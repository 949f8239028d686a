/*
 * The Luxor ABC 80 with 32K of RAM and a DOS ROM at 6000: a 40 x 24 screen, the keyboard on a PIO,
 * and an NMI for every frame. Left out: sound, cassette, and the V.24 port with its printer.
 */
#include "system/abc/abc80_keyboard.h"
#include "system/abc/computer.h"

enum {
    SCREEN_START = 0x7C00,
    KEY_FLAG = 0xFDF5,
    KEY_DOWN_CYCLES = 2 * ABC_FRAME_CYCLES,
    PORT_IS_PIO = 0x10,
    PORT_BITS = 0x13,
    PORT_KEYBOARD = 0x10,
    PORT_KEYBOARD_CONTROL = 0x11,
};

typedef struct abc80 {
    abc_computer computer;
    abc80_keyboard keyboard;
    uint64_t next_frame;
} abc80;

static uint64_t serve(abc_computer *computer)
{
    abc80 *self = (abc80 *)computer;
    uint64_t now = computer->cpu.cycles;
    if (now >= self->next_frame) {
        z80_nmi(&computer->cpu);
        self->next_frame = now - now % ABC_FRAME_CYCLES + ABC_FRAME_CYCLES;
    }
    z80_set_interrupt(&computer->cpu, self->keyboard.interrupt);
    return self->next_frame;
}

static uint8_t acknowledge(void *context)
{
    abc80 *self = context;
    z80_set_interrupt(&self->computer.cpu, false);
    return abc80_keyboard_acknowledge(&self->keyboard);
}

static uint8_t in(void *context, uint16_t port)
{
    abc80 *self = context;
    if (!(port & PORT_IS_PIO)) {
        return abc_bus_in(&self->computer.bus, port);
    }
    if ((port & PORT_BITS) != PORT_KEYBOARD) {
        return Z80_OPEN_BUS;
    }
    if (!self->keyboard.is_down) {
        machine_tell(&self->computer.machine, MACHINE_LOOKS_FOR_KEY);
    }
    return abc80_keyboard_read(&self->keyboard);
}

static void out(void *context, uint16_t port, uint8_t value)
{
    abc80 *self = context;
    if (!(port & PORT_IS_PIO)) {
        abc_computer_out(&self->computer, port, value);
    } else if ((port & PORT_BITS) == PORT_KEYBOARD_CONTROL) {
        abc80_keyboard_write_control(&self->keyboard, value);
    }
}

static void move_key(machine *machine, uint8_t code, bool is_down)
{
    abc80_keyboard_move(&((abc80 *)machine)->keyboard, code, is_down);
}

static const abc_model model = {
    .screen = ABC80_SCREEN,
    .screen_start = SCREEN_START,
    .key_flag = KEY_FLAG,
    .serve = serve,
    .bus.read = abc_computer_read,
    .bus.write = abc_computer_write,
    .bus.peek = abc_computer_peek,
    .bus.in = in,
    .bus.out = out,
    .bus.acknowledge = acknowledge,
    .bus.trap = abc_computer_trap,
};

static bool start(machine *machine, nd_error *error)
{
    abc_computer *computer = (abc_computer *)machine;
    abc_computer_start(computer, &model);
    z80_map(&computer->cpu, 0, SCREEN_START, computer->rom, NULL);
    machine->key_hold = KEY_DOWN_CYCLES;
    return abc_computer_load_roms(computer, error);
}

static void reset(machine *machine)
{
    abc80 *self = (abc80 *)machine;
    self->keyboard = (abc80_keyboard){0};
    self->next_frame = machine->cycles + ABC_FRAME_CYCLES;
    abc_computer_reset(machine);
}

static const uint8_t special_keys[MACHINE_SPECIAL_KEYS] = {
    0, 0, ABC_KEY_LEFT, ABC_KEY_RIGHT, 0, ABC_KEY_LEFT};

const machine_type abc80_machine = {
    .name = "abc80",
    .description = "Luxor ABC 80; needs its BASIC and DOS ROMs",
    .clock_rate = ABC_CLOCK_RATE,
    .screen = {ABC_TEXT_WIDTH, ABC_TEXT_HEIGHT, 2, 3},
    .charset = ND_CHARSET_SWEDISH,
    .keyboard = ND_CHARSET_SWEDISH,
    .special_keys = special_keys,
    .drives = ABC_UNITS,
    .size = sizeof(abc80),
    .start = start,
    .reset = reset,
    .run = abc_computer_run,
    .move_key = move_key,
    .read_screen = abc_computer_read_screen,
    .draw = abc_computer_draw,
    .note_disk = abc_computer_note_disk,
    .settle = abc_computer_settle,
};
