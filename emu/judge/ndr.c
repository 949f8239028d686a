/* Follows an NDR computer: what its disk is, FLOMON's menu, and the ways in which a Z80 fails. */
#include "judge/family.h"
#include "system/ndr/roms.h"

#include <strings.h>

enum {
    MONITOR = 0xF000, /* its first entry is the restart */
    MONITOR_MENU = 0xF01E,
    BOOT_SECTOR = 0xFC00,
    BOOT_SECTOR_SIZE = 1024,
    NOP_OF_68000 = 0x4E71, /* which that machine's monitor demands of a boot sector */
};

static const nd_place boot_place = {.cylinder = 0, .head = 0, .number = 1};

typedef struct ndr_judge {
    judge judge;
    cpm_guest cpm;
    bool got_floppy_key;
    size_t menu_end; /* in the transcript, from the floppy key until the next key; else 0 */
} ndr_judge;

/* Empty if the disk has none. */
static nd_span boot_sector(const nd_disk *disk)
{
    if (nd_disk_is_flat(disk)) {
        return (nd_span){disk->flat.data, nd_min(disk->flat.size, BOOT_SECTOR_SIZE)};
    }
    const nd_sector *sector = nd_disk_find(disk, boot_place);
    return sector != NULL ? (nd_span){sector->data, sector->size} : (nd_span){0};
}

static bool is_for_68000(const nd_disk *disk)
{
    nd_span code = boot_sector(disk);
    return code.size == BOOT_SECTOR_SIZE && nd_get_be16(code.data) == NOP_OF_68000;
}

static judge_fit fit(const machine_type *type, const judge_setup *setup)
{
    const nd_disk *first = setup->machine.disks[0].disk;
    (void)type;
    if (ndr_roms_have_flomon(setup->machine.roms)) {
        return JUDGE_FITS_ROMS;
    }
    if (first == NULL) {
        return ndr_roms_choose(&setup->machine) == NDR_GRUNDPROGRAMM ? JUDGE_FITS_ROMS
                                                                     : JUDGE_UNFIT;
    }
    bool is_ours = strcmp(setup->labels[0].type, "nkc-800k") == 0 || is_for_68000(first);
    return is_ours ? JUDGE_FITS_BUILT_IN : JUDGE_UNFIT;
}

static bool refuse(judge *judge, const char *reason, const char *advice)
{
    judge_overrule(judge, VERDICT_NO_BOOT_CODE, reason, advice);
    return false;
}

/* Says whether drive A has boot code for a Z80. If not, rules on what it has. */
static bool check_boot_code(judge *judge)
{
    machine *machine = judge->machine;
    const nd_disk *disk = machine->drives[0].disk;
    if (disk == NULL) {
        return refuse(judge, "drive A is empty", "give a disk image, or an EPROM with --rom");
    }
    const nd_sector *sector = drive_read(&machine->drives[0], boot_place.head, boot_place.number);
    if (judge_blame_disk(judge) || sector == NULL) {
        return false;
    }
    if (is_for_68000(disk)) {
        return refuse(judge,
                      nd_span_find(boot_sector(disk), nd_span_of_text("JADOS")) != NULL
                          ? "this is a JADOS disk, for the 68000"
                          : "the disk has 68000 boot code, as for CP/M-68K",
                      "it needs an NDR computer with a 68000; only the Z80 one is emulated");
    }
    if (nd_all_equal(sector->data, sector->size, sector->data[0])) {
        return refuse(judge, "this is a data disk: its first sector is blank",
                      "give a system disk before it, or copy a system to it with 'cpmfs sysgen'");
    }
    return true;
}

static bool has_boot_card(const machine *machine)
{
    return ndr_roms_choose(&machine->setup) == NDR_BOOT_CARD;
}

static void start(judge *judge)
{
    static const uint16_t watched_addresses[] = {MONITOR, MONITOR_MENU, BOOT_SECTOR};
    for (size_t i = 0; i < ND_COUNT(watched_addresses); i++) {
        z80_set_trap(judge->machine->z80, watched_addresses[i], true);
    }
    z80_guest_start(judge, 0, MONITOR);
    cpm_guest_start(judge);
    if (judge->machine->is_built_in) {
        check_boot_code(judge);
    }
}

static bool is_covered(const judge *judge, uint16_t address)
{
    const bank_boot *memory = &((const ndr_cards *)judge->machine)->memory;
    return !(memory->latch & BANK_BOOT_REMOVED) && address < BANK_BOOT_SIZE;
}

static bool trap(judge *judge, uint16_t address)
{
    ndr_judge *self = (ndr_judge *)judge;
    const ndr_cards *cards = (const ndr_cards *)judge->machine;
    bool shows_card = is_covered(judge, 0);
    if (address < MONITOR) {
        z80_guest_trap(judge, address);
    }
    if (!shows_card) {
        cpm_guest_trap(judge, &self->cpm, address);
    }
    if (address == BOOT_SECTOR && cards->machine.log.count > 0) {
        judge->has_left_monitor = true;
    } else if (address == MONITOR || address == MONITOR_MENU) {
        judge_note_monitor_start(judge, z80_guest_has_jumped(judge));
    } else if (address == 0 && shows_card && !cards->machine.is_built_in) {
        judge_note_monitor_start(judge, false);
    }
    return true;
}

