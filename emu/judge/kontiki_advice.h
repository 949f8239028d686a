/* What the system tracks of a Kontiki-100 disk tell about why it did not work. */
#ifndef EMU_JUDGE_KONTIKI_ADVICE_H
#define EMU_JUDGE_KONTIKI_ADVICE_H

#include "disk/disk.h"

typedef struct kontiki_medium {
    const nd_disk *disk; /* NULL in an empty drive */
    const char *type;
} kontiki_medium;

/* Whether the disk starts with the booter of a KP/M or TIKO. It may still be flat. */
bool kontiki_has_booter(const kontiki_medium *disk);

/* The likely cure for a disk that does not boot, given how the last access went; or NULL. */
const char *kontiki_advise_boot(const kontiki_medium *disk, nd_sector_status last_access);

/* The cure if the system on the first disk cannot read the format of the second, or NULL. */
const char *kontiki_advise_format(const kontiki_medium *system, const kontiki_medium *data);

#endif
