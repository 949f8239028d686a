/*
 * The Kontiki-100 and Tiki 100 as testboot sees them. Whichever monitor runs, we learn what the
 * guest is doing by watching the entries of its jump table.
 */
#include "firmware/bdos.h"
#include "firmware/kontiki_map.h"
#include "firmware/kontiki_monitor.h"
#include "machine/kontiki/advice.h"
#include "machine/kontiki/board.h"

#include <stdio.h>
#include <stdlib.h>

enum { BREAK_ROUTINE = 0x0038, OPCODE_BREAK = 0xFF, OPCODE_JUMP = 0xC3, BLANK_BYTE = 0xE5 };

/* A system retries a read for ever while it loads itself. */
enum { MOST_FAILED_READS = 20 };

/* While booting, we look at every so many bytes whether the processor has strayed into blanks. */
enum { FENCE_DISTANCE = 0x200 };

/* A guest that asks for a key this often, for this long, has nothing else to do. */
enum { POLL_INTERVAL = 1500, POLLING_TIME = KONTIKI_CLOCK_RATE / 2, LONGEST_INTERRUPT = 8000 };

typedef struct kontiki {
    kontiki_board board;
    kontiki_console console;
    kontiki_monitor monitor;
    bool built_in;
    machine_disk disks[KONTIKI_DRIVES];
    uint64_t deadline; /* of the run in hand */
    bool loading;      /* from a start of the monitor until the booter has it */
    bool booting;      /* from then until the first wait for a key */
    unsigned failed_reads;
    bool waiting;
    uint64_t last_poll;
    uint64_t polling_time;
} kontiki;

static const char system_advice[] = "put a system on it with `cpmfs sysgen`, or give a system "
                                    "disk before it";

static kontiki *kontiki_of(machine *machine)
{
    return (kontiki *)machine;
}

static void set_fences(kontiki *kontiki, bool set)
{
    kontiki->booting = set;
    for (unsigned address = 0; address < KONTIKI_SCREEN_DRIVER; address += FENCE_DISTANCE) {
        z80_set_trap(&kontiki->board.cpu, (uint16_t)address, set);
    }
}

static void note_work(kontiki *kontiki)
{
    kontiki->waiting = false;
    kontiki->polling_time = 0;
}

static void note_waiting(kontiki *kontiki)
{
    if (kontiki->booting) {
        set_fences(kontiki, false);
    }
    if (!kontiki->waiting) {
        kontiki->waiting = true;
        z80_stop(&kontiki->board.cpu);
    }
}

static bool has_key(const kontiki *kontiki)
{
    return kontiki->board.ram[KONTIKI_KEY_COUNT] > 0;
}

/* Holds the guest back until there is a key, and skips the time between interrupts. */
static bool watch_key_read(kontiki *kontiki)
{
    kontiki_board *board = &kontiki->board;
    if (has_key(kontiki)) {
        note_work(kontiki);
        return true;
    }
    uint64_t next_stop = kontiki_board_next_stop(board, kontiki->deadline);
    if (!kontiki->waiting && kontiki_keyboard_is_idle(&board->keyboard)) {
        note_waiting(kontiki);
    } else if (next_stop > board->cpu.cycles) {
        board->cpu.cycles = next_stop;
    }
    return false;
}

/* Only quick polls count: an interpreter that looks for a break between statements is at work. */
static void watch_key_poll(kontiki *kontiki)
{
    uint64_t interval = kontiki->board.cpu.cycles - kontiki->last_poll;
    kontiki->last_poll += interval;
    if (has_key(kontiki) || !kontiki_keyboard_is_idle(&kontiki->board.keyboard) ||
        interval > LONGEST_INTERRUPT) {
        note_work(kontiki);
    } else if (interval <= POLL_INTERVAL) {
        kontiki->polling_time += interval;
    }
    if (kontiki->polling_time >= POLLING_TIME) {
        note_waiting(kontiki);
    }
}

