#include "system/abc/abc800.h"

/* Where each chip's ports start. All of them repeat up to the next. */
enum {
    PORTS_DART = 0x20,
    PORTS_VIDEO = 0x30,
    PORTS_CRTC = 0x38,
    PORTS_SIO = 0x40,
    PORTS_CTC = 0x60,
    PORTS_UNUSED = 0x80,
};

enum { PORT_IS_CONTROL = 0x01, PORT_IS_CHANNEL_B = 0x02, PORT_IS_CRTC_DATA = 0x01 };
enum { PRINTER = DART_A, KEYBOARD = DART_B, BAUD_CHANNELS = 3, BAUD_CLOCK_PERIOD = 2 };

/* PF1 to PF8 follow the arrows. */
const uint8_t abc800_keys[MACHINE_SPECIAL_KEYS] = {
    0,    0,    ABC_KEY_LEFT, ABC_KEY_RIGHT, 0,    ABC_KEY_LEFT, 0xC0,
    0xC1, 0xC2, 0xC3,         0xC4,          0xC5, 0xC6,         0xC7};

void abc800_start(abc800 *board, const abc_model *model)
{
    abc_computer_start(&board->computer, model);
    for (size_t i = 0; i < BAUD_CHANNELS; i++) {
        board->ctc.channels[i].input_period = BAUD_CLOCK_PERIOD;
    }
    z80_set_zone(&board->computer.cpu, ABC800_SCREEN_START, ABC_SCREEN_SIZE);
}

void abc800_reset(machine *machine)
{
    abc800 *board = (abc800 *)machine;
    ctc_reset(&board->ctc);
    board->sio = board->dart = (dart){0};
    /* The printer is ready. Its RI and the keyboard's CTS are switches: 80 columns and 50 Hz. */
    board->dart.channels[PRINTER].inputs = DART_CTS | DART_DCD | DART_RI;
    board->dart.channels[KEYBOARD].inputs = DART_CTS;
    abc_computer_reset(machine);
}

void abc800_map_rom(abc800 *board, unsigned address, size_t size)
{
    z80 *cpu = &board->computer.cpu;
    z80_map(cpu, address, size, board->computer.rom + address, NULL);
    if (address + size > ABC800_SCREEN_START && !board->runs_beside_screen) {
        z80_map(cpu, ABC800_SCREEN_START, ABC_SCREEN_SIZE, NULL, NULL);
    }
}

uint64_t abc800_serve(abc_computer *computer)
{
    abc800 *board = (abc800 *)computer;
    uint64_t now = computer->cpu.cycles;
    z80_set_interrupt(&computer->cpu,
                      ctc_interrupt(&board->ctc, now) ||
                          (dart_interrupt(&board->dart) && !ctc_in_service(&board->ctc)));
    uint64_t next_event = ctc_next_event(&board->ctc);
    return next_event < now + ABC_FRAME_CYCLES ? next_event : now + ABC_FRAME_CYCLES;
}

static void update_interrupts(abc800 *board)
{
    z80_stop_at(&board->computer.cpu, abc800_serve(&board->computer));
}

uint8_t abc800_acknowledge(void *context)
{
    abc800 *board = context;
    uint8_t vector = ctc_interrupt(&board->ctc, board->computer.cpu.cycles)
                         ? ctc_acknowledge(&board->ctc)
                         : dart_acknowledge(&board->dart);
    update_interrupts(board);
    return vector;
}

void abc800_return_from_interrupt(void *context)
{
    abc800 *board = context;
    if (ctc_in_service(&board->ctc)) {
        ctc_return(&board->ctc);
    } else {
        dart_return(&board->dart);
    }
    update_interrupts(board);
}

static unsigned channel_of(unsigned port)
{
    return port & PORT_IS_CHANNEL_B ? DART_B : DART_A;
}

static uint8_t read_serial(dart *chip, unsigned port)
{
    return port & PORT_IS_CONTROL ? dart_read_control(chip, channel_of(port))
                                  : dart_read_data(chip, channel_of(port));
}

static uint8_t read_dart(abc800 *board, unsigned port)
{
    uint8_t value = read_serial(&board->dart, port);
    if (!(port & PORT_IS_CONTROL)) {
        update_interrupts(board);
    } else if (channel_of(port) == KEYBOARD && !board->dart.channels[KEYBOARD].has_received &&
               !dart_interrupts_on_receipt(&board->dart, KEYBOARD)) {
        /* With interrupts on, the status is read for the sake of the frame signal. */
        machine_tell(&board->computer.machine, MACHINE_LOOKS_FOR_KEY);
    }
    return value;
}

/* All but the cursor reads as 0, by which Luxor's DRINI knows that an ABC 802 has no clock. */
static uint8_t read_crtc(const abc_screen *screen, unsigned port)
{
    if (port >= PORTS_CRTC || !(port & PORT_IS_CRTC_DATA)) {
        return Z80_OPEN_BUS;
    }
    return screen->crtc_index >= ABC_CRTC_CURSOR ? screen->crtc[screen->crtc_index] : 0;
}

uint8_t abc800_in(void *context, uint16_t port)
{
    abc800 *board = context;
    abc_computer *computer = &board->computer;
    port = z80_low(port);
    if (port < PORTS_DART) {
        return abc_bus_in(&computer->bus, port);
    }
    if (port < PORTS_VIDEO) {
        return read_dart(board, port);
    }
    if (port < PORTS_SIO) {
        return read_crtc(&computer->screen, port);
    }
    if (port < PORTS_CTC) {
        return read_serial(&board->sio, port);
    }
    return port < PORTS_UNUSED ? ctc_read(&board->ctc, port, computer->cpu.cycles) : Z80_OPEN_BUS;
}

static void write_dart(abc800 *board, unsigned port, uint8_t value)
{
    if (port & PORT_IS_CONTROL) {
        dart_write_control(&board->dart, channel_of(port), value);
        update_interrupts(board);
    } else if (channel_of(port) == PRINTER) {
        nd_buffer_append_byte(&board->computer.machine.printer, value);
    }
}

static void write_crtc(abc_screen *screen, unsigned port, uint8_t value)
{
    if (port & PORT_IS_CRTC_DATA) {
        screen->crtc[screen->crtc_index] = value;
    } else {
        screen->crtc_index = value % ABC_CRTC_REGISTERS;
    }
}

void abc800_out(void *context, uint16_t port, uint8_t value)
{
    abc800 *board = context;
    abc_computer *computer = &board->computer;
    port = z80_low(port);
    if (port < PORTS_DART) {
        abc_computer_out(computer, port, value);
    } else if (port < PORTS_VIDEO) {
        write_dart(board, port, value);
    } else if (port >= PORTS_CRTC && port < PORTS_SIO) {
        write_crtc(&computer->screen, port, value);
    } else if (port >= PORTS_SIO && port < PORTS_CTC && port & PORT_IS_CONTROL) {
        dart_write_control(&board->sio, channel_of(port), value);
    } else if (port >= PORTS_CTC && port < PORTS_UNUSED) {
        ctc_write(&board->ctc, port, value, computer->cpu.cycles);
        update_interrupts(board);
    }
}

void abc800_move_key(machine *machine, uint8_t code, bool is_down)
{
    if (is_down) {
        dart_receive(&((abc800 *)machine)->dart, KEYBOARD, code);
    }
}
