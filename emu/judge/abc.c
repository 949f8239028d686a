/* Which ABC machine to take, whether it has failed to start from its disk, and the likely cure. */
#include "judge/family.h"
#include "system/abc/computer.h"

enum { RESET = 0x0000 };
enum { JUMP_TO_ITSELF = 0xFE18 }; /* JR $ */
enum { MO_SECTORS = 16, CHANCE_SEQUELS = 1, PREFIX_ID = 0, PREFIX_NUMBER = 1, PREFIX_SIZE = 3 };

typedef struct abc_judge {
    judge judge;
    uint16_t error_routine;
} abc_judge;

static const char no_file_system[] =
    "the disk is blank or has the wrong format for this system; 'diskimg info' tells what it is";

/* The ABC 806 shares chips with the 802, so a broken set goes to the one that has most of it. */
static size_t bytes_on_shelf(const rom_shelf *shelf, const machine_type *type)
{
    size_t bytes = 0;
    for (size_t i = 0; i < shelf->count; i++) {
        const nd_dump *dump = shelf->chips[i].dump;
        if (dump->is_code && rom_shelf_find(shelf, type->name, dump->socket) == &shelf->chips[i]) {
            bytes += dump->size;
        }
    }
    return bytes;
}

static bool is_complete(const machine_setup *setup, const machine_type *type)
{
    return rom_shelf_supply(setup->roms, type->name) == ROMS_COMPLETE;
}

static const machine_type *choose(const judge_setup *setup)
{
    static const machine_type *const types[] = {&abc806_machine, &abc802_machine, &abc80_machine};
    const machine_setup *parts = &setup->machine;
    if (parts->hru2.size || parts->map.size || parts->roms->unknown.size) {
        return &abc806_machine;
    }
    if (nd_span_starts_with(nd_span_of_text(setup->labels[0].type), "abcdos") &&
        is_complete(parts, &abc80_machine)) {
        return &abc80_machine;
    }
    const machine_type *fullest = types[0];
    for (size_t i = 0; i < ND_COUNT(types); i++) {
        if (is_complete(parts, types[i])) {
            return types[i];
        }
        if (bytes_on_shelf(parts->roms, types[i]) > bytes_on_shelf(parts->roms, fullest)) {
            fullest = types[i];
        }
    }
    return fullest;
}

static judge_fit fit(const machine_type *type, const judge_setup *setup)
{
    const machine_setup *parts = &setup->machine;
    bool has_disk = parts->disks[0].disk != NULL;
    if (choose(setup) != type || (has_disk && strcmp(setup->labels[0].filesystem, "abc") != 0)) {
        return JUDGE_UNFIT;
    }
    if (is_complete(parts, type)) {
        return JUDGE_FITS_ROMS;
    }
    bool is_meant = has_disk || parts->hru2.size || bytes_on_shelf(parts->roms, type) > 0;
    return is_meant ? JUDGE_FITS_BUILT_IN : JUDGE_UNFIT;
}

/*
 * Where a BASIC has found no handler for an error, and asks the DOS for its text. The code is
 * looked for, since it moves from one version to the next. 0 if it is not there.
 */
static uint16_t find_error_routine(const abc_computer *computer)
{
    /* clang-format off */
    static const uint8_t routines[][7] = {
        {0x2A, 0xAC, 0xFF, 0x24, 0x25, 0x37, 0xC4}, /* LD HL,(FFAC); INC H; DEC H; SCF; CALL NZ */
        {0x21, 0x0F, 0xFE, 0xCB, 0x46, 0x37, 0xC4}, /* LD HL,FE0F; BIT 0,(HL); SCF; CALL NZ */
    };
    /* clang-format on */
    for (size_t i = 0; i < ND_COUNT(routines); i++) {
        const uint8_t *found = nd_span_find((nd_span){computer->rom, sizeof computer->rom},
                                            (nd_span){routines[i], sizeof routines[i]});
        if (found != NULL) {
            return (uint16_t)(found - computer->rom);
        }
    }
    return 0;
}

static void start(judge *judge)
{
    judge->remark = judge->machine->is_built_in ? "BASIC was not run" : NULL;
    abc_judge *self = (abc_judge *)judge;
    self->error_routine = find_error_routine((abc_computer *)judge->machine);
    z80_set_trap(judge->machine->z80, self->error_routine, true);
    z80_set_trap(judge->machine->z80, RESET, true);
    z80_guest_start(judge, ABC_RAM_START, ABC_VARIABLES);
}

/* With RAM in the ROM's place, its addresses are some other system's. */
static bool trap(judge *judge, uint16_t address)
{
    const abc_computer *computer = (abc_computer *)judge->machine;
    const z80 *cpu = &computer->cpu;
    z80_guest_trap(judge, address);
    if (address >= ABC_ROM_SIZE ||
        z80_peek_word(cpu, address) != nd_get_le16(computer->rom + address)) {
        return true;
    }
    if (address == RESET && cpu->cycles > 0) {
        judge_note_restart(judge, z80_guest_has_jumped(judge));
    } else if (address != RESET && address == ((abc_judge *)judge)->error_routine) {
        judge_note_error(judge);
    }
    return true;
}

/* The ABC 80's frame NMI ends any HALT. */
static void check(judge *judge)
{
    const z80 *cpu = judge->machine->z80;
    uint16_t pc = cpu->registers.pc;
    if (judge->machine->stop == MACHINE_NO_SYSTEM) {
        judge->advice = no_file_system;
    } else if (cpu->halted && !cpu->registers.iff1 && judge->machine->type != &abc80_machine) {
        judge_rule(judge, VERDICT_CRASH, "HALT with interrupts off at $%04X", (uint16_t)(pc - 1));
    } else if (!cpu->registers.iff1 && z80_peek_word(cpu, pc) == JUMP_TO_ITSELF) {
        judge_rule(judge, VERDICT_CRASH, "endless loop at $%04X", pc);
    }
}

