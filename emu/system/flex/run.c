/* Runs a FLEX machine: serves its traps, skips its waiting, and sees when it will get nowhere. */
#include "system/flex/boot.h"
#include "system/flex/monitor.h"

enum { CYCLES_BETWEEN_CHECKS = 100000, MOST_FRUITLESS_CHECKS = 40 };
enum { LONGEST_UNLINKED_BOOT = 16000000 };

/* A call returns to the I/O page, where no code runs. Drivers wait seconds for an empty drive. */
enum { RETURN_ADDRESS = 0xE0FF, LONGEST_CALL = 30000000 };

static uint64_t earlier(uint64_t one, uint64_t other)
{
    return one < other ? one : other;
}

/* As m6809_run, but may return sooner. */
static m6809_stop run_traced(flex_board *board, uint64_t limit)
{
    const machine *machine = &board->machine;
    m6809 *cpu = &board->cpu;
    if (machine->tracer == NULL) {
        return m6809_run(cpu, limit);
    }
    if (cpu->cycles < machine->trace_from) {
        return m6809_run(cpu, earlier(limit, machine->trace_from));
    }
    if (m6809_take_interrupt(cpu)) {
        return M6809_DEADLINE;
    }
    if (cpu->sleep == M6809_AWAKE && !board->watch.is_waiting) {
        char line[M6809_TEXT_SIZE];
        machine->tracer(m6809_trace(cpu, line), machine->tracer_context);
    }
    return m6809_run(cpu, cpu->cycles + 1);
}

/* Returns what has stopped the processor, which is M6809_DEADLINE if it can go on. */
static m6809_stop advance(flex_board *board, uint64_t limit)
{
    m6809 *cpu = &board->cpu;
    m6809_stop stop = run_traced(board, limit);
    if (stop != M6809_TRAP || cpu->registers.pc == RETURN_ADDRESS) {
        return stop;
    }
    if (!board->is_built_in) {
        flex_board_put(board, cpu->registers.a);
        board->watch.awaits_echo = true;
    } else if (!flex_monitor_serve(board)) {
        return M6809_DEADLINE;
    }
    return m6809_step(cpu);
}

static void report_crash(flex_board *board, m6809_stop stop)
{
    machine *machine = &board->machine;
    unsigned address = board->cpu.registers.pc;
    if (board->is_built_in && address >= board->rom_address) {
        machine_stop(machine, VERDICT_CRASH, "a jump to $%04X, where the monitor has no routine",
                     address);
        machine->advice = "the program is tied to a particular monitor; give its dump with --rom";
    } else if (stop == M6809_BLANK_MEMORY) {
        machine_stop(machine, VERDICT_CRASH, "ran into empty memory at $%04X", address);
    } else {
        machine_stop(machine, VERDICT_CRASH, "illegal instruction at $%04X", address);
    }
}

static void fall_asleep(flex_board *board, bool has_timer)
{
    board->watch.is_idle = true;
    if (acia_listens(&board->acia)) {
        board->watch.is_waiting = !acia_has_received(&board->acia);
    } else if (!has_timer) {
        machine_stop(&board->machine, VERDICT_CRASH,
                     "waits at $%04X for an interrupt that nothing will give",
                     board->cpu.last_instruction);
    }
}

static bool jumps_to_itself(const m6809 *cpu)
{
    uint16_t pc = cpu->registers.pc;
    uint8_t code[3];
    m6809_peek_bytes(cpu, pc, code, sizeof code);
    return (code[0] == M6809_BRA && (int8_t)code[1] == -2) ||
           (code[0] == M6809_JMP && nd_get_be16(code + 1) == pc);
}

/* A loader that finds its system without a link has long since done so. */
static bool is_loading_nothing(const flex_board *board)
{
    return board->cpu.cycles > LONGEST_UNLINKED_BOOT && !board->has_booted &&
           board->boots_from_floppy && !board->firmware.has_own_prompt &&
           board->machine.drives[0].disk != NULL && !flex_board_has_flex(board) &&
           flex_boot_inspect(&board->machine.drives[0]) != BOOT_LINKED;
}

