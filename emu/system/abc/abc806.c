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
    .type = &abc806_machine,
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

static machine *create(const machine_setup *setup, nd_error *error)
{
    abc806 *self = (abc806 *)abc800_create(&model, sizeof *self, setup, error);
    if (self == NULL) {
        return NULL;
    }
    machine *machine = &self->board.computer.machine;
    e050_start(&self->clock, setup->now);
    nd_hru2_factory(self->hru2);
    if (setup->hru2.size == sizeof self->hru2) {
        memcpy(self->hru2, setup->hru2.data, sizeof self->hru2);
    }
    if (setup->map.size == sizeof self->graphics.map) {
        self->given_map = setup->map;
        memcpy(self->graphics.map, setup->map.data, sizeof self->graphics.map);
    }
    map_memory(self, 0, Z80_ADDRESSES);
    if (!setup->self_test && rom_shelf_supply(setup->roms, abc806_machine.name) != ROMS_NONE) {
        return abc_computer_load_roms(&self->board.computer, setup, error);
    }
    self->runs_built_in = true;
    (void)snprintf(machine->firmware, sizeof machine->firmware, "built-in firmware");
    machine->remark = setup->self_test ? NULL : "BASIC was not run";
    return machine;
}

static machine_fit fit(const machine_setup *setup)
{
    return abc_computer_fit(&abc806_machine, setup);
}

static abc806_monitor monitor_of(abc806 *self)
{
    abc_computer *computer = &self->board.computer;
    return (abc806_monitor){&computer->machine, &computer->bus, &computer->screen};
}

static bool run(machine *machine, uint64_t deadline)
{
    abc806 *self = (abc806 *)machine;
    if (!self->runs_built_in) {
        return abc_computer_run(machine, deadline);
    }
    if (machine->cycles == 0) {
        abc806_monitor_start(monitor_of(self));
        machine->cycles = ABC_FRAME_CYCLES;
    } else if (machine->cycles < deadline) {
        machine->cycles = deadline;
    }
    return machine->verdict == VERDICT_NONE;
}

static bool press(machine *machine, uint32_t key)
{
    abc806 *self = (abc806 *)machine;
    uint8_t code = 0;
    if (!self->runs_built_in) {
        return abc800_press(machine, key);
    }
    if (!abc_key_code(key, &code)) {
        return false;
    }
    abc806_monitor_take_key(monitor_of(self), code);
    return true;
}

static bool draw_screen(machine *machine, nd_picture *picture, nd_error *error)
{
    const abc806 *self = (abc806 *)machine;
    return abc_screen_draw(&self->board.computer.screen, &self->graphics, picture, error);
}

static bool read_file(machine *machine, unsigned unit, const nd_entry *entry, nd_buffer *bytes,
                      nd_error *error)
{
    abc806 *self = (abc806 *)machine;
    return self->runs_built_in
               ? abc806_monitor_read_file(monitor_of(self), unit, entry, bytes, error)
               : abc_computer_read_file(machine, unit, entry, bytes, error);
}

const machine_type abc806_machine = {
    .name = "abc806",
    .description = "Luxor ABC 806",
    .clock_rate = ABC_CLOCK_RATE,
    .charset = ND_CHARSET_SWEDISH,
    .disk_types = abc_disk_types,
    .takes_hru2 = true,
    .takes_map = true,
    .fit = fit,
    .create = create,
    .destroy = abc_computer_destroy,
    .run = run,
    .press = press,
    .answer = abc_computer_answer,
    .read_screen = abc_computer_read_screen,
    .draw_screen = draw_screen,
    .diagnose = abc_computer_diagnose,
    .read_file = read_file,
    .self_test = abc806_self_test,
};
