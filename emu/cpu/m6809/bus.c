/* The 6809's pins: its page table, traps, interrupt lines and reset. */
#include "cpu/m6809.h"

enum { TRAP_BYTES_PER_PAGE = M6809_PAGE_SIZE / 8 };

static void update_page(m6809 *cpu, size_t page)
{
    bool is_clear = nd_all_equal(cpu->traps + page * TRAP_BYTES_PER_PAGE, TRAP_BYTES_PER_PAGE, 0);
    cpu->runnable[page] = is_clear ? cpu->readable[page] : NULL;
    cpu->write_pages[page] = cpu->debugger == NULL ? cpu->writable[page] : NULL;
}

void m6809_map(m6809 *cpu, size_t address, size_t size, const uint8_t *readable, uint8_t *writable)
{
    for (size_t offset = 0; offset < size; offset += M6809_PAGE_SIZE) {
        size_t page = (address + offset) / M6809_PAGE_SIZE;
        cpu->readable[page] = readable != NULL ? readable + offset : NULL;
        cpu->writable[page] = writable != NULL ? writable + offset : NULL;
        update_page(cpu, page);
    }
}

void m6809_set_trap(m6809 *cpu, uint16_t address, bool set)
{
    unsigned bit = 1U << address % 8;
    uint8_t *bits = &cpu->traps[address / 8];
    *bits = (uint8_t)(set ? *bits | bit : *bits & ~bit);
    update_page(cpu, address / M6809_PAGE_SIZE);
}

void m6809_attach_debugger(m6809 *cpu, cpu_debugger *debugger)
{
    cpu->debugger = debugger;
    for (size_t page = 0; page < M6809_PAGES; page++) {
        update_page(cpu, page);
    }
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
    return cpu->readable[address / M6809_PAGE_SIZE] != NULL ? m6809_peek(cpu, address)
                                                            : cpu->read(cpu->context, address);
}

uint16_t m6809_read_word(m6809 *cpu, uint16_t address)
{
    uint8_t high = m6809_read(cpu, address);
    return (uint16_t)(high << 8 | m6809_read(cpu, (uint16_t)(address + 1)));
}

void m6809_write(m6809 *cpu, uint16_t address, uint8_t value)
{
    uint8_t *page = cpu->writable[address / M6809_PAGE_SIZE];
    cpu_debugger_note_write(cpu->debugger, address, value);
    if (page != NULL) {
        page[address % M6809_PAGE_SIZE] = value;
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
    const uint8_t *page = cpu->readable[address / M6809_PAGE_SIZE];
    return page != NULL ? page[address % M6809_PAGE_SIZE] : 0xFF;
}

void m6809_peek_bytes(const m6809 *cpu, uint16_t address, uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        bytes[i] = m6809_peek(cpu, address++);
    }
}
