/* The Kontiki-100 and Tiki 100 as testboot sees them: the board, a monitor and a watch on both. */
#include "system/bdos.h"
#include "system/kontiki/advice.h"
#include "system/kontiki/monitor.h"
#include "system/kontiki/watch.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct kontiki {
    kontiki_board board;
    kontiki_console console;
    kontiki_watch watch;
    kontiki_monitor monitor;
    bool built_in;
    machine_disk disks[KONTIKI_DRIVES];
} kontiki;

static kontiki *kontiki_of(machine *machine)
{
    return (kontiki *)machine;
}

static bool trap(void *context, uint16_t address)
{
    kontiki *kontiki = context;
    bool runs = kontiki_watch_trap(&kontiki->watch, address) &&
                (!kontiki->built_in || kontiki_monitor_trap(&kontiki->monitor, address));
    if (kontiki->board.machine.verdict != VERDICT_NONE) {
        z80_stop(&kontiki->board.cpu);
        return false;
    }
    return runs;
}

static void report_no_boot_sector(machine *machine)
{
    if (machine->drives[0].disk == NULL) {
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
    kontiki->watch.deadline = deadline;
    while (machine->cycles < deadline && machine->verdict == VERDICT_NONE) {
        bool was_waiting = kontiki->watch.waiting;
        kontiki_board_run(&kontiki->board, deadline);
        if (kontiki->monitor.found_no_boot_sector) {
            report_no_boot_sector(machine);
        } else if (cpu->halted && !cpu->registers.iff1) {
            machine_stop(machine, VERDICT_CRASH, "halted with interrupts off at $%04X",
                         (uint16_t)(cpu->registers.pc - 1));
        } else if (kontiki->watch.waiting && !was_waiting) {
            break;
        }
    }
    return kontiki->watch.waiting;
}

static bool find_code(uint32_t key, uint8_t *code)
{
    static const struct {
        enum machine_key key;
        uint8_t code;
    } special_keys[] = {
        {KEY_UP, 0x1C},    {KEY_DOWN, 0x0B}, {KEY_LEFT, 0x08},
        {KEY_RIGHT, 0x18}, {KEY_HOME, 0x1D}, {KEY_RUB_OUT, 0x7F},
    };
    for (size_t i = 0; i < ND_COUNT(special_keys); i++) {
        if (special_keys[i].key == key) {
            *code = special_keys[i].code;
            return true;
        }
    }
    return nd_charset_encode(ND_CHARSET_NORWEGIAN, key, code);
}

static bool press(machine *machine, uint32_t key)
{
    kontiki *kontiki = kontiki_of(machine);
    uint8_t code;
    if (!find_code(key, &code) || !kontiki_keyboard_type(&kontiki->board.keyboard, code)) {
        return false;
    }
    kontiki_watch_note_work(&kontiki->watch);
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
    const drive_access *last = drive_log_recall(&machine->log, 0);
    if (kontiki->watch.booting && last != NULL) {
        machine->advice = kontiki_advise_boot(&kontiki->disks[0], last->status);
    }
}

static bool read_file(machine *machine, unsigned unit, const nd_entry *entry, nd_buffer *bytes,
                      nd_error *error)
{
    kontiki *kontiki = kontiki_of(machine);
    if (kontiki->watch.waiting) {
        /* Time may have run out inside the timer's interrupt; let the guest come to wait anew. */
        kontiki->watch.waiting = false;
        run(machine, machine->cycles + KONTIKI_CLOCK_RATE);
    }
    kontiki_watch_note_work(&kontiki->watch);
    if (machine->advice == NULL) {
        machine->advice = kontiki_advise_format(&kontiki->disks[0], &kontiki->disks[unit]);
    }
    return bdos_read_file(machine, &kontiki->board.cpu, unit, entry, bytes, error);
}

static machine_fit fit(const machine_setup *setup)
{
    bool has_rom = rom_shelf_supply(setup->roms, kontiki_machine.name) == ROMS_COMPLETE;
    const machine_disk *disk = &setup->disks[0];
    if (disk->disk != NULL &&
        (nd_span_starts_with(nd_span_of_text(disk->type), "kpm-") || kontiki_has_booter(disk))) {
        return has_rom ? MACHINE_FITS_ROMS : MACHINE_FITS_BUILT_IN;
    }
    return has_rom && disk->disk == NULL ? MACHINE_FITS_ROMS : MACHINE_UNFIT;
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
    if (setup->disks[KONTIKI_DRIVES].disk != NULL) {
        nd_error_set(error, ND_INVALID, "the Kontiki-100 has only two drives");
        return NULL;
    }
    kontiki *kontiki = calloc(1, sizeof *kontiki);
    if (kontiki == NULL) {
        nd_error_set(error, ND_SYSTEM, "out of memory");
        return NULL;
    }
    machine *machine = &kontiki->board.machine;
    machine_start(machine, &kontiki_machine, setup);
    memcpy(kontiki->disks, setup->disks, sizeof kontiki->disks);
    kontiki_board_start(&kontiki->board, trap);
    kontiki_console_start(&kontiki->console, machine);
    kontiki_watch_start(&kontiki->watch, &kontiki->board, &kontiki->console);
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
