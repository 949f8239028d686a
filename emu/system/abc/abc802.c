/*
 * The Luxor ABC 802: the ABC 800 board with a screen of 40 or 80 columns, and 32K more RAM that can
 * take the place of the ROM. Its switches are set for 80 columns and 50 Hz.
 */
#include "system/abc/abc800.h"

typedef struct abc802 {
    abc800 board;
    bool shows_low_ram;
    uint8_t low_ram[ABC_ROM_SIZE];
} abc802;

static void map_memory(abc802 *self)
{
    if (self->shows_low_ram) {
        z80_map(&self->board.computer.cpu, 0, ABC_ROM_SIZE, self->low_ram, self->low_ram);
    } else {
        abc800_map_rom(&self->board, 0, ABC_ROM_SIZE);
    }
}

static void cross_zone(void *context, bool inside)
{
    abc802 *self = context;
    self->board.runs_beside_screen = inside;
    map_memory(self);
}

/* Two modem lines of the keyboard's channel are put to other use. */
static void out(void *context, uint16_t port, uint8_t value)
{
    abc802 *self = context;
    abc800 *board = &self->board;
    abc800_out(board, port, value);
    if (board->computer.screen.wide != dart_output_is_on(&board->dart, DART_B, DART_RTS)) {
        abc_transcript_flush(&board->computer.transcript);
        board->computer.screen.wide = !board->computer.screen.wide;
    }
    if (self->shows_low_ram != dart_output_is_on(&board->dart, DART_B, DART_DTR)) {
        self->shows_low_ram = !self->shows_low_ram;
        map_memory(self);
    }
}

static const abc_model model = {
    .screen = ABC802_SCREEN,
    .screen_start = ABC800_SCREEN_START,
    .key_flag = ABC800_KEY_FLAG,
    .serve = abc800_serve,
    .bus.read = abc_computer_read,
    .bus.write = abc_computer_write,
    .bus.peek = abc_computer_peek,
    .bus.in = abc800_in,
    .bus.out = out,
    .bus.acknowledge = abc800_acknowledge,
    .bus.return_from_interrupt = abc800_return_from_interrupt,
    .bus.trap = abc_computer_trap,
    .bus.cross_zone = cross_zone,
};

static bool start(machine *machine, nd_error *error)
{
    abc800 *board = (abc800 *)machine;
    abc800_start(board, &model);
    return abc_computer_load_roms(&board->computer, error);
}

static void reset(machine *machine)
{
    abc802 *self = (abc802 *)machine;
    abc800_reset(machine);
    self->shows_low_ram = false;
    map_memory(self);
}

const machine_type abc802_machine = {
    .name = "abc802",
    .description = "Luxor ABC 802; needs its ROMs",
    .clock_rate = ABC_CLOCK_RATE,
    .screen = {ABC_TEXT_WIDTH, ABC_TEXT_HEIGHT, 2, 3},
    .charset = ND_CHARSET_SWEDISH,
    .keyboard = ND_CHARSET_SWEDISH,
    .special_keys = abc800_keys,
    .drives = ABC_UNITS,
    .size = sizeof(abc802),
    .start = start,
    .reset = reset,
    .run = abc_computer_run,
    .move_key = abc800_move_key,
    .read_screen = abc_computer_read_screen,
    .draw = abc_computer_draw,
    .note_disk = abc_computer_note_disk,
    .settle = abc_computer_settle,
};
