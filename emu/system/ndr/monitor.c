/*
 * The monitor's calls. Its table is made of real jumps, since programs copy and patch them. Each
 * leads to a RET of its own, and a trap there does the work. A call keeps every register that it
 * does not answer in, and uses no stack.
 */
#include "system/ndr/monitor.h"

#include "system/ndr/disk.h"

enum address {
    SHORT_BOOT_SECTOR = 0x0080, /* where the mc computer's loader expects to be */
    MEMORY_TOP = 0xEFFF,
    RESTART = 0xF000,
    FREE_MEMORY_POINTER = 0xF031,
    RETURNS = 0xF080,
    STACK_TOP = 0xF200,
    FREE_MEMORY = STACK_TOP,
    BOOT_SECTOR = 0xFC00,
};

enum { OPCODE_JUMP = 0xC3, OPCODE_RETURN = 0xC9, END_OF_FILE = 0x1A, RECORD_SIZE = 128 };
enum disk_function { SET_STEP_RATE, READ, WRITE };
enum { STEP_RATE_SIDE_BYTES = 0x80 }; /* in D, with the rate */
enum { MINIFLOPPY_SIDE = 0x01, MINIFLOPPY_DRIVE = 0x02, MINIFLOPPY_DOUBLE_DENSITY = 0x40 };
enum { EIGHT_INCH_DRIVE = 0x01, EIGHT_INCH_SIDE = 0x02 };

/* Far less than FLOMON takes, yet enough for an endless loop of calls to run out of time soon. */
enum { PRINTING_CYCLES = 2000, DISK_CYCLES = 20000, CLEARING_CYCLES = 20000 };

static z80_registers *registers_of(const ndr_monitor *monitor)
{
    return &monitor->cards->cpu.registers;
}

static uint8_t register_c(const ndr_monitor *monitor)
{
    return z80_low(registers_of(monitor)->bc);
}

/* Sets the flags as OR A would. */
static void answer(ndr_monitor *monitor, uint8_t value)
{
    registers_of(monitor)->a = value;
    registers_of(monitor)->f = value == 0 ? Z80_ZERO : value & Z80_SIGN;
}

/* Some callers test the zero flag and others the carry. */
static void answer_success(ndr_monitor *monitor, bool succeeded)
{
    answer(monitor, succeeded ? 0 : UINT8_MAX);
    registers_of(monitor)->f |= succeeded ? 0 : Z80_CARRY;
}

/* Starting */

static uint8_t drive_latch(bool second_drive, bool second_side)
{
    return (second_drive ? 2 : 1) | (second_side ? FLO2_SIDE : 0);
}

static bool load_boot_sector(ndr_cards *cards)
{
    ndr_disk_request request = {
        .latch = drive_latch(false, false) | FLO2_MINIFLOPPY,
        .sector = 1,
        .address = BOOT_SECTOR,
    };
    if (ndr_disk_transfer(cards, &request)) {
        return true;
    }
    request.latch |= FLO2_SINGLE_DENSITY;
    return ndr_disk_transfer(cards, &request);
}

/* FLOMON would show its menu. This monitor has none, and boots whenever it is entered. */
static void boot(ndr_monitor *monitor)
{
    ndr_cards *cards = monitor->cards;
    cards->cpu.cycles += DISK_CYCLES;
    if (!load_boot_sector(cards)) {
        machine_stop(&cards->machine, MACHINE_NO_SYSTEM, "no boot sector in drive A");
        return;
    }
    uint8_t *memory = cards->memory.banks[0];
    memcpy(memory + SHORT_BOOT_SECTOR, memory + BOOT_SECTOR, RECORD_SIZE);
    cards->cpu.registers.sp = STACK_TOP;
    z80_call(&cards->cpu, BOOT_SECTOR, RESTART);
}

/* Characters */

static void read_key(ndr_monitor *monitor)
{
    key_card *keyboard = &monitor->cards->keyboard;
    answer(monitor, key_card_read_key(keyboard));
    key_card_read_switches(keyboard);
}

static void poll_key(ndr_monitor *monitor)
{
    bool has_key = monitor->cards->keyboard.has_key;
    if (!has_key) {
        machine_tell(&monitor->cards->machine, MACHINE_LOOKS_FOR_KEY);
    }
    answer(monitor, has_key ? UINT8_MAX : 0);
}

