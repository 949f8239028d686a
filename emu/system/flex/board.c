/* The wiring that the FLEX machines share: memory, the I/O page and the console. */
#include "system/flex/board.h"

#include "system/flex/flex.h"
#include "system/flex/monitor.h"

enum { FLOATING = 0xFF, ACIA_PORTS = 2 };

const uint8_t flex_board_keys[MACHINE_SPECIAL_KEYS] = {CT82_UP,    CT82_DOWN, CT82_LEFT,
                                                       CT82_RIGHT, CT82_HOME, '\b'};

uint8_t *flex_board_top(flex_board *board, unsigned address)
{
    return &board->top[address - BOARD_IO];
}

void flex_board_put(flex_board *board, uint8_t byte)
{
    board->machine.work++;
    uint32_t character = ct82_put(&board->terminal, byte);
    if (character != 0) {
        machine_print(&board->machine, character);
    }
}

bool flex_board_poll_key(flex_board *board)
{
    bool has_key = acia_has_received(&board->acia);
    if (!has_key) {
        machine_tell(&board->machine, MACHINE_LOOKS_FOR_KEY);
    }
    return has_key;
}

bool flex_board_take_key(flex_board *board, uint8_t *key)
{
    if (!acia_has_received(&board->acia)) {
        board->is_idle = true;
        machine_tell(&board->machine, MACHINE_AWAITS_KEY);
        return false;
    }
    *key = acia_read_data(&board->acia);
    return true;
}

void flex_board_move_key(machine *machine, uint8_t code, bool is_down)
{
    if (is_down) {
        acia_receive(&((flex_board *)machine)->acia, code);
    }
}

uint64_t flex_board_update_interrupts(flex_board *board)
{
    uint64_t next_event = UINT64_MAX;
    bool is_raised = board->model->interrupt != NULL && board->model->interrupt(board, &next_event);
    m6809_set_line(&board->cpu, M6809_IRQ, is_raised || acia_interrupt(&board->acia));
    return next_event;
}

static bool is_serial(uint16_t address)
{
    int first = address - address % ACIA_PORTS;
    return first == BOARD_SERIAL_1 || first == BOARD_SERIAL_2;
}

static bool is_floppy(uint16_t address)
{
    return address >= BOARD_FLOPPY && address < BOARD_FLOPPY + FLEX_FLOPPY_PORTS;
}

static uint8_t read_serial(flex_board *board, unsigned port)
{
    if (port == ACIA_DATA) {
        return acia_read_data(&board->acia);
    }
    flex_board_poll_key(board);
    return acia_status(&board->acia);
}

static void write_serial(flex_board *board, unsigned port, uint8_t value)
{
    if (port == ACIA_CONTROL) {
        board->acia.control = value;
    } else if (board->awaits_echo) {
        board->awaits_echo = false;
    } else {
        flex_board_put(board, value);
    }
}

static uint8_t read_bus(void *context, uint16_t address)
{
    flex_board *board = context;
    uint8_t value = FLOATING;
    if (address >= BOARD_STATIC_RAM) {
        return flex_monitor_read(board, address);
    }
    if (is_floppy(address)) {
        board->machine.work++;
        return flex_floppy_read(&board->floppy, address - BOARD_FLOPPY, board->cpu.cycles);
    }
    if (is_serial(address)) {
        value = read_serial(board, address % ACIA_PORTS);
    } else if (!board->model->read_port(board, address, &value)) {
        board->vacant_port = address;
    }
    flex_board_update_interrupts(board);
    return value;
}

static void write_bus(void *context, uint16_t address, uint8_t value)
{
    flex_board *board = context;
    if (address >= DAT_ADDRESS) {
        dat_write(&board->dat, &board->cpu, address - DAT_ADDRESS, value);
    } else if (is_floppy(address)) {
        flex_floppy_write(&board->floppy, address - BOARD_FLOPPY, value, board->cpu.cycles);
    } else if (is_serial(address)) {
        write_serial(board, address % ACIA_PORTS, value);
        flex_board_update_interrupts(board);
    } else if (board->model->write_port(board, address, value)) {
        m6809_yield(&board->cpu); /* a timer may have been started */
    }
}

static void map_memory(flex_board *board)
{
    m6809 *cpu = &board->cpu;
    uint8_t *ram = flex_board_top(board, BOARD_STATIC_RAM);
    cpu->read = read_bus;
    cpu->write = write_bus;
    cpu->context = board;
    board->dat.inverted = board->model->inverted;
    m6809_map(cpu, BOARD_STATIC_RAM, board->rom_address - BOARD_STATIC_RAM, ram, ram);
    m6809_map(cpu, board->rom_address, M6809_ADDRESSES - board->rom_address,
              flex_board_top(board, board->rom_address), NULL);
}

static bool load_rom(flex_board *board, nd_error *error)
{
    size_t size = M6809_ADDRESSES - board->rom_address;
    uint8_t *rom = flex_board_top(board, board->rom_address);
    memset(rom, FLOATING, size);
    if (!rom_shelf_assemble(board->machine.setup.roms, board->machine.type->name, rom,
                            board->rom_address, size, true, board->machine.firmware, error)) {
        return false;
    }
    /* What goes to the EPCUF's screen passes no port, so it is picked up on its way there. */
    if (board->model->is_epcuf) {
        m6809_set_trap(&board->cpu, m6809_read_word(&board->cpu, MONITOR_PUT_VECTOR), true);
    }
    return true;
}

bool flex_board_start(flex_board *board, const flex_model *model, nd_error *error)
{
    machine *machine = &board->machine;
    const machine_setup *setup = &machine->setup;
    machine->m6809 = &board->cpu;
    machine->is_built_in = rom_shelf_supply(setup->roms, machine->type->name) == ROMS_NONE;
    board->model = model;
    board->boots_from_floppy = setup->eproms[MACHINE_SOCKETS - 1].size == 0;
    bool has_large_rom =
        model->is_epcuf || setup->roms->unknown.size > M6809_ADDRESSES - BOARD_SMALL_ROM;
    board->rom_address = has_large_rom ? BOARD_LARGE_ROM : BOARD_SMALL_ROM;
    map_memory(board);
    bool draws_on_screen = model->is_epcuf && machine->is_built_in;
    ct82_reset(&board->terminal,
               draws_on_screen ? flex_board_top(board, BOARD_SCREEN) : board->terminal_cells,
               model->is_epcuf);
    if (!machine->is_built_in) {
        return load_rom(board, error);
    }
    flex_monitor_install(board);
    return true;
}

void flex_board_reset(machine *machine)
{
    flex_board *board = (flex_board *)machine;
    for (unsigned page = 0; page < DAT_REGISTERS; page++) {
        dat_write(&board->dat, &board->cpu, page, (uint8_t)(page ^ board->dat.inverted));
    }
    flex_floppy_reset(&board->floppy, machine->drives, machine->type->clock_rate);
    board->acia = (acia){0};
    board->firmware.is_reading_line = false;
    m6809_reset(&board->cpu);
}

void flex_board_draw(machine *machine, nd_picture *picture)
{
    text_screen screen;
    machine_read_screen(machine, &screen);
    text_screen_draw(&screen, picture);
}

bool flex_board_has_flex(const flex_board *board)
{
    static const uint16_t jumps[] = {FLEX_COLD_START, FLEX_WARM_START, FLEX_FMS_CALL};
    for (size_t i = 0; i < ND_COUNT(jumps); i++) {
        if (m6809_peek(&board->cpu, jumps[i]) != M6809_JMP) {
            return false;
        }
    }
    return !board->firmware.has_own_prompt;
}
