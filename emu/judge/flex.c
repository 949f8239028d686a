/* Following a FLEX boot: the questions that it asks, when it will get nowhere, and why. */
#include "system/flex/flex.h"
#include "judge/family.h"
#include "system/flex/board.h"
#include "system/flex/loader.h"

#include <ctype.h>
#include <stdio.h>

enum { MOST_ANSWERS = 8, LONGEST_QUESTION = 80, ANSWER_SIZE = 48 };
enum { MOST_FRUITLESS_CHECKS = 40, LONGEST_UNLINKED_BOOT = 16000000 };

typedef struct flex_judge {
    judge judge;
    bool has_been_sent_to_monitor;
    size_t accesses; /* to the disks, until then */
    unsigned answers_given;
    char answer[ANSWER_SIZE];
    unsigned fruitless_checks;
    uint64_t signs_of_life; /* at the last check */
} flex_judge;

static flex_board *board_of(const judge *judge)
{
    return (flex_board *)judge->machine;
}

/* An unknown monitor of 2K is more likely a version of S-BUG, since DC4BUG takes 4K. */
static judge_fit fit(const machine_type *type, const judge_setup *setup)
{
    const machine_setup *parts = &setup->machine;
    rom_supply supply = rom_shelf_supply(parts->roms, type->name);
    if (type == &epcuf_machine && supply == ROMS_UNKNOWN && !parts->has_promdisk &&
        parts->roms->unknown.size <= M6809_ADDRESSES - BOARD_SMALL_ROM) {
        return JUDGE_UNFIT;
    }
    if (parts->disks[0].disk != NULL ? strcmp(setup->labels[0].filesystem, "flex") != 0
                                     : supply == ROMS_NONE && !parts->has_promdisk) {
        return JUDGE_UNFIT;
    }
    return supply == ROMS_NONE ? JUDGE_FITS_BUILT_IN : JUDGE_FITS_ROMS;
}

/* Who has the processor */

static bool is_in_rom(const flex_board *board, unsigned address)
{
    return address >= board->rom_address && address < M6809_SWI3_VECTOR;
}

static uint16_t peek_word(const m6809 *cpu, unsigned address)
{
    uint8_t bytes[2];
    m6809_peek_bytes(cpu, (uint16_t)address, bytes, sizeof bytes);
    return nd_get_be16(bytes);
}

/* All that a monitor has these for is to start anew or to take a command. */
static const uint16_t monitor_vectors[] = {M6809_RESET_VECTOR, MONITOR_VECTORS,
                                           MONITOR_COMMAND_VECTOR};

static bool is_monitor_entry(const flex_board *board, uint16_t address)
{
    for (size_t i = 0; i < ND_COUNT(monitor_vectors); i++) {
        if (peek_word(&board->cpu, monitor_vectors[i]) == address) {
            return is_in_rom(board, address);
        }
    }
    return false;
}

static void start(judge *judge)
{
    flex_board *board = board_of(judge);
    m6809 *cpu = &board->cpu;
    for (size_t i = 0; i < ND_COUNT(monitor_vectors); i++) {
        m6809_set_trap(cpu, peek_word(cpu, monitor_vectors[i]), true);
    }
    m6809_set_trap(cpu, peek_word(cpu, M6809_SWI_VECTOR), true);
    m6809_set_trap(cpu, FLEX_COLD_START, true);
    m6809_set_trap(cpu, FLEX_FMS_CALL, true);
}

/* FLEX calls its own routines where they are, and not through its table of jumps. */
static uint16_t routine_of(const flex_board *board, unsigned entry)
{
    bool is_jump = m6809_peek(&board->cpu, (uint16_t)entry) == M6809_JMP;
    return is_jump ? peek_word(&board->cpu, entry + 1) : (uint16_t)entry;
}

/* By the time that FLEX looks for its start-up file, it is all in place. */
static void watch_flex(flex_board *board)
{
    m6809_set_trap(&board->cpu, routine_of(board, FLEX_WARM_START), true);
    m6809_set_trap(&board->cpu, routine_of(board, FLEX_REENTRY), true);
    m6809_set_trap(&board->cpu, routine_of(board, FLEX_REPORT_ERROR), true);
}

/* The name of the last command stays in the system's control block. */
static bool runs_mon(const flex_board *board)
{
    char name[sizeof "MON"];
    m6809_peek_bytes(&board->cpu, FLEX_SYSTEM_FCB + FCB_NAME, (uint8_t *)name, sizeof name);
    return memcmp(name, "MON", sizeof name) == 0;
}

