#include "system/kontiki/watch.h"

enum { OPCODE_BREAK = 0xFF, OPCODE_JUMP = 0xC3, BLANK_BYTE = 0xE5 };

/* A system retries a read for ever while it loads itself. */
enum { MOST_FAILED_READS = 20 };

/* While booting, we look at every so many bytes whether the processor has strayed into blanks. */
enum { FENCE_DISTANCE = 0x200 };

/* In cycles. */
enum {
    QUICK_POLL = 4000,
    LONGEST_PAUSE = KONTIKI_CLOCK_RATE / 10, /* to blink a cursor of its own, say */
    SHORT_POLLING = KONTIKI_CLOCK_RATE / 4,
    LONG_POLLING = KONTIKI_CLOCK_RATE * 20,
};

enum { POLLS_PER_COMPARISON = 64 };

static void set_fences(kontiki_watch *watch, bool set)
{
    watch->booting = set;
    for (unsigned address = 0; address < KONTIKI_SCREEN_DRIVER; address += FENCE_DISTANCE) {
        z80_set_trap(&watch->board->cpu, (uint16_t)address, set);
    }
}

void kontiki_watch_note_work(kontiki_watch *watch)
{
    watch->waiting = false;
    watch->stands_still = false;
    watch->polling_time = 0;
    watch->polls = 0;
}

/* What waits straight after a failed read is the system's error message, not its prompt. */
static void blame_system_disk(kontiki_watch *watch)
{
    const drive_access *last = drive_log_recall(&watch->board->machine.log, 0);
    if (last != NULL && last->unit == 0) {
        machine_blame_disk(&watch->board->machine);
    }
}

static void note_waiting(kontiki_watch *watch)
{
    if (watch->booting) {
        set_fences(watch, false);
        blame_system_disk(watch);
    }
    if (!watch->waiting) {
        watch->waiting = true;
        z80_stop(&watch->board->cpu);
    }
}

static bool has_key(const kontiki_watch *watch)
{
    return watch->board->ram[KONTIKI_KEY_COUNT] > 0;
}

/* Holds the guest back until there is a key, and skips the time between interrupts. */
static bool watch_key_read(kontiki_watch *watch)
{
    kontiki_board *board = watch->board;
    if (has_key(watch)) {
        kontiki_watch_note_work(watch);
        return true;
    }
    uint64_t next_stop = kontiki_board_next_stop(board, watch->deadline);
    if (!watch->waiting && kontiki_keyboard_is_idle(&board->keyboard)) {
        note_waiting(watch);
    } else if (next_stop > board->cpu.cycles) {
        board->cpu.cycles = next_stop;
    }
    return false;
}

/* Now and then, compares the programs' memory with what it was one poll earlier. */
static void look_for_standstill(kontiki_watch *watch)
{
    unsigned turn = watch->polls++ % POLLS_PER_COMPARISON;
    if (turn == 0) {
        memcpy(watch->memory, watch->board->ram, sizeof watch->memory);
    } else if (turn == 1 && memcmp(watch->memory, watch->board->ram, sizeof watch->memory) == 0) {
        watch->stands_still = true;
    }
}

/*
 * A guest that polls may be idle, or an interpreter that looks for a break between statements.
 * The first soon shows that it changes nothing. One that counts while it waits takes longer.
 */
static void watch_key_poll(kontiki_watch *watch)
{
    uint64_t interval = watch->board->cpu.cycles - watch->last_poll;
    watch->last_poll += interval;
    if (has_key(watch) || !kontiki_keyboard_is_idle(&watch->board->keyboard) ||
        interval > LONGEST_PAUSE) {
        kontiki_watch_note_work(watch);
    } else if (interval <= QUICK_POLL) {
        watch->polling_time += interval;
    }
    if (watch->polling_time >= SHORT_POLLING && !watch->waiting) {
        look_for_standstill(watch);
    }
    if (watch->stands_still || watch->polling_time >= LONG_POLLING) {
        note_waiting(watch);
    }
}

static void watch_disk(kontiki_watch *watch)
{
    machine *machine = &watch->board->machine;
    const drive_access *last = drive_log_recall(&machine->log, 0);
    kontiki_watch_note_work(watch);
    if (watch->booting && last != NULL && last->status != ND_SECTOR_GOOD &&
        ++watch->failed_reads > MOST_FAILED_READS) {
        machine_blame_disk(machine);
    }
}