static void watch_disk_read(kontiki *kontiki)
{
    machine *machine = &kontiki->board.machine;
    const drive_access *last = drive_log_recall(&machine->log, 0);
    note_work(kontiki);
    if (kontiki->booting && last && last->status != ND_SECTOR_GOOD &&
        ++kontiki->failed_reads > MOST_FAILED_READS) {
        machine_blame_disk(machine);
    }
}

static void watch_start(kontiki *kontiki)
{
    machine *machine = &kontiki->board.machine;
    if (kontiki->booting && !machine_blame_disk(machine)) {
        machine_stop(machine, VERDICT_CRASH, "the boot code gave up and restarted the monitor");
    }
    kontiki->loading = true;
}

/* The monitor runs whatever it has read, even a blank sector. */
static void watch_booter(kontiki *kontiki)
{
    const uint8_t *booter = kontiki->board.ram + KONTIKI_BOOT_SECTOR;
    if (!kontiki->loading) {
        return;
    }
    kontiki->loading = false;
    kontiki->failed_reads = 0;
    set_fences(kontiki, true);
    if (nd_all_equal(booter, KONTIKI_BOOTER_SIZE, booter[0])) {
        machine_stop(&kontiki->board.machine, VERDICT_NO_BOOT_CODE,
                     "the first sector of the disk in drive A is blank");
    }
}

/* The monitor catches RST 38h, which is what FF does, unless a program has taken that over. */
static void watch_break(kontiki *kontiki)
{
    const z80 *cpu = &kontiki->board.cpu;
    uint16_t place = (uint16_t)(z80_peek_word(cpu, cpu->registers.sp) - 1);
    if (z80_peek(cpu, BREAK_ROUTINE) == OPCODE_JUMP &&
        z80_peek_word(cpu, BREAK_ROUTINE + 1) >= KONTIKI_COLD_START &&
        z80_peek(cpu, place) == OPCODE_BREAK) {
        machine_stop(&kontiki->board.machine, VERDICT_CRASH, "ran into RST 38h at $%04X", place);
    }
}

static void watch_fence(kontiki *kontiki, uint16_t address)
{
    for (unsigned offset = 0; offset < FENCE_DISTANCE / 2; offset++) {
        uint8_t byte = z80_peek(&kontiki->board.cpu, (uint16_t)(address + offset));
        if (byte != 0 && byte != BLANK_BYTE) {
            return;
        }
    }
    machine_stop(&kontiki->board.machine, VERDICT_CRASH, "ran into empty memory at $%04X", address);
}

static const uint16_t watched_addresses[] = {
    KONTIKI_KEYBOARD_IN, KONTIKI_KEYBOARD_STATUS, KONTIKI_CONSOLE_OUT,
    KONTIKI_READ_SECTOR, KONTIKI_WRITE_SECTOR,    KONTIKI_COLD_START,
    KONTIKI_WARM_START,  KONTIKI_BOOT_SECTOR,     BREAK_ROUTINE,
};

static bool watch(kontiki *kontiki, uint16_t address)
{
    switch (address) {
    case KONTIKI_KEYBOARD_IN:
        return watch_key_read(kontiki);
    case KONTIKI_KEYBOARD_STATUS:
        watch_key_poll(kontiki);
        break;
    case KONTIKI_CONSOLE_OUT:
        note_work(kontiki);
        kontiki_console_put(&kontiki->console, kontiki->board.cpu.registers.a);
        break;
    case KONTIKI_READ_SECTOR:
    case KONTIKI_WRITE_SECTOR:
        watch_disk_read(kontiki);
        break;
    case KONTIKI_COLD_START:
    case KONTIKI_WARM_START:
        watch_start(kontiki);
        break;
    case KONTIKI_BOOT_SECTOR:
        watch_booter(kontiki);
        break;
    case BREAK_ROUTINE:
        watch_break(kontiki);
        break;
    default:
        if (address >= KONTIKI_SCREEN_DRIVER) {
            return kontiki_monitor_trap(&kontiki->monitor, address);
        }
        watch_fence(kontiki, address);
    }
    return true;
}

