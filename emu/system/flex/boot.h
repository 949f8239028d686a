/* Following a FLEX boot: the questions that it asks, and why it failed. */
#ifndef EMU_SYSTEM_FLEX_BOOT_H
#define EMU_SYSTEM_FLEX_BOOT_H

#include "system/machine.h"

typedef enum flex_boot_state {
    BOOT_NO_DISK,
    BOOT_UNREADABLE,
    BOOT_BLANK,
    BOOT_NOT_LINKED,
    BOOT_STALE_LINK, /* no file starts where the loader is told to look */
    BOOT_LINKED,
} flex_boot_state;

/* Looks at a disk's sectors without moving the head. */
flex_boot_state flex_boot_inspect(const drive *drive);

/* Operations of machine_type, for a flex_board. */
const char *flex_boot_answer(machine *machine);
void flex_boot_diagnose(machine *machine);

#endif
