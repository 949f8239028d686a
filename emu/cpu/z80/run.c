/* What the Z80 does between instructions: interrupts, HALT and traps. */
#include "cpu/z80/core.h"

#include <string.h>

enum { NMI_ROUTINE = 0x66, MODE_1_ROUTINE = 0x38, RESTART_ADDRESS_BITS = 0x38 };
enum { NMI_CYCLES = 11, RESTART_CYCLES = 13, VECTOR_CYCLES = 19 };

static void fill_flag_tables(z80_flag_tables *tables)
{
    for (unsigned carries = 0; carries < Z80_CARRIES; carries++) {
        unsigned overflow = (carries >> 5 ^ carries >> 6) & Z80_PARITY;
        tables->carries[carries] = (uint8_t)((carries & Z80_HALF_CARRY) | overflow | carries >> 8);
    }
    for (unsigned value = 0; value <= UINT8_MAX; value++) {
        unsigned flags = (value & (Z80_SIGN | HIDDEN_FLAGS)) | (value == 0 ? Z80_ZERO : 0);
        unsigned up = tables->carries[(value ^ (value - 1)) % Z80_CARRIES];
        unsigned down = tables->carries[value ^ (value + 1)] | Z80_SUBTRACT;
        tables->value[value] = (uint8_t)flags;
        tables->logic[value] = (uint8_t)(flags | (__builtin_parity(value) ? 0 : Z80_PARITY));
        tables->counted[0][value] = (uint8_t)((flags | up) & ~(unsigned)Z80_CARRY);
        tables->counted[1][value] = (uint8_t)((flags | down) & ~(unsigned)Z80_CARRY);
    }
}

void z80_start(z80 *cpu, const z80_bus *bus, void *context)
{
    memset(cpu, 0, sizeof *cpu);
    cpu->bus = *bus;
    cpu->context = context;
    fill_flag_tables(&cpu->flags);
    z80_reset(cpu);
}

void z80_reset(z80 *cpu)
{
    z80_registers *registers = &cpu->registers;
    registers->a = registers->f = 0xFF;
    registers->sp = 0xFFFF;
    registers->pc = 0;
    registers->i = registers->r = registers->q = registers->interrupt_mode = 0;
    registers->iff1 = registers->iff2 = false;
    cpu->halted = cpu->nmi_pending = false;
    cpu->enabled_at = cpu->prefixed_at = cpu->iff2_copied_at = UINT64_MAX;
}

void z80_map(z80 *cpu, unsigned address, size_t size, const uint8_t *read, uint8_t *write)
{
    cpu_memory_map(&cpu->memory, Z80_PAGE_SIZE, address, size, read, write);
    cpu->pause_at = 0; /* the loop must find its code anew */
}

void z80_attach_debugger(z80 *cpu, cpu_debugger *debugger)
{
    cpu->debugger = debugger;
    cpu_memory_watch(&cpu->memory, debugger != NULL);
}

void z80_set_trap(z80 *cpu, uint16_t address, bool set)
{
    cpu_memory_mark(&cpu->memory, address, MARK_TRAP, set);
}

void z80_set_zone(z80 *cpu, unsigned address, size_t size)
{
    for (size_t offset = 0; offset < size; offset++) {
        cpu_memory_mark(&cpu->memory, address + offset, MARK_ZONE, true);
    }
}

static uint8_t read_memory(z80 *cpu, uint16_t address)
{
    if (origin_at(cpu->memory.read_origins, address) != 0) {
        return z80_peek(cpu, address);
    }
    return cpu->bus.read != NULL ? cpu->bus.read(cpu->context, address) : Z80_OPEN_BUS;
}

const uint8_t *z80_find_code(z80 *cpu)
{
    uint16_t pc = cpu->registers.pc;
    uintptr_t origin = origin_at(cpu->memory.read_origins, pc);
    if (origin != 0 && !(cpu->memory.marks[pc] & MARK_EDGE)) {
        return host_byte(origin, pc);
    }
    for (unsigned i = 0; i < CPU_LONGEST_INSTRUCTION; i++) {
        cpu->memory.copy[i] = z80_peek(cpu, (uint16_t)(pc + i));
    }
    cpu->pause_at = 0;
    return cpu->memory.copy;
}

