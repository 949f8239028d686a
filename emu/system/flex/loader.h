/* What a FLEX disk's loader would find. These look at sectors without moving the head. */
#ifndef EMU_SYSTEM_FLEX_LOADER_H
#define EMU_SYSTEM_FLEX_LOADER_H

#include "chip/drive.h"

typedef enum flex_boot_state {
    BOOT_NO_DISK,
    BOOT_UNREADABLE,
    BOOT_BLANK,
    BOOT_NOT_LINKED,
    BOOT_STALE_LINK, /* no file starts where the loader is told to look */
    BOOT_LINKED,
} flex_boot_state;

flex_boot_state flex_boot_inspect(const drive *drive);
bool flex_boot_is_for_6800(const drive *drive);

#endif