/* Saves running to the time limit when the guest is plainly stuck. */
static void check_progress(flex_board *board, bool can_be_interrupted)
{
    machine *machine = &board->machine;
    flex_watch *watch = &board->watch;
    const drive_access *last = drive_log_recall(&machine->log, 0);
    bool retries = !board->has_booted && last != NULL && last->status != ND_SECTOR_GOOD;
    bool polls_nothing = watch->vacant_port != 0 && !watch->has_used_hardware;
    watch->fruitless_checks = retries || polls_nothing ? watch->fruitless_checks + 1 : 0;
    if (!can_be_interrupted && jumps_to_itself(&board->cpu)) {
        machine_stop(machine, VERDICT_CRASH, "endless loop at $%04X", board->cpu.registers.pc);
    } else if (watch->fruitless_checks > MOST_FRUITLESS_CHECKS && polls_nothing) {
        machine_stop(machine, VERDICT_CRASH, "waits for a device at $%04X, where there is none",
                     watch->vacant_port);
    } else if (watch->fruitless_checks > MOST_FRUITLESS_CHECKS && !flex_board_has_flex(board)) {
        machine_blame_disk(machine);
    }
    if (is_loading_nothing(board)) {
        machine_stop(machine, VERDICT_NO_BOOT_CODE, "the loader finds no system");
    }
    watch->vacant_port = 0;
    watch->has_used_hardware = false;
    watch->next_check = (board->cpu.cycles / CYCLES_BETWEEN_CHECKS + 1) * CYCLES_BETWEEN_CHECKS;
}

bool flex_board_run(machine *machine, uint64_t deadline)
{
    flex_board *board = (flex_board *)machine;
    flex_watch *watch = &board->watch;
    m6809 *cpu = &board->cpu;
    bool was_waiting = watch->is_waiting;
    while (cpu->cycles < deadline && machine->verdict == VERDICT_NONE &&
           (was_waiting || !watch->is_waiting)) {
        uint64_t next_event = flex_board_update_interrupts(board);
        bool has_timer = next_event != UINT64_MAX;
        if (cpu->cycles >= watch->next_check) {
            check_progress(board, has_timer || cpu->lines != 0 || acia_listens(&board->acia));
        }
        uint64_t limit = earlier(deadline, next_event);
        watch->is_idle = false;
        m6809_stop stop = advance(board, earlier(limit, watch->next_check));
        if (stop == M6809_ASLEEP) {
            fall_asleep(board, has_timer);
        } else if (stop != M6809_DEADLINE) {
            report_crash(board, stop);
        }
        bool has_news = watch->is_waiting != was_waiting || machine->verdict != VERDICT_NONE;
        if (watch->is_idle && !has_news && cpu->cycles < limit) {
            watch->last_poll = cpu->cycles = limit;
        }
    }
    machine->cycles = cpu->cycles;
    return watch->is_waiting && machine->verdict == VERDICT_NONE;
}

bool flex_board_call(flex_board *board, uint16_t address)
{
    m6809 *cpu = &board->cpu;
    uint64_t deadline = cpu->cycles + LONGEST_CALL;
    m6809_stop stop = M6809_DEADLINE;
    cpu->registers.s -= 2;
    m6809_write_word(cpu, cpu->registers.s, RETURN_ADDRESS);
    cpu->registers.pc = address;
    cpu->sleep = M6809_AWAKE;
    m6809_set_trap(cpu, RETURN_ADDRESS, true);
    board->watch.is_idle = false;
    while (stop == M6809_DEADLINE && cpu->cycles < deadline && !board->watch.is_idle) {
        uint64_t before = cpu->cycles;
        stop = advance(board, deadline);
        cpu->cycles += cpu->cycles == before; /* firmware that has given up takes no time */
    }
    board->machine.cycles = cpu->cycles;
    return stop == M6809_TRAP;
}
