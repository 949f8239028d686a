/*
 * The ABC 806's built-in firmware, which runs on the host. It reads every file of every disk, shows
 * the directories and the start command, and stops the machine if the DOS would have failed. It has
 * no BASIC, and runs no program.
 */
#ifndef EMU_SYSTEM_ABC_ABC806_MONITOR_H
#define EMU_SYSTEM_ABC_ABC806_MONITOR_H

#include "system/abc/abc_bus.h"
#include "system/abc/abc_screen.h"
#include "system/wiring.h"

/* The hardware that it uses. Its only state is the screen's cursor. */
typedef struct abc806_monitor {
    machine *machine;
    abc_bus *bus;
    abc_screen *screen;
} abc806_monitor;

void abc806_monitor_start(abc806_monitor monitor);
void abc806_monitor_take_key(abc806_monitor monitor, uint8_t code);

#endif