static void enter_monitor(flex_judge *self, bool is_on_purpose)
{
    const machine *machine = self->judge.machine;
    if (self->judge.has_left_monitor || self->judge.is_up || machine->log.count > self->accesses) {
        judge_note_restart(&self->judge, is_on_purpose);
        self->answers_given = 0;
        self->has_been_sent_to_monitor = true;
    }
    m6809_set_trap(machine->m6809, FLEX_FMS_CALL, true);
    self->judge.has_left_monitor = false;
    self->accesses = machine->log.count;
}

/* One that no program has taken over is a monitor's breakpoint. Some FLEXes have one for MON. */
static void watch_software_interrupt(flex_judge *self)
{
    enum { JUMP_INDIRECT = 0x6E9F, STACKED_PC = 10 };
    const flex_board *board = board_of(&self->judge);
    const m6809 *cpu = &board->cpu;
    uint16_t handler = cpu->registers.pc;
    if (peek_word(cpu, handler) == JUMP_INDIRECT) {
        handler = peek_word(cpu, peek_word(cpu, handler + 2U));
    }
    uint16_t place = (uint16_t)(peek_word(cpu, cpu->registers.s + (unsigned)STACKED_PC) - 1);
    if (is_in_rom(board, handler) && !is_in_rom(board, place) && !runs_mon(board) &&
        !self->judge.is_lenient) {
        judge_rule(&self->judge, VERDICT_CRASH, "ran into SWI at $%04X", place);
    }
}

static bool trap(judge *judge, uint16_t address)
{
    flex_judge *self = (flex_judge *)judge;
    flex_board *board = board_of(judge);
    if (address == FLEX_COLD_START || address == FLEX_FMS_CALL) {
        judge->has_left_monitor = true;
        watch_flex(board);
    } else if (address == routine_of(board, FLEX_WARM_START) ||
               address == routine_of(board, FLEX_REENTRY)) {
        judge->is_up |= flex_board_has_flex(board);
        m6809_set_trap(&board->cpu, FLEX_FMS_CALL, !judge->is_up); /* it slows the FMS */
    } else if (address == routine_of(board, FLEX_REPORT_ERROR)) {
        if (m6809_peek(&board->cpu, (uint16_t)(board->cpu.registers.x + FCB_ERROR)) != 0) {
            judge_note_error(judge);
        }
    } else if (is_monitor_entry(board, address)) {
        enter_monitor(self, address != peek_word(&board->cpu, M6809_RESET_VECTOR) ||
                                address == peek_word(&board->cpu, MONITOR_VECTORS) ||
                                runs_mon(board));
    } else if (address == peek_word(&board->cpu, M6809_SWI_VECTOR)) {
        watch_software_interrupt(self);
    }
    return true;
}

/* Questions */

/* The line that the cursor is on, in upper case. */
static void read_question(const machine *machine, char line[LONGEST_QUESTION + 1])
{
    const nd_buffer *transcript = &machine->transcript;
    size_t length = 0;
    while (length < nd_min(transcript->size, LONGEST_QUESTION) &&
           transcript->data[transcript->size - length - 1] != '\n') {
        length++;
    }
    for (size_t i = 0; i < length; i++) {
        line[i] = (char)toupper(transcript->data[transcript->size - length + i]);
    }
    line[length] = '\0';
}