static void write_console(ndr_monitor *monitor)
{
    ndr_console_write(&monitor->console, register_c(monitor));
    monitor->cards->machine.work++;
    monitor->cards->cpu.cycles += PRINTING_CYCLES;
}

static void write_printer(ndr_monitor *monitor)
{
    nd_buffer_append_byte(monitor->cards->printer.paper, register_c(monitor));
}

static void read_serial(ndr_monitor *monitor)
{
    answer(monitor, END_OF_FILE);
}

/* Memory */

static void get_io_byte(ndr_monitor *monitor)
{
    answer(monitor, 0);
}

static void get_memory_top(ndr_monitor *monitor)
{
    answer(monitor, z80_high(MEMORY_TOP));
    registers_of(monitor)->bc = z80_pair(z80_low(MEMORY_TOP), register_c(monitor));
}

static void copy_between_banks(ndr_monitor *monitor)
{
    bank_boot *memory = &monitor->cards->memory;
    const z80_registers *registers = registers_of(monitor);
    unsigned from = z80_low(registers->bc);
    unsigned to = z80_high(registers->bc);
    bool have_banks = from < BANK_BOOT_BANKS && to < BANK_BOOT_BANKS;
    for (unsigned i = 0; have_banks && i < RECORD_SIZE; i++) {
        uint16_t target = (uint16_t)(registers->de + i);
        if (target >= memory->rom_sizes[to]) {
            memory->banks[to][target] = memory->banks[from][(uint16_t)(registers->hl + i)];
        }
    }
    answer_success(monitor, have_banks);
}

/* Disks */

/* As in FLOMON, the call that sets the step rate says whether a disk's IDs tell its sides apart. */
static void call_disk(ndr_monitor *monitor, uint8_t latch, bool has_side_bytes)
{
    const z80_registers *registers = registers_of(monitor);
    unsigned function = z80_high(registers->bc);
    ndr_disk_request request = {
        .latch = latch,
        .cylinder = z80_high(registers->de),
        .sector = z80_low(registers->de),
        .address = registers->hl,
        .is_write = function == WRITE,
        .has_side_bytes = has_side_bytes || monitor->expects_side_bytes,
    };
    if (function == SET_STEP_RATE) {
        monitor->expects_side_bytes = z80_high(registers->de) & STEP_RATE_SIDE_BYTES;
    }
    answer_success(monitor, function == SET_STEP_RATE ||
                                (function <= WRITE && ndr_disk_transfer(monitor->cards, &request)));
    monitor->cards->cpu.cycles += DISK_CYCLES;
}

static void call_any_disk(ndr_monitor *monitor)
{
    call_disk(monitor, register_c(monitor), false);
}

static void call_eight_inch_disk(ndr_monitor *monitor)
{
    uint8_t code = register_c(monitor);
    call_disk(monitor,
              drive_latch(code & EIGHT_INCH_DRIVE, code & EIGHT_INCH_SIDE) | FLO2_SINGLE_DENSITY,
              false);
}

static void call_minifloppy(ndr_monitor *monitor)
{
    uint8_t code = register_c(monitor);
    call_disk(monitor,
              drive_latch(code & MINIFLOPPY_DRIVE, code & MINIFLOPPY_SIDE) | FLO2_MINIFLOPPY |
                  (code & MINIFLOPPY_DOUBLE_DENSITY ? 0 : FLO2_SINGLE_DENSITY),
              true);
}

static void call_hard_disk(ndr_monitor *monitor)
{
    answer_success(monitor, false);
}

/* Drawing */

static void clear_all_pages(ndr_monitor *monitor)
{
    ndr_drawing_clear_all(&monitor->cards->graphics);
    monitor->cards->cpu.cycles += CLEARING_CYCLES;
}

static void clear_page(ndr_monitor *monitor)
{
    ef9366_execute(&monitor->cards->graphics.chip, EF9366_CLEAR);
}

static void move_to(ndr_monitor *monitor)
{
    const z80_registers *registers = registers_of(monitor);
    ndr_drawing_move(&monitor->cards->graphics, registers->hl, registers->de);
}

