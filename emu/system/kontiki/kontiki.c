/* The Kontiki-100 and Tiki 100: the board, with a ROM or the built-in monitor. */
#include "system/kontiki/board.h"
#include "system/kontiki/map.h"
#include "system/kontiki/monitor.h"

#include <stdio.h>

/* A monitor scans every 8 ms. The ROM notices one change in a scan, and believes it two later. */
enum { SCAN = KONTIKI_CLOCK_RATE / 125, SCANS_HELD = 5, SCANS_RELEASED = 3 };

typedef struct kontiki {
    kontiki_board board;
    kontiki_console console;
    kontiki_monitor monitor;
} kontiki;

/* There is no text memory, so what is printed is picked up on its way to the screen. */
static bool trap(void *context, uint16_t address)
{
    kontiki *self = context;
    machine *machine = &self->board.machine;
    if (!machine_offer_trap(machine, address)) {
        return false;
    }
    if (address == KONTIKI_CONSOLE_OUT) {
        machine->work++;
        kontiki_console_put(&self->console, self->board.cpu.registers.a);
    }
    return !machine->is_built_in || kontiki_monitor_trap(&self->monitor, address);
}

static bool start(machine *machine, nd_error *error)
{
    kontiki *self = (kontiki *)machine;
    kontiki_board *board = &self->board;
    const rom_shelf *roms = machine->setup.roms;
    kontiki_board_start(board, trap);
    z80_set_trap(&board->cpu, KONTIKI_CONSOLE_OUT, true);
    machine->is_built_in = rom_shelf_supply(roms, kontiki_machine.name) == ROMS_NONE;
    if (machine->is_built_in) {
        machine->key_hold = SCAN;
        snprintf(machine->firmware, sizeof machine->firmware, "built-in monitor");
        return true;
    }
    machine->key_hold = SCANS_HELD * SCAN;
    machine->key_rest = SCANS_RELEASED * SCAN;
    return rom_shelf_assemble(roms, kontiki_machine.name, board->rom, 0, sizeof board->rom, false,
                              machine->firmware, error);
}

static void reset(machine *machine)
{
    kontiki *self = (kontiki *)machine;
    kontiki_board_reset(machine);
    kontiki_console_start(&self->console, machine);
    if (machine->is_built_in) {
        self->monitor = (kontiki_monitor){
            .cpu = &self->board.cpu, .video = &self->board.video, .console = &self->console};
        kontiki_monitor_start(&self->monitor);
    }
}

static void move_key(machine *machine, uint8_t code, bool is_down)
{
    kontiki *self = (kontiki *)machine;
    kontiki_keyboard_move(&self->board.keyboard, code, is_down);
    if (is_down) {
        self->monitor.key = code;
    }
}

static void read_screen(machine *machine, text_screen *screen)
{
    *screen = ((kontiki *)machine)->console.screen;
}

static void draw(machine *machine, nd_picture *picture)
{
    const kontiki *self = (kontiki *)machine;
    kontiki_video_draw(&self->board.video, picture);
    if (machine->is_built_in && kontiki_monitor_drives_screen(&self->monitor)) {
        kontiki_console_draw(&self->console, picture);
    }
}

const machine_type kontiki_machine = {
    .name = "kontiki",
    .description = "Kontiki-100 and Tiki 100, with KP/M or TIKO",
    .clock_rate = KONTIKI_CLOCK_RATE,
    .screen = {KONTIKI_VIDEO_WIDTH, KONTIKI_VIDEO_LINES, 1, 3},
    .charset = ND_CHARSET_NORWEGIAN,
    .keyboard = ND_CHARSET_NORWEGIAN,
    .lowest_code = 1,
    .special_keys = (const uint8_t[MACHINE_SPECIAL_KEYS]){0x1C, 0x0B, 0x08, 0x18, 0x1D, 0x7F, 0x01,
                                                          0x02, 0x06, 0x07, 0x0E, 0x0F},
    .drives = KONTIKI_DRIVES,
    .size = sizeof(kontiki),
    .start = start,
    .reset = reset,
    .run = kontiki_board_run,
    .move_key = move_key,
    .read_screen = read_screen,
    .draw = draw,
    .sound = kontiki_board_sound,
};