static bool is_next_of_file(const uint8_t *sector, const uint8_t *next)
{
    return sector[PREFIX_ID] == next[PREFIX_ID] &&
           nd_get_le16(sector + PREFIX_NUMBER) + 1 == nd_get_le16(next + PREFIX_NUMBER);
}

/* How many sectors are followed in their file by the one `step` numbers further on the track. */
static unsigned count_sequels(const abc_drive *drive, unsigned step)
{
    const nd_disk *disk = drive->mechanism->disk;
    unsigned sequels = 0;
    for (unsigned i = 0; i < disk->cylinders * MO_SECTORS; i++) {
        nd_place place = {.cylinder = i / MO_SECTORS, .number = 1 + i % MO_SECTORS};
        const nd_sector *sector = nd_disk_find(disk, place);
        place.number = 1 + (i + step) % MO_SECTORS;
        const nd_sector *next = nd_disk_find(disk, place);
        sequels += sector != NULL && next != NULL &&
                   nd_min(sector->size, next->size) >= PREFIX_SIZE &&
                   is_next_of_file(sector->data, next->data);
    }
    return sequels;
}

static bool has_wrong_order(const abc_drive *drive)
{
    unsigned spread = abc_drive_spread(drive);
    return drive->track.sector_size == ABC_SECTOR_SIZE && spread > 1 &&
           count_sequels(drive, 1) > count_sequels(drive, spread) + CHANCE_SEQUELS;
}

static bool has_foreign_tracks(const abc_drive *drive)
{
    nd_geometry geometry;
    return nd_disk_observe(drive->mechanism->disk, &geometry) &&
           (geometry.track.sector_size != drive->track.sector_size ||
            geometry.track.sector_count != drive->track.sector_count);
}

static const char *advise(const abc_computer *computer, const abc_drive *drive)
{
    if (has_foreign_tracks(drive)) {
        return "the disk has the wrong format for this system: no ABC drive has such tracks; "
               "'diskimg info' tells what it is";
    }
    if (has_wrong_order(drive)) {
        return "the disk has the wrong sector order: its sectors follow their numbers, while an "
               "ABC 830 takes every seventh; 'diskimg convert' it to a .dsk file and back";
    }
    if (!abc_dos_reaches(&computer->machine, drive->mechanism->unit)) {
        return "the disk has the wrong format for this system: its DOS knows only ABC 830 drives; "
               "give the UFD-DOS ROM, or copy the files to an abcdos-160k disk";
    }
    return NULL;
}

/* BASIC comes to its prompt whatever became of the disk, so the prompt alone proves nothing. */
static const char *answer(judge *judge)
{
    abc_computer *computer = (abc_computer *)judge->machine;
    const abc_drive *first = &computer->bus.drives[0];
    bool is_first_wait = !judge->has_waited;
    judge->is_up = judge->has_waited = true;
    if (!is_first_wait || first->mechanism == NULL) {
        return NULL;
    }
    if (has_wrong_order(first)) {
        judge_rule(judge, VERDICT_DISK_ERROR, "the DOS cannot follow the files in drive 0");
    } else if (!judge->machine->is_built_in && strcmp(judge->labels[0].filesystem, "abc") == 0) {
        judge_blame_disk(judge);
    }
    return NULL;
}

/* The guest may have formatted the disk since the library looked at it. */
static void vouch(judge *judge)
{
    const nd_disk *first = judge->machine->drives[0].disk;
    if (first != NULL && !first->changed && !judge->machine->is_built_in &&
        strcmp(judge->labels[0].filesystem, "abc") != 0) {
        judge_overrule(judge, VERDICT_NO_BOOT_CODE, "drive 0 holds no ABC file system",
                       no_file_system);
    }
}

static void diagnose(judge *judge)
{
    const abc_computer *computer = (abc_computer *)judge->machine;
    for (size_t unit = 0; unit < ABC_UNITS; unit++) {
        const abc_drive *drive = &computer->bus.drives[unit];
        const char *advice = drive->mechanism != NULL ? advise(computer, drive) : NULL;
        if (advice != NULL) {
            judge->advice = advice;
            return;
        }
    }
}

/*
 * The ROMs' loops take about 60 cycles a turn; the patience outlasts a wait for the frame signal,
 * which shares the port. A slow loop, as in BASIC, may also be at work.
 */
const judge_family abc_family = {
    .size = sizeof(abc_judge),
    .dos = &nd_dos_abc,
    .disk_types = (const char *const[]){"abc-80k", "abc-160k", "abc-320k", "abc-640k", "abc-1m",
                                        "abc-hd", "abc-hd-1m", "abc-hd-2m", "abc-hd-4m",
                                        "abc-hd-8m", "abc-hd-10m", NULL},
    .loops = {{.longest_turn = 300, .patience = ABC_FRAME_CYCLES * 3 / 4},
              {.longest_turn = ABC_CLOCK_RATE / 10, .patience = ABC_CLOCK_RATE * 3 / 4}},
    .errors = {{"Förstår ej", NULL}},
    .gave_up = "the machine restarted before BASIC had come up",
    .fit = fit,
    .start = start,
    .trap = trap,
    .check = check,
    .answer = answer,
    .vouch = vouch,
    .diagnose = diagnose,
    .read_file = abc_read_file,
};
