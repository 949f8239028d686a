#include "system/kontiki/board.h"

#include "system/kontiki/map.h"

enum { PORTS_PER_CHIP = 4, CTC_INPUT_PERIOD = 2, SOUND_CLOCK_RATE = KONTIKI_CLOCK_RATE / 2 };
enum { PRINTER_STROBE = 0x01, PRINTER_OUTPUTS = 0x0F, PRINTER_READY = 0x90 };
enum { SERIAL_READY_TO_SEND = 0x2C };

static void map_memory(kontiki_board *board)
{
    uint8_t *low = board->system & KONTIKI_VIDEO_ON ? board->video.memory : board->ram;
    z80_map(&board->cpu, 0, KONTIKI_VIDEO_SIZE, low, low);
    if (!(board->system & (KONTIKI_VIDEO_ON | KONTIKI_ROM_OFF))) {
        z80_map(&board->cpu, 0, KONTIKI_ROM_SIZE, board->rom, NULL);
    }
}

static void write_system(kontiki_board *board, uint8_t value)
{
    wd179x_wiring *wiring = &board->controller.wiring;
    bool remaps = (board->system ^ value) & (KONTIKI_VIDEO_ON | KONTIKI_ROM_OFF);
    board->system = value;
    if (remaps) {
        map_memory(board);
    }
    wiring->density = value & KONTIKI_SINGLE_DENSITY ? ND_FM : ND_MFM;
    wiring->drive = NULL;
    if (value & (KONTIKI_DRIVE_A | KONTIKI_DRIVE_B)) {
        wiring->drive = &board->machine.drives[value & KONTIKI_DRIVE_A ? 0 : 1];
    }
}

static void update_interrupt(kontiki_board *board)
{
    z80_set_interrupt(&board->cpu, ctc_interrupt(&board->ctc, board->cpu.cycles));
    z80_stop_at(&board->cpu, ctc_next_event(&board->ctc));
}

static void write_printer_control(kontiki_board *board, uint8_t value)
{
    if (board->printer_control & ~value & PRINTER_STROBE) {
        nd_buffer_append_byte(&board->machine.printer, board->printer_data);
    }
    board->printer_control = value;
}

/* The sound chip's port scrolls the screen. */
static void write_sound(kontiki_board *board, uint8_t value)
{
    if (board->sound.address == AY_PORT) {
        kontiki_video_set_scroll(&board->video, value);
    } else {
        machine_keep_sound(&board->machine);
    }
    ay8912_write(&board->sound, value);
}

/* Most devices take no notice of the two lowest address lines, or decode them themselves. */
static unsigned decode(uint16_t port)
{
    unsigned low = z80_low(port);
    unsigned chip = low - low % PORTS_PER_CHIP;
    if (chip == KONTIKI_PORT_COLOUR) {
        return low < KONTIKI_PORT_SOUND_ADDRESS ? chip : low;
    }
    return chip == KONTIKI_PORT_SERIAL_A_DATA || chip == KONTIKI_PORT_PRINTER_DATA ? low : chip;
}

static uint8_t read_port(void *context, uint16_t port)
{
    kontiki_board *board = context;
    switch (decode(port)) {
    case KONTIKI_PORT_DISK:
        return wd179x_read(&board->controller, port, board->cpu.cycles);
    case KONTIKI_PORT_KEYBOARD:
        return kontiki_keyboard_read(&board->keyboard);
    case KONTIKI_PORT_CTC:
        return ctc_read(&board->ctc, port, board->cpu.cycles);
    case KONTIKI_PORT_SERIAL_A_STATUS:
    case KONTIKI_PORT_SERIAL_B_STATUS:
        return SERIAL_READY_TO_SEND;
    case KONTIKI_PORT_PRINTER_DATA:
        return board->printer_data;
    case KONTIKI_PORT_PRINTER_CONTROL:
        return (board->printer_control & PRINTER_OUTPUTS) | PRINTER_READY;
    case KONTIKI_PORT_SOUND_DATA:
        return ay8912_read(&board->sound);
    default:
        return Z80_OPEN_BUS;
    }
}

