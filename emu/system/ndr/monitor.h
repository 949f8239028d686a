/*
 * The built-in monitor of the NDR computer, which stands in for FLOMON: it starts the disk in drive
 * A and serves the jump table at F000. Left out: the menu, the serial card and the hard disk.
 */
#ifndef EMU_SYSTEM_NDR_MONITOR_H
#define EMU_SYSTEM_NDR_MONITOR_H

#include "system/ndr/console.h"

typedef struct ndr_monitor {
    ndr_cards *cards;
    ndr_console console;
    bool expects_side_bytes;
} ndr_monitor;

/* Puts the monitor in memory, sets its traps and points the processor at it. */
void ndr_monitor_start(ndr_monitor *monitor, ndr_cards *cards);

/* For the bus's `trap`. */
bool ndr_monitor_trap(ndr_monitor *monitor, uint16_t address);

#endif
