/* Follows a Kontiki-100 under any monitor, by trapping the entries of the jump table. */
#include "judge/family.h"
#include "judge/kontiki_advice.h"
#include "system/kontiki/board.h"
#include "system/kontiki/map.h"

enum { OPCODE_BREAK = 0xFF, OPCODE_JUMP = 0xC3 };

/* A system retries a read for ever while it loads itself. */
enum { MOST_FAILED_READS = 20 };

typedef struct kontiki_judge {
    judge judge;
    cpm_guest cpm;
    unsigned failed_reads;
    kontiki_medium media[MACHINE_MOST_DRIVES];
} kontiki_judge;

static const uint8_t *ram_of(const judge *judge)
{
    return ((const kontiki_board *)judge->machine)->ram;
}

static judge_fit fit(const machine_type *type, const judge_setup *setup)
{
    bool has_rom = rom_shelf_supply(setup->machine.roms, type->name) == ROMS_COMPLETE;
    kontiki_medium first = {setup->machine.disks[0].disk, setup->labels[0].type};
    if (first.disk != NULL &&
        (nd_span_starts_with(nd_span_of_text(first.type), "kpm-") || kontiki_has_booter(&first))) {
        return has_rom ? JUDGE_FITS_ROMS : JUDGE_FITS_BUILT_IN;
    }
    return has_rom && first.disk == NULL ? JUDGE_FITS_ROMS : JUDGE_UNFIT;
}

static void start(judge *judge)
{
    static const uint16_t watched_addresses[] = {
        KONTIKI_KEYBOARD_IN,  KONTIKI_KEYBOARD_STATUS, KONTIKI_READ_SECTOR,
        KONTIKI_WRITE_SECTOR, KONTIKI_COLD_START,      KONTIKI_WARM_START,
        KONTIKI_BOOT_SECTOR,  KONTIKI_BREAK_ROUTINE,   KONTIKI_RESET,
    };
    kontiki_judge *self = (kontiki_judge *)judge;
    for (size_t i = 0; i < ND_COUNT(watched_addresses); i++) {
        z80_set_trap(judge->machine->z80, watched_addresses[i], true);
    }
    for (size_t unit = 0; unit < MACHINE_MOST_DRIVES; unit++) {
        self->media[unit] =
            (kontiki_medium){judge->machine->drives[unit].disk, judge->labels[unit].type};
    }
    z80_guest_start(judge, 0, KONTIKI_SCREEN_DRIVER);
    cpm_guest_start(judge);
    judge->waiting.memory = (nd_span){ram_of(judge), KONTIKI_SCREEN_DRIVER};
}

/* A ROM's own loop passes no entry, so the guest is held back here until there is a key. */
static bool watch_keyboard(judge *judge, bool blocks)
{
    if (ram_of(judge)[KONTIKI_KEY_COUNT] > 0) {
        waiting_end(&judge->waiting);
        return true;
    }
    if (blocks) {
        machine_idle_z80(judge->machine);
    } else {
        machine_tell(judge->machine, MACHINE_LOOKS_FOR_KEY);
    }
    return !blocks;
}

static void watch_disk(kontiki_judge *self)
{
    const drive_access *last = drive_log_recall(&self->judge.machine->log, 0);
    if (!self->judge.has_waited && last != NULL && last->status != ND_SECTOR_GOOD &&
        ++self->failed_reads > MOST_FAILED_READS) {
        judge_blame_disk(&self->judge);
    }
}

/* Address 0 is the ROM's start only while that is switched in. */
static bool shows_rom(const judge *judge)
{
    return !(((const kontiki_board *)judge->machine)->system &
             (KONTIKI_ROM_OFF | KONTIKI_VIDEO_ON));
}

/* The ROM comes in at each tick of the timer, and the screen for each letter. */
static bool is_covered(const judge *judge, uint16_t address)
{
    if (shows_rom(judge)) {
        return address < KONTIKI_ROM_SIZE;
    }
    return ((const kontiki_board *)judge->machine)->system & KONTIKI_VIDEO_ON &&
           address < KONTIKI_VIDEO_SIZE;
}

/* The monitor runs whatever it has read, even a blank sector. */
static void watch_booter(kontiki_judge *self)
{
    const uint8_t *booter = ram_of(&self->judge) + KONTIKI_BOOT_SECTOR;
    if (self->judge.has_left_monitor) {
        return;
    }
    self->judge.has_left_monitor = true;
    self->failed_reads = 0;
    if (nd_all_equal(booter, KONTIKI_BOOTER_SIZE, booter[0])) {
        judge_rule(&self->judge, VERDICT_NO_BOOT_CODE,
                   "the first sector of the disk in drive A is blank");
    }
}

