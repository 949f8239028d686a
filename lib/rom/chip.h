/* The EPROMs and bipolar PROMs that these machines take. */
#ifndef ND_ROM_CHIP_H
#define ND_ROM_CHIP_H

#include "base/buffer.h"
#include "base/report.h"

typedef struct nd_chip {
    const char *name;
    size_t size;   /* addresses; a file has one byte for each */
    uint8_t mask;  /* the data lines that exist */
    uint8_t blank; /* what a new chip holds; programming only moves bits away from this */
    bool has_fuses;
} nd_chip;

/* By what is printed on the chip (2764, 27C64, M2764A@DIP28, N82S131N) or by a size (8K). */
const nd_chip *nd_chip_find(const char *name, nd_error *error);

/* Whether a part of this name (W27C512, AT28C64, SST27SF256) is erased by its programmer. */
bool nd_chip_erases_electrically(const char *name);

/* The usual chip of exactly this size, or NULL. */
const nd_chip *nd_chip_of_size(size_t size);

/*
 * Makes `bytes` as long as the chip: with `fill`, or by repeating them as a smaller chip would show
 * in the same socket. Fails if an address or a bit has no place in the chip.
 */
bool nd_chip_fit(const nd_chip *chip, uint8_t fill, bool repeat, nd_buffer *bytes,
                 nd_report *report, nd_error *error);

/* What a cell holds after `wanted` has been programmed over `held`. */
uint8_t nd_chip_program_cell(const nd_chip *chip, uint8_t held, uint8_t wanted);

#endif