static bool trap(void *context, uint16_t address)
{
    kontiki *kontiki = context;
    bool runs = watch(kontiki, address);
    if (kontiki->board.machine.verdict != VERDICT_NONE) {
        z80_stop(&kontiki->board.cpu);
        return false;
    }
    return runs;
}

static void report_no_boot_sector(machine *machine)
{
    if (!machine->drives[0].disk) {
        machine_stop(machine, VERDICT_NO_BOOT_CODE, "there is no disk in drive A");
    } else if (!machine_blame_disk(machine)) {
        machine_stop(machine, VERDICT_DISK_ERROR,
                     "the monitor cannot read the first sector of the disk in drive A");
    }
}

static bool run(machine *machine, uint64_t deadline)
{
    kontiki *kontiki = kontiki_of(machine);
    const z80 *cpu = &kontiki->board.cpu;
    kontiki->deadline = deadline;
    while (machine->cycles < deadline && machine->verdict == VERDICT_NONE) {
        bool was_waiting = kontiki->waiting;
        kontiki_board_run(&kontiki->board, deadline);
        if (kontiki->monitor.found_no_boot_sector) {
            report_no_boot_sector(machine);
        } else if (cpu->halted && !cpu->registers.iff1) {
            machine_stop(machine, VERDICT_CRASH, "halted with interrupts off at $%04X",
                         (uint16_t)(cpu->registers.pc - 1));
        } else if (kontiki->waiting && !was_waiting) {
            break;
        }
    }
    return kontiki->waiting;
}

static bool press(machine *machine, uint32_t key)
{
    static const uint8_t special_codes[] = {
        [KEY_UP - KEY_UP] = 0x1C,    [KEY_DOWN - KEY_UP] = 0x0B, [KEY_LEFT - KEY_UP] = 0x08,
        [KEY_RIGHT - KEY_UP] = 0x18, [KEY_HOME - KEY_UP] = 0x1D, [KEY_RUB_OUT - KEY_UP] = 0x7F,
    };
    kontiki *kontiki = kontiki_of(machine);
    uint8_t code;
    if (key >= KEY_UP && key - KEY_UP < ND_COUNT(special_codes)) {
        code = special_codes[key - KEY_UP];
    } else if (!nd_charset_encode(ND_CHARSET_NORWEGIAN, key, &code)) {
        return false;
    }
    if (!kontiki_keyboard_type(&kontiki->board.keyboard, code)) {
        return false;
    }
    note_work(kontiki);
    return true;
}

static const char *answer(machine *machine)
{
    if (machine_last_printed(machine, "trykk B") || machine_last_printed(machine, "trykk B.")) {
        report_no_boot_sector(machine);
    }
    return NULL;
}

static void read_screen(machine *machine, text_screen *screen)
{
    *screen = kontiki_of(machine)->console.screen;
}

static bool draw_screen(machine *machine, nd_picture *picture, nd_error *error)
{
    const kontiki *kontiki = kontiki_of(machine);
    if (!kontiki_video_draw(&kontiki->board.video, picture, error)) {
        return false;
    }
    if (kontiki->built_in && kontiki_monitor_drives_screen(&kontiki->monitor)) {
        kontiki_console_draw(&kontiki->console, picture);
    }
    return true;
}

static void diagnose(machine *machine)
{
    const kontiki *kontiki = kontiki_of(machine);
    const machine_disk *disk = &kontiki->disks[0];
    if (!disk->disk || machine->verdict == VERDICT_DISK_ERROR) {
        return;
    }
    if (kontiki->booting && !kontiki_has_booter(disk)) {
        machine_stop(machine, VERDICT_NO_BOOT_CODE,
                     "the first sector of the disk in drive A holds no Kontiki-100 booter");
        machine->advice = system_advice;
    } else if (kontiki->booting) {
        machine->advice = kontiki_advise_boot(disk);
    }
    for (unsigned unit = 0; unit < KONTIKI_DRIVES && !machine->advice; unit++) {
        machine->advice = kontiki_advise_format(disk, &kontiki->disks[unit]);
    }
}

