/* What the system tracks hold: whose boot code it is, and where its settings are. */
#ifndef ND_FS_CPM_BOOT_H
#define ND_FS_CPM_BOOT_H

#include "fs/cpm/layout.h"

/* The start of a command processor: two jumps, then the buffer for a command line. */
enum { ND_CPM_COMMAND_LENGTH = 7, ND_CPM_COMMAND = 8 };

/* The view's index of the sector with that byte of the system tracks; false if there is none. */
bool nd_cpm_system_place(const nd_cpm_layout *layout, size_t offset, size_t *index);

/* The 128 bytes at an offset that is a multiple of 128; NULL if they are not there. */
const uint8_t *nd_cpm_system_record(const nd_cpm_layout *layout, size_t offset);

/* The machine whose monitor or hardware the first sector's code uses. */
nd_cpm_machine nd_cpm_boot_machine(const nd_cpm_layout *layout);

/* Finds a CP/M 2.2 command processor, or one that starts like it. */
bool nd_cpm_find_command_processor(const nd_cpm_layout *layout, size_t *offset);

enum { ND_CPM_TIKO_SIZE = 0x1B00 };

/* Whether these bytes are a TIKO whose settings lie where nd_cpm_adapt_tiko puts them. */
bool nd_cpm_is_adaptable_tiko(const uint8_t system[ND_CPM_TIKO_SIZE]);

/* Makes it the system for a disk of a Kontiki layout. */
void nd_cpm_adapt_tiko(uint8_t system[ND_CPM_TIKO_SIZE], const nd_cpm_layout *layout);

/* Whether the disk holds a TIKO that was made for this very layout. */
bool nd_cpm_has_own_tiko(const nd_cpm_layout *layout);

#endif
