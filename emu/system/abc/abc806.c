#include "system/abc/abc806.h"

#include "system/abc/abc806_monitor.h"

#include <stdio.h>

enum { MAP_INDEX_SHIFT = 12, CLOCK_DATA_BIT = 0x80, HRU2_HALF = ND_HRU2_SIZE / 2 };

/* Windows open and close at multiples of this. */
enum { PIECE_SIZE = ABC_SCREEN_SIZE };

static void map_memory(abc806 *self, unsigned start, unsigned end)
{
    abc_computer *computer = &self->board.computer;
    for (unsigned address = start; address < end; address += PIECE_SIZE) {
        uint8_t *window = abc806_graphics_window(&self->graphics, address);
        if (window != NULL) {
            z80_map(&computer->cpu, address, PIECE_SIZE, window, window);
        } else if (address < ABC_ROM_SIZE) {
            abc800_map_rom(&self->board, address, PIECE_SIZE);
        } else {
            abc_computer_map_ram(computer, address, PIECE_SIZE);
        }
    }
}

static void cross_zone(void *context, bool inside)
{
    abc806 *self = context;
    self->board.runs_beside_screen = inside;
    self->graphics.opens_30k = inside;
    map_memory(self, 0, ABC_ROM_SIZE);
}

static uint8_t in(void *context, uint16_t port)
{
    abc806 *self = context;
    const abc_computer *computer = &self->board.computer;
    switch (z80_low(port)) {
    case ABC806_PORT_MAP:
        return self->graphics.map[port >> MAP_INDEX_SHIFT];
    case ABC806_PORT_ATTRIBUTE:
        return computer->screen.attribute;
    case ABC806_PORT_LATCH:
        return Z80_OPEN_BUS >> 1; /* bit 7 is the protection device's */
    case ABC806_PORT_HRU2_AND_CLOCK:
        return self->hru2[self->latch[ABC806_LINE_HRU2_A8] * HRU2_HALF + z80_high(port)] |
               (e050_data(&self->clock) ? CLOCK_DATA_BIT : 0);
    default:
        /* The frame signal, which the option PROM waits for, is on the keyboard channel's RI. */
        self->board.dart.channels[DART_B].inputs =
            DART_CTS | (computer->cpu.cycles / (ABC_FRAME_CYCLES / 2) % 2 ? DART_RI : 0);
        return abc800_in(context, port);
    }
}

static void write_latch(abc806 *self, uint8_t value)
{
    abc_computer *computer = &self->board.computer;
    unsigned line = value % ABC806_LINES;
    bool level = value & ABC806_LINE_HIGH;
    self->latch[line] = level;
    if (line == ABC806_LINE_MAP_ENABLED) {
        self->graphics.map_enabled = level;
        map_memory(self, 0, Z80_ADDRESSES);
    } else if (line == ABC806_LINE_40_COLUMNS) {
        abc_transcript_flush(&computer->transcript);
        computer->screen.wide = level;
    } else if (line >= ABC806_LINE_CLOCK_SELECT) {
        e050_pins pins = {
            .selected = self->latch[ABC806_LINE_CLOCK_SELECT],
            .clock = self->latch[ABC806_LINE_CLOCK_PULSE],
            .data = self->latch[ABC806_LINE_CLOCK_DATA],
        };
        e050_drive(&self->clock, pins, computer->cpu.cycles / ABC_CLOCK_RATE);
    }
}

static void out(void *context, uint16_t port, uint8_t value)
{
    abc806 *self = context;
    abc806_graphics *graphics = &self->graphics;
    unsigned page = port >> MAP_INDEX_SHIFT;
    switch (z80_low(port)) {
    case ABC806_PORT_BANKS:
        graphics->banks = value;
        map_memory(self, 0, ABC_ROM_SIZE);
        break;
    case ABC806_PORT_COLOURS:
        graphics->colours[z80_high(port) % ABC806_COLOUR_REGISTERS] = value;
        break;
    case ABC806_PORT_MAP:
        graphics->map[page] = value;
        map_memory(self, page * ABC806_BLOCK_SIZE, (page + 1) * ABC806_BLOCK_SIZE);
        break;
    case ABC806_PORT_ATTRIBUTE:
        self->board.computer.screen.attribute = value;
        break;
    case ABC806_PORT_LATCH:
        write_latch(self, value);
        break;
    default:
        abc800_out(context, port, value);
        if (graphics->opens_32k != dart_output_is_on(&self->board.dart, DART_B, DART_DTR)) {
            graphics->opens_32k = !graphics->opens_32k;
            map_memory(self, 0, ABC_ROM_SIZE);
        }
    }
}