/* The monitor catches RST 38h, which is what FF does, unless a program has taken that over. */
static void watch_break(judge *judge)
{
    const z80 *cpu = judge->machine->z80;
    if (z80_peek(cpu, KONTIKI_BREAK_ROUTINE) != OPCODE_JUMP ||
        z80_peek_word(cpu, KONTIKI_BREAK_ROUTINE + 1) < KONTIKI_COLD_START) {
        return;
    }
    uint16_t place = (uint16_t)(z80_peek_word(cpu, cpu->registers.sp) - 1);
    if (z80_peek(cpu, place) == OPCODE_BREAK) {
        judge_rule(judge, VERDICT_CRASH, "ran into RST 38h at $%04X", place);
    } else {
        judge_rule(judge, VERDICT_CRASH, "strayed into the monitor's break routine at $0038");
    }
}

static bool trap(judge *judge, uint16_t address)
{
    kontiki_judge *self = (kontiki_judge *)judge;
    switch (address) {
    case KONTIKI_KEYBOARD_IN:
    case KONTIKI_KEYBOARD_STATUS:
        return watch_keyboard(judge, address == KONTIKI_KEYBOARD_IN);
    case KONTIKI_READ_SECTOR:
    case KONTIKI_WRITE_SECTOR:
        watch_disk(self);
        break;
    case KONTIKI_COLD_START:
    case KONTIKI_WARM_START:
        judge_note_monitor_start(judge, z80_guest_has_jumped(judge));
        break;
    case KONTIKI_RESET:
        if (shows_rom(judge)) {
            judge_note_monitor_start(judge, false);
        }
        break;
    case KONTIKI_BOOT_SECTOR:
        watch_booter(self);
        break;
    case KONTIKI_BREAK_ROUTINE:
        watch_break(judge);
        break;
    default:
        break;
    }
    if (judge->has_left_monitor) {
        z80_guest_trap(judge, address);
        cpm_guest_trap(judge, &self->cpm, address);
    }
    return true;
}

static void report_no_boot_sector(judge *judge)
{
    if (judge->machine->drives[0].disk == NULL) {
        judge_rule(judge, VERDICT_NO_BOOT_CODE, "there is no disk in drive A");
    } else if (!judge_blame_disk(judge)) {
        judge_rule(judge, VERDICT_DISK_ERROR,
                   "the monitor cannot read the first sector of the disk in drive A");
    }
}

static void check(judge *judge)
{
    const z80 *cpu = judge->machine->z80;
    if (judge->machine->stop == MACHINE_NO_SYSTEM) {
        report_no_boot_sector(judge);
    } else if (cpu->halted && !cpu->registers.iff1) {
        judge_rule(judge, VERDICT_CRASH, "halted with interrupts off at $%04X",
                   (uint16_t)(cpu->registers.pc - 1));
    }
}

/*
 * A monitor waits only when it has nothing to start. What waits straight after a failed read is the
 * system's error message, not its prompt.
 */
static const char *answer(judge *judge)
{
    const drive_access *last = drive_log_recall(&judge->machine->log, 0);
    if (!judge->has_left_monitor) {
        report_no_boot_sector(judge);
    } else if (!judge->has_waited && last != NULL && last->unit == 0) {
        judge_blame_disk(judge);
    }
    judge->has_waited = judge->verdict == VERDICT_NONE;
    return NULL;
}

static void vouch(judge *judge)
{
    if (kontiki_has_booter(&((kontiki_judge *)judge)->media[0]) ||
        cpm_guest_is_loaded(judge->waiting.memory)) {
        judge_demand_system(judge, "the system");
    }
}

static void diagnose(judge *judge)
{
    const kontiki_judge *self = (kontiki_judge *)judge;
    const drive_access *last = drive_log_recall(&judge->machine->log, 0);
    if ((!judge->has_waited || !judge->is_up) && last != NULL) {
        judge->advice = kontiki_advise_boot(&self->media[0], last->status);
    }
}

static bool read_file(judge *judge, unsigned unit, const nd_entry *entry, nd_buffer *bytes,
                      nd_error *error)
{
    const kontiki_judge *self = (kontiki_judge *)judge;
    if (judge->advice == NULL) {
        judge->advice = kontiki_advise_format(&self->media[0], &self->media[unit]);
    }
    return cpm_guest_read_file(judge, unit, entry, bytes, error);
}

/*
 * A guest that polls may be idle, or an interpreter that looks for a break between statements.
 * The first soon shows that it changes nothing. One that counts while it waits takes longer.
 */
const judge_family kontiki_family = {
    .size = sizeof(kontiki_judge),
    .dos = &nd_dos_cpm,
    .disk_types = (const char *const[]){"kpm-90k", "kpm-200k", "kpm-400k", "kpm-800k", NULL},
    .loops = {{.longest_turn = 4000, .patience = KONTIKI_CLOCK_RATE / 4, .changes_nothing = true},
              {.longest_turn = 4000, .patience = KONTIKI_CLOCK_RATE * 20}},
    .gave_up = "the boot code gave up and restarted the monitor",
    .fit = fit,
    .start = start,
    .check = check,
    .trap = trap,
    .is_covered = is_covered,
    .answer = answer,
    .vouch = vouch,
    .diagnose = diagnose,
    .read_file = read_file,
};