static bool read_file(machine *machine, unsigned unit, const nd_entry *entry, nd_buffer *bytes,
                      nd_error *error)
{
    kontiki *kontiki = kontiki_of(machine);
    if (kontiki->waiting) {
        /* Time may have run out inside the timer's interrupt; let the guest come to wait anew. */
        kontiki->waiting = false;
        run(machine, machine->cycles + KONTIKI_CLOCK_RATE);
    }
    note_work(kontiki);
    return bdos_read_file(machine, &kontiki->board.cpu, unit, entry, bytes, error);
}

static bool is_kontiki_type(const char *type)
{
    return nd_span_starts_with(nd_span_of_text(type), "kpm-");
}

static machine_fit fit(const machine_setup *setup)
{
    bool has_rom = rom_shelf_supply(setup->roms, kontiki_machine.name) == ROMS_COMPLETE;
    const machine_disk *disk = &setup->disks[0];
    if (disk->disk && is_kontiki_type(disk->type)) {
        return has_rom ? MACHINE_FITS_ROMS : MACHINE_FITS_BUILT_IN;
    }
    return has_rom && !disk->disk ? MACHINE_FITS_ROMS : MACHINE_UNFIT;
}

static bool install_firmware(kontiki *kontiki, const rom_shelf *roms, nd_error *error)
{
    kontiki_board *board = &kontiki->board;
    kontiki->built_in = rom_shelf_supply(roms, kontiki_machine.name) == ROMS_NONE;
    if (!kontiki->built_in) {
        return rom_shelf_assemble(roms, kontiki_machine.name, board->rom, 0, sizeof board->rom,
                                  false, board->machine.firmware, error);
    }
    snprintf(board->machine.firmware, sizeof board->machine.firmware, "built-in monitor");
    kontiki->monitor = (kontiki_monitor){
        .cpu = &board->cpu,
        .keyboard = &board->keyboard,
        .video = &board->video,
        .console = &kontiki->console,
    };
    kontiki_monitor_start(&kontiki->monitor);
    return true;
}

static void destroy(machine *machine)
{
    free(machine);
}

static machine *create(const machine_setup *setup, nd_error *error)
{
    if (setup->disks[KONTIKI_DRIVES].disk) {
        nd_error_set(error, ND_INVALID, "the Kontiki-100 has only two drives");
        return NULL;
    }
    kontiki *kontiki = calloc(1, sizeof *kontiki);
    if (!kontiki) {
        nd_error_set(error, ND_SYSTEM, "out of memory");
        return NULL;
    }
    machine *machine = &kontiki->board.machine;
    machine_start(machine, &kontiki_machine, setup);
    memcpy(kontiki->disks, setup->disks, sizeof kontiki->disks);
    kontiki_board_start(&kontiki->board, trap);
    kontiki_console_start(&kontiki->console, machine);
    for (size_t i = 0; i < ND_COUNT(watched_addresses); i++) {
        z80_set_trap(&kontiki->board.cpu, watched_addresses[i], true);
    }
    if (!install_firmware(kontiki, setup->roms, error)) {
        machine_free(machine);
        return NULL;
    }
    return machine;
}

const machine_type kontiki_machine = {
    .name = "kontiki",
    .description = "Kontiki-100 and Tiki 100, with KP/M or TIKO",
    .clock_rate = KONTIKI_CLOCK_RATE,
    .charset = ND_CHARSET_NORWEGIAN,
    .disk_types = (const char *const[]){"kpm-90k", "kpm-200k", "kpm-400k", "kpm-800k", NULL},
    .fit = fit,
    .create = create,
    .destroy = destroy,
    .run = run,
    .press = press,
    .answer = answer,
    .read_screen = read_screen,
    .draw_screen = draw_screen,
    .diagnose = diagnose,
    .read_file = read_file,
};