static bool is_word(const char *line, const char *start, size_t length)
{
    return (start == line || !isalpha((unsigned char)start[-1])) &&
           strspn(start, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == length;
}

/* The value for a field such as DD; after HH, MM means minutes. -1 for other text. */
static int field_value(const char *field, nd_date now, bool is_time)
{
    const struct {
        const char *name;
        int value;
    } fields[] = {{"MM", is_time ? now.minute : now.month},
                  {"DD", now.day},
                  {"YY", now.year % 100},
                  {"HH", now.hour},
                  {"SS", 0}};
    for (size_t i = 0; i < ND_COUNT(fields); i++) {
        if (strncmp(field, fields[i].name, 2) == 0) {
            return fields[i].value;
        }
    }
    return -1;
}

/* Fills in the pattern of a question such as "DATE (MM,DD,YY)?"; false if it has none. */
static bool fill_in(const char *question, nd_date now, char answer[ANSWER_SIZE])
{
    size_t length = 0;
    bool is_time = false;
    for (const char *next = question; *next && length + 4 < ANSWER_SIZE; next++) {
        int value = is_word(question, next, 2) ? field_value(next, now, is_time) : -1;
        if (value >= 0) {
            is_time = is_time ? *next != 'S' : *next == 'H';
            if (length > 0) {
                answer[length++] = (char)(strchr(",/-.:", next[-1]) != NULL ? next[-1] : ' ');
            }
            length += (size_t)snprintf(answer + length, 3, "%02u", (unsigned)value % 100);
        }
    }
    snprintf(answer + length, 2, "\r");
    return length > 2;
}

static bool answer_date(flex_judge *self)
{
    const machine *machine = self->judge.machine;
    char question[LONGEST_QUESTION + 1];
    read_question(machine, question);
    const char *date = strstr(question, "DATE");
    return fill_in(question, machine->setup.now, self->answer) ||
           (date != NULL && is_word(question, date, strlen("DATE")) &&
            fill_in("MM,DD,YY", machine->setup.now, self->answer));
}

#define OWN_PROMPT "there was no FLEX to boot, so the prompt is the monitor's"
#define LENT_DRIVERS "FLEX ran with the monitor's drivers"
#define LENT_SEARCH "the monitor found the set's commands, which on a real EPCUF takes FLEX-PO"

/* What the built-in monitor has done that the real one would not; or NULL. */
static const char *describe_help(const flex_firmware *firmware)
{
    if (firmware->lends_epcat) {
        return OWN_PROMPT "; so was EPCAT, which a real EPCUF lacks unless the set is built with "
                          "--epcat";
    }
    if (firmware->has_own_prompt) {
        return OWN_PROMPT;
    }
    if (firmware->lends_search) {
        return firmware->lends_drivers ? LENT_DRIVERS "; " LENT_SEARCH : LENT_SEARCH;
    }
    return firmware->lends_drivers ? LENT_DRIVERS : NULL;
}

static bool has_part_of_flex(const flex_board *board)
{
    return m6809_peek(&board->cpu, FLEX_WARM_START) == M6809_JMP ||
           m6809_peek(&board->cpu, FLEX_FMS_CALL) == M6809_JMP;
}

static const char *answer(judge *judge)
{
    flex_judge *self = (flex_judge *)judge;
    const flex_board *board = board_of(judge);
    const char *help = describe_help(&board->firmware);
    judge->remark = help != NULL ? help : judge->remark;
    judge->is_up |= board->firmware.has_own_prompt;
    bool stays_in_monitor =
        self->has_been_sent_to_monitor && !judge->has_left_monitor && !board->machine.is_built_in;
    if (judge->has_waited || board->firmware.has_own_prompt || stays_in_monitor) {
        judge->has_waited = true;
        return NULL;
    }
    if (flex_board_has_flex(board)) {
        judge->has_waited = self->answers_given++ == MOST_ANSWERS || !answer_date(self);
        return judge->has_waited ? NULL : self->answer;
    }
    const drive *first = &board->machine.drives[0];
    bool is_at_monitor = !board->machine.is_built_in && judge_last_printed(judge, ">");
    if (is_at_monitor && first->disk != NULL && self->answers_given++ == 0) {
        return "U";
    }
    /* What is not FLEX may yet be a program that the loader was meant to start. */
    bool has_loaded = flex_boot_inspect(first) == BOOT_LINKED && !is_at_monitor;
    if (!board->boots_from_floppy || first->disk == NULL ||
        (has_loaded && !judge_blame_disk(judge))) {
        judge->has_waited = true;
        judge->is_up = !has_part_of_flex(board);
    } else {
        judge_rule(judge, VERDICT_CRASH, "the loader gave up");
    }
    return NULL;
}

/* Signs of failure */

static void vouch(judge *judge)
{
    const flex_judge *self = (flex_judge *)judge;
    bool is_in_monitor = self->has_been_sent_to_monitor && !judge->has_left_monitor;
    if (!is_in_monitor && has_part_of_flex(board_of(judge))) {
        judge_demand_system(judge, "FLEX");
    }
}

static bool loops_for_ever(flex_board *board)
{
    const m6809 *cpu = &board->cpu;
    uint8_t code[3];
    m6809_peek_bytes(cpu, cpu->registers.pc, code, sizeof code);
    bool jumps_to_itself = (code[0] == M6809_BRA && (int8_t)code[1] == -2) ||
                           (code[0] == M6809_JMP && nd_get_be16(code + 1) == cpu->registers.pc);
    return jumps_to_itself && flex_board_update_interrupts(board) == UINT64_MAX &&
           cpu->lines == 0 && !acia_listens(&board->acia);
}

/* A loader that finds its system without a link has long since done so. */
static bool is_loading_nothing(const judge *judge)
{
    const flex_board *board = board_of(judge);
    return board->cpu.cycles > LONGEST_UNLINKED_BOOT && !judge->has_waited &&
           board->boots_from_floppy && !board->firmware.has_own_prompt &&
           board->machine.drives[0].disk != NULL && !flex_board_has_flex(board) &&
           flex_boot_inspect(&board->machine.drives[0]) != BOOT_LINKED;
}

/* Saves running to the time limit when the guest is plainly stuck. */
static void check(judge *judge)
{
    flex_judge *self = (flex_judge *)judge;
    flex_board *board = board_of(judge);
    const machine *machine = judge->machine;
    if (machine->stop == MACHINE_NO_SYSTEM) {
        judge_blame_disk(judge);
    }
    if (machine->stop != MACHINE_RUNS) {
        return;
    }
    const drive_access *last = drive_log_recall(&machine->log, 0);
    uint64_t signs_of_life = machine->work + judge->waiting.last_look;
    bool retries = !judge->has_waited && last != NULL && last->status != ND_SECTOR_GOOD;
    bool polls_nothing = board->vacant_port != 0 && signs_of_life == self->signs_of_life;
    self->fruitless_checks = retries || polls_nothing ? self->fruitless_checks + 1 : 0;
    if (loops_for_ever(board)) {
        judge_rule(judge, VERDICT_CRASH, "endless loop at $%04X", board->cpu.registers.pc);
    } else if (self->fruitless_checks > MOST_FRUITLESS_CHECKS && polls_nothing) {
        judge_rule(judge, VERDICT_CRASH, "waits for a device at $%04X, where there is none",
                   board->vacant_port);
    } else if (self->fruitless_checks > MOST_FRUITLESS_CHECKS && !flex_board_has_flex(board)) {
        judge_blame_disk(judge);
    }
    if (is_loading_nothing(judge)) {
        judge_rule(judge, VERDICT_NO_BOOT_CODE, "the loader finds no system");
    }
    board->vacant_port = 0;
    self->signs_of_life = signs_of_life;
}

/* Causes */

static void refuse(judge *judge, const char *reason, const char *advice)
{
    judge_overrule(judge, VERDICT_NO_BOOT_CODE, reason, advice);
}

#define AS_SECOND_DISK "to use its files, give a FLEX system disk before it"

static void blame_system(judge *judge)
{
    verdict before = judge->verdict;
    judge->verdict = VERDICT_NONE;
    if (judge_blame_disk(judge)) {
        judge->advice = "read the disk again, or copy the system from a sound one with "
                        "'flexfs format --system'";
        return;
    }
    judge->verdict = before;
    judge->advice = "its loader or drivers are for other hardware; " AS_SECOND_DISK;
}

static void diagnose(judge *judge)
{
    const flex_board *board = board_of(judge);
    const machine *machine = judge->machine;
    const drive *first = &machine->drives[0];
    if (machine->stop == MACHINE_LACKS_ROUTINE && has_part_of_flex(board)) {
        return;
    }
    if ((judge->has_waited && judge->is_up) || board->firmware.has_own_prompt ||
        !board->boots_from_floppy) {
        return;
    }
    if (flex_board_has_flex(board) && m6809_peek(&board->cpu, FLEX_DISK_TABLE) == 0) {
        refuse(judge, "the linked file is damaged, or a FLEX without drivers such as FLEX.COR",
               "link a whole FLEX.SYS, or start FLEX from EPROM: 'romtool promdisk build --flex'");
        return;
    }
    if (flex_board_has_flex(board) && machine->transcript.size > 0) {
        return; /* FLEX has started, and it is what it ran that failed */
    }
    flex_boot_state state = flex_boot_inspect(first);
    if (state == BOOT_NO_DISK) {
        judge->advice = "give a FLEX system disk, or an EPROM set with --promdisk";
    } else if (flex_boot_is_for_6800(first)) {
        refuse(judge, "the loader is for the 6800", AS_SECOND_DISK);
    } else if (state == BOOT_BLANK) {
        refuse(judge, "track 0, sector 1 holds no loader",
               "'flexfs format --system' makes a disk that boots; " AS_SECOND_DISK);
    } else if (state == BOOT_NOT_LINKED) {
        refuse(judge, "the loader is not linked to a system file",
               "if the disk has one, run 'flexfs link IMAGE FLEX.SYS'; else, " AS_SECOND_DISK);
    } else if (state == BOOT_STALE_LINK) {
        refuse(judge, "the loader is linked to a sector where no file starts",
               "if the disk has a system file, run 'flexfs link IMAGE FLEX.SYS'; "
               "else, " AS_SECOND_DISK);
    } else {
        blame_system(judge);
    }
}

/* FLEX looks for a key once for each line that it prints, and BASIC once for each statement. */
const judge_family flex_family = {
    .size = sizeof(flex_judge),
    .dos = &nd_dos_flex,
    .disk_types = (const char *const[]){"flex-35x10", "flex-40x10", "flex-40x20", "flex-80x20",
                                        "flex-80x36", NULL},
    .loops = {{.longest_turn = 160, .patience = 5000}},
    .errors = {{"NOT FOUND", NULL},
               {"Finns ej", NULL},
               {"WHAT?", NULL},
               {"CAN'T TRANSFER", NULL},
               {"ERROR", " #"}},
    .gave_up = "the system gave up and went back to the monitor",
    .fit = fit,
    .start = start,
    .check = check,
    .trap = trap,
    .answer = answer,
    .vouch = vouch,
    .diagnose = diagnose,
    .read_file = flex_read_file,
};
