/* The ROM dumps that the user has, and putting a machine's set together from them. */
#ifndef EMU_SYSTEM_ROMS_H
#define EMU_SYSTEM_ROMS_H

#include "base/buffer.h"
#include "rom/dumps.h"

typedef struct rom_chip {
    const nd_dump *dump; /* for unknown code, one that has the same socket */
    const char *name;
    nd_buffer bytes;
    bool named; /* was named by the user, and so goes before those of the usual folders */
} rom_chip;

/* Starts as {0}. Threads may share one that is no longer added to. */
typedef struct rom_shelf {
    rom_chip *chips;
    size_t count;
    size_t capacity;
    nd_buffer unknown; /* a single named file that is no known dump: the whole ROM */
} rom_shelf;

/*
 * Adds the known dumps in a file, which is a binary or in a hex format, and sets `*is_known` if it
 * has any. Fails only for lack of memory.
 */
bool rom_shelf_add(rom_shelf *shelf, nd_span file, bool named, bool *is_known, nd_error *error);

/*
 * Adds a named file that has none, once all others are there: to the one socket that a named set
 * has left, or else as the whole ROM. Fails if there is no telling where it goes.
 */
bool rom_shelf_add_unknown(rom_shelf *shelf, nd_span file, nd_error *error);

void rom_shelf_free(rom_shelf *shelf);

/* The preferred dump for a socket, or NULL. */
const rom_chip *rom_shelf_find(const rom_shelf *shelf, const char *machine, const char *socket);

typedef enum rom_supply {
    ROMS_NONE,       /* no code for this machine: its built-in firmware runs */
    ROMS_INCOMPLETE, /* some sockets, but not all */
    ROMS_UNKNOWN,    /* a file that is taken as the whole ROM */
    ROMS_COMPLETE,
} rom_supply;

rom_supply rom_shelf_supply(const rom_shelf *shelf, const char *machine);

enum { ROM_NAME_SIZE = 160 };

/*
 * Copies a machine's code into `rom`, which stands for `size` bytes from address `base`, and says
 * in `name` what it is. An unknown file goes at the start, or with `at_end` at the end. The error
 * for an incomplete set lists the missing chips.
 */
bool rom_shelf_assemble(const rom_shelf *shelf, const char *machine, uint8_t *rom, size_t base,
                        size_t size, bool at_end, char name[ROM_NAME_SIZE], nd_error *error);

#endif
