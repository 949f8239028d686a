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
    uint64_t now = self->computer.cpu.cycles;
    if (!(port & PORT_IS_PIO)) {
        return abc_bus_in(&self->computer.bus, port);
    }
    if ((port & PORT_BITS) != PORT_KEYBOARD) {
        return Z80_OPEN_BUS;
    }
    if (abc80_keyboard_is_down(&self->keyboard, now)) {
        /* The next key would be taken for this one. */
        abc_computer_note_work(&self->computer);
    } else {
        abc_computer_note_look(&self->computer);
    }
    return abc80_keyboard_read(&self->keyboard, now);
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

static bool press(machine *machine, uint32_t key)
{
    abc80 *self = (abc80 *)machine;
    uint8_t code = 0;
    if (!abc_key_code(key, &code)) {
        return false;
    }
    abc80_keyboard_press(&self->keyboard, code, self->computer.cpu.cycles + KEY_DOWN_CYCLES);
    abc_computer_note_work(&self->computer);
    return true;
}

static const abc_model model = {
    .type = &abc80_machine,
    .screen = ABC80_SCREEN,
    .screen_start = SCREEN_START,
    .key_flag = KEY_FLAG,
    .has_frame_nmi = true,
    .serve = serve,
    .bus.read = abc_computer_read,
    .bus.write = abc_computer_write,
    .bus.peek = abc_computer_peek,
    .bus.in = in,
    .bus.out = out,
    .bus.acknowledge = acknowledge,
    .bus.trap = abc_computer_trap,
};

static machine *create(const machine_setup *setup, nd_error *error)
{
    abc80 *self = (abc80 *)abc_computer_create(&model, sizeof *self, setup, error);
    if (self == NULL) {
        return NULL;
    }
    self->next_frame = ABC_FRAME_CYCLES;
    z80_map(&self->computer.cpu, 0, SCREEN_START, self->computer.rom, NULL);
    return abc_computer_load_roms(&self->computer, setup, error);
}

static machine_fit fit(const machine_setup *setup)
{
    return abc_computer_fit(&abc80_machine, setup);
}

const machine_type abc80_machine = {
    .name = "abc80",
    .description = "Luxor ABC 80; needs its BASIC and DOS ROMs",
    .clock_rate = ABC_CLOCK_RATE,
    .charset = ND_CHARSET_SWEDISH,
    .disk_types = abc_disk_types,
    .fit = fit,
    .create = create,
    .destroy = abc_computer_destroy,
    .run = abc_computer_run,
    .press = press,
    .answer = abc_computer_answer,
    .read_screen = abc_computer_read_screen,
    .draw_screen = abc_computer_draw_screen,
    .diagnose = abc_computer_diagnose,
    .read_file = abc_computer_read_file,
};
