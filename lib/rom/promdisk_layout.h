/* Where things are in the chips of a promdisk, for the code that reads and writes them. */
#ifndef ND_ROM_PROMDISK_LAYOUT_H
#define ND_ROM_PROMDISK_LAYOUT_H

#include "rom/promdisk.h"

enum {
    ND_PROMDISK_BLANK = 0xFF,
    ND_PROMDISK_SIZE_2764 = 0x2000,
    ND_PROMDISK_SIZE_27256 = 0x8000,
    ND_PROMDISK_SIZE_27512 = 0x10000,

    /* The end of every chip: its own offset as a word, an address mask, and the next socket. */
    ND_PROMDISK_TRAILER_SIZE = 4,
    ND_PROMDISK_TRAILER_MASK = 2,
    ND_PROMDISK_TRAILER_LINK = 3,

    /* A segment's header: three addresses. */
    ND_PROMDISK_HEADER_SIZE = 6,
    ND_PROMDISK_HEADER_LAST = 2,
    ND_PROMDISK_HEADER_START = 4,
    ND_PROMDISK_MORE_SEGMENTS = 0xFFFF, /* in place of the start address */

    /* Socket 12. */
    ND_PROMDISK_MARK = 0x11,
    ND_PROMDISK_POWER_ON_PROGRAM = 0x0001,
    ND_PROMDISK_FUNCTION_KEY_PROGRAM = 0x0E30,
    ND_PROMDISK_FIRST_COMMAND = 0x1D50,
    ND_PROMDISK_CATALOGUE = 0x7800,
    ND_PROMDISK_ENTRY_TAIL = 4, /* after the name: NUL, socket and offset */
};

/* Whether the card takes a chip of this size: 2764, 27128, 27256 or 27512. */
static inline bool nd_promdisk_takes(size_t size)
{
    return size >= ND_PROMDISK_SIZE_2764 && size <= ND_PROMDISK_SIZE_27512 &&
           (size & (size - 1)) == 0;
}

/* The trailer of a chip of that size, with no link. */
static inline void nd_promdisk_make_trailer(size_t size, uint8_t trailer[ND_PROMDISK_TRAILER_SIZE])
{
    nd_put_be16(trailer, size - ND_PROMDISK_TRAILER_SIZE);
    trailer[ND_PROMDISK_TRAILER_MASK] = (uint8_t)(~(size - 1) >> 8);
    trailer[ND_PROMDISK_TRAILER_LINK] = ND_PROMDISK_BLANK;
}

/* Fails if loading these addresses would upset the loader itself. */
bool nd_promdisk_check_range(size_t first, size_t last, nd_error *error);

/* Fails for a program that the loader could not load or start. */
bool nd_promdisk_check_program(const nd_program *program, nd_error *error);

/* Gives a socket a trailer, and a blank chip of this size if it is empty. */
bool nd_promdisk_open_chip(nd_promdisk *set, unsigned socket, size_t size, nd_error *error);

/* A program as it lies in the chips: its size, and that many bytes. */
size_t nd_promdisk_packed_size(const nd_program *program);
void nd_promdisk_pack(const nd_program *program, uint8_t *packed);

/* Fails unless FLEX could ask for a command of this name. */
bool nd_promdisk_check_name(const char *name, nd_error *error);

/* Reads the program that begins at a place, as the loader does. `reach` may be NULL. */
bool nd_promdisk_read_program(const nd_promdisk *set, unsigned socket, size_t offset,
                              nd_program *program, size_t reach[ND_PROMDISK_SOCKETS],
                              nd_error *error);

#endif
