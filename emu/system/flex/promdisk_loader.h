/*
 * Finds and loads programs on the DC4 card as the EPCUF's monitor does, a byte at a time through
 * the card's ports. It keeps the original's blind spot: the end of a chip is noticed only after a
 * byte of data.
 */
#ifndef EMU_SYSTEM_FLEX_PROMDISK_LOADER_H
#define EMU_SYSTEM_FLEX_PROMDISK_LOADER_H

#include "cpu/m6809.h"
#include "program/program.h"

enum { PROMDISK_CATALOGUE_SOCKET = 12, PROMDISK_FLEX_SOCKET = 13, PROMDISK_NAME_LENGTH = 8 };

/* Without this at the start of socket 12, the machine passes the card by. */
enum { PROMDISK_MARK = 0x11 };

typedef struct promdisk_place {
    uint8_t socket;
    uint16_t offset;
} promdisk_place;

typedef struct promdisk_entry {
    char name[PROMDISK_NAME_LENGTH + 2]; /* room for one letter too many, which nothing matches */
    promdisk_place place;
} promdisk_entry;

bool promdisk_is_present(m6809 *cpu);

/* The name's letter case and extension do not count. */
bool promdisk_find(m6809 *cpu, const char *name, promdisk_entry *entry);

/* Fails where the original would never stop loading. */
bool promdisk_load(m6809 *cpu, promdisk_place place, nd_program *program, nd_error *error);

#endif
