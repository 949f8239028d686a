/* What boards and built-in firmware have in common, beside the public face of system.h. */
#ifndef EMU_SYSTEM_WIRING_H
#define EMU_SYSTEM_WIRING_H

#include "system.h"

/* Adds to the transcript. LF ends a line; other control characters are dropped. */
void machine_print(machine *machine, uint32_t character);
void machine_printf(machine *machine, const char *format, ...) ND_PRINTF(2);

/* Ends the transcript's last line, if anything stands on it. */
void machine_start_line(machine *machine);

/* Makes the samples up to now, if anyone listens. It comes before any change to the sound. */
void machine_keep_sound(machine *machine);

/* The first cause holds. */
void machine_stop(machine *machine, machine_stop_cause cause, const char *format, ...) ND_PRINTF(3);

/* Tell the observer, if there is one. A trap is offered to it before firmware gets it. */
void machine_tell(machine *machine, machine_event event);
bool machine_offer_trap(machine *machine, uint16_t address);

/* Whether the run in hand is to end. */
static inline bool machine_is_held(const machine *machine)
{
    return machine->pauses || machine->stop != MACHINE_RUNS;
}

/* As z80_run, but feeds the tracer and brings the machine's `cycles` up to date. */
void machine_run_z80(machine *machine, uint64_t deadline);

/* For a Z80's trap that holds the guest until there is a key: skips to the next interrupt. */
void machine_idle_z80(machine *machine);

static inline uint64_t machine_earlier(uint64_t one, uint64_t other)
{
    return one < other ? one : other;
}

#endif