static void draw_to(ndr_monitor *monitor)
{
    const z80_registers *registers = registers_of(monitor);
    ndr_drawing_line(&monitor->cards->graphics, registers->hl, registers->de);
}

static void set_page_drawn(ndr_monitor *monitor)
{
    monitor->cards->graphics.page_drawn = register_c(monitor) % GDP64HS_PAGES;
}

static void set_page_shown(ndr_monitor *monitor)
{
    monitor->cards->graphics.page_shown = register_c(monitor) % GDP64HS_PAGES;
}

static void set_inverting(ndr_monitor *monitor)
{
    monitor->cards->graphics.inverts = register_c(monitor) & 1;
}

static void send_command(ndr_monitor *monitor)
{
    ef9366_execute(&monitor->cards->graphics.chip, register_c(monitor));
}

/* The table */

static const struct call {
    uint16_t entry;
    void (*serve)(ndr_monitor *monitor); /* NULL if there is nothing to do */
} calls[] = {
    {RESTART, boot},
    {0xF003, read_key},
    {0xF006, read_serial},
    {0xF009, write_console},
    {0xF00C, NULL}, /* serial output */
    {0xF00F, write_printer},
    {0xF012, poll_key},
    {0xF015, get_io_byte},
    {0xF018, NULL}, /* set the I/O byte */
    {0xF01B, get_memory_top},
    {0xF01E, boot},
    {0xF021, call_any_disk},
    {0xF024, call_eight_inch_disk},
    {0xF027, call_minifloppy},
    {0xF02A, call_hard_disk},
    {0xF040, clear_all_pages},
    {0xF043, clear_page},
    {0xF046, move_to},
    {0xF049, draw_to},
    {0xF04C, set_page_drawn},
    {0xF04F, set_page_shown},
    {0xF052, set_inverting},
    {0xF055, NULL}, /* wait until the EF9366 is ready */
    {0xF058, send_command},
    {0xF05B, copy_between_banks},
};

static void install(uint8_t *bank)
{
    for (size_t i = 0; i < ND_COUNT(calls); i++) {
        bank[calls[i].entry] = OPCODE_JUMP;
        nd_put_le16(bank + calls[i].entry + 1, RETURNS + i);
        bank[RETURNS + i] = OPCODE_RETURN;
    }
    nd_put_le16(bank + FREE_MEMORY_POINTER, FREE_MEMORY);
}

/* A system may put code of its own where the monitor was. */
static bool is_installed(const z80 *cpu)
{
    return z80_peek(cpu, RETURNS) == OPCODE_RETURN &&
           z80_peek_word(cpu, RETURNS + ND_COUNT(calls) - 2) ==
               z80_pair(OPCODE_RETURN, OPCODE_RETURN);
}

void ndr_monitor_start(ndr_monitor *monitor, ndr_cards *cards)
{
    *monitor = (ndr_monitor){.cards = cards};
    ndr_console_start(&monitor->console, cards);
    ndr_drawing_begin(&cards->graphics);
    for (unsigned bank = 0; bank < BANK_BOOT_BANKS; bank++) {
        install(cards->memory.banks[bank]); /* the banks have no part in common */
    }
    for (size_t i = 0; i < ND_COUNT(calls); i++) {
        z80_set_trap(&cards->cpu, (uint16_t)(RETURNS + i), true);
    }
    bank_boot_select(&cards->memory, &cards->cpu, BANK_BOOT_REMOVED);
    cards->cpu.registers.pc = RESTART;
}

bool ndr_monitor_trap(ndr_monitor *monitor, uint16_t address)
{
    z80 *cpu = &monitor->cards->cpu;
    size_t number = (uint16_t)(address - RETURNS);
    if (number >= ND_COUNT(calls) || calls[number].serve == NULL || !is_installed(cpu)) {
        return true;
    }
    machine *machine = &monitor->cards->machine;
    if (calls[number].serve == read_key && !monitor->cards->keyboard.has_key) {
        machine_idle_z80(machine);
        return false;
    }
    calls[number].serve(monitor);
    return cpu->registers.pc == address && machine->stop == MACHINE_RUNS;
}