uint8_t z80_read_slowly(z80 *cpu, uint64_t cycle, uint16_t address)
{
    cpu->cycles = cycle;
    return read_memory(cpu, address);
}

uint16_t z80_read_word_slowly(z80 *cpu, uint64_t cycle, uint16_t address)
{
    uint8_t low = z80_read_slowly(cpu, cycle - MEMORY_CYCLES, address);
    return z80_pair(z80_read_slowly(cpu, cycle, (uint16_t)(address + 1)), low);
}

void z80_write_slowly(z80 *cpu, uint64_t cycle, uint16_t address, uint8_t value)
{
    cpu->cycles = cycle;
    z80_poke(cpu, address, value);
}

void z80_push_slowly(z80 *cpu, uint64_t cycle, uint16_t value)
{
    uint16_t top = cpu->registers.sp;
    z80_write_slowly(cpu, cycle - MEMORY_CYCLES, (uint16_t)(top + 1), z80_high(value));
    z80_write_slowly(cpu, cycle, top, z80_low(value));
}

uint8_t z80_peek(const z80 *cpu, uint16_t address)
{
    uintptr_t origin = origin_at(cpu->memory.read_origins, address);
    if (origin != 0) {
        return *host_byte(origin, address);
    }
    return cpu->bus.peek != NULL ? cpu->bus.peek(cpu->context, address) : Z80_OPEN_BUS;
}

uint16_t z80_peek_word(const z80 *cpu, uint16_t address)
{
    return z80_pair(z80_peek(cpu, (uint16_t)(address + 1)), z80_peek(cpu, address));
}

void z80_poke(z80 *cpu, uint16_t address, uint8_t value)
{
    uintptr_t origin = origin_at(cpu->memory.poke_origins, address);
    cpu_debugger_note_write(cpu->debugger, address, value);
    if (origin != 0) {
        *host_byte(origin, address) = value;
    } else if (cpu->bus.write != NULL) {
        cpu->bus.write(cpu->context, address, value);
    }
}

void z80_poke_word(z80 *cpu, uint16_t address, uint16_t value)
{
    z80_poke(cpu, (uint16_t)(address + 1), z80_high(value));
    z80_poke(cpu, address, z80_low(value));
}

void z80_poke_bytes(z80 *cpu, uint16_t address, const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        z80_poke(cpu, (uint16_t)(address + i), bytes[i]);
    }
}

uint8_t z80_in(z80 *cpu, uint16_t port)
{
    return cpu->bus.in != NULL ? cpu->bus.in(cpu->context, port) : Z80_OPEN_BUS;
}

void z80_out(z80 *cpu, uint16_t port, uint8_t value)
{
    if (cpu->bus.out != NULL) {
        cpu->bus.out(cpu->context, port, value);
    }
}

void z80_call(z80 *cpu, uint16_t routine, uint16_t return_address)
{
    cpu->registers.sp -= 2;
    z80_poke_word(cpu, cpu->registers.sp, return_address);
    cpu->registers.pc = cpu->registers.memptr = routine;
    cpu->halted = false;
}

void z80_stop_at(z80 *cpu, uint64_t cycle)
{
    if (cycle < cpu->deadline) {
        cpu->deadline = cycle;
    }
    if (cycle < cpu->pause_at) {
        cpu->pause_at = cycle;
    }
}

void z80_stop(z80 *cpu)
{
    z80_stop_at(cpu, 0);
}

void z80_set_interrupt(z80 *cpu, bool asserted)
{
    cpu->interrupt_line = asserted;
    if (asserted && cpu->registers.iff1) {
        cpu->pause_at = 0;
    }
}

void z80_nmi(z80 *cpu)
{
    cpu->nmi_pending = true;
    cpu->pause_at = 0;
}

