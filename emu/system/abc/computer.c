#include "system/abc/computer.h"

#include "base/way_out.h"

enum { KEY_FLAG_SET = 0x80, LONGEST_CALL = ABC_CLOCK_RATE };

void abc_computer_start(abc_computer *computer, const abc_model *model)
{
    computer->machine.z80 = &computer->cpu;
    computer->model = model;
    computer->screen.kind = model->screen;
    computer->transcript.machine = &computer->machine;
    computer->transcript.screen = &computer->screen;
    memset(computer->rom, Z80_OPEN_BUS, sizeof computer->rom);
    abc_bus_start(&computer->bus);
    z80_start(&computer->cpu, &model->bus, computer);
    abc_computer_map_ram(computer, ABC_RAM_START, ABC_RAM_SIZE);
}

bool abc_computer_load_roms(abc_computer *computer, nd_error *error)
{
    machine *machine = &computer->machine;
    const char *name = machine->type->name;
    if (rom_shelf_supply(machine->setup.roms, name) == ROMS_NONE) {
        return ND_FAIL_WITH(ND_WAY_GIVE_ROMS, error, ND_NOT_FOUND,
                            "%s has no built-in firmware, as abc806 has, and needs its ROMs", name);
    }
    return rom_shelf_assemble(machine->setup.roms, name, computer->rom, 0, sizeof computer->rom,
                              false, machine->firmware, error);
}

void abc_computer_reset(machine *machine)
{
    abc_computer *computer = (abc_computer *)machine;
    abc_bus_in(&computer->bus, ABC_PORT_RESET_ALL);
    z80_reset(&computer->cpu);
}

void abc_computer_note_disk(machine *machine, unsigned unit)
{
    const machine_disk *disk = &machine->setup.disks[unit];
    const nd_geometry *shape = disk->shape;
    nd_geometry observed;
    if (shape == NULL && disk->disk != NULL && nd_disk_observe(disk->disk, &observed)) {
        shape = &observed;
    }
    abc_bus_connect(&((abc_computer *)machine)->bus, &machine->drives[unit], shape);
}

void abc_computer_map_ram(abc_computer *computer, unsigned address, size_t size)
{
    uint8_t *ram = computer->ram + (address - ABC_RAM_START);
    z80_map(&computer->cpu, address, size, ram, ram);
    if (address + size > ABC_VARIABLES) {
        z80_map(&computer->cpu, ABC_VARIABLES, Z80_PAGE_SIZE, NULL,
                computer->ram + (ABC_VARIABLES - ABC_RAM_START));
    }
}

uint8_t abc_computer_peek(void *context, uint16_t address)
{
    const abc_computer *computer = context;
    return address >= ABC_RAM_START
               ? computer->ram[address - ABC_RAM_START]
               : computer->screen.codes[address - computer->model->screen_start];
}

uint8_t abc_computer_read(void *context, uint16_t address)
{
    abc_computer *computer = context;
    if (address < ABC_RAM_START) {
        return abc_transcript_read(&computer->transcript, address - computer->model->screen_start);
    }
    uint8_t value = computer->ram[address - ABC_RAM_START];
    if (address == computer->model->key_flag && !(value & KEY_FLAG_SET)) {
        machine_tell(&computer->machine, MACHINE_LOOKS_FOR_KEY);
    }
    return value;
}

void abc_computer_write(void *context, uint16_t address, uint8_t value)
{
    abc_computer *computer = context;
    uint16_t start = computer->model->screen_start;
    if (address >= start && abc_transcript_write(&computer->transcript, address - start, value)) {
        computer->machine.work++;
    }
}

static bool has_come_back(const abc_computer *computer)
{
    return computer->is_calling && (uint16_t)(computer->cpu.registers.pc - computer->way_back) <= 1;
}

bool abc_computer_trap(void *context, uint16_t address)
{
    abc_computer *computer = context;
    if (has_come_back(computer)) {
        z80_stop(&computer->cpu);
        return false;
    }
    return computer->is_calling || machine_offer_trap(&computer->machine, address);
}

static void set_way_back(abc_computer *computer, uint16_t address, bool is_calling)
{
    computer->is_calling = is_calling;
    computer->way_back = address;
    z80_set_trap(&computer->cpu, address, is_calling);
    z80_set_trap(&computer->cpu, (uint16_t)(address + 1), is_calling);
}

bool abc_computer_call(abc_computer *computer, uint16_t routine, uint16_t return_address)
{
    z80 *cpu = &computer->cpu;
    uint64_t deadline = cpu->cycles + LONGEST_CALL;
    set_way_back(computer, return_address, true);
    z80_call(cpu, routine, return_address);
    while (!has_come_back(computer) && cpu->cycles < deadline &&
           !cpu_debugger_has_stopped(computer->machine.debugger)) {
        machine_run_z80(&computer->machine, deadline);
    }
    set_way_back(computer, return_address, false);
    return cpu->registers.pc == return_address;
}

void abc_computer_out(abc_computer *computer, unsigned port, uint8_t value)
{
    if (port % ABC_BUS_PORTS == ABC_PORT_COMMAND) {
        computer->machine.work++;
    }
    abc_bus_out(&computer->bus, port, value);
}

void abc_computer_run(machine *machine, uint64_t deadline)
{
    abc_computer *computer = (abc_computer *)machine;
    machine_run_z80(machine, machine_earlier(deadline, computer->model->serve(computer)));
    if (computer->cpu.halted && computer->cpu.registers.iff1) {
        machine_tell(machine, MACHINE_LOOKS_FOR_KEY); /* one would wake it */
    }
}

void abc_computer_settle(machine *machine)
{
    abc_transcript_flush(&((abc_computer *)machine)->transcript);
}

void abc_computer_read_screen(machine *machine, text_screen *screen)
{
    abc_screen_show(&((abc_computer *)machine)->screen, screen);
}

void abc_computer_draw(machine *machine, nd_picture *picture)
{
    abc_screen_draw(&((abc_computer *)machine)->screen, NULL, picture);
}