static void watch_start(kontiki_watch *watch)
{
    machine *machine = &watch->board->machine;
    if (watch->booting && !machine_blame_disk(machine)) {
        machine_stop(machine, VERDICT_CRASH, "the boot code gave up and restarted the monitor");
    }
    watch->loading = true;
}

/* The monitor runs whatever it has read, even a blank sector. */
static void watch_booter(kontiki_watch *watch)
{
    const uint8_t *booter = watch->board->ram + KONTIKI_BOOT_SECTOR;
    if (!watch->loading) {
        return;
    }
    watch->loading = false;
    watch->failed_reads = 0;
    set_fences(watch, true);
    if (nd_all_equal(booter, KONTIKI_BOOTER_SIZE, booter[0])) {
        machine_stop(&watch->board->machine, VERDICT_NO_BOOT_CODE,
                     "the first sector of the disk in drive A is blank");
    }
}

/* The monitor catches RST 38h, which is what FF does, unless a program has taken that over. */
static void watch_break(kontiki_watch *watch)
{
    const z80 *cpu = &watch->board->cpu;
    machine *machine = &watch->board->machine;
    if (z80_peek(cpu, KONTIKI_BREAK_ROUTINE) != OPCODE_JUMP ||
        z80_peek_word(cpu, KONTIKI_BREAK_ROUTINE + 1) < KONTIKI_COLD_START) {
        return;
    }
    uint16_t place = (uint16_t)(z80_peek_word(cpu, cpu->registers.sp) - 1);
    if (z80_peek(cpu, place) == OPCODE_BREAK) {
        machine_stop(machine, VERDICT_CRASH, "ran into RST 38h at $%04X", place);
    } else {
        machine_stop(machine, VERDICT_CRASH, "strayed into the monitor's break routine at $0038");
    }
}

static void watch_fence(kontiki_watch *watch, uint16_t address)
{
    for (unsigned offset = 0; offset < FENCE_DISTANCE / 2; offset++) {
        uint8_t byte = z80_peek(&watch->board->cpu, (uint16_t)(address + offset));
        if (byte != 0 && byte != BLANK_BYTE) {
            return;
        }
    }
    machine_stop(&watch->board->machine, VERDICT_CRASH, "ran into empty memory at $%04X", address);
}

void kontiki_watch_start(kontiki_watch *watch, kontiki_board *board, kontiki_console *console)
{
    static const uint16_t watched_addresses[] = {
        KONTIKI_KEYBOARD_IN, KONTIKI_KEYBOARD_STATUS, KONTIKI_CONSOLE_OUT,
        KONTIKI_READ_SECTOR, KONTIKI_WRITE_SECTOR,    KONTIKI_COLD_START,
        KONTIKI_WARM_START,  KONTIKI_BOOT_SECTOR,     KONTIKI_BREAK_ROUTINE,
    };
    watch->board = board;
    watch->console = console;
    for (size_t i = 0; i < ND_COUNT(watched_addresses); i++) {
        z80_set_trap(&board->cpu, watched_addresses[i], true);
    }
}

bool kontiki_watch_trap(kontiki_watch *watch, uint16_t address)
{
    switch (address) {
    case KONTIKI_KEYBOARD_IN:
        return watch_key_read(watch);
    case KONTIKI_KEYBOARD_STATUS:
        watch_key_poll(watch);
        break;
    case KONTIKI_CONSOLE_OUT:
        kontiki_watch_note_work(watch);
        kontiki_console_put(watch->console, watch->board->cpu.registers.a);
        break;
    case KONTIKI_READ_SECTOR:
    case KONTIKI_WRITE_SECTOR:
        watch_disk(watch);
        break;
    case KONTIKI_COLD_START:
    case KONTIKI_WARM_START:
        watch_start(watch);
        break;
    case KONTIKI_BOOT_SECTOR:
        watch_booter(watch);
        break;
    case KONTIKI_BREAK_ROUTINE:
        watch_break(watch);
        break;
    default:
        if (address < KONTIKI_SCREEN_DRIVER) {
            watch_fence(watch, address);
        }
    }
    return true;
}
