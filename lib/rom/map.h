/*
 * Sixteen page registers, each of which puts a 4K block of memory on a 4K page of the processor's
 * addresses: the ABC 806's MAP, and the DAT of the EPCUF and the SWTPC.
 */
#ifndef ND_ROM_MAP_H
#define ND_ROM_MAP_H

#include "base/buffer.h"
#include "base/report.h"

enum { ND_MAP_PAGES = 16, ND_MAP_PAGE_SIZE = 4096, ND_MAP_OFF = -1 };

typedef struct nd_map_machine {
    const char *name;
    unsigned blocks;                 /* how many exist */
    unsigned pages;                  /* how many the registers govern, from page 0 */
    uint8_t enable;                  /* the bit that switches a page over; 0 if it is always on */
    uint8_t inverted;                /* the bits of a block number that a register holds inverted */
    uint8_t standard[ND_MAP_PAGES];  /* as the firmware leaves the registers */
    const char *vital[ND_MAP_PAGES]; /* what the system needs on a page, or NULL */
} nd_map_machine;

typedef struct nd_map {
    const nd_map_machine *machine;
    uint8_t registers[ND_MAP_PAGES]; /* as the processor writes them */
} nd_map;

/*
 * Reads a text table, or the register bytes as binary or hex. Pages that a table leaves out keep
 * their standard values. With a NULL `machine`, it is the one that the table names, else abc806.
 */
bool nd_map_load(nd_span file, const char *machine, nd_map *map, nd_error *error);

/* The block on a page, or ND_MAP_OFF. */
int nd_map_block(const nd_map *map, size_t page);

/* What the system needs on a page and cannot reach with this map, or NULL. */
const char *nd_map_hidden(const nd_map *map, size_t page);

/* Reports blocks that do not exist as damage, and shared blocks and hidden pages as oddities. */
void nd_map_check(const nd_map *map, nd_report *report);

/* Appends a BASIC II program that loads the registers of an ABC 806. */
bool nd_map_write_basic(const nd_map *map, nd_buffer *text, nd_report *report, nd_error *error);

#endif
