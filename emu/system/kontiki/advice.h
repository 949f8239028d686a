/* What the system tracks of a Kontiki-100 disk tell about why it did not work. */
#ifndef EMU_SYSTEM_KONTIKI_ADVICE_H
#define EMU_SYSTEM_KONTIKI_ADVICE_H

#include "system/machine.h"

/* Whether the disk starts with the booter of a KP/M or TIKO. It may still be flat. */
bool kontiki_has_booter(const machine_disk *disk);

/* The likely cure for a disk that does not boot, given how the last access went; or NULL. */
const char *kontiki_advise_boot(const machine_disk *disk, nd_sector_status last_access);

/* The cure if the system on the first disk cannot read the format of the second, or NULL. */
const char *kontiki_advise_format(const machine_disk *system, const machine_disk *data);

#endif