static const abc_model model = {
    .screen = ABC806_SCREEN,
    .screen_start = ABC800_SCREEN_START,
    .key_flag = ABC800_KEY_FLAG,
    .serve = abc800_serve,
    .bus.read = abc_computer_read,
    .bus.write = abc_computer_write,
    .bus.peek = abc_computer_peek,
    .bus.in = in,
    .bus.out = out,
    .bus.acknowledge = abc800_acknowledge,
    .bus.return_from_interrupt = abc800_return_from_interrupt,
    .bus.trap = abc_computer_trap,
    .bus.cross_zone = cross_zone,
};

static bool start(machine *machine, nd_error *error)
{
    abc806 *self = (abc806 *)machine;
    const machine_setup *setup = &machine->setup;
    abc800_start(&self->board, &model);
    e050_start(&self->clock, setup->now);
    nd_hru2_factory(self->hru2);
    if (setup->hru2.size == sizeof self->hru2) {
        memcpy(self->hru2, setup->hru2.data, sizeof self->hru2);
    }
    if (setup->map.size == sizeof self->graphics.map) {
        memcpy(self->graphics.map, setup->map.data, sizeof self->graphics.map);
    }
    machine->is_built_in = rom_shelf_supply(setup->roms, abc806_machine.name) == ROMS_NONE;
    if (!machine->is_built_in) {
        return abc_computer_load_roms(&self->board.computer, error);
    }
    (void)snprintf(machine->firmware, sizeof machine->firmware, "built-in firmware");
    return true;
}

static void reset(machine *machine)
{
    abc806 *self = (abc806 *)machine;
    abc800_reset(machine);
    memset(self->latch, 0, sizeof self->latch);
    self->graphics.map_enabled = self->graphics.opens_32k = self->has_surveyed = false;
    map_memory(self, 0, Z80_ADDRESSES);
}

static abc806_monitor monitor_of(abc806 *self)
{
    abc_computer *computer = &self->board.computer;
    return (abc806_monitor){&computer->machine, &computer->bus, &computer->screen};
}

static void run(machine *machine, uint64_t deadline)
{
    abc806 *self = (abc806 *)machine;
    if (!machine->is_built_in) {
        abc_computer_run(machine, deadline);
    } else if (!self->has_surveyed) {
        self->has_surveyed = true;
        abc806_monitor_start(monitor_of(self));
        machine->z80->cycles += ABC_FRAME_CYCLES;
    } else {
        machine_tell(machine, MACHINE_AWAITS_KEY);
        machine->z80->cycles = machine_is_held(machine) ? machine->cycles : deadline;
    }
}

static void move_key(machine *machine, uint8_t code, bool is_down)
{
    if (!machine->is_built_in) {
        abc800_move_key(machine, code, is_down);
    } else if (is_down) {
        abc806_monitor_take_key(monitor_of((abc806 *)machine), code);
    }
}

static void draw(machine *machine, nd_picture *picture)
{
    const abc806 *self = (abc806 *)machine;
    abc_screen_draw(&self->board.computer.screen, &self->graphics, picture);
}

const machine_type abc806_machine = {
    .name = "abc806",
    .description = "Luxor ABC 806",
    .clock_rate = ABC_CLOCK_RATE,
    .screen = {ABC806_GRAPHICS_WIDTH, TEXT_SCREEN_MOST_ROWS *TEXT_CELL_HEIGHT, 2, 3},
    .charset = ND_CHARSET_SWEDISH,
    .keyboard = ND_CHARSET_SWEDISH,
    .special_keys = abc800_keys,
    .drives = ABC_UNITS,
    .takes_hru2 = true,
    .takes_map = true,
    .size = sizeof(abc806),
    .start = start,
    .reset = reset,
    .run = run,
    .move_key = move_key,
    .read_screen = abc_computer_read_screen,
    .draw = draw,
    .note_disk = abc_computer_note_disk,
    .settle = abc_computer_settle,
    .self_test = abc806_self_test,
};
