#include "system/wiring.h"

#include "base/text.h"
#include "cpu/z80.h"

#include <stdio.h>

enum { DELETE = 0x7F, FIRST_PRINTABLE_LATIN_1 = 0xA0 };

void machine_print(machine *machine, uint32_t character)
{
    bool is_control =
        character < ' ' || (character >= DELETE && character < FIRST_PRINTABLE_LATIN_1);
    if (!is_control || character == '\n') {
        nd_utf8_append(&machine->transcript, character);
    }
}

void machine_printf(machine *machine, const char *format, ...)
{
    nd_buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    nd_buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    for (nd_span rest = nd_buffer_span(&text); rest.size > 0;) {
        machine_print(machine, nd_utf8_next(&rest));
    }
    nd_buffer_free(&text);
}

void machine_start_line(machine *machine)
{
    const nd_buffer *transcript = &machine->transcript;
    if (transcript->size > 0 && transcript->data[transcript->size - 1] != '\n') {
        machine_print(machine, '\n');
    }
}

void machine_stop(machine *machine, machine_stop_cause cause, const char *format, ...)
{
    if (machine->stop != MACHINE_RUNS) {
        return;
    }
    machine->stop = cause;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(machine->why, sizeof machine->why, format, arguments);
    va_end(arguments);
    machine_pause(machine);
}

void machine_tell(machine *machine, machine_event event)
{
    if (machine->observer != NULL) {
        machine->observer->notice(machine->observer_context, event);
    }
}

bool machine_offer_trap(machine *machine, uint16_t address)
{
    return machine->observer == NULL || machine->observer->trap(machine->observer_context, address);
}

static void trace_instruction(const z80 *cpu, void *context)
{
    const machine *machine = context;
    if (cpu->cycles >= machine->trace_from) {
        char line[Z80_TRACE_SIZE];
        z80_trace_line(cpu, line);
        machine->tracer(line, machine->tracer_context);
    }
}

void machine_run_z80(machine *machine, uint64_t deadline)
{
    z80 *cpu = machine->z80;
    bool traces = machine->tracer != NULL && deadline > machine->trace_from;
    cpu->trace = traces ? trace_instruction : NULL;
    cpu->trace_context = machine;
    z80_run(cpu, deadline);
    machine->cycles = cpu->cycles;
}

void machine_idle_z80(machine *machine)
{
    z80 *cpu = machine->z80;
    machine_tell(machine, MACHINE_AWAITS_KEY);
    if (cpu->cycles < cpu->deadline) {
        cpu->cycles = cpu->deadline;
    }
}