/* Time for which the CPU does nothing but `fetches` refresh cycles. */
static void pass(z80 *cpu, uint64_t fetches, uint64_t cycles)
{
    cpu->registers.r = with_refresh_count(cpu->registers.r, cpu->registers.r + fetches);
    cpu->registers.q = 0;
    cpu->cycles += cycles;
}

static void take_nmi(z80 *cpu)
{
    cpu->nmi_pending = cpu->registers.iff1 = false;
    z80_call(cpu, NMI_ROUTINE, cpu->registers.pc);
    pass(cpu, 1, NMI_CYCLES);
}

static void take_interrupt(z80 *cpu)
{
    z80_registers *registers = &cpu->registers;
    if (cpu->iff2_copied_at == cpu->cycles) {
        registers->f &= (uint8_t)~Z80_PARITY; /* the NMOS chip clears IFF2 before it is copied */
    }
    registers->iff1 = registers->iff2 = false;
    uint8_t answer =
        cpu->bus.acknowledge != NULL ? cpu->bus.acknowledge(cpu->context) : Z80_OPEN_BUS;
    uint16_t restart = registers->interrupt_mode ? MODE_1_ROUTINE : answer & RESTART_ADDRESS_BITS;
    z80_call(cpu, restart, registers->pc);
    if (registers->interrupt_mode == 2) {
        uint16_t vector = z80_pair(registers->i, answer);
        uint8_t low = read_memory(cpu, vector);
        registers->pc = registers->memptr = z80_pair(read_memory(cpu, (uint16_t)(vector + 1)), low);
    }
    pass(cpu, 1, registers->interrupt_mode == 2 ? VECTOR_CYCLES : RESTART_CYCLES);
}

static void serve_zone(z80 *cpu)
{
    uint8_t zone_mark = cpu->memory.marks[cpu->registers.pc] & MARK_ZONE;
    if (zone_mark != cpu->zone_mark) {
        cpu->zone_mark = zone_mark;
        if (cpu->bus.cross_zone != NULL) {
            cpu->bus.cross_zone(cpu->context, zone_mark != 0);
        }
    }
}

/* Returns whether the instruction at the PC is to run. */
static bool serve_trap(z80 *cpu)
{
    uint16_t address = cpu->registers.pc;
    bool trapped = (cpu->memory.marks[address] & MARK_TRAP) && cpu->bus.trap != NULL;
    return !trapped || cpu->bus.trap(cpu->context, address);
}

static void run_instructions(z80 *cpu, bool only_one)
{
    cpu->pause_at = only_one || cpu->trace != NULL || cpu->debugger != NULL ? 0 : cpu->deadline;
    serve_zone(cpu);
    if (cpu->debugger != NULL && !cpu_debugger_admits(cpu->debugger, cpu->registers.pc)) {
        return;
    }
    if (!serve_trap(cpu)) {
        pass(cpu, 1, FETCH_CYCLES);
        return;
    }
    if (cpu->trace != NULL) {
        cpu->trace(cpu, cpu->trace_context);
    }
    z80_execute(cpu);
}

void z80_run(z80 *cpu, uint64_t deadline)
{
    cpu->deadline = deadline;
    while (cpu->cycles < cpu->deadline && !cpu_debugger_has_stopped(cpu->debugger)) {
        bool requested = cpu->interrupt_line && cpu->registers.iff1;
        bool mid_instruction = cpu->prefixed_at == cpu->cycles;
        if (cpu->nmi_pending && !mid_instruction) {
            take_nmi(cpu);
        } else if (requested && !mid_instruction && cpu->enabled_at != cpu->cycles) {
            take_interrupt(cpu);
        } else if (cpu->halted) {
            uint64_t fetches = (cpu->deadline - cpu->cycles - 1) / FETCH_CYCLES + 1;
            pass(cpu, fetches, fetches * FETCH_CYCLES);
            return;
        } else {
            run_instructions(cpu, requested || cpu->nmi_pending);
        }
    }
}
