/* The 6809's pins: its page table, traps, interrupt lines and reset. */
#include "cpu/m6809/core.h"

void m6809_map(m6809 *cpu, size_t address, size_t size, const uint8_t *readable, uint8_t *writable)
{
    cpu_memory_map(&cpu->memory, M6809_PAGE_SIZE, address, size, readable, writable);
    cpu->next_check = 0; /* the loop must find its code anew */
}

void m6809_set_trap(m6809 *cpu, uint16_t address, bool set)
{
    cpu_memory_mark(&cpu->memory, address, MARK_TRAP, set);
}

void m6809_attach_debugger(m6809 *cpu, cpu_debugger *debugger)
{
    cpu->debugger = debugger;
    cpu_memory_watch(&cpu->memory, debugger != NULL);
}

void m6809_reset(m6809 *cpu)
{
    cpu->registers = (m6809_registers){.cc = M6809_IRQ_MASK | M6809_FIRQ_MASK};
    cpu->registers.pc = m6809_read_word(cpu, M6809_RESET_VECTOR);
    cpu->sleep = M6809_AWAKE;
    cpu->nmi_armed = false;
    cpu->nmi_pending = false;
}

void m6809_set_line(m6809 *cpu, m6809_line line, bool asserted)
{
    if (asserted && !(cpu->lines & line)) {
        cpu->nmi_pending |= line == M6809_NMI && cpu->nmi_armed;
        cpu->next_check = 0;
    }
    cpu->lines = asserted ? cpu->lines | line : cpu->lines & ~(unsigned)line;
}

void m6809_yield(m6809 *cpu)
{
    cpu->deadline = 0;
    cpu->next_check = 0;
}

uint8_t m6809_read(m6809 *cpu, uint16_t address)
{
    return origin_at(cpu->memory.read_origins, address) != 0 ? m6809_peek(cpu, address)
                                                             : cpu->read(cpu->context, address);
}

uint16_t m6809_read_word(m6809 *cpu, uint16_t address)
{
    uint8_t high = m6809_read(cpu, address);
    return (uint16_t)(high << 8 | m6809_read(cpu, (uint16_t)(address + 1)));
}

void m6809_write(m6809 *cpu, uint16_t address, uint8_t value)
{
    uintptr_t origin = origin_at(cpu->memory.poke_origins, address);
    cpu_debugger_note_write(cpu->debugger, address, value);
    if (origin != 0) {
        *host_byte(origin, address) = value;
    } else {
        cpu->write(cpu->context, address, value);
    }
}

void m6809_write_word(m6809 *cpu, uint16_t address, uint16_t value)
{
    m6809_write(cpu, address, (uint8_t)(value >> 8));
    m6809_write(cpu, (uint16_t)(address + 1), (uint8_t)value);
}

void m6809_write_bytes(m6809 *cpu, uint16_t address, nd_span bytes)
{
    for (size_t i = 0; i < bytes.size; i++) {
        m6809_write(cpu, address++, bytes.data[i]);
    }
}

uint8_t m6809_peek(const m6809 *cpu, uint16_t address)
{
    uintptr_t origin = origin_at(cpu->memory.read_origins, address);
    return origin != 0 ? *host_byte(origin, address) : 0xFF;
}

void m6809_peek_bytes(const m6809 *cpu, uint16_t address, uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        bytes[i] = m6809_peek(cpu, address++);
    }
}

uint8_t m6809_read_slowly(m6809 *cpu, uint64_t cycle, uint16_t address)
{
    cpu->cycles = cycle;
    return m6809_read(cpu, address);
}

uint16_t m6809_read_word_slowly(m6809 *cpu, uint64_t cycle, uint16_t address)
{
    cpu->cycles = cycle;
    return m6809_read_word(cpu, address);
}

void m6809_write_slowly(m6809 *cpu, uint64_t cycle, uint16_t address, uint8_t value)
{
    cpu->cycles = cycle;
    m6809_write(cpu, address, value);
}
