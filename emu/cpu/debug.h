/*
 * Breakpoints and watched addresses, alike on both processors. One that has a debugger attached
 * runs an instruction at a time and sends every write the slow way; one without pays nothing.
 */
#ifndef EMU_CPU_DEBUG_H
#define EMU_CPU_DEBUG_H

#include <stdbool.h>
#include <stdint.h>

enum { CPU_BREAK = 1, CPU_WATCH = 2 };

/*
 * Starts zeroed. Addresses count whatever is mapped there. A breakpoint stops a run before the
 * instruction and before any trap. A watch stops it after the instruction, interrupt or built-in
 * routine that writes there, even if the value stays the same. A stopped processor does not run.
 */
typedef struct cpu_debugger {
    uint8_t marks[UINT16_MAX + 1]; /* CPU_BREAK, CPU_WATCH or both; may be changed at any time */
    uint8_t stopped_by;            /* the mark, or 0 */
    uint16_t address;              /* where that mark is */
    uint8_t value;                 /* that was written there */
    uint16_t instruction;          /* the address of the last one that was reached */
    bool passes_break;
} cpu_debugger;

/* Lets a stopped processor go on, past the breakpoint that it stands at. */
static inline void cpu_debugger_resume(cpu_debugger *debugger)
{
    debugger->passes_break = debugger->stopped_by == CPU_BREAK;
    debugger->stopped_by = 0;
}

static inline bool cpu_debugger_has_stopped(const cpu_debugger *debugger)
{
    return debugger && debugger->stopped_by != 0;
}

/* For the cores: whether the instruction at `pc` may run. */
static inline bool cpu_debugger_admits(cpu_debugger *debugger, uint16_t pc)
{
    bool passes = debugger->passes_break && debugger->address == pc;
    debugger->passes_break = false;
    debugger->instruction = pc;
    if ((debugger->marks[pc] & CPU_BREAK) && !passes) {
        debugger->stopped_by = CPU_BREAK;
        debugger->address = pc;
    }
    return debugger->stopped_by == 0;
}

/* For the cores. Of several watched writes the first is kept. */
static inline void cpu_debugger_note_write(cpu_debugger *debugger, uint16_t address, uint8_t value)
{
    if (debugger && debugger->stopped_by == 0 && (debugger->marks[address] & CPU_WATCH)) {
        debugger->stopped_by = CPU_WATCH;
        debugger->address = address;
        debugger->value = value;
    }
}

#endif