static void write_port(void *context, uint16_t port, uint8_t value)
{
    kontiki_board *board = context;
    switch (decode(port)) {
    case KONTIKI_PORT_SYSTEM:
        write_system(board, value);
        break;
    case KONTIKI_PORT_DISK:
        wd179x_write(&board->controller, port, value, board->cpu.cycles);
        break;
    case KONTIKI_PORT_KEYBOARD:
        kontiki_keyboard_start_scan(&board->keyboard);
        break;
    case KONTIKI_PORT_CTC:
        ctc_write(&board->ctc, port, value, board->cpu.cycles);
        update_interrupt(board);
        break;
    case KONTIKI_PORT_SERIAL_A_DATA:
        nd_buffer_append_byte(&board->machine.printer, value);
        break;
    case KONTIKI_PORT_PRINTER_DATA:
        board->printer_data = value;
        break;
    case KONTIKI_PORT_PRINTER_CONTROL:
        write_printer_control(board, value);
        break;
    case KONTIKI_PORT_VIDEO_MODE:
        kontiki_video_set_mode(&board->video, value);
        break;
    case KONTIKI_PORT_COLOUR:
        kontiki_video_set_colour(&board->video, value);
        break;
    case KONTIKI_PORT_SOUND_ADDRESS:
        ay8912_select(&board->sound, value);
        break;
    case KONTIKI_PORT_SOUND_DATA:
        write_sound(board, value);
        break;
    default:
        break;
    }
}

static uint8_t acknowledge(void *context)
{
    kontiki_board *board = context;
    uint8_t vector = ctc_acknowledge(&board->ctc);
    update_interrupt(board);
    return vector;
}

static void return_from_interrupt(void *context)
{
    kontiki_board *board = context;
    ctc_return(&board->ctc);
    update_interrupt(board);
}

void kontiki_board_start(kontiki_board *board, bool (*trap)(void *context, uint16_t address))
{
    const z80_bus bus = {
        .in = read_port,
        .out = write_port,
        .acknowledge = acknowledge,
        .return_from_interrupt = return_from_interrupt,
        .trap = trap,
    };
    board->machine.z80 = &board->cpu;
    z80_start(&board->cpu, &bus, board);
    z80_map(&board->cpu, 0, sizeof board->ram, board->ram, board->ram);
    memset(board->rom, Z80_OPEN_BUS, sizeof board->rom);

    ctc_channel *channels = board->ctc.channels;
    channels[0].input_period = channels[1].input_period = CTC_INPUT_PERIOD;
    channels[2] = (ctc_channel){.chained = true, .source = 0};
    channels[3] = (ctc_channel){.chained = true, .source = 2};
}

void kontiki_board_reset(machine *machine)
{
    kontiki_board *board = (kontiki_board *)machine;
    wd179x_reset(&board->controller, KONTIKI_CLOCK_RATE);
    board->controller.wiring.side_in_command = true;
    ctc_reset(&board->ctc);
    machine_keep_sound(machine);
    ay8912_reset(&board->sound, SOUND_CLOCK_RATE, MACHINE_SAMPLES_A_SECOND);
    kontiki_video_set_scroll(&board->video, 0);
    board->system = 0;
    map_memory(board);
    z80_reset(&board->cpu);
}

void kontiki_board_run(machine *machine, uint64_t deadline)
{
    kontiki_board *board = (kontiki_board *)machine;
    update_interrupt(board);
    machine_run_z80(machine, machine_earlier(deadline, ctc_next_event(&board->ctc)));
}

void kontiki_board_sound(machine *machine, int16_t *samples, size_t count)
{
    ay8912_play(&((kontiki_board *)machine)->sound, samples, count);
}
