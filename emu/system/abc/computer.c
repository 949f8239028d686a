#include "system/abc/computer.h"

#include "fs/volume.h"

#include <stdlib.h>

enum {
    KEY_FLAG_SET = 0x80,
    CODE_LEFT = 0x08, /* BASIC rubs out with it */
    CODE_RIGHT = 0x09,
    INTERRUPT_CYCLES = 1000, /* enough to serve the clock and come back to the keyboard loop */
    LONGEST_CALL = ABC_CLOCK_RATE,
    STACK_FRAME_SIZE = 32,
    SETTLING_CYCLES = 150,
    JUMP_TO_ITSELF = 0xFE18, /* JR $ */
};

const char *const abc_disk_types[] = {
    "abc-80k",   "abc-160k",  "abc-320k",  "abc-640k",  "abc-1m",     "abc-hd",
    "abc-hd-1m", "abc-hd-2m", "abc-hd-4m", "abc-hd-8m", "abc-hd-10m", NULL,
};

/* A floppy's type tells more than its tracks, since a dump may lack some or have too many. */
static bool find_shape(const machine_disk *disk, nd_geometry *geometry)
{
    nd_type type;
    nd_error ignored;
    if (strcmp(disk->filesystem, "abc") == 0 && strstr(disk->type, "-hd") == NULL &&
        nd_type_find(disk->type, &(nd_hints){0}, &type, &ignored)) {
        *geometry = type.geometry;
        return true;
    }
    return nd_disk_observe(disk->disk, geometry);
}

abc_computer *abc_computer_create(const abc_model *model, size_t size, const machine_setup *setup,
                                  nd_error *error)
{
    abc_computer *computer = calloc(1, size);
    if (computer == NULL) {
        (void)ND_FAIL_MEMORY(error);
        return NULL;
    }
    machine_start(&computer->machine, model->type, setup);
    computer->model = model;
    computer->screen.kind = model->screen;
    computer->transcript.machine = &computer->machine;
    computer->transcript.screen = &computer->screen;
    memset(computer->rom, Z80_OPEN_BUS, sizeof computer->rom);
    abc_bus_start(&computer->bus);
    for (size_t unit = 0; unit < ABC_UNITS; unit++) {
        nd_geometry geometry;
        if (setup->disks[unit].disk != NULL && find_shape(&setup->disks[unit], &geometry)) {
            abc_bus_connect(&computer->bus, &computer->machine.drives[unit], &geometry);
        }
    }
    z80_start(&computer->cpu, &model->bus, computer);
    abc_computer_map_ram(computer, ABC_RAM_START, ABC_RAM_SIZE);
    return computer;
}

machine *abc_computer_load_roms(abc_computer *computer, const machine_setup *setup, nd_error *error)
{
    machine *machine = &computer->machine;
    const char *name = machine->type->name;
    if (setup->disks[0].disk != NULL && strcmp(setup->disks[0].filesystem, "abc") != 0) {
        machine->remark = "drive 0 holds no ABC file system";
    }
    if (rom_shelf_supply(setup->roms, name) == ROMS_NONE) {
        nd_error_set(error, ND_NOT_FOUND,
                     "%s has no built-in firmware; give its ROMs with --rom, or use "
                     "--machine abc806",
                     name);
    } else if (rom_shelf_assemble(setup->roms, name, computer->rom, 0, sizeof computer->rom, false,
                                  machine->firmware, error)) {
        return machine;
    }
    machine_free(machine);
    return NULL;
}

void abc_computer_destroy(machine *machine)
{
    free(machine);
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

void abc_computer_note_look(abc_computer *computer)
{
    key_watch_look(&computer->watch, computer->cpu.cycles);
}

void abc_computer_note_work(abc_computer *computer)
{
    computer->watch = (key_watch){0};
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
        abc_computer_note_look(computer);
    }
    return value;
}

void abc_computer_write(void *context, uint16_t address, uint8_t value)
{
    abc_computer *computer = context;
    uint16_t start = computer->model->screen_start;
    if (address >= start && abc_transcript_write(&computer->transcript, address - start, value)) {
        abc_computer_note_work(computer);
    }
}

bool abc_computer_trap(void *context, uint16_t address)
{
    abc_computer *computer = context;
    (void)address;
    computer->is_trapped = true;
    z80_stop(&computer->cpu);
    return false;
}