/* Only the floppy card interrupts. */
static bool is_halted_for_good(ndr_cards *cards)
{
    const z80 *cpu = &cards->cpu;
    return cpu->halted &&
           (!cpu->registers.iff1 || (!flo2_interrupt(&cards->floppy, cpu->cycles) &&
                                     flo2_next_event(&cards->floppy, cpu->cycles) == UINT64_MAX));
}

static void check(judge *judge)
{
    ndr_cards *cards = (ndr_cards *)judge->machine;
    if (judge->machine->stop == MACHINE_NO_SYSTEM) {
        judge_blame_disk(judge);
    } else if (is_halted_for_good(cards)) {
        judge_rule(judge, VERDICT_CRASH, "HALT at %04X, with no interrupt to come",
                   (uint16_t)(cards->cpu.registers.pc - 1));
    }
}

static bool offers_floppy(machine *machine, size_t from)
{
    const char *text = nd_buffer_text(&machine->transcript) + from;
    while ((text = strchr(text, '1')) != NULL) {
        text++;
        if (strncasecmp(text + strspn(text, " ="), "Floppy", strlen("Floppy")) == 0) {
            return true;
        }
    }
    return false;
}

/* The first wait after the floppy key tells whether the disk has started. */
static const char *answer_menu(ndr_judge *self)
{
    judge *judge = &self->judge;
    if (!self->got_floppy_key && offers_floppy(judge->machine, 0)) {
        self->got_floppy_key = true;
        self->menu_end = judge->machine->transcript.size;
        return check_boot_code(judge) ? "1" : NULL;
    }
    if (self->menu_end > 0 && offers_floppy(judge->machine, self->menu_end)) {
        judge_note_restart(judge, false);
    }
    self->menu_end = 0;
    return NULL;
}

static const char *answer(judge *judge)
{
    ndr_judge *self = (ndr_judge *)judge;
    if (self->cpm.has_met_bad_sector) {
        judge_blame_disk(judge);
    }
    self->cpm.has_met_bad_sector = false;
    judge->has_waited = judge->has_left_monitor;
    bool has_menu = has_boot_card(judge->machine) && judge->machine->drives[0].disk != NULL;
    return has_menu && judge->verdict == VERDICT_NONE ? answer_menu(self) : NULL;
}

static void vouch(judge *judge)
{
    const ndr_cards *cards = (const ndr_cards *)judge->machine;
    if (judge->has_left_monitor &&
        cpm_guest_is_loaded((nd_span){cards->memory.banks[0], MONITOR})) {
        judge_demand_system(judge, "CP/M");
    }
}

/* While FLOMON waits for a key, the boot card hides the start of CP/M's memory. */
static bool read_file(judge *judge, unsigned unit, const nd_entry *entry, nd_buffer *bytes,
                      nd_error *error)
{
    ndr_cards *cards = (ndr_cards *)judge->machine;
    if (judge->is_up) {
        bank_boot_select(&cards->memory, &cards->cpu, cards->memory.latch | BANK_BOOT_REMOVED);
    }
    return cpm_guest_read_file(judge, unit, entry, bytes, error);
}

static void diagnose(judge *judge)
{
    const machine *machine = judge->machine;
    const drive_access *last = drive_log_recall(&machine->log, 0);
    if (judge->verdict == VERDICT_OUT_OF_TIME && last != NULL && last->status != ND_SECTOR_GOOD) {
        judge->verdict = VERDICT_NONE;
        judge_blame_disk(judge);
    }
    if (judge->advice != NULL || machine->transcript.size > 0) {
        return;
    }
    if (judge->verdict == VERDICT_DISK_ERROR) {
        judge->advice = "an NDR system disk has sectors 1 to 5 of 1024 bytes on both sides; "
                        "'diskimg map' shows what this one has";
    } else if (machine->log.count > 0) {
        judge->advice = "the boot sector runs at FC00, and the usual loader reads the system "
                        "from side 0 alone; 'cpmfs sysgen' copies it in that order";
    } else if (has_boot_card(machine)) {
        judge->advice = "a file that is no known dump is run from address 0000; "
                        "'romtool join' puts several EPROMs in one file";
    }
}

/* The ROMs' key loops look 380 times a frame or more; a running BASIC program, about 40. */
const judge_family ndr_family = {
    .size = sizeof(ndr_judge),
    .dos = &nd_dos_cpm,
    .disk_types = (const char *const[]){"nkc-800k", "ibm-3740", NULL},
    .loops = {{.longest_turn = NDR_FRAME / 80, .patience = NDR_FRAME}},
    .errors = {{"?", " Fehler"}},
    .gave_up = "the program fell back into the monitor",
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
