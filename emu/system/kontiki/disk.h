/*
 * The disk routines of the Kontiki-100's built-in monitor. They work the controller through its
 * ports, so that they meet the same errors as a ROM and suit programs that use both ways. Left
 * out: the hard disk, and retries, which would find nothing new.
 */
#ifndef EMU_SYSTEM_KONTIKI_DISK_H
#define EMU_SYSTEM_KONTIKI_DISK_H

#include "cpu/z80.h"

enum { KONTIKI_DRIVES = 2 };

/* Starts as {0}. */
typedef struct kontiki_disks {
    unsigned selected;
    struct kontiki_disk {
        uint8_t cylinder;
        uint8_t size_code;
    } disks[KONTIKI_DRIVES];
} kontiki_disks;

/* Each returns the controller's error bits, which are 0 if all went well. */
uint8_t kontiki_disk_select(kontiki_disks *disks, z80 *cpu, unsigned unit);
uint8_t kontiki_disk_seek(z80 *cpu, uint8_t cylinder);

/* Selects a drive, goes to cylinder 0 and finds the disk's density and sector size. */
uint8_t kontiki_disk_sense(kontiki_disks *disks, z80 *cpu, unsigned unit);

/* Bit 7 of `sector` is the side. */
uint8_t kontiki_disk_read(z80 *cpu, uint8_t sector, uint16_t address);
uint8_t kontiki_disk_write(z80 *cpu, uint8_t sector, uint16_t address);

#endif