bool abc_computer_call(abc_computer *computer, uint16_t routine, uint16_t return_address)
{
    z80 *cpu = &computer->cpu;
    uint64_t deadline = cpu->cycles + LONGEST_CALL;
    computer->is_trapped = false;
    z80_set_trap(cpu, return_address, true);
    z80_call(cpu, routine, return_address);
    while (!computer->is_trapped && cpu->cycles < deadline) {
        z80_machine_run(&computer->machine, cpu, deadline);
    }
    z80_set_trap(cpu, return_address, false);
    return cpu->registers.pc == return_address;
}

void abc_computer_out(abc_computer *computer, unsigned port, uint8_t value)
{
    if (port % ABC_BUS_PORTS == ABC_PORT_COMMAND) {
        abc_computer_note_work(computer);
    }
    abc_bus_out(&computer->bus, port, value);
}

bool abc_key_code(uint32_t key, uint8_t *code)
{
    if (key == KEY_LEFT || key == KEY_RUB_OUT || key == KEY_RIGHT) {
        *code = key == KEY_RIGHT ? CODE_RIGHT : CODE_LEFT;
        return true;
    }
    return nd_charset_encode(ND_CHARSET_SWEDISH, key, code) && *code <= ABC_CODE_BITS;
}

/* BASIC's own keyboard loop has no time-out, so the time that it would take can be skipped. */
static bool is_idle(const abc_computer *computer)
{
    const z80 *cpu = &computer->cpu;
    return key_watch_is_spinning(&computer->watch, cpu->cycles) && cpu->registers.pc < ABC_ROM_SIZE;
}

static void run_until(abc_computer *computer, uint64_t until)
{
    z80 *cpu = &computer->cpu;
    if (is_idle(computer) && cpu->cycles + INTERRUPT_CYCLES < until) {
        z80_machine_run(&computer->machine, cpu, cpu->cycles + INTERRUPT_CYCLES);
        if (is_idle(computer) && cpu->cycles < until) {
            computer->machine.cycles = cpu->cycles = until;
            abc_computer_note_look(computer);
        }
    } else {
        z80_machine_run(&computer->machine, cpu, until);
    }
}

/*
 * Luxor's DISKCHEK fills in a stack frame just before it moves SP below it. A clock interrupt in
 * between makes it blame a sound subdirectory, one time in 250. So the next interrupt is held back
 * for a few instructions while IX points just below the stack.
 */
static void let_frame_settle(abc_computer *computer)
{
    z80 *cpu = &computer->cpu;
    uint16_t depth = (uint16_t)(cpu->registers.sp - cpu->registers.ix);
    if (depth > 0 && depth <= STACK_FRAME_SIZE) {
        z80_machine_run(&computer->machine, cpu, cpu->cycles + SETTLING_CYCLES);
    }
}

static void check_for_standstill(abc_computer *computer)
{
    const z80 *cpu = &computer->cpu;
    uint16_t pc = cpu->registers.pc;
    if (cpu->halted && cpu->registers.iff1) {
        abc_computer_note_look(computer); /* a key would wake it */
    } else if (cpu->halted && !computer->model->has_frame_nmi) {
        machine_stop(&computer->machine, VERDICT_CRASH, "HALT with interrupts off at $%04X",
                     (uint16_t)(pc - 1));
    } else if (!cpu->registers.iff1 && z80_peek_word(cpu, pc) == JUMP_TO_ITSELF) {
        machine_stop(&computer->machine, VERDICT_CRASH, "endless loop at $%04X", pc);
    }
}

bool abc_computer_run(machine *machine, uint64_t deadline)
{
    abc_computer *computer = (abc_computer *)machine;
    const z80 *cpu = &computer->cpu;
    bool waits = key_watch_is_waiting(&computer->watch, cpu->cycles);
    bool came_to_wait = false;
    while (cpu->cycles < deadline && machine->verdict == VERDICT_NONE && !came_to_wait) {
        uint64_t next_event = computer->model->serve(computer);
        run_until(computer, next_event < deadline ? next_event : deadline);
        let_frame_settle(computer);
        check_for_standstill(computer);
        bool waited = waits;
        waits = key_watch_is_waiting(&computer->watch, cpu->cycles);
        came_to_wait = waits && !waited;
    }
    abc_transcript_flush(&computer->transcript);
    return waits;
}

void abc_computer_read_screen(machine *machine, text_screen *screen)
{
    abc_screen_show(&((abc_computer *)machine)->screen, screen);
}

bool abc_computer_draw_screen(machine *machine, nd_picture *picture, nd_error *error)
{
    return abc_screen_draw(&((abc_computer *)machine)->screen, NULL, picture, error);
}
