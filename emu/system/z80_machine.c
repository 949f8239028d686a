#include "system/z80_machine.h"

static void trace_instruction(const z80 *cpu, void *context)
{
    const machine *machine = context;
    if (cpu->cycles >= machine->trace_from) {
        char line[Z80_TRACE_SIZE];
        z80_trace_line(cpu, line);
        machine->tracer(line, machine->tracer_context);
    }
}

void z80_machine_run(machine *machine, z80 *cpu, uint64_t deadline)
{
    bool traces = machine->tracer != NULL && deadline > machine->trace_from;
    cpu->trace = traces ? trace_instruction : NULL;
    cpu->trace_context = machine;
    z80_run(cpu, deadline);
    machine->cycles = cpu->cycles;
}
