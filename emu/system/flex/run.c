/* Runs a FLEX machine: serves its traps, and skips the time for which it sleeps. */
#include "system/flex/flex.h"
#include "system/flex/monitor.h"

/* A call returns to the I/O page, where no code runs. Drivers wait seconds for an empty drive. */
enum { RETURN_ADDRESS = 0xE0FF, LONGEST_CALL = 30000000 };

/* As m6809_run, but may return sooner. */
static m6809_stop run_traced(flex_board *board, uint64_t limit)
{
    const machine *machine = &board->machine;
    m6809 *cpu = &board->cpu;
    if (machine->tracer == NULL) {
        return m6809_run(cpu, limit);
    }
    if (cpu->cycles < machine->trace_from) {
        return m6809_run(cpu, machine_earlier(limit, machine->trace_from));
    }
    if (m6809_take_interrupt(cpu)) {
        return M6809_DEADLINE;
    }
    char line[M6809_TEXT_SIZE];
    bool is_awake = cpu->sleep == M6809_AWAKE;
    uint64_t before = cpu->cycles;
    m6809_trace(cpu, line);
    m6809_stop stop = m6809_run(cpu, before + 1);
    if (is_awake && (stop != M6809_STOPPED || cpu->cycles > before)) {
        machine->tracer(line, machine->tracer_context);
    }
    return stop;
}

/* Returns what has stopped the processor, which is M6809_DEADLINE if it can go on. */
static m6809_stop advance(flex_board *board, uint64_t limit)
{
    m6809 *cpu = &board->cpu;
    m6809_stop stop = run_traced(board, limit);
    if (stop != M6809_TRAP || cpu->registers.pc == RETURN_ADDRESS) {
        return stop;
    }
    if (!machine_offer_trap(&board->machine, cpu->registers.pc)) {
        return M6809_DEADLINE;
    }
    if (board->machine.is_built_in) {
        if (!flex_monitor_serve(board)) {
            return M6809_DEADLINE;
        }
    } else if (board->model->is_epcuf &&
               cpu->registers.pc == m6809_read_word(cpu, MONITOR_PUT_VECTOR)) {
        flex_board_put(board, cpu->registers.a);
        board->awaits_echo = true;
    }
    return m6809_step(cpu);
}

static void go_astray(flex_board *board, m6809_stop stop)
{
    machine *machine = &board->machine;
    unsigned address = board->cpu.registers.pc;
    if (machine->is_built_in && address >= board->rom_address) {
        machine_stop(machine, MACHINE_LACKS_ROUTINE,
                     "a jump to $%04X, where the monitor has no routine", address);
    } else if (stop == M6809_BLANK_MEMORY) {
        machine_stop(machine, MACHINE_ASTRAY, "ran into empty memory at $%04X", address);
    } else {
        machine_stop(machine, MACHINE_ASTRAY, "illegal instruction at $%04X", address);
    }
}

static void fall_asleep(flex_board *board, bool has_timer)
{
    board->is_idle = true;
    if (acia_listens(&board->acia) && !acia_has_received(&board->acia)) {
        machine_tell(&board->machine, MACHINE_AWAITS_KEY);
    } else if (!has_timer && !acia_listens(&board->acia)) {
        machine_stop(&board->machine, MACHINE_ASTRAY,
                     "waits at $%04X for an interrupt that nothing will give",
                     board->cpu.last_instruction);
    }
}

void flex_board_run(machine *machine, uint64_t deadline)
{
    flex_board *board = (flex_board *)machine;
    m6809 *cpu = &board->cpu;
    uint64_t next_event = flex_board_update_interrupts(board);
    uint64_t limit = machine_earlier(deadline, next_event);
    board->is_idle = false;
    m6809_stop stop = advance(board, limit);
    if (stop == M6809_ASLEEP) {
        fall_asleep(board, next_event != UINT64_MAX);
    } else if (stop != M6809_DEADLINE && stop != M6809_STOPPED) {
        go_astray(board, stop);
    }
    if (board->is_idle && !machine_is_held(machine) && cpu->cycles < limit) {
        cpu->cycles = limit;
    }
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
    board->is_idle = false;
    while (stop == M6809_DEADLINE && cpu->cycles < deadline && !board->is_idle) {
        uint64_t before = cpu->cycles;
        stop = advance(board, deadline);
        cpu->cycles += cpu->cycles == before; /* firmware that has given up takes no time */
    }
    board->machine.cycles = cpu->cycles;
    return stop == M6809_TRAP;
}
